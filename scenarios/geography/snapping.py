"""Snapping points to a network, where a vehicle can stop and from where it can return."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from byway.scenarios.geography.components import strong_components
from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.geography.nearest import Projection, nearest_on_lines
from byway.scenarios.geography.reach import Traveller, nodes_on, reached_by, reached_by_some
from byway.scenarios.geography.rebuilding import with_parts
from byway.scenarios.geography.splitting import split_road
from byway.scenarios.geography.structures import is_on_structure, open_stretches
from byway.sim.roads.geo import Point, great_circle, in_space
from byway.sim.roads.network import Network, Road
from byway.sim.roads.sparse import SparseGraph
from byway.support.arrays import Floats
from byway.support.errors import InputError

SAME_NODE_KM = 0.005
SAME_NODE_SHARE = 1e-6  # of the road, in a plane, whose unit is unknown
NEAR_STREET_KM = 0.2  # how much farther off than a tunnel or a bridge a street may be
MARGIN_DEGREES = 0.05
_NO_STOPPING = ("motorway", "motorway_link")


@dataclass(frozen=True)
class Snapped:
    """A network with a node for each snapped point."""

    network: Network  # old nodes and unsplit roads keep their indices
    nodes: tuple[int, ...]  # for each point
    distances: tuple[float, ...]  # from each point to its node, in km or the plane's unit
    parts: dict[str, tuple[str, ...]]  # for each road that was split, from its start to its end


class MovedPlace(NamedTuple):
    """A stop or a depot whose point is far from any usable road, and which is put on one."""

    name: str
    where: str  # in the scenario, or in its table
    distance: float
    unit: str | None  # "km", or None in a plane
    street: str | None  # that it is put on


def snap(
    network: Network,
    points: Sequence[Point],
    travellers: Sequence[Traveller] = (Traveller(),),
    users: Mapping[Point, frozenset[Traveller]] | None = None,
) -> Snapped:
    """Snap each point to the nearest road on which one of the travellers can stop.

    A point that has `users` goes where all of those can, if there is such a road.
    """
    if not points:
        return Snapped(network, (), (), {})
    if network.coordinates is None:
        raise InputError(
            "the network has no coordinates, so places must be given as nodes or roads"
        )
    coordinates = dict(zip(network.node_ids, network.coordinates, strict=True))
    groups = defaultdict(list)
    for number, point in enumerate(points):
        groups[(users or {}).get(point, frozenset())].append(number)
    choices = {group: _usable_roads(network, travellers, group) for group in groups}
    drawn = {
        index: replace(
            road, geometry=road.geometry or (coordinates[road.start], coordinates[road.end])
        )
        for index in set().union(*choices.values())
        for road in [network.roads[index]]
    }
    if not drawn:
        depot = travellers[0].depot
        where = "" if depot is None else f" from node {network.node_ids[depot]}"
        raise InputError(f"no road that a vehicle may stop on can be reached both ways{where}")
    lines = {index: _cartesian(network, road.geometry) for index, road in drawn.items()}
    projections = defaultdict(list)
    for group, numbers in groups.items():
        usable, own = choices[group], [points[number] for number in numbers]
        nearest = _project(network, [drawn[r] for r in usable], [lines[r] for r in usable], own)
        for number, (line, along, _) in zip(numbers, nearest, strict=True):
            projections[usable[line]].append((along, number))

    splitter = _RoadSplitter(network, coordinates)
    node_of: dict[int, str] = {}
    for index in sorted(projections):
        node_of |= splitter.cut(drawn[index], lines[index], sorted(projections[index]))
    nodes = [node_of[point] for point in range(len(points))]
    found = [coordinates[node] for node in nodes]
    if network.geographic:
        distances = great_circle(points, found)
    else:
        distances = np.linalg.norm(np.subtract(points, found), axis=1)
    cut = with_parts(network, splitter.parts)
    indices = tuple(cut.node_index[node] for node in nodes)
    parts = {road: tuple(part.id for part in each) for road, each in splitter.parts.items()}
    return Snapped(cut, indices, tuple(distances.tolist()), parts)


def _project(
    network: Network, roads: Sequence[Road], lines: Sequence[Floats], points: Sequence[Point]
) -> list[Projection]:
    """Return the nearest place to each point, but not a tunnel or a bridge if a street is near."""
    places = _cartesian(network, points)
    found = nearest_on_lines(lines, places)
    again = [
        point
        for point, (line, along, _) in enumerate(found)
        if is_on_structure(roads[line], lines[line], along)
    ]
    stretches = [
        (line, *stretch)
        for line in range(len(lines) if again else 0)
        for stretch in open_stretches(roads[line], lines[line])
    ]
    if stretches:
        leeway = NEAR_STREET_KM if network.geographic else inf
        others = nearest_on_lines([stretch for *_, stretch in stretches], places[again])
        for point, other in zip(again, others, strict=True):
            if other.distance <= found[point].distance + leeway:
                line, start, _ = stretches[other.line]
                found[point] = Projection(line, start + other.along, other.distance)
    return found


def looks_swapped(network: Network, point: Point) -> bool:
    """Return whether the point is off the map, but would be on it with x and y exchanged."""
    if network.coordinates is None:
        return False
    low, high = network.bounds
    margin = max(0.1 * (high - low).max(), MARGIN_DEGREES * network.geographic)
    both = np.array([point, point[::-1]])
    inside = (low - margin <= both) & (both <= high + margin)
    return bool(inside[1].all() and not inside[0].all())


def central_node(network: Network, near: Point | None = None) -> int:
    """Return a well-connected junction in the largest component, close to `near` or its middle."""
    reached = nodes_on(network, reached_by(network, Traveller()))
    passable = [n for n in reached if network.node_ids[n] not in network.turn_rules.barriers]
    members = np.array(passable or np.flatnonzero(strong_components(network) == 0))
    exits = np.zeros(len(network.node_ids))
    for road in _usable_roads(network, [Traveller()]):
        # A car park's aisles make many junctions, but not well-connected ones.
        weight = 0.1 if network.roads[road].kind == "service" else 1.0
        exits[list(network.road_ends[road])] += weight
    if network.coordinates:
        points = _cartesian(network, network.coordinates)[members]
        middle = np.median(points, axis=0) if near is None else _cartesian(network, near)
        distances = np.linalg.norm(points - middle, axis=1)
    else:
        # The middle is as near as can be to both of two nodes that lie far apart.
        lengths = [road.length for road in network.roads]
        graph = SparseGraph(len(network.node_ids), network.arcs, lengths)
        one_end = graph.around(int(members[graph.around(int(members[0]))[members].argmax()]))
        other_end = graph.around(int(members[one_end[members].argmax()]))
        distances = np.maximum(one_end, other_end)[members]
    return int(members[np.lexsort((distances, -np.minimum(exits[members], 3)))[0]])


def _usable_roads(
    network: Network, travellers: Sequence[Traveller], users: Collection[Traveller] = ()
) -> list[int]:
    """Return the roads where all of `users` can stop; or else where some of `travellers` can."""
    may_stop = np.array([road.kind not in _NO_STOPPING for road in network.roads], dtype=np.bool_)
    usable = np.all([may_stop, *(reached_by(network, each) for each in users)], axis=0)
    if not (users and usable.any()):
        usable = may_stop & reached_by_some(network, travellers)
    return [int(road) for road in np.flatnonzero(usable)]


def _cartesian(network: Network, points: ArrayLike) -> Floats:
    """Return coordinates in which Euclidean distance is true distance."""
    return in_space(points) if network.geographic else np.array(points, dtype=np.float64)


class _RoadSplitter:
    """A network whose roads are being split."""

    def __init__(self, network: Network, coordinates: dict[str, Point]) -> None:
        self.coordinates = coordinates  # gains the new nodes
        self.parts: dict[str, list[Road]] = {}
        self._old = network
        # One pool for both, because tasks are named after roads and nodes alike.
        self._taken = {*network.node_ids, *network.road_ids}

    def cut(self, road: Road, line: Floats, projections: list[tuple[float, int]]) -> dict[int, str]:
        """Split `road` at `projections`, sorted (distance, point), and return each point's node."""
        cumulative = [0.0, *np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum().tolist()]
        tolerance = SAME_NODE_KM if self._old.geographic else SAME_NODE_SHARE * cumulative[-1]
        cuts: list[tuple[float, str]] = []
        nodes = {}
        for along, point in projections:
            if min(along, cumulative[-1] - along) <= tolerance:
                nodes[point] = road.start if along <= cumulative[-1] / 2 else road.end
                continue
            if not cuts or along - cuts[-1][0] > tolerance:
                cuts.append((along, fresh_id(f"{road.id}@{len(cuts) + 1}", self._taken)))
            nodes[point] = cuts[-1][1]
        if cuts:
            names = [fresh_id(f"{road.id}.{n}", self._taken) for n in range(1, len(cuts) + 2)]
            self.parts[road.id] = parts = split_road(road, cumulative, cuts, names)
            self.coordinates |= {part.start: part.geometry[0] for part in parts[1:]}
        return nodes
