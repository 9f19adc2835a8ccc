"""GeoJSON points as the rows of a table."""

from typing import Any

from byway.scenarios.readers.coordinates import geojson_system, to_degrees
from byway.scenarios.readers.tables.header import normalise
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
