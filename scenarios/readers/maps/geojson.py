"""Streets as GeoJSON lines: one document, or a feature on each line of text."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from byway.scenarios.readers.coordinates import geojson_system, to_degrees
from byway.scenarios.readers.maps.features import feature_network
from byway.scenarios.readers.maps.notices import Notices
from byway.scenarios.readers.maps.records import Record, feature_record
from byway.scenarios.readers.maps.shapes import geojson_lines
from byway.sim.roads.network import Network
from byway.support.documents import parse_json
from byway.support.errors import InputError, located

_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "LineString", "MultiLineString")


def is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and document.get("type") in _TYPES


def read_geojson(
    document: Any, *, id_property: str | None = None, path: Path | None = None
) -> Network:
    """Return the network of a parsed document. `path` is for warnings."""
    if not is_geojson(document):
        raise InputError("not GeoJSON lines: it should be a FeatureCollection of LineStrings")
    convert = to_degrees(geojson_system(document))
    features = enumerate(_features(document), 1)
    records = [_record(number, feature, id_property) for number, feature in features]
    return feature_network(records, convert, Notices(path, "features"), own_nodes=False)


def parse_sequence(text: str) -> dict[str, Any]:
    """Return the collection of a GeoJSON text sequence, which has a feature on each line."""
    features = []
    for number, line in enumerate(text.replace("\x1e", "").split("\n"), 1):
        with located(f"line {number}"):
            features += [parse_json(line, is_line=True)] if line.strip() else []
    return {"type": "FeatureCollection", "features": features}


def _features(document: dict[str, Any]) -> list[dict[str, Any]]:
    if document["type"] != "FeatureCollection":
        return [document if document["type"] == "Feature" else {"geometry": document}]
    features = document.get("features")
    if not isinstance(features, list) or not all(isinstance(each, dict) for each in features):
        raise InputError("'features' must be a list of features")
    return features


def _record(number: int, feature: Mapping[str, Any], id_property: str | None) -> Record:
    properties = feature.get("properties")
    attributes = properties if isinstance(properties, dict) else {}
    record = feature_record(number, attributes, id_property, feature.get("id"))
    with located(record.place):
        record.lines = list(geojson_lines(feature.get("geometry")))
    return record
