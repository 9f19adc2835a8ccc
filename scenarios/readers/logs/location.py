"""Where a row of a log happened."""

from collections.abc import Mapping
from math import dist
from typing import Any

from byway.sim.roads.geo import great_circle

Location = Mapping[str, Any]  # with a scenario's keys: lat and lon, x and y, node, road or street


def point_of(location: Location) -> tuple[float, float] | None:
    x, y = ("lon", "lat") if "lat" in location else ("x", "y")
    return (location[x], location[y]) if x in location else None


def coordinates_of(location: Location) -> Location:
    axes = ("lon", "lat") if "lat" in location else ("x", "y")
    return {key: value for key, value in location.items() if key in axes}


def kilometres_between(one: Location, other: Location) -> float | None:
    """Return the straight-line distance, if both locations are points."""
    if (here := point_of(one)) is None or (there := point_of(other)) is None:
        return None
    return float(great_circle(here, there)) if "lat" in one else dist(here, there)
