"""Checks on the coordinates in a file."""

import re

from byway.sim.roads.geo import Point
from byway.support.errors import InputError


def on_earth(longitude: float, latitude: float) -> Point:
    """Return the point, if it is a valid longitude and latitude in degrees."""
    if abs(longitude) > 180:
        raise InputError(f"longitude {longitude:.10g} is not between -180 and 180 degrees")
    if abs(latitude) > 90:
        swapped = abs(longitude) <= 90 and abs(latitude) <= 180
        raise InputError(
            f"latitude {latitude:.10g} is not between -90 and 90 degrees"
            + "; latitude and longitude look swapped" * swapped
        )
    return longitude, latitude


def check_unprojected(system: str | None) -> None:
    """Accept WGS 84, and NAD83 and ETRS89, which are within a metre or two of it."""
    if system and not re.search(r"(?i)\b(4326|4269|4258|CRS:?84|longlat|latlong)\b", system):
        raise InputError(
            f"its coordinates are in {system[:60]!r}; save it in longitude and latitude (EPSG:4326)"
        )
