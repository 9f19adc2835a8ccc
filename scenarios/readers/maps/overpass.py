"""OpenStreetMap in JSON, as Overpass and the editing API write it."""

from itertools import zip_longest
from pathlib import Path
from typing import Any

from byway.scenarios.readers.coordinates import on_earth
from byway.scenarios.readers.maps.notices import Notices
from byway.scenarios.readers.maps.osm import Extract, check_remark
from byway.scenarios.readers.maps.relations import Relation
from byway.scenarios.readers.values import finite_number
from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network
from byway.support.errors import InputError, located


def is_overpass(document: Any) -> bool:
    return isinstance(document, dict) and isinstance(document.get("elements"), list)


def read_overpass(document: dict[str, Any], path: Path) -> Network:
    check_remark(str(document.get("remark", "")))
    extract = Extract()
    for number, element in enumerate(document["elements"], 1):
        with located(f"element {number}"):
            match element:
                case {"type": "way", "id": int(way_id), "visible": False}:
                    extract.delete_way(str(way_id))
                case {"type": "way", "id": int(way_id)}:
                    _add_way(extract, str(way_id), element)
                case {"type": "node", "id": int(node)}:
                    if point := _point(element):
                        extract.points[str(node)] = point
                    if tagged := _tags(element):
                        extract.tag_node(str(node), tagged)
                case {"type": "relation", "id": int(name)} if _tags(element):
                    extract.add_relation(str(name), _relation(element))
                case {"type": "way" | "node"}:
                    raise InputError("needs a whole number as its 'id'")
    return extract.network(Notices(path, "ways"))


def _add_way(extract: Extract, way_id: str, way: dict[str, Any]) -> None:
    tagged, nodes, line = way.get("tags", {}), way.get("nodes", []), way.get("geometry", [])
    if not (isinstance(tagged, dict) and isinstance(nodes, list) and isinstance(line, list)):
        raise InputError("a way's 'tags' must be an object, and its 'nodes' and 'geometry' lists")
    if nodes and line and len(nodes) != len(line):
        raise InputError(f"has {len(nodes)} nodes, but {len(line)} points in its 'geometry'")
    pairs = list(zip_longest(map(str, nodes), map(_point, line)))
    extract.add_way(way_id, _tags(way), pairs)


def _relation(element: dict[str, Any]) -> Relation:
    members = element.get("members", [])
    if not (isinstance(members, list) and all(isinstance(member, dict) for member in members)):
        raise InputError("a relation's 'members' must be a list of objects")
    return Relation(
        {} if element.get("visible") is False else _tags(element),
        [(str(m.get("type"))[:1], str(m.get("ref")), str(m.get("role"))) for m in members],
    )


def _tags(element: dict[str, Any]) -> dict[str, str]:
    tagged = element.get("tags")
    pairs = tagged.items() if isinstance(tagged, dict) else ()
    return {key: str(value) for key, value in pairs if value is not None}


def _point(element: Any) -> Point | None:
    """Return an element's point. A way's geometry has null for one outside the query's box."""
    if not (isinstance(element, dict) and "lon" in element and "lat" in element):
        return None
    return on_earth(*(finite_number(str(element[key]), key) for key in ("lon", "lat")))
