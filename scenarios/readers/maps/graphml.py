"""Street graphs in GraphML, as OSMnx saves them."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import dist, isclose
from pathlib import Path
from xml.etree.ElementTree import Element

from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.readers.coordinates import check_unprojected, coordinate, on_earth
from byway.scenarios.readers.keyword_file import amount
from byway.scenarios.readers.maps import tags
from byway.scenarios.readers.maps.simplify import merged_network
from byway.scenarios.readers.safe_xml import parse_xml
from byway.sim.roads.geo import Point, line_length
from byway.sim.roads.network import Network, Road
from byway.support.errors import InputError, located
from byway.support.files import read_bytes
from byway.support.limits import MOST_NODES, MOST_ROADS, check_count

_BLANK = ("", "nan")


def read_graphml(path: Path) -> Network:
    root = parse_xml(read_bytes(path))
    if (graph := root.find("{*}graph")) is None:
        raise InputError("not GraphML: it has no <graph>")
    if graph.find("{*}node/{*}graph") is not None or graph.find("{*}hyperedge") is not None:
        raise InputError("has nested graphs or hyperedges; save it as one plain graph")
    check_count(len(graph.findall("{*}node")), MOST_NODES, "nodes")
    check_count(len(graph.findall("{*}edge")), 2 * MOST_ROADS, "edges")
    keys = root.findall("{*}key")
    of_graph, of_node, of_edge = (_Keys(keys, domain) for domain in ("graph", "node", "edge"))
    check_unprojected(of_graph.values(graph).get("crs"))
    points = {}
    for node in graph.iterfind("{*}node"):
        with located(f"node {node.get('id')}"):
            points[node.get("id", "")] = _point(of_node.values(node))
    usually_directed = "false" if graph.get("edgedefault") == "undirected" else "true"
    edges = [(edge, of_edge.values(edge)) for edge in graph.iterfind("{*}edge")]
    arcs: list[Road] = []
    roads: list[Road] = []
    for edge, given in edges:
        directed = edge.get("directed", usually_directed) in ("true", "1")
        ends = edge.get("source", ""), edge.get("target", "")
        if not directed and {given.get("from"), given.get("to")} == set(ends):
            ends = given["from"], given["to"]  # how OSMnx remembers which way a street ran
        if _is_drivable(given):
            with located(f"edge from {ends[0]} to {ends[1]}"):
                (arcs if directed else roads).append(_road(ends, given, points))
    if left_out := len(edges) - len(arcs) - len(roads):
        logging.getLogger("byway").warning(
            "%s: %d of its edges cannot be driven, and were left out", path, left_out
        )
    is_osm = any("osmid" in given or "highway" in given for _, given in edges)
    return merged_network(_named([*_paired(arcs), *roads]), tags.CREDIT if is_osm else None)


class _Keys:
    """The attributes that a file declares for its graph, its nodes or its edges."""

    def __init__(self, keys: Sequence[Element], domain: str) -> None:
        self._names = {key.get("id"): key.get("attr.name") or key.get("id", "") for key in keys}
        self._defaults = {
            self._names[key.get("id")]: default
            for key in keys
            if key.get("for", "all") in (domain, "all") and (default := key.findtext("{*}default"))
        }

    def values(self, element: Element) -> dict[str, str]:
        given = self._defaults | {
            self._names.get(data.get("key"), ""): data.text or ""
            for data in element.iterfind("{*}data")
        }
        return {name: text.strip() for name, text in given.items() if text.strip() not in _BLANK}


def _point(given: Mapping[str, str]) -> Point:
    if "x" not in given or "y" not in given:
        raise InputError("needs x and y, its longitude and latitude")
    return on_earth(coordinate(given["x"], "x"), coordinate(given["y"], "y"))


def _values(text: str) -> list[str]:
    """Where OSMnx has joined several ways, it writes their values as a Python list."""
    if not (text.startswith("[") and text.endswith("]")):
        return [text]
    return [one or two for one, two in re.findall(r"""'([^']*)'|"([^"]*)\"""", text)] or [text]


def _is_drivable(given: Mapping[str, str]) -> bool:
    """Every way in an edge has to be. A graph that is not from OpenStreetMap is taken on trust."""
    return "highway" not in given or all(
        tags.is_drivable({"highway": kind, "access": access})
        for kind in _values(given["highway"])
        for access in _values(given.get("access", ""))
    )


def _road(ends: tuple[str, str], given: Mapping[str, str], points: Mapping[str, Point]) -> Road:
    for node in ends:
        if node not in points:
            raise InputError(f"unknown node {node!r}")
    geometry = _geometry(given.get("geometry"), points[ends[0]], points[ends[1]])
    length = amount(given["length"], "length") / 1000 if "length" in given else None
    length = line_length(geometry) if length is None else length
    first = {key: _values(given[key])[0] for key in ("name", "ref", "highway") if key in given}
    limits = given.get("speed_kph") or ";".join(_values(given.get("maxspeed", "")))
    time = 60 * length / (tags.speed_limit(limits) or tags.usual_speed(first.get("highway")))
    return Road(
        id="-".join(ends),
        start=ends[0],
        end=ends[1],
        cost=length,
        time=amount(given["travel_time"], "travel_time") / 60 if "travel_time" in given else time,
        length=length,
        oneway=bool(tags.DIRECTIONS.get(given.get("oneway", "").lower())),
        kind=first.get("highway"),
        name=tags.street_name(first),
        geometry=geometry,
    )


def _geometry(text: str | None, start: Point, end: Point) -> tuple[Point, ...]:
    if text is None:
        return start, end
    found = re.fullmatch(r"(?i)LINESTRING[ Z]*\(([^()]*)\)", text)
    pairs = [pair.split() for pair in found[1].split(",")] if found else []
    if len(pairs) < 2 or any(len(pair) < 2 for pair in pairs):
        raise InputError(f"geometry must be a LINESTRING, not {text[:40]!r}")
    line = [on_earth(coordinate(x, "x"), coordinate(y, "y")) for x, y, *_ in pairs]
    if dist(line[0], start) > dist(line[-1], start):
        line.reverse()
    return start, *line[1:-1], end


def _paired(edges: Iterable[Road]) -> list[Road]:
    """An edge and its mirror image are one two-way road. An edge with none runs one way."""
    roads: list[Road] = []
    unpaired: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for edge in sorted(edges, key=lambda edge: (edge.id, edge.length)):
        mirrors = [] if edge.oneway else unpaired[edge.end, edge.start, edge.geometry[::-1]]
        alike = (each for each in mirrors if isclose(roads[each].length, edge.length, abs_tol=1e-4))
        if (twin := next(alike, None)) is not None:
            mirrors.remove(twin)
            time = (roads[twin].time + edge.time) / 2
            roads[twin] = replace(roads[twin], oneway=False, time=time)
        else:
            if not edge.oneway:
                unpaired[edge.start, edge.end, edge.geometry].append(len(roads))
            roads.append(replace(edge, oneway=True))
    return roads


def _named(roads: Iterable[Road]) -> list[Road]:
    taken: set[str] = set()
    return [replace(road, id=fresh_id(road.id, taken)) for road in roads]
