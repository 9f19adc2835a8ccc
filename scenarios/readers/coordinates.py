"""The coordinates in a file: checking them, and converting them to longitude and latitude."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from byway.sim.roads.geo import Point
from byway.support.errors import InputError
from byway.support.extras import require_extra

Converter = Callable[[Sequence[Point]], list[Point]]

# The commonest systems within metres of WGS 84, which need no pyproj: NAD83, ETRS89, GDA94 and
# GDA2020, NZGD2000, SIRGAS 2000, RGF93, SWEREF99, JGD2000 and JGD2011, CGCS2000.
_CODES = "4326|4979|4269|4617|6318|4258|4283|7844|4167|4674|4171|4619|4612|6668|4490"
_NEAR_WGS84 = re.compile(
    rf"(?i)([\w:./]*EPSG[:/][\d.]*[:/]?|\+init=epsg:)?\b({_CODES})|[\w:./]*CRS:?8[34]h?"
    r"|\+proj=(longlat|latlong)( \+(datum=(WGS84|NAD83)|ellps=WGS84|no_defs|type=crs))*"
)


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


def to_degrees(system: str | None) -> Converter:
    """Return what converts points to longitude and latitude from a code, WKT or PROJ string."""
    if not system or _NEAR_WGS84.fullmatch(system.strip()):
        return _unconverted
    advice = "save it in longitude and latitude (EPSG:4326)"
    pyproj = require_extra("pyproj", "maps", f"converting coordinates from {system[:60]!r}")
    name = system
    try:
        source = pyproj.CRS.from_user_input(system)
        name = system if source.name == "unknown" else source.name
        if not (source.is_geographic or source.is_projected):
            raise pyproj.exceptions.ProjError(name)
        # A "ballpark" conversion ignores the datum, which can put a map hundreds of metres out.
        is_near = source.ellipsoid.name in ("GRS 1980", "WGS 84", "CGCS2000")
        transformer = pyproj.Transformer.from_crs(
            source, "EPSG:4326", always_xy=True, allow_ballpark=is_near
        )
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"its coordinates are in {name[:60]!r}, which cannot be converted; {advice}"
        ) from None

    def convert(points: Sequence[Point]) -> list[Point]:
        converted = list(transformer.itransform(points)) if points else []
        if not np.isfinite(converted).all():
            raise InputError(f"its coordinates are not in {name[:60]!r}, as the file says")
        return [on_earth(x, y) for x, y in converted]

    return convert


def _unconverted(points: Sequence[Point]) -> list[Point]:
    for x, y in points:
        if max(abs(x), abs(y)) > 360:
            raise InputError(
                f"({x:.10g}, {y:.10g}) is not a longitude and latitude, and the file names no "
                "projected coordinate system; save it with one, or in EPSG:4326"
            )
    return [on_earth(x, y) for x, y in points]


def geojson_system(document: Mapping[str, Any]) -> str | None:
    """Return the coordinate system that a GeoJSON document names, if it does."""
    match document.get("crs"):
        case {"properties": {"name": str(name)}} | str(name):
            return name
        case {"properties": {"code": int(code) | str(code)}}:
            return f"EPSG:{code}"
    return None
