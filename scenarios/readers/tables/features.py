"""The points of GeoJSON and GeoParquet as the rows of a table."""

import json
import struct
from collections.abc import Mapping
from typing import Any

from byway.scenarios.readers.coordinates import geojson_system, to_degrees
from byway.scenarios.readers.tables.cells import cell_text
from byway.scenarios.readers.tables.header import normalise
from byway.support.documents import parse_json
from byway.support.errors import InputError, located
from byway.support.limits import LARGEST

_REPLACED = ("lat", "latitude", "lon", "lng", "long", "longitude", "x", "y")


def features_of(document: Any) -> list[Any] | None:
    """Return the features, with their points in degrees, if `document` is a collection of them."""
    if not isinstance(document, dict) or not isinstance(document.get("features"), list):
        return None
    convert = to_degrees(geojson_system(document))
    for number, feature in enumerate(document["features"], 1):
        match feature:
            case {"geometry": {"coordinates": [[_, _, *_] as point] | point}} if _is_point(point):
                with located(f"row {number}"):
                    point[:2] = convert([(point[0], point[1])])[0]
    return list(document["features"])


def _is_point(value: Any) -> bool:
    numbers = value[:2] if isinstance(value, list) else []
    return len(numbers) == 2 and all(
        isinstance(n, int | float) and abs(n) < LARGEST for n in numbers
    )


def feature_row(value: dict[str, Any]) -> dict[str, Any]:
    """Return a feature's properties with its point as lon and lat, or any other row as it is."""
    if value.get("type") != "Feature" or "geometry" not in value:
        return value
    row = dict(value["properties"]) if isinstance(value.get("properties"), dict) else {}
    if "id" in value:
        row["feature id"] = value["id"]
    match value["geometry"]:
        case None:
            return row
        case {"type": "Point", "coordinates": [lon, lat, *_]} | {
            "type": "MultiPoint",
            "coordinates": [[lon, lat, *_]],
        }:
            # A point that is moved in a GIS leaves its old coordinates in the properties.
            kept = {key: item for key, item in row.items() if normalise(key) not in _REPLACED}
            return kept | {"lon": lon, "lat": lat}
        case {"type": str(kind)} if kind != "Point":
            raise InputError(f"is a {kind[:40]}, but only single points are read")
    raise InputError("has no longitude and latitude")


def with_points(
    table: Any, columns: list[list[str]], metadata: Mapping[bytes, bytes]
) -> tuple[list[str], list[list[str]]]:
    """Return an Arrow table's header and `columns`, with a geometry of points as lon and lat."""
    header = table.column_names
    match parse_json(metadata.get(b"geo", b"{}").decode(errors="replace")):
        case {"primary_column": str(name), "columns": dict(described)} if (
            name in header and isinstance(about := described.get(name), dict)
        ):
            shapes, system = table.column(name).to_pylist(), about.get("crs")
        case _:
            return header, columns
    points = list(map(_binary_point, shapes))
    if not any(points):
        return header, columns
    convert = to_degrees(json.dumps(system) if isinstance(system, dict) else system and str(system))
    degrees = [convert([point])[0] if point else (None, None) for point in points]
    kept = [n for n, each in enumerate(header) if each != name and normalise(each) not in _REPLACED]
    axes = ([cell_text(point[axis]) for point in degrees] for axis in (0, 1))
    return [*(header[n] for n in kept), "lon", "lat"], [*(columns[n] for n in kept), *axes]


def _binary_point(shape: Any) -> tuple[float, float] | None:
    """Return x and y, if `shape` is a point in well-known binary."""
    if not isinstance(shape, bytes) or len(shape) < 21:
        return None
    kind, x, y = struct.unpack_from("<Idd" if shape[0] else ">Idd", shape, 1)
    return (x, y) if kind % 1000 == 1 and _is_point([x, y]) else None
