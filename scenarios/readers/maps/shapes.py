"""The lines in a geometry, written as GeoJSON, well-known text or well-known binary."""

import re
from collections.abc import Iterator
from typing import Any

from byway.scenarios.readers.values import finite_number
from byway.sim.roads.geo import Point
from byway.support.errors import InputError
from byway.support.extras import require_extra

_WKT = re.compile(r"(?i)(?:SRID=(\d+); *)?([A-Z]+?) *(?:ZM|Z|M)? *(\(.*\)|EMPTY)")
_NOT_LINES = ("POINT", "MULTIPOINT", "POLYGON", "MULTIPOLYGON", "GEOMETRYCOLLECTION")

Shape = tuple[list[list[Point]], str | None]  # its lines, and the coordinate system that it names


def geojson_lines(geometry: Any) -> Iterator[list[Point]]:
    match geometry:
        case {"type": "LineString", "coordinates": line}:
            yield _points(line)
        case {"type": "MultiLineString", "coordinates": list(lines) | tuple(lines)}:
            yield from map(_points, lines)
        case {"type": "GeometryCollection", "geometries": list(members)}:
            for member in members:
                yield from geojson_lines(member)


def _points(line: Any) -> list[Point]:
    is_list = isinstance(line, list | tuple)
    if not is_list or not all(isinstance(at, list | tuple) and at[1:] for at in line):
        raise InputError("coordinates must be a list of [longitude, latitude]")
    what = "a coordinate"
    return [(finite_number(str(x), what), finite_number(str(y), what)) for x, y, *_ in line]


def parse_shape(written: str | bytes) -> Shape:
    """Parse well-known text or binary. PostGIS writes the latter in hexadecimal."""
    if isinstance(written, bytes) or re.fullmatch(r"(\\x)?0[01][0-9A-Fa-f]{16,}", written):
        return _binary(written if isinstance(written, bytes) else written.removeprefix("\\x"))
    if found := _WKT.fullmatch(" ".join(written.split())):
        system, kind = found[1] and f"EPSG:{found[1]}", found[2].upper()
        if kind in _NOT_LINES:
            return [], system
        parts = re.findall(r"\(([^()]*)\)", found[3])
        lines = [[pair.split() for pair in part.split(",")] for part in parts]
        is_whole = all(line[1:] and all(pair[1:] for pair in line) for line in lines)
        if kind in ("LINESTRING", "MULTILINESTRING") and is_whole:
            return list(map(_points, lines)), system
    raise InputError(f"geometry must be a LINESTRING, not {written[:40]!r}")


def _binary(written: str | bytes) -> Shape:
    shapely = require_extra("shapely", "maps", "reading binary geometry")
    try:
        shape = shapely.from_wkb(written)
    except (shapely.errors.ShapelyError, NotImplementedError):
        raise InputError("its geometry is damaged, or is a curve") from None
    srid = shapely.get_srid(shape)
    return list(geojson_lines(shape.__geo_interface__)), f"EPSG:{srid}" if srid > 0 else None
