"""Telling whether x and y are longitude and latitude, as GIS programs head them."""

from collections.abc import Collection

from byway.sim.roads.geo import Point, great_circle
from byway.support.errors import InputError

SAME_REGION_KM = 300


def check_degrees(point: Point, known: Point) -> None:
    """Refuse an x and y that, as degrees either way round, are not near a known place."""
    if not any(
        _is_on_earth(each) and great_circle(known, each) <= SAME_REGION_KM
        for each in (point, (point[1], point[0]))
    ):
        raise InputError(
            f"this network's places are lat and lon, and x = {point[0]:.10g}, y = {point[1]:.10g} "
            "are not degrees near them; convert them to longitude and latitude (EPSG:4326)"
        )


def look_like_degrees(points: Collection[Point]) -> bool:
    """Whether points of a plane are finely given and close together, far from its origin."""
    if len(points) < 2 or not all(map(_is_on_earth, points)):
        return False
    width = max(max(axis) - min(axis) for axis in zip(*points, strict=True))
    values = [value for point in points for value in point]
    return 10 * width < max(map(abs, values)) and any(round(v, 2) != v for v in values)


def _is_on_earth(point: Point) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90
