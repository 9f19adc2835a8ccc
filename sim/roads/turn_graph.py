"""A network with turn rules, as a graph that Dijkstra's algorithm can search.

Only the nodes at which a heading matters are expanded. Such a node has a vertex for each heading
there, and one for entering each arc from there; the links between those are its turns.

A *place* is a node or one of these vertices. As the end of a path, a node stands for any heading
there. As the start it stands for none, so that any road may be taken.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from math import inf

import numpy as np

from byway.events.task import Task
from byway.sim.roads.dijkstra import COST
from byway.sim.roads.graph import RoadGraph, Topology
from byway.sim.roads.junctions import FREE, Arc, Heading, JunctionRules, WayOn
from byway.sim.roads.network import Network
from byway.sim.roads.restrictions import Size, TurnPrice, TurnRules
from byway.support.arrays import Bools

NO_ROAD = -1

Mode = tuple[int, int]  # a way to serve a task: the places where its service begins and ends


class TurnGraph:
    """The vertices and links of a network with turn rules. Each link runs one way."""

    def __init__(self, network: Network, junctions: JunctionRules, expanded: list[int]) -> None:
        self._junctions, self._copied = junctions, network.copied_roads
        self.node_of = list(range(len(network.node_ids)))  # of each vertex
        self._links: list[tuple[int, int, int]] = []  # the vertices that each joins, and its road
        self.links_of: defaultdict[int, list[int]] = defaultdict(list)  # by road
        self.headings_at: dict[int, dict[Heading, int]] = {node: {} for node in expanded}
        self._turns: dict[int, tuple[int, list[WayOn]]] = {}  # by heading, from its first link on
        self._entries: dict[Heading, int] = {}  # by the heading that driving the arc gives
        self.road_entered: dict[int, int] = {}  # at each of those vertices
        self._modes: defaultdict[Arc, list[Mode]] = defaultdict(list)
        self._of_tasks: dict[object, tuple[Mode, ...]] = {}
        self._unlinked: list[tuple[Heading, int]] = []
        origin = {node: self._vertex(node) for node in expanded}
        for node, arcs in list(junctions.out_of.items()):
            for arc in arcs:
                if node in origin:
                    self._link(origin[node], self._entry(Heading(arc)))
                else:
                    self._drive(node, Heading(arc))
        while self._unlinked:
            heading, vertex = self._unlinked.pop()
            ways = junctions.ways_on(heading)
            entries = [self._entry(way.heading) for way in ways]
            self._turns[vertex] = len(self._links), ways
            for target in (*entries, heading.arc.head):
                self._link(vertex, target)
        for node, start in origin.items():
            self._link(start, node)
        rules = network.turn_rules
        bases = map(network.node_index.__getitem__, rules.turning_places | rules.starting_places)
        # By node, the vertex of a stop by a vehicle that is there with no heading.
        self.without_heading = {node: origin[node] for node in bases if node in origin}
        self.topology = self._topology(network, origin)
        times = (way.price.time for _, ways in self._turns.values() for way in ways)
        self.longest_turn = max(times, default=0.0)

    def modes(self, task: Task) -> tuple[Mode, ...]:
        """Return the ways to serve a task. Those of a road begin with its own directions."""
        key = task.start, task.road, task.reversible, task.terms.kerbside
        if key not in self._of_tasks:
            self._of_tasks[key] = tuple(self._find_modes(task)) or ((task.start, task.end),)
        return self._of_tasks[key]

    def price(self, place: int, road: int | None) -> TurnPrice:
        """Return the price of turning into a road."""
        ways = self._turns[place][1] if place in self._turns else ()
        return next((way.price for way in ways if way.heading.arc.road == road), FREE)

    def turns_at(
        self, node: int, size: Size, is_passable: Callable[[int], bool]
    ) -> Iterator[tuple[int, TurnPrice | None]]:
        """Yield the link of each turn at a node, and its price if a vehicle may take it now."""
        for vertex in self.headings_at.get(node, {}).values():
            first, ways = self._turns[vertex]
            allowed = self._junctions.are_allowed(node, ways, size, is_passable)
            for link, (way, is_allowed) in enumerate(zip(ways, allowed, strict=True), first):
                yield link, way.price if is_allowed else None

    def _find_modes(self, task: Task) -> Iterator[Mode]:
        if task.road is not None:
            ways = [self._modes[Arc(*task.ends(way), task.road)] for way in task.directions]
            yield from (*(own[0] for own in ways), *(mode for own in ways for mode in own[1:]))
            return
        headings, point = self.headings_at.get(task.start, {}), task.terms.kerbside
        beside = [h for h in headings if point and self._junctions.is_kerbside(h.arc, point)]
        yield from ((headings[each], headings[each]) for each in beside or headings)
        if (vertex := self.without_heading.get(task.start)) is not None:
            yield vertex, vertex

    def _vertex(self, node: int) -> int:
        self.node_of.append(node)
        return len(self.node_of) - 1

    def _link(self, tail: int, head: int, road: int = NO_ROAD) -> None:
        self._links.append((tail, head, road))

    def _entry(self, heading: Heading) -> int:
        if heading not in self._entries:
            self._entries[heading] = self._vertex(heading.arc.tail)
            self.road_entered[self._entries[heading]] = heading.arc.road
            self._drive(self._entries[heading], heading)
        return self._entries[heading]

    def _drive(self, start: int, heading: Heading) -> None:
        """Link a vertex by an arc to the heading that this gives, or else to its node."""
        _, end, road = heading.arc
        if (headings := self.headings_at.get(end)) is not None:
            # A road and its faster copy give one heading, so that paths choose between them.
            key = heading._replace(arc=heading.arc._replace(road=self._copied.get(road, road)))
            if key not in headings:
                headings[key] = self._vertex(end)
                self._unlinked.append((key, headings[key]))
            end = headings[key]
        self._modes[heading.arc].append((start, end))
        self.links_of[road].append(len(self._links))
        self._link(start, end, road)

    def _topology(self, network: Network, origins: dict[int, int]) -> Topology:
        tail, head, road = np.array(self._links, dtype=np.int64).reshape(-1, 3).T
        origin, is_passed = np.arange(len(self.node_of)), np.zeros(len(self.node_of), np.bool_)
        origin[list(origins)] = list(origins.values())
        is_passed[[*origins, *origins.values(), *self._entries.values()]] = True
        lengths = np.append(network.road_figures[2], 0.0)[road]
        arcs = np.column_stack([tail, head, np.arange(len(road))])
        return Topology(arcs, road, lengths, origin, is_passed)


def turn_graph(network: Network) -> TurnGraph | None:
    """Return a network's turn graph; None if headings matter nowhere."""
    if network.direct:
        return None
    if TurnRules not in network.kept:
        network.kept[TurnRules] = _expanded(network) if network.turn_rules.are_any else None
    graph: TurnGraph | None = network.kept[TurnRules]
    return graph


def drivable_roads(network: Network, size: Size, node: int | None) -> Bools:
    """Return for each road whether it is on a round trip from a node, or from the most roads."""
    from scipy.sparse import csgraph, csr_array  # slow to import, and not always needed

    topology, is_open = _open_links(network, size)
    tail, head, link = topology.arcs[is_open[topology.arcs[:, 2]]].T
    road, vertices = topology.road[link], len(topology.origin)
    if node is None:
        graph = csr_array(
            (np.ones(len(tail)), (tail.astype(np.int32), head.astype(np.int32))),
            shape=(vertices, vertices),
        )
        piece = csgraph.connected_components(graph, connection="strong")[1]
        is_inside = (piece[tail] == piece[head]) & (road != NO_ROAD)
        is_on_trip = is_inside & (
            piece[tail] == np.bincount(piece[tail[is_inside]], minlength=1).argmax()
        )
    else:
        paths = RoadGraph(topology, np.where(is_open, 0.0, inf).repeat(2).reshape(-1, 2))
        is_on_trip = paths.out_of(node)[tail, COST] + paths.into(node)[head, COST] < inf
    return np.isin(np.arange(len(network.roads)), road[is_on_trip])


def round_trip_places(network: Network, size: Size, node: int) -> Bools:
    """Return for each place whether a vehicle can stop there on a round trip from a node."""
    topology, is_open = _open_links(network, size)
    paths = RoadGraph(topology, np.where(is_open, 0.0, inf).repeat(2).reshape(-1, 2))
    return np.asarray(paths.out_of(node)[:, COST] + paths.into(node)[topology.origin, COST] < inf)


def _open_links(network: Network, size: Size) -> tuple[Topology, Bools]:
    turns, fits = turn_graph(network), [size.fits(road.limits) for road in network.roads]
    topology = turns.topology if turns else Topology.of(network)
    is_open = np.append(fits, True)[topology.road]
    for junction in turns.headings_at if turns else ():
        for link, price in turns.turns_at(junction, size, fits.__getitem__) if turns else ():
            is_open[link] = price is not None
    return topology, np.asarray(is_open)


def _expanded(network: Network) -> TurnGraph | None:
    junctions = JunctionRules(network)
    expanded = list(filter(junctions.heading_matters, range(len(network.node_ids))))
    return TurnGraph(network, junctions, expanded) if expanded else None
