"""Roads from the edges of a graph: records that name the nodes at their ends."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from math import dist, isclose

from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.readers.maps.lines import timed_road
from byway.scenarios.readers.maps.notices import Notices
from byway.scenarios.readers.maps.records import Record
from byway.scenarios.readers.maps.streets import Dialect, Street
from byway.scenarios.readers.maps.units import MapUnits, find_units
from byway.sim.roads.geo import Point, line_length
from byway.sim.roads.network import Road
from byway.support.errors import InputError, located


def edge_roads(
    records: Sequence[Record],
    dialect: Dialect,
    notices: Notices,
    *,
    headings: Mapping[str, str],
    geographic: bool = True,
) -> list[Road]:
    """Return the roads of edges that each have one line from end to end, or none."""
    found = dialect.streets(records, notices)
    notices.say_counts()
    driven = [record for record, _ in found]
    drawn = [_drawn_length(record, geographic) for record in driven]
    on_ground = drawn if geographic else [None] * len(drawn)
    units = find_units(driven, on_ground, headings, dialect, notices)
    edges = []
    for (record, street), length in zip(found, drawn, strict=True):
        with located(record.place):
            edges += [(record, road) for road in _roads(record, street, length, units)]
    is_export = dialect.is_osmnx or (dialect.is_osm and not any(record.id for record in driven))
    if (is_export and not dialect.is_pgrouting) or any(record.is_arc for record in driven):
        edges = _pair_mirrors(edges)
    taken = {record.id for record in records}
    return [
        road if road.id == record.id else replace(road, id=fresh_id(road.id, taken))
        for record, road in edges
    ]


def between_nodes(line: Sequence[Point], start: Point, end: Point) -> list[Point]:
    """Return an edge's line from its start to its end, whichever way it was drawn."""
    if line and dist(line[0], start) > dist(line[-1], start) and start != end:
        line = line[::-1]
    return [start, *line[1:-1], end]


def node_points(records: Sequence[Record]) -> dict[str, Point]:
    """Return where each node is: at the end that the lines of its edges have in common."""
    seen: dict[str, list[Point]] = defaultdict(list)
    for record in records:
        if record.ends and record.lines:
            tips = record.lines[0][0], record.lines[-1][-1]
            for node, point in zip(record.ends, tips, strict=True):
                seen[node].append(point)
    return {node: max(points[:9], key=points.count) for node, points in seen.items()}


def _drawn_length(record: Record, geographic: bool) -> float | None:
    if not record.lines:
        return None
    line = record.lines[0]
    return line_length(line) if geographic else sum(dist(*pair) for pair in pairwise(line))


def _roads(record: Record, street: Street, drawn: float | None, units: MapUnits) -> Iterator[Road]:
    """Yield an edge's road, or one for each direction if their costs differ."""
    assert record.ends
    name = record.id or "-".join(record.ends)
    cost = record.figures.get("cost") if units.has_costs else None
    back = record.figures.get("reverse_cost", cost) if units.has_costs else None
    ways = [(name, street, back if street.direction < 0 else cost)]
    if street.direction == 0 and cost is not None and cost != back:
        ways = [
            (f"{name}/1", replace(street, direction=1), cost),
            (f"{name}/2", replace(street, direction=-1), back),
        ]
    for road_id, way, way_cost in ways:
        length, times = _length_and_times(record, way, drawn, way_cost, units)
        geometry = tuple(record.lines[0]) if record.lines else ()
        road = timed_road(road_id, way, record.ends, geometry, length, times)
        yield road if way_cost is None else replace(road, cost=way_cost)


def _length_and_times(
    record: Record, street: Street, drawn: float | None, cost: float | None, units: MapUnits
) -> tuple[float, tuple[float, float] | None]:
    """Return an edge's length, and its time each way unless that follows from its speeds."""
    length, time = units.length(record), units.time(record)
    if length is None:
        length = drawn
    if length is None and cost is not None:
        length = cost
        if time is None and not street.has_speed:
            time = cost  # a bare cost has no unit, as in a scenario's own roads
    if time is None:
        if length is None:
            raise InputError("needs a length, a cost, a time or the coordinates of its ends")
        return length, None
    back = record.figures.get("reverse_time_s")
    times = time, time if back is None else abs(back) / 60
    return time * street.speeds[0] / 60 if length is None else length, times


def _pair_mirrors(edges: Sequence[tuple[Record, Road]]) -> list[tuple[Record, Road]]:
    """Return one road for each edge with its mirror image. An arc that has none is one-way."""
    paired: list[tuple[Record, Road]] = []
    unpaired: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for record, road in sorted(edges, key=lambda e: (not e[0].is_arc, e[1].id, e[1].length)):
        mirrors = [] if road.oneway else unpaired[road.end, road.start, road.geometry[::-1]]
        matches = (i for i in mirrors if isclose(paired[i][1].length, road.length, abs_tol=1e-4))
        if (mirror := next(matches, None)) is not None:
            mirrors.remove(mirror)
            kept, first = paired[mirror]
            there, back = (each.time * 2 * each.forward_share for each in (first, road))
            share = 0.5 if isclose(there, back, rel_tol=1e-3) else there / (there + back)
            both = replace(first, oneway=False, time=(there + back) / 2, forward_share=share)
            paired[mirror] = kept, both
            continue
        if not road.oneway:
            unpaired[road.start, road.end, road.geometry].append(len(paired))
        paired.append((record, road))
    lone = {index for indices in unpaired.values() for index in indices}
    return [
        (record, _one_way(road) if record.is_arc and index in lone else road)
        for index, (record, road) in enumerate(paired)
    ]


def _one_way(road: Road) -> Road:
    return replace(road, oneway=True, time=2 * road.time * road.forward_share, forward_share=0.5)
