"""Putting points on a network, at places where a vehicle can stop and from which it can return."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from byway.scenarios.geography.components import pieces
from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.geography.nearest import nearest_on_lines
from byway.scenarios.geography.splitting import split_road
from byway.sim.roads.geo import Point, great_circle, in_space
from byway.sim.roads.network import Network, Road
from byway.sim.roads.sparse import SparseGraph
from byway.support.arrays import Floats
from byway.support.errors import InputError

SAME_PLACE_KM = 0.005
SAME_PLACE_SHARE = 1e-6  # of the road, in a plane, whose unit is unknown
MARGIN_DEGREES = 0.05
_NO_STOPPING = ("motorway", "motorway_link")


@dataclass(frozen=True)
class Snapped:
    network: Network  # old nodes and unsplit roads keep their positions
    nodes: tuple[int, ...]  # for each point
    distances: tuple[float, ...]  # from each point to its node, in km or the plane's unit
    parts: dict[str, tuple[str, ...]]  # for each road that was split, from its start to its end


def snap(network: Network, points: Sequence[Point], home: int | None) -> Snapped:
    """Put each point on the nearest usable road in the piece of `home`, or in the largest."""
    if not points:
        return Snapped(network, (), (), {})
    if network.coordinates is None:
        raise InputError(
            "the network has no coordinates, so places must be given as nodes or roads"
        )
    places = dict(zip(network.node_ids, network.coordinates, strict=True))
    usable = [
        replace(road, geometry=road.geometry or (places[road.start], places[road.end]))
        for road in _usable_roads(network, home)
    ]
    if not usable:
        where = "" if home is None else f" from node {network.node_ids[home]}"
        raise InputError(f"no road that a vehicle may stop on can be reached both ways{where}")
    lines = [_straightened(network, road.geometry) for road in usable]
    landed = defaultdict(list)
    for point, (line, along) in enumerate(nearest_on_lines(lines, _straightened(network, points))):
        landed[line].append((along, point))

    cutter = _Cutter(network, places)
    node_of: dict[int, str] = {}
    for line in sorted(landed):
        node_of |= cutter.cut(usable[line], lines[line], sorted(landed[line]))
    nodes = [node_of[point] for point in range(len(points))]
    found = [cutter.places[node] for node in nodes]
    if network.geographic:
        distances = great_circle(points, found)
    else:
        distances = np.linalg.norm(np.subtract(points, found), axis=1)
    cut = cutter.network()
    indices = tuple(cut.node_index[node] for node in nodes)
    return Snapped(cut, indices, tuple(distances.tolist()), cutter.parts)


def looks_swapped(network: Network, point: Point) -> bool:
    """Whether the point is off the map, but would be on it with x and y exchanged."""
    if network.coordinates is None:
        return False
    low, high = network.bounds
    margin = max(0.1 * (high - low).max(), MARGIN_DEGREES * network.geographic)
    as_given, swapped = (
        bool(np.all((low - margin <= each) & (each <= high + margin)))
        for each in (point, point[::-1])
    )
    return swapped and not as_given


def central_node(network: Network, near: Point | None = None) -> int:
    """A real junction in the largest piece, near a point or else near the piece's middle."""
    members = np.flatnonzero(pieces(network) == 0)
    exits = np.zeros(len(network.node_ids))
    for road in _usable_roads(network, None):
        # A car park's aisles make many junctions, but not well-connected ones.
        weight = 0.1 if road.kind == "service" else 1.0
        exits[[network.node_index[road.start], network.node_index[road.end]]] += weight
    if network.coordinates:
        spots = _straightened(network, network.coordinates)[members]
        middle = np.median(spots, axis=0) if near is None else _straightened(network, near)
        remoteness = np.linalg.norm(spots - middle, axis=1)
    else:
        # The middle is as near as can be to both of two nodes that lie far apart.
        lengths = [road.length for road in network.roads]
        graph = SparseGraph(len(network.node_ids), network.arcs, lengths)
        one_end = graph.around(int(members[graph.around(int(members[0]))[members].argmax()]))
        other_end = graph.around(int(members[one_end[members].argmax()]))
        remoteness = np.maximum(one_end, other_end)[members]
    return int(members[np.lexsort((remoteness, -np.minimum(exits[members], 3)))[0]])


def _usable_roads(network: Network, home: int | None) -> list[Road]:
    piece = pieces(network).tolist()
    wanted = 0 if home is None else piece[home]
    return [
        road
        for road, (start, end) in zip(network.roads, network.road_ends, strict=True)
        if piece[start] == piece[end] == wanted and road.kind not in _NO_STOPPING
    ]


def _straightened(network: Network, points: ArrayLike) -> Floats:
    """Coordinates in which straight-line distance is true distance."""
    return in_space(points) if network.geographic else np.array(points, dtype=np.float64)


class _Cutter:
    """A network whose roads are being split."""

    def __init__(self, network: Network, places: dict[str, Point]) -> None:
        self.places = dict(places)
        self.parts: dict[str, tuple[str, ...]] = {}
        self._old = network
        self._roads = list(network.roads)
        # One pool for both, because tasks are named after roads and nodes alike.
        self._taken = {*network.node_ids, *network.road_ids}

    def cut(self, road: Road, line: Floats, landed: list[tuple[float, int]]) -> dict[int, str]:
        """The node for each point, given as (distance along `line`, point) in order."""
        reached = [0.0, *np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum().tolist()]
        close = SAME_PLACE_KM if self._old.geographic else SAME_PLACE_SHARE * reached[-1]
        cuts: list[tuple[float, str]] = []
        nodes = {}
        for along, point in landed:
            if min(along, reached[-1] - along) <= close:
                nodes[point] = road.start if along <= reached[-1] / 2 else road.end
                continue
            if not cuts or along - cuts[-1][0] > close:
                cuts.append((along, fresh_id(f"{road.id}@{len(cuts) + 1}", self._taken)))
            nodes[point] = cuts[-1][1]
        if cuts:
            names = [fresh_id(f"{road.id}.{n}", self._taken) for n in range(1, len(cuts) + 2)]
            first, *rest = split_road(road, reached, cuts, names)
            self._roads[self._old.road_index[road.id]] = first
            self._roads += rest
            self.places |= {part.start: part.geometry[0] for part in rest}
            self.parts[road.id] = tuple(names)
        return nodes

    def network(self) -> Network:
        old = self._old
        return Network(
            self._roads, self.places, self.places, geographic=old.geographic, credit=old.credit
        )
