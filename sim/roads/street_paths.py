"""Cheapest paths through a road network."""

import weakref
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np

from byway.sim.fleet import Profile
from byway.sim.roads.dijkstra import COST, SCALE, path
from byway.sim.roads.graph import RoadGraph
from byway.sim.roads.load_dependent_paths import path_choices
from byway.sim.roads.network import Network
from byway.sim.roads.paths import Paths, RoadState, TravelMatrix
from byway.sim.roads.tables import PathTable, new_table
from byway.support.arrays import Floats, Ints

MOST_TREES = 256
MOST_KEPT_PLACES = 4000  # a table of more takes too much memory to keep from day to day
FEW_NODES = 400  # up to which the table that is kept has them all


@dataclass
class _Baseline:
    """The undisturbed roads for one profile, which all of a network's days begin from."""

    graph: RoadGraph
    figures: list[tuple[float, float]]  # each road's cost and time
    timed: bool  # whether those differ
    table: PathTable | None = None

    @classmethod
    def of(cls, network: Network, profile: Profile) -> "_Baseline":
        if profile not in network.kept:
            cost, time = profile.priced(*network.road_figures)
            graph = RoadGraph(network, np.rint(np.column_stack([cost, time]) * SCALE))
            figures = list(zip(cost.tolist(), time.tolist(), strict=True))
            network.kept[profile] = cls(graph, figures, bool((cost != time).any()))
        baseline: _Baseline = network.kept[profile]
        return baseline


class StreetPaths(Paths):
    """Paths by Dijkstra's algorithm, cached until a road changes. The table is then repaired."""

    def __init__(self, network: Network, state: RoadState, profile: Profile) -> None:
        super().__init__(network, state, profile)
        self._baseline = _Baseline.of(network, profile)
        self._graph = self._baseline.graph.weighted(self._baseline.graph.weights)
        self._figures = list(self._baseline.figures)
        self._trees_into: dict[int, Floats] = {}
        self._reached_from: dict[int, list[bool]] = {}
        self._reaching: dict[int, list[bool]] = {}
        self._table: PathTable | None = None
        self._choices: tuple[dict[int, int], float, Floats] | None = None
        self._views: list[weakref.ref[Floats]] = []
        for road in (*state.closed, *state.factors):
            self.changed(road)

    def priced(self, road: int) -> tuple[float, float]:
        return self._figures[road]

    def changed(self, road: int) -> None:
        super().changed(road)
        self._choices = None
        was, self._figures[road] = self._figures[road], super().priced(road)
        self._graph.weights[road] = np.rint(np.multiply(self._figures[road], SCALE))
        self._trees_into.clear()
        if np.inf in (was[0], self._figures[road][0]):
            self._reached_from.clear()
            self._reaching.clear()

    def reached_from(self, node: int) -> list[bool]:
        if node not in self._reached_from:
            if self._graph.forward is self._graph.backward:
                self._reached_from[node] = self.reaching(node)
            else:
                self._reached_from[node] = np.isfinite(self._graph.out_of(node)[:, COST]).tolist()
        return self._reached_from[node]

    def reaching(self, node: int) -> list[bool]:
        if node not in self._reaching:
            self._reaching[node] = np.isfinite(self._tree_into(node)[:, COST]).tolist()
        return self._reaching[node]

    def leg(self, source: int, target: int) -> tuple[float, float]:
        cost, time = self._tree_into(target)[source].tolist()
        return cost / SCALE, time / SCALE

    def costs_from(self, source: int, targets: Sequence[int]) -> list[float]:
        costs: list[float] = (self._graph.out_of(source)[list(targets), COST] / SCALE).tolist()
        return costs

    def path(self, source: int, target: int) -> list[tuple[int, int]]:
        arcs = path(self._graph.forward, source, target).tolist()
        return [(road, head) for _, head, road in reversed(arcs)]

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
        if kept is None or kept[1] != max_load_cost_rate or not kept[0].keys() >= set(nodes):
            found = path_choices(self._graph, np.array(nodes, dtype=np.int64), max_load_cost_rate)
            index = {node: row for row, node in enumerate(nodes)}
            kept = self._choices = index, max_load_cost_rate, found
        rows = [kept[0][node] for node in nodes]
        return kept[2][np.ix_(rows, rows)]

    def _with_load_cost_rate(self, load_cost_rate: float) -> Self:
        other = copy(self)
        other._graph, other._trees_into = self._graph.with_load(load_cost_rate), {}
        return other

    def _baseline_table(self, places: Ints) -> PathTable | None:
        baseline, nodes = self._baseline, len(self.network.node_ids)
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
