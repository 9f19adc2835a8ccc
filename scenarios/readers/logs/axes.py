"""Telling whether a log's x and y are kilometres, or degrees as GIS programs head them."""

from collections.abc import Collection
from dataclasses import replace
from math import hypot

from byway.scenarios.geography.degrees import look_like_degrees
from byway.scenarios.readers.logs.log import Log
from byway.sim.roads.geo import Point

NO_POSITION = "is at latitude 0, longitude 0, which is a missing position"
_DEGREES = {"x": "lon", "y": "lat"}
_FAR_FROM_ORIGIN = 10


def settle_axes(log: Log, *, are_named: bool) -> None:
    """Make x and y longitude and latitude if they look it, unless they `are_named` by the user."""
    points = {
        row: (row.location["x"], row.location["y"]) for row in log.rows if "x" in row.location
    }
    if not points:
        return
    if are_named or not _are_degrees(points.values()):
        log.assumptions.append("x and y are kilometres.")
        return
    log.leave_out({row: NO_POSITION for row, point in points.items() if not any(point)})
    log.rows = [
        replace(row, location={_DEGREES.get(key, key): at for key, at in row.location.items()})
        for row in log.rows
    ]
    advice = f"; --column x={log.columns['x']} makes them kilometres" if "x" in log.columns else ""
    log.assumptions.append(f"x and y are longitude and latitude, as they look{advice}.")


def _are_degrees(points: Collection[Point]) -> bool:
    """A plane's origin is a real place, so 0, 0 is passed over only if all else is far from it."""
    others = [point for point in points if any(point)]
    is_apart = all(hypot(*point) > _FAR_FROM_ORIGIN for point in others)
    return look_like_degrees(others if is_apart else points)
