"""Streets drawn as polylines, and cutting them into roads wherever they share a point."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from math import isclose

import numpy as np

from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.readers.maps.streets import Street
from byway.sim.roads.geo import Point, in_space, line_length
from byway.sim.roads.network import Road
from byway.sim.roads.restrictions import NO_LIMITS, RoadSpan

TOLERANCE_KM = 0.00005


@dataclass(frozen=True, kw_only=True)
class Line:
    """An OpenStreetMap way or a layer's feature, before it is cut into roads."""

    id: str
    runs: list[list[str]]  # the nodes of each unbroken stretch
    street: Street


def merge_close_nodes(lines: Sequence[Line], points: Mapping[str, Point]) -> list[Line]:
    """Return `lines` with one node for any that reprojection has left a few centimetres apart."""
    from scipy.sparse import csgraph, csr_array  # slow to import, and not always needed
    from scipy.spatial import KDTree

    if not lines:
        return []
    names = sorted(points)
    tree = KDTree(in_space([points[name] for name in names]))
    ones, others = tree.query_pairs(TOLERANCE_KM, output_type="ndarray").T
    touching = csr_array((np.ones(len(ones)), (ones, others)), shape=(len(names), len(names)))
    _, groups = csgraph.connected_components(touching, directed=False)
    first: dict[np.int32, str] = {}
    same = {name: first.setdefault(group, name) for name, group in zip(names, groups, strict=True)}
    return [
        replace(line, runs=[[same[node] for node in run] for run in line.runs]) for line in lines
    ]


def cut_at_junctions(lines: Sequence[Line], points: Mapping[str, Point]) -> dict[str, list[Road]]:
    """Return each line's roads, by its id. The parts of a cut line are `id/1`, `id/2` and so on."""
    distinct = ([[node for node, _ in groupby(run)] for run in line.runs] for line in lines)
    runs = [[run for run in line_runs if len(run) > 1] for line_runs in distinct]
    uses = Counter(node for line_runs in runs for run in line_runs for node in run)
    taken = {line.id for line in lines}
    roads = {}
    for line, line_runs in zip(lines, runs, strict=True):
        parts = [part for run in line_runs for part in _parts(run, uses)]
        names = [line.id]
        if len(parts) != 1:
            names = [fresh_id(f"{line.id}/{n}", taken) for n in range(1, len(parts) + 1)]
        roads[line.id] = [_road(line, *each, points) for each in zip(names, parts, strict=True)]
    return roads


def _parts(run: list[str], uses: Mapping[str, int]) -> list[list[str]]:
    junctions = [index for index in range(1, len(run) - 1) if uses[run[index]] > 1]
    return [run[first : last + 1] for first, last in pairwise((0, *junctions, len(run) - 1))]


def _road(line: Line, road_id: str, nodes: list[str], points: Mapping[str, Point]) -> Road:
    geometry = tuple(points[node] for node in nodes)
    return timed_road(road_id, line.street, (nodes[0], nodes[-1]), geometry, line_length(geometry))


def timed_road(
    road_id: str,
    street: Street,
    ends: tuple[str, str],
    geometry: tuple[Point, ...],
    length: float,
    times: tuple[float, float] | None = None,
) -> Road:
    """Return a road that points the way its traffic goes. `times` are as drawn, and against."""
    there, back = times or (60 * length / speed for speed in street.speeds)
    if street.direction < 0:
        ends, geometry, there = ends[::-1], geometry[::-1], back
    is_even = street.direction != 0 or isclose(there, back, rel_tol=1e-3)
    has_span = street.is_structure or street.limits != NO_LIMITS
    return Road(
        id=road_id,
        start=ends[0],
        end=ends[1],
        cost=length,
        time=there if is_even else (there + back) / 2,
        forward_share=0.5 if is_even else there / (there + back),
        length=length,
        oneway=street.direction != 0,
        kind=street.kind,
        name=street.names[0] if street.names else None,
        other_names=street.names[1:],
        geometry=geometry,
        limits=street.limits,
        spans=(RoadSpan(0.0, 1.0, street.limits, street.is_structure),) if has_span else (),
    )
