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
from byway.scenarios.readers.coordinates import check_unprojected, on_earth
from byway.scenarios.readers.maps import tags
from byway.scenarios.readers.maps.simplify import merged_network
from byway.scenarios.readers.safe_xml import parse_xml
from byway.scenarios.readers.values import amount, finite_number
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
    of_graph, of_node, of_edge = (_DataKeys(keys, domain) for domain in ("graph", "node", "edge"))
    check_unprojected(of_graph.read(graph).get("crs"))
    points = {}
    for node in graph.iterfind("{*}node"):
        with located(f"node {node.get('id')}"):
            points[node.get("id", "")] = _point(of_node.read(node))
    default_directed = "false" if graph.get("edgedefault") == "undirected" else "true"
    edges = [(edge, of_edge.read(edge)) for edge in graph.iterfind("{*}edge")]
    arcs: list[Road] = []
    roads: list[Road] = []
    for edge, data in edges:
        directed = edge.get("directed", default_directed) in ("true", "1")
        ends = edge.get("source", ""), edge.get("target", "")
        if not directed and {data.get("from"), data.get("to")} == set(ends):
            ends = data["from"], data["to"]  # how OSMnx remembers which way a street ran
        if _is_drivable(data):
            with located(f"edge from {ends[0]} to {ends[1]}"):
                (arcs if directed else roads).append(_road(ends, data, points))
    if left_out := len(edges) - len(arcs) - len(roads):
        logging.getLogger("byway").warning(
            "%s: %d of its edges cannot be driven, and were left out", path, left_out
        )
    is_osm = any("osmid" in data or "highway" in data for _, data in edges)
    taken: set[str] = set()
    named = [replace(road, id=fresh_id(road.id, taken)) for road in (*_pair_arcs(arcs), *roads)]
    return merged_network(named, tags.CREDIT if is_osm else None)


class _DataKeys:
    """The attributes that a file declares for its graph, its nodes or its edges."""

    def __init__(self, keys: Sequence[Element], domain: str) -> None:
        self._names = {key.get("id"): key.get("attr.name") or key.get("id", "") for key in keys}
        self._defaults = {
            self._names[key.get("id")]: default
            for key in keys
            if key.get("for", "all") in (domain, "all") and (default := key.findtext("{*}default"))
        }

    def read(self, element: Element) -> dict[str, str]:
        data = self._defaults | {
            self._names.get(child.get("key"), ""): child.text or ""
            for child in element.iterfind("{*}data")
        }
        return {name: text.strip() for name, text in data.items() if text.strip() not in _BLANK}


def _point(data: Mapping[str, str]) -> Point:
    if "x" not in data or "y" not in data:
        raise InputError("needs x and y, its longitude and latitude")
    return on_earth(finite_number(data["x"], "x"), finite_number(data["y"], "y"))


def _list_items(text: str) -> list[str]:
    """Return an attribute's values. Where OSMnx has joined ways, it writes a Python list."""
    if not (text.startswith("[") and text.endswith("]")):
        return [text]
    return [one or two for one, two in re.findall(r"""'([^']*)'|"([^"]*)\"""", text)] or [text]


def _is_drivable(data: Mapping[str, str]) -> bool:
    """Return whether all of an edge's ways are drivable, or it is not from OpenStreetMap."""
    return "highway" not in data or all(
        tags.is_drivable({"highway": kind, "access": access})
        for kind in _list_items(data["highway"])
        for access in _list_items(data.get("access", ""))
    )


def _road(ends: tuple[str, str], data: Mapping[str, str], points: Mapping[str, Point]) -> Road:
    for node in ends:
        if node not in points:
            raise InputError(f"unknown node {node!r}")
    geometry = _geometry(data.get("geometry"), points[ends[0]], points[ends[1]])
    metres = data.get("length")
    length = line_length(geometry) if metres is None else amount(metres, "length") / 1000
    first = {key: _list_items(data[key])[0] for key in ("name", "ref", "highway") if key in data}
    limits = data.get("speed_kph") or ";".join(_list_items(data.get("maxspeed", "")))
    time = 60 * length / (tags.speed_limit(limits) or tags.default_speed(first.get("highway")))
    return Road(
        id="-".join(ends),
        start=ends[0],
        end=ends[1],
        cost=length,
        time=amount(data["travel_time"], "travel_time") / 60 if "travel_time" in data else time,
        length=length,
        oneway=bool(tags.DIRECTIONS.get(data.get("oneway", "").lower())),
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
    line = [on_earth(finite_number(x, "x"), finite_number(y, "y")) for x, y, *_ in pairs]
    if dist(line[0], start) > dist(line[-1], start):
        line.reverse()
    return start, *line[1:-1], end


def _pair_arcs(edges: Iterable[Road]) -> list[Road]:
    """Return a two-way road for each arc with its reverse, and a one-way road for each other."""
    roads: list[Road] = []
    unpaired: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for edge in sorted(edges, key=lambda edge: (edge.id, edge.length)):
        mirrors = [] if edge.oneway else unpaired[edge.end, edge.start, edge.geometry[::-1]]
        matches = (i for i in mirrors if isclose(roads[i].length, edge.length, abs_tol=1e-4))
        if (mirror := next(matches, None)) is not None:
            mirrors.remove(mirror)
            time = (roads[mirror].time + edge.time) / 2
            roads[mirror] = replace(roads[mirror], oneway=False, time=time)
        else:
            if not edge.oneway:
                unpaired[edge.start, edge.end, edge.geometry].append(len(roads))
            roads.append(replace(edge, oneway=True))
    return roads
