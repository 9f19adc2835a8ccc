"""The network of a layer of features: lines joined where they share a point, or a graph's edges."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.readers.coordinates import Converter
from byway.scenarios.readers.maps.edges import between_nodes, edge_roads, node_points
from byway.scenarios.readers.maps.lines import Line, cut_at_junctions, merge_close_nodes
from byway.scenarios.readers.maps.notices import Notices
from byway.scenarios.readers.maps.records import Record
from byway.scenarios.readers.maps.simplify import merged_network
from byway.scenarios.readers.maps.streets import Dialect
from byway.sim.roads.geo import Point, great_circle
from byway.sim.roads.network import Network
from byway.support.errors import located
from byway.support.limits import MOST_MAP_POINTS, MOST_ROADS, check_count, check_tally

DECIMALS = 7  # about a centimetre
SAME_NODE_KM = 0.05  # pgRouting joins ends within a tolerance that the user chooses

_EDGE_ID = re.compile(r"\((-?\d+), (-?\d+), \d+\)")  # as GeoPandas writes OSMnx's index
_COSTS = ("cost", "reverse_cost")


def feature_network(
    features: Sequence[Record], convert: Converter, notices: Notices, *, own_nodes: bool = True
) -> Network:
    """Return the network of features. One with an id keeps it, and is not merged.

    Nodes are named after their coordinates, unless the features name them and `own_nodes` is set.
    """
    check_count(len(features), MOST_ROADS, "features")
    records = _lines_in_degrees(features, convert, notices)
    keep = _settle_ids(features)
    for record in records:
        with located(record.place):
            record.read_figures(_COSTS if "reverse_cost" in record.values else ())
        record.ends = _ends(record)
    dialect = Dialect(features)
    points = node_points(records)
    if (dialect.is_osmnx or dialect.is_pgrouting) and _is_graph(records, points):
        _as_edges(records, points, dialect, own_nodes)
        roads = edge_roads(records, dialect, notices, headings={})
        return notices.attach(merged_network(roads, dialect.credit, keep))
    points = {}
    lines = [
        Line(id=record.id, runs=[_nodes(line, points) for line in record.lines], street=street)
        for record, street in dialect.streets(records, notices)
    ]
    notices.say_counts()
    lines = _without_mirrors(merge_close_nodes(lines, points), set() if dialect.is_osmnx else keep)
    parts = cut_at_junctions(lines, points)
    kept_roads = {road.id for name in keep for road in parts.get(name, ())}
    return notices.attach(merged_network(list(chain(*parts.values())), dialect.credit, kept_roads))


def _lines_in_degrees(
    features: Iterable[Record], convert: Converter, notices: Notices
) -> list[Record]:
    """Return the features that are lines, having converted and rounded their points."""
    records, count = [], 0
    for record in features:
        with located(record.place):
            count += sum(map(len, record.lines))
            check_tally(count, MOST_MAP_POINTS, "points along its roads")
            # Adding zero turns -0.0 into 0.0, which would otherwise name another node.
            lines = [
                [(round(x, DECIMALS) + 0.0, round(y, DECIMALS) + 0.0) for x, y in convert(line)]
                for line in record.lines
            ]
        record.lines = [line for line in lines if line]
        if any(len(set(line)) > 1 for line in lines):
            records.append(record)
        else:
            notices.leave_out("not a line", record.place)
    return records


def _settle_ids(features: Sequence[Record]) -> set[str]:
    """Number the features that have no id of their own, and return the others' ids."""
    uses = Counter(record.id for record in features)
    own = {name for name, count in uses.items() if name and count == 1}
    taken = set(own)
    for number, record in enumerate(features, 1):
        if record.id not in own:
            record.id = fresh_id(str(number), taken)
    return own


def _ends(record: Record) -> tuple[str, str] | None:
    values = record.values
    if "u" in values and "v" in values:
        ends = values["u"], values["v"]
        # An undirected graph keeps the way that a street runs in `from` and `to`.
        return ends[::-1] if (values.get("to"), values.get("from")) == ends else ends
    if "source" in values and "target" in values:
        return values["source"], values["target"]
    found = _EDGE_ID.fullmatch(record.id)
    return (found[1], found[2]) if found else None


def _is_graph(records: Sequence[Record], points: Mapping[str, Point]) -> bool:
    """Return whether every feature is one line, which runs between the nodes that it names."""
    if not records or not all(record.ends and len(record.lines) == 1 for record in records):
        return False
    nodes = [points[node] for record in records for node in record.ends or ()]
    tips = [record.lines[0][end] for record in records for end in (0, -1)]
    return bool(great_circle(nodes, tips).max() <= SAME_NODE_KM)


def _as_edges(
    records: Sequence[Record], points: Mapping[str, Point], dialect: Dialect, own_nodes: bool
) -> None:
    taken: set[str] = set()
    names = {node: node if own_nodes else fresh_id(_name(at), taken) for node, at in points.items()}
    figures = ("length", "time") if dialect.is_osmnx else ("time_s", "reverse_time_s", "speed")
    for record in records:
        start, end = record.ends or ("", "")
        record.ends = names[start], names[end]
        record.lines = [between_nodes(record.lines[0], points[start], points[end])]
        record.is_arc = dialect.are_arcs
        with located(record.place):
            record.read_figures(figures)


def _name(point: Point) -> str:
    return f"{point[0]}_{point[1]}"


def _nodes(line: Sequence[Point], points: dict[str, Point]) -> list[str]:
    """Return a line's nodes, named after their coordinates, and add them to `points`."""
    nodes = list(map(_name, line))
    points.update(zip(nodes, line, strict=True))
    return nodes


def _without_mirrors(lines: list[Line], keep: set[str]) -> list[Line]:
    """Drop the reversed copy of each two-way street, which exports of a directed graph hold."""
    drawn = set()
    single = []
    for line in lines:
        nodes = tuple(node for run in line.runs for node in run)
        if line.street.direction == 0:
            if nodes[::-1] in drawn and line.id not in keep:
                continue
            drawn.add(nodes)
        single.append(line)
    return single
