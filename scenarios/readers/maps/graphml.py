"""Street graphs in GraphML, as OSMnx saves them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

from byway.scenarios.readers.coordinates import Converter, to_degrees
from byway.scenarios.readers.maps.edges import between_nodes, edge_roads
from byway.scenarios.readers.maps.notices import Notices
from byway.scenarios.readers.maps.records import Record, values_of
from byway.scenarios.readers.maps.shapes import parse_shape
from byway.scenarios.readers.maps.simplify import merged_network
from byway.scenarios.readers.maps.streets import Dialect
from byway.scenarios.readers.safe_xml import parse_xml
from byway.scenarios.readers.values import amount, finite_number
from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network
from byway.support.errors import InputError, located
from byway.support.files import read_bytes
from byway.support.limits import MOST_NODES, MOST_ROADS, check_count

_BLANK = ("", "nan")
_FIGURES = {"length": "length_m", "travel_time": "time_s"}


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
    convert = to_degrees(of_graph.read(graph).get("crs"))
    points = {}
    for node in graph.iterfind("{*}node"):
        with located(f"node {node.get('id')}"):
            points[node.get("id", "")] = convert([_point(of_node.read(node))])[0]
    default_directed = "false" if graph.get("edgedefault") == "undirected" else "true"
    records = []
    for edge in graph.iterfind("{*}edge"):
        is_arc = edge.get("directed", default_directed) in ("true", "1")
        ends = edge.get("source", ""), edge.get("target", "")
        records.append(_record(ends, is_arc, of_edge.read(edge), points, convert))
    if _has_each_way_once(records):
        for record in records:
            record.is_arc = False
    dialect = Dialect(records)
    headings = {meaning: key for key, meaning in _FIGURES.items()}
    notices = Notices(path, "edges")
    roads = edge_roads(records, dialect, notices, headings=headings)
    return notices.attach(merged_network(roads, dialect.credit))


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
    return finite_number(data["x"], "x"), finite_number(data["y"], "y")


def _record(
    ends: tuple[str, str],
    is_arc: bool,
    data: Mapping[str, str],
    points: Mapping[str, Point],
    convert: Converter,
) -> Record:
    if not is_arc and {data.get("from"), data.get("to")} == set(ends):
        ends = data["from"], data["to"]  # how OSMnx remembers which way a street ran
    with located(place := f"edge from {ends[0]} to {ends[1]}"):
        for node in ends:
            if node not in points:
                raise InputError(f"unknown node {node!r}")
        parts = parse_shape(data["geometry"])[0] if "geometry" in data else []
        line = convert([point for part in parts for point in part])
        return Record(
            place=place,
            values=values_of(data.items()),
            ends=ends,
            lines=[between_nodes(line, points[ends[0]], points[ends[1]])],
            figures={name: amount(data[key], key) for key, name in _FIGURES.items() if key in data},
            is_arc=is_arc,
        )


def _has_each_way_once(records: Sequence[Record]) -> bool:
    """Return whether OSMnx's `all_oneway` was set: it keeps the `oneway` tag, and mirrors none."""
    return all(
        record.values.get("reversed") == "False"
        and record.values.get("oneway") not in ("True", "False")
        for record in records
    )
