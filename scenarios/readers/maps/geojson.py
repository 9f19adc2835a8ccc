"""Streets as GeoJSON lines, joined at every point that they share."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.readers.coordinates import check_unprojected, on_earth
from byway.scenarios.readers.maps import tags
from byway.scenarios.readers.maps.lines import Line, cut_at_junctions, merge_close_nodes
from byway.scenarios.readers.maps.simplify import merged_network
from byway.scenarios.readers.tables.cells import cell_text
from byway.scenarios.readers.tables.header import normalise
from byway.scenarios.readers.values import finite_number
from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network
from byway.support.errors import InputError, located
from byway.support.limits import MOST_MAP_POINTS, MOST_ROADS, check_count, check_tally

DECIMALS = 7  # about a centimetre

_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "LineString", "MultiLineString")
_PROPERTIES = {
    "name": ("name", "streetname", "roadname", "street", "fullname"),
    "kind": ("highway", "kind", "fclass", "roadclass", "roadtype"),
    "speed": ("speed", "speedkph", "speedkmh", "maxspeed", "speedlimit"),
}
_DIRECTIONS = tags.DIRECTIONS | {"y": 1, "ft": 1, "tf": -1, "n": 0, "b": 0}


def is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and document.get("type") in _TYPES


def read_geojson(document: Any, *, id_property: str | None = None) -> Network:
    """Return the network of a parsed document. A feature with an id keeps it, and is not merged."""
    features = _features(document)
    check_count(len(features), MOST_ROADS, "features")
    points: dict[str, Point] = {}
    lines, keep = [], set()
    left_out: dict[str, list[int]] = defaultdict(list)
    ids = [_own_id(feature, id_property) for feature in features]
    uses = Counter(ids)
    taken = {name for name in ids if uses[name] == 1}
    for number, (feature, own_id) in enumerate(zip(features, ids, strict=True), 1):
        with located(f"feature {number}"):
            properties = _properties(feature)
            runs = [_nodes(line, points) for line in _coordinates(feature.get("geometry"))]
            if not any(len(set(run)) > 1 for run in runs):
                left_out["not a line"].append(number)
            elif "highway" in properties and not tags.is_drivable(properties):
                left_out["not open to motor traffic"].append(number)
            elif own_id and uses[own_id] == 1:
                lines.append(_line(own_id, runs, properties))
                keep.add(own_id)
            else:
                lines.append(_line(fresh_id(str(number), taken), runs, properties))
    for reason, numbers in left_out.items():
        logging.getLogger("byway").warning(
            "left out %d of the map's features as %s, such as feature %d",
            len(numbers),
            reason,
            numbers[0],
        )
    is_osm = any(_properties(each).keys() & {"highway", "osm_id", "osmid"} for each in features)
    lines = _without_mirrors(merge_close_nodes(lines, points), keep)
    roads = cut_at_junctions(lines, points)
    kept_roads = {road.id for line_id in keep for road in roads[line_id]}
    return merged_network(list(chain(*roads.values())), tags.CREDIT if is_osm else None, kept_roads)


def _features(document: Any) -> list[dict[str, Any]]:
    if not is_geojson(document):
        raise InputError("not GeoJSON lines: it should be a FeatureCollection of LineStrings")
    if isinstance(system := document.get("crs"), dict):
        check_unprojected(_properties(system).get("name"))
    if document["type"] != "FeatureCollection":
        return [document if document["type"] == "Feature" else {"geometry": document}]
    features = document.get("features")
    if not isinstance(features, list) or not all(isinstance(each, dict) for each in features):
        raise InputError("'features' must be a list of features")
    return features


def _properties(feature: Mapping[str, Any]) -> dict[str, str]:
    """Return the properties that have a value, as text, under lower-case keys."""
    properties = feature.get("properties")
    pairs = properties.items() if isinstance(properties, dict) else ()
    return {key.strip().lower(): text for key, value in pairs if (text := _text(value))}


def _text(value: Any) -> str:
    return str(cell_text(";".join(map(str, value)) if isinstance(value, list) else value))


def _own_id(feature: Mapping[str, Any], id_property: str | None) -> str:
    properties = _properties(feature)
    key = (id_property or "id").lower()
    return properties.get(key) or properties.get("id") or _text(feature.get("id"))


def _coordinates(geometry: Any) -> Iterator[Any]:
    """Yield the points of each line in a geometry."""
    match geometry:
        case {"type": "LineString", "coordinates": line}:
            yield line
        case {"type": "MultiLineString", "coordinates": list(lines)}:
            yield from lines
        case {"type": "GeometryCollection", "geometries": list(members)}:
            for member in members:
                yield from _coordinates(member)


def _nodes(line: Any, points: dict[str, Point]) -> list[str]:
    """Return a line's nodes, named after their coordinates, and add them to `points`."""
    if not isinstance(line, list) or not all(isinstance(at, list) and at[1:] for at in line):
        raise InputError("coordinates must be a list of [longitude, latitude]")
    check_tally(len(points) + len(line), MOST_MAP_POINTS, "points along its roads")
    nodes = []
    for point in line:
        # Adding zero turns -0.0 into 0.0, which would otherwise name another node.
        x, y = (round(finite_number(str(at), "a coordinate"), DECIMALS) + 0.0 for at in point[:2])
        nodes.append(f"{x}_{y}")
        points[nodes[-1]] = on_earth(x, y)
    return nodes


def _line(name: str, runs: list[list[str]], properties: Mapping[str, str]) -> Line:
    normalised = {normalise(key): text for key, text in properties.items()}
    found = {
        meaning: next((normalised[key] for key in keys if key in normalised), "")
        for meaning, keys in _PROPERTIES.items()
    }
    oneway = normalised.get("oneway", "").lower()
    # Geofabrik's layers, known by `fclass`, write F for forwards and T for backwards.
    directions = _DIRECTIONS | ({"f": 1, "t": -1} if "fclass" in properties else {})
    if oneway and oneway not in directions:
        raise InputError(f"oneway must be yes, no or -1, not {normalised['oneway'][:40]!r}")
    tagged = {**properties, "oneway": str(directions.get(oneway, ""))}
    return Line(
        id=name,
        runs=runs,
        direction=tags.direction(tagged) if "highway" in properties else directions.get(oneway, 0),
        speed=tags.speed_limit(found["speed"]) or tags.default_speed(found["kind"]),
        name=found["name"] or None,
        kind=found["kind"] or None,
    )


def _without_mirrors(lines: list[Line], keep: set[str]) -> list[Line]:
    """Drop the reversed copy of each two-way street, which exports of a directed graph hold."""
    drawn = set()
    single = []
    for line in lines:
        nodes = tuple(node for run in line.runs for node in run)
        if line.direction == 0:
            if nodes[::-1] in drawn and line.id not in keep:
                continue
            drawn.add(nodes)
        single.append(line)
    return single
