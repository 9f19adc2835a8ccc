"""Cheapest paths through a road network."""

from collections.abc import Sequence

import numpy as np

from byway.sim.fleet import Profile
from byway.sim.roads.dijkstra import Graph, cheapest_paths
from byway.sim.roads.network import Network
from byway.sim.roads.paths import Paths, RoadState, Table
from byway.support.arrays import Floats, Ints

MOST_TREES = 256


class StreetPaths(Paths):
    """Answers are kept until a road changes."""

    def __init__(self, network: Network, state: RoadState, profile: Profile) -> None:
        super().__init__(network, state, profile)
        figures = [self.priced(road) for road in range(len(network.roads))]
        self._cost, self._time = (
            np.array(figures, dtype=np.float64).reshape(-1, 2).T.round(9).copy()
        )
        self._time_is_cost = all(cost == time for cost, time in map(profile.driving, network.roads))
        tail, head, road = network.arcs.T
        self._forward = self._graph(tail, head, road)
        self._backward = self._graph(head, tail, road)
        self._everywhere = np.ones(len(network.node_ids), np.bool_)
        self._trees_into: dict[int, tuple[Floats, Floats]] = {}
        self._reached_from: dict[int, list[bool]] = {}
        self._reaching: dict[int, list[bool]] = {}
        self._table: Table | None = None

    def changed(self, road: int) -> None:
        self._cost[road], self._time[road] = np.round(self.priced(road), 9)
        for answers in (self._trees_into, self._reached_from, self._reaching):
            answers.clear()
        self._table = None

    def reached_from(self, node: int) -> list[bool]:
        if node not in self._reached_from:
            costs = cheapest_paths(self._forward, node, self._everywhere)[0]
            self._reached_from[node] = np.isfinite(costs).tolist()
        return self._reached_from[node]

    def reaching(self, node: int) -> list[bool]:
        if node not in self._reaching:
            self._reaching[node] = np.isfinite(self._tree_into(node)[0]).tolist()
        return self._reaching[node]

    def leg(self, source: int, target: int) -> tuple[float, float]:
        costs, times = self._tree_into(target)
        return float(costs[source]), float(times[source])

    def costs_from(self, source: int, targets: Sequence[int]) -> list[float]:
        costs = cheapest_paths(self._forward, source, self._everywhere)[0]
        return [float(costs[target]) for target in targets]

    def path(self, source: int, target: int) -> list[tuple[int, int]]:
        only_target = np.zeros_like(self._everywhere)
        only_target[target] = True
        graph = self._forward
        last_arc = cheapest_paths(graph, source, only_target)[2]
        steps, node = [], target
        while (arc := last_arc[node]) >= 0:
            steps.append((int(graph.road[arc]), node))
            node = int(graph.tail[arc])
        return steps[::-1]

    def table(self, nodes: Sequence[int]) -> Table:
        """Reuses what the last table has."""
        old = self._table
        size = len(nodes)
        places = np.array(nodes, dtype=np.int64)
        known = np.array([old.index.get(node, -1) if old else -1 for node in nodes])
        if old:
            # Rows and columns of new nodes get rubbish here, and are filled in below.
            grid = np.ix_(known, known)
            cost = old.cost[grid]
            time = cost if self._time_is_cost else old.time[grid]
        else:
            cost = np.empty((size, size))
            time = cost if self._time_is_cost else np.empty((size, size))
        targets = np.zeros_like(self._everywhere)
        targets[places] = True
        for new in np.flatnonzero(known < 0).tolist():
            costs, times, _ = cheapest_paths(self._forward, nodes[new], targets)
            cost[new], time[new] = costs[places], times[places]
            if old:
                costs, times, _ = cheapest_paths(self._backward, nodes[new], targets)
                cost[:, new], time[:, new] = costs[places], times[places]
        self._table = Table({node: row for row, node in enumerate(nodes)}, cost, time)
        return self._table

    def _tree_into(self, node: int) -> tuple[Floats, Floats]:
        if node not in self._trees_into:
            if len(self._trees_into) == MOST_TREES:
                self._trees_into.clear()
            self._trees_into[node] = cheapest_paths(self._backward, node, self._everywhere)[:2]
        return self._trees_into[node]

    def _graph(self, tail: Ints, head: Ints, road: Ints) -> Graph:
        order = np.argsort(tail, kind="stable")
        first_arc = np.searchsorted(tail[order], np.arange(len(self.network.node_ids) + 1))
        return Graph(first_arc, tail[order], head[order], road[order], self._cost, self._time)
