"""Cheapest paths, compiled.

SciPy's routine cannot tell parallel roads apart, carry time beside cost, or stop at a target.
"""

import heapq
from typing import NamedTuple

import numpy as np

from byway.support.arrays import Bools, Floats, Ints
from byway.support.jit import kernel, step


class Graph(NamedTuple):
    """Arcs grouped by the node that they leave, with what each road is like now."""

    first_arc: Ints  # (nodes + 1,)
    tail: Ints  # (arcs,) the node left
    head: Ints  # (arcs,) the node reached
    road: Ints  # (arcs,)
    road_cost: Floats  # (roads,) infinite while closed
    road_time: Floats  # (roads,)


@step
def _tidy(total: float) -> float:
    """Nine decimals, so that a sum is the same from either end, and so are the ties."""
    return float(np.rint(total * 1e9) / 1e9) if total < 1e6 else total


@kernel
def cheapest_paths(graph: Graph, source: int, targets: Bools) -> tuple[Floats, Floats, Ints]:
    """Cost, time and last arc from `source` to each node; final at least for `targets`.

    Of equally cheap paths, the quickest is taken.
    """
    nodes = len(graph.first_arc) - 1
    cost, time = np.full(nodes, np.inf), np.full(nodes, np.inf)
    last_arc = np.full(nodes, -1)
    cost[source] = time[source] = 0.0
    frontier = [(0.0, 0.0, source)]
    wanted = np.count_nonzero(targets)
    while frontier and wanted:
        node_cost, node_time, node = heapq.heappop(frontier)
        if node_cost != cost[node] or node_time != time[node]:
            continue
        wanted -= targets[node]
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            road, head = graph.road[arc], graph.head[arc]
            new_cost = _tidy(node_cost + graph.road_cost[road])
            new_time = _tidy(node_time + graph.road_time[road])
            if new_cost < cost[head] or (new_cost == cost[head] < np.inf and new_time < time[head]):
                cost[head], time[head], last_arc[head] = new_cost, new_time, arc
                heapq.heappush(frontier, (new_cost, new_time, head))
    return cost, time, last_arc
