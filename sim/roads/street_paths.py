"""Cheapest paths through a road network."""

import weakref
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np

from byway.sim.fleet import Profile
from byway.sim.roads.dijkstra import COST, SCALE, TIME, next_arcs, path
from byway.sim.roads.graph import RoadGraph, Topology
from byway.sim.roads.load_dependent_paths import path_choices
from byway.sim.roads.network import Network
from byway.sim.roads.paths import Paths, PathTrees, RoadState, TravelMatrix
from byway.sim.roads.tables import PathTable, new_table
from byway.sim.roads.turn_graph import NO_ROAD, TurnGraph, turn_graph
from byway.solvers.details import CURVE, FREE_FLOW, HEAD, IS_TURN
from byway.support.arrays import Floats, Ints

MOST_TREES = 256
MOST_KEPT_PLACES = 4000  # a table of more takes too much memory to keep from day to day
FEW_NODES = 400  # up to which the table that is kept has them all


@dataclass
class _Baseline:
    """The undisturbed roads for one profile, which all of a network's days begin from."""

    graph: RoadGraph
    figures: list[tuple[float, float]]  # each road's cost and time
    timed: bool  # whether those of any link differ
    table: PathTable | None = None

    @classmethod
    def of(cls, network: Network, profile: Profile) -> "_Baseline":
        if profile not in network.kept:
            cost, time = profile.priced(*network.road_figures)
            if any(profile.size):
                fits = [profile.size.fits(road.limits) for road in network.roads]
                cost = np.where(fits, cost, np.inf)
            figures = list(zip(cost.tolist(), time.tolist(), strict=True))
            turns = turn_graph(network)
            topology = turns.topology if turns else Topology.of(network)
            weights = np.array([*figures, (0.0, 0.0)])[topology.road]
            graph = RoadGraph(topology, np.rint(weights * SCALE))
            if turns:
                _weigh_turns(graph, turns, turns.headings_at, profile, figures)
            timed = bool(turns or (graph.weights[:, COST] != graph.weights[:, TIME]).any())
            network.kept[profile] = cls(graph, figures, timed)
        baseline: _Baseline = network.kept[profile]
        return baseline


def _weigh_turns(
    graph: RoadGraph,
    turns: TurnGraph,
    nodes: Iterable[int],
    profile: Profile,
    figures: Sequence[tuple[float, float]],
) -> None:
    for node in nodes:
        for link, price in turns.turns_at(node, profile.size, lambda r: figures[r][0] < np.inf):
            cost, time = profile.turning(price) if price else (np.inf, 0.0)
            graph.weights[link] = np.rint(cost * SCALE), np.rint(time * SCALE)


class StreetPaths(Paths):
    """Paths by Dijkstra's algorithm, cached until a road changes. The table is then repaired."""

    def __init__(self, network: Network, state: RoadState, profile: Profile) -> None:
        super().__init__(network, state, profile)
        self._baseline = _Baseline.of(network, profile)
        self._turns = turn_graph(network)
        self._graph = self._baseline.graph.weighted(self._baseline.graph.weights)
        self._figures = list(self._baseline.figures)
        self._trees_into: dict[int, Floats] = {}
        self._reached_from: dict[int, list[bool]] = {}
        self._reaching: dict[int, list[bool]] = {}
        self._table: PathTable | None = None
        self._choices: tuple[dict[int, int], float, Floats] | None = None
        self._all_trees: tuple[dict[int, int], PathTrees] | None = None
        self._views: list[weakref.ref[Floats]] = []
        for road in (*state.closed, *state.factors):
            self.changed(road)

    def priced(self, road: int) -> tuple[float, float]:
        return self._figures[road]

    def changed(self, road: int) -> None:
        super().changed(road)
        self._choices = self._all_trees = None
        was, self._figures[road] = self._figures[road], super().priced(road)
        links = self._turns.links_of[road] if self._turns else road
        self._graph.weights[links] = np.rint(np.multiply(self._figures[road], SCALE))
        self._trees_into.clear()
        if np.inf in (was[0], self._figures[road][0]):
            self._reached_from.clear()
            self._reaching.clear()
            if self._turns:  # a closure may allow a U-turn
                ends = self.network.road_ends[road]
                _weigh_turns(self._graph, self._turns, ends, self._profile, self._figures)

    def turn(self, place: int, road: int | None) -> tuple[float, float]:
        return self._profile.turning(self._turns.price(place, road)) if self._turns else (0.0, 0.0)

    def is_at(self, place: int, target: int) -> bool:
        turns = self._turns
        if place == target or not turns or turns.node_of[place] != turns.node_of[target]:
            return place == target
        node = turns.node_of[place]
        if target == node or (place == node and target == turns.without_heading.get(node)):
            return True
        links = self._links(place, target)
        return len(links) == 1 and self._graph.topology.road[links[0][0]] == NO_ROAD

    def reached_from(self, node: int) -> list[bool]:
        if node not in self._reached_from:
            if self._graph.forward is self._graph.backward:
                self._reached_from[node] = self.reaching(node)
            else:
                reached = np.isfinite(self._graph.out_of(node)[:, COST])
                if bases := self._turns and self._turns.without_heading:  # after a call there
                    reached[list(bases.values())] = reached[list(bases)]
                self._reached_from[node] = reached.tolist()
        return self._reached_from[node]

    def reaching(self, node: int) -> list[bool]:
        if node not in self._reaching:
            origin = self._graph.topology.origin
            self._reaching[node] = np.isfinite(self._tree_into(node)[origin, COST]).tolist()
        return self._reaching[node]

    def leg(self, source: int, target: int) -> tuple[float, float]:
        cost, time = self._tree_into(target)[self._graph.topology.origin[source]].tolist()
        if self._load_cost_rate:
            cost += self._load_cost_rate * self.length(source, target) * SCALE
        return cost / SCALE, time / SCALE

    def costs_from(self, source: int, targets: Sequence[int]) -> list[float]:
        costs: list[float] = (self._graph.out_of(source)[list(targets), COST] / SCALE).tolist()
        return costs

    def path(self, source: int, target: int) -> list[tuple[int, int]]:
        links = self._links(source, target)
        if not self._turns:
            return links
        roads = self._graph.topology.road[[link for link, _ in links]].tolist()
        return [(road, to) for road, (_, to) in zip(roads, links, strict=True) if road != NO_ROAD]

    def trees(self, nodes: Sequence[int]) -> PathTrees:
        topology, backward = self._graph.topology, self._graph.backward
        if self._all_trees is None or not self._all_trees[0].keys() >= set(nodes):
            next_arc = np.empty((len(nodes), len(topology.origin)), np.uint32)
            next_arcs(backward, np.array(nodes, dtype=np.int64), next_arc)
            found = PathTrees(topology.origin[list(nodes)], next_arc, self._timed_arcs())
            self._all_trees = {node: row for row, node in enumerate(nodes)}, found
        index, (origin, next_arc, arcs) = self._all_trees
        rows = [index[node] for node in nodes]
        return PathTrees(origin[rows], next_arc[rows], arcs)

    def table(self, nodes: Sequence[int]) -> TravelMatrix:
        places = np.array(nodes, dtype=np.int64)
        is_spare = self._table is not None and all(view() is None for view in self._views)
        old, self._table = self._table or self._baseline_table(places), None
        self._table = new_table(
            self._graph, places, old, timed=self._baseline.timed, free_old=is_spare
        )
        # Any view of these keeps them alive, which tells whether the table is still in use.
        cost, time = np.asarray(self._table.cost.data), np.asarray(self._table.time.data)
        self._views = [weakref.ref(cost), weakref.ref(time)]
        return TravelMatrix({node: row for row, node in enumerate(nodes)}, cost, time)

    def choices(self, nodes: Sequence[int], max_load_cost_rate: float) -> Floats:
        kept = self._choices
        max_load_cost_rate *= not self.network.speeds
        if kept is None or kept[1] != max_load_cost_rate or not kept[0].keys() >= set(nodes):
            found = path_choices(self._graph, np.array(nodes, dtype=np.int64), max_load_cost_rate)
            index = {node: row for row, node in enumerate(nodes)}
            kept = self._choices = index, max_load_cost_rate, found
        rows = [kept[0][node] for node in nodes]
        return kept[2][np.ix_(rows, rows)]

    def _with_load_cost_rate(self, load_cost_rate: float) -> Self:
        other = copy(self)
        if self.network.speeds:  # plans hold one path for each leg, so the load has no say
            other._load_cost_rate = load_cost_rate
        else:
            other._graph, other._trees_into = self._graph.with_load(load_cost_rate), {}
        return other

    def _links(self, source: int, target: int) -> list[tuple[int, int]]:
        """Return each link of the cheapest path, with the vertex that it leads to."""
        if self._turns:
            source = int(self._graph.topology.origin[source])
        if self.network.speeds:  # of equal paths, the one in `trees`
            arcs = path(self._graph.backward, target, source).tolist()
            return [(link, head) for head, _, link in arcs]
        arcs = path(self._graph.forward, source, target).tolist()
        return [(link, head) for _, head, link in reversed(arcs)]

    def _timed_arcs(self) -> Floats:
        """Return `PathTrees.arcs`. A turn has the curve of the road that it leads into."""
        topology, (head, tail, link) = self._graph.topology, self._graph.backward.arcs.T
        road, curve_of = topology.road[link], np.zeros(len(self.network.roads) + 1)
        if speeds := self.network.speeds:
            curve_of[list(speeds.curve_of)] = list(speeds.curve_of.values())
        onward = np.zeros(len(topology.origin))
        onward[tail] = curve_of[road]
        arcs = np.zeros((len(link) + 1, 4))
        arcs[1:, HEAD], arcs[1:, IS_TURN] = head, road == NO_ROAD
        arcs[1:, CURVE] = np.where(road == NO_ROAD, onward[head], curve_of[road])
        arcs[1:, FREE_FLOW] = self._graph.weights[link, TIME] / SCALE
        return arcs

    def _baseline_table(self, places: Ints) -> PathTable | None:
        baseline, nodes = self._baseline, len(self._graph.topology.origin)
        if len(places) > MOST_KEPT_PLACES:
            return None
        if baseline.table is None or np.isin(places, baseline.table.places).mean() < 0.75:
            places = np.arange(nodes) if nodes <= FEW_NODES else places
            # A graph of its own, since days may be running in other threads.
            graph = baseline.graph.weighted(baseline.graph.weights)
            baseline.table = new_table(graph, places, None, timed=baseline.timed)
        return baseline.table

    def _tree_into(self, node: int) -> Floats:
        if node not in self._trees_into:
            if len(self._trees_into) == MOST_TREES:
                self._trees_into.clear()
            self._trees_into[node] = self._graph.into(node)
        return self._trees_into[node]
