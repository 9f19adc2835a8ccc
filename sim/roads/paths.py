"""The roads as they are now, and the cheapest paths over them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from byway.events.task import Task
from byway.sim.roads.dijkstra import Graph, cheapest_paths
from byway.sim.roads.network import Network
from byway.support.arrays import Floats, Ints


@dataclass(frozen=True)
class Table:
    """Cost and time of the cheapest path between each two of some nodes."""

    index: dict[int, int]  # a node's row and column
    cost: Floats
    time: Floats  # the very same array as `cost`, where every road's time is its cost


class Paths:
    """Answers are kept until a road changes. A cost is infinite where there is no path."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.version = 0  # rises with every change, so that holders of a path can tell
        self._closed: set[int] = set()
        self._factors: dict[int, float] = {}
        self._cost = np.array([road.cost for road in network.roads], dtype=np.float64)
        self._time = np.array([road.time for road in network.roads], dtype=np.float64)
        self._time_is_cost = np.array_equal(self._cost, self._time)
        tail, head, road = np.array(network.arcs(), dtype=np.int64).reshape(-1, 3).T
        self._forward = self._graph(tail, head, road)
        self._backward = self._graph(head, tail, road)
        self._everywhere = np.ones(len(network.node_ids), np.bool_)
        self._costs_from: dict[int, list[float]] = {}
        self._costs_to: dict[int, list[float]] = {}
        self._table: Table | None = None

    def is_closed(self, road: int) -> bool:
        return road in self._closed

    def factor(self, road: int | None) -> float:
        """What traffic multiplies a road's cost and time by; 1 for no road."""
        return 1.0 if road is None else self._factors.get(road, 1.0)

    def set_closed(self, road: int, closed: bool) -> None:
        (self._closed.add if closed else self._closed.discard)(road)
        self._reprice(road)

    def set_factor(self, road: int, factor: float) -> None:
        self._factors[road] = factor
        self._reprice(road)

    def costs_from(self, node: int) -> list[float]:
        """The cost from `node` to every node."""
        if node not in self._costs_from:
            costs = cheapest_paths(self._forward, node, self._everywhere)[0]
            self._costs_from[node] = costs.tolist()
        return self._costs_from[node]

    def costs_to(self, node: int) -> list[float]:
        """The cost from every node to `node`."""
        if node not in self._costs_to:
            costs = cheapest_paths(self._backward, node, self._everywhere)[0]
            self._costs_to[node] = costs.tolist()
        return self._costs_to[node]

    def round_trip(self, depot: int, task: Task, reverse: bool = False) -> float:
        """The cost of driving from the depot to a task, and from its other end back."""
        if task.road in self._closed:
            return inf
        start, end = task.ends(reverse)
        return self.costs_from(depot)[start] + self.costs_to(depot)[end]

    def path(self, source: int, target: int) -> list[tuple[int, int]]:
        """Each road of the cheapest path, with the node that it leads to; empty if none."""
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
        """Paths between distinct `nodes`, reusing what the last table has."""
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

    def _graph(self, tail: Ints, head: Ints, road: Ints) -> Graph:
        order = np.argsort(tail, kind="stable")
        first_arc = np.searchsorted(tail[order], np.arange(len(self.network.node_ids) + 1))
        return Graph(first_arc, tail[order], head[order], road[order], self._cost, self._time)

    def _reprice(self, road: int) -> None:
        usual, factor = self.network.roads[road], self.factor(road)
        self._cost[road] = inf if road in self._closed else usual.cost * factor
        self._time[road] = usual.time * factor
        self.version += 1
        self._costs_from.clear()
        self._costs_to.clear()
        self._table = None
