"""The paths that are cheapest for some load, by parametric shortest paths.

A path's cost is linear in the load's cost rate: its own cost, plus the rate times its length.
Where the lines known to be cheapest at two rates cross, a search finds any that lies under both.
"""

from itertools import pairwise

import numpy as np

from byway.sim.roads.dijkstra import SCALE, Graph, search
from byway.sim.roads.graph import RoadGraph
from byway.solvers.details import COST, LENGTH, TIME
from byway.support.arrays import Floats, Ints
from byway.support.jit import kernel

# Past these, a plan may price a leg a little above the path that the driver then finds.
MOST_SEARCHED_NODES = 2_000_000
FEWEST_TABLES, MOST_TABLES = 3, 200


def path_choices(graph: RoadGraph, places: Ints, max_load_cost_rate: float) -> Floats:
    """Return (places, places, choices, 3): the cost, time and length of each path."""
    tables = {rate: _table(graph, places, rate) for rate in {0.0, max_load_cost_rate}}
    affordable = MOST_SEARCHED_NODES // (len(places) * len(graph.topology.origin))
    gaps = {ends: _largest_gap(tables, *ends) for ends in pairwise(sorted(tables))}
    while gaps and len(tables) < min(MOST_TABLES, max(FEWEST_TABLES, affordable)):
        low, high = max(gaps, key=lambda ends: gaps[ends])
        gap, crossing = gaps.pop((low, high))
        if gap <= 0:
            break
        tables[crossing] = _table(graph, places, crossing)
        gaps |= {ends: _largest_gap(tables, *ends) for ends in ((low, crossing), (crossing, high))}
    return _distinct([tables[load_cost_rate] for load_cost_rate in sorted(tables)])


def _largest_gap(tables: dict[float, Floats], low: float, high: float) -> tuple[float, float]:
    """Return the most that an unknown path could save between two rates, and at which rate."""
    light, heavy = tables[low], tables[high]
    differ = light[..., LENGTH] > heavy[..., LENGTH] * (1 + 1e-9)
    shorter, heavy_cost = (light[..., LENGTH] - heavy[..., LENGTH])[differ], heavy[differ][:, COST]
    crossings = (heavy_cost - light[differ][:, COST]) / shorter
    gaps = shorter * (crossings - low) * (high - crossings) / (high - low) - 1e-7
    return (gaps.max(), crossings[gaps.argmax()]) if len(gaps) else (0.0, low)


def _distinct(tables: list[Floats]) -> Floats:
    """Return each pair's paths once each, with repeats filling up the shorter rows."""
    stacked = np.stack(tables, axis=2)
    is_new = np.ones(stacked.shape[:3], np.bool_)
    is_new[..., 1:] = ~np.isclose(stacked[:, :, 1:], stacked[:, :, :-1], rtol=1e-9, atol=0).all(-1)
    order = np.argsort(~is_new, axis=2, kind="stable")[..., : is_new.sum(axis=2).max()]
    return np.take_along_axis(stacked, order[..., None], axis=2)


def _table(graph: RoadGraph, places: Ints, load_cost_rate: float) -> Floats:
    table, lengths = np.empty((len(places), len(places), 3)), graph.topology.length
    ends = graph.topology.origin[places], places
    _measure(graph.with_load(load_cost_rate).forward, (graph.weights, lengths), ends, table)
    return table


@kernel
def _measure(
    graph: Graph, roads: tuple[Floats, Floats], ends: tuple[Ints, Ints], table: Floats
) -> None:
    """Add up the roads' own costs and lengths along the very paths that a driver would take."""
    (weights, lengths), (origins, places), nodes = roads, ends, len(graph.labels)
    wanted, chain = np.zeros(nodes, np.bool_), np.empty(nodes, np.int64)
    for place in places:
        wanted[place] = True
    for row, source in enumerate(origins):
        search(graph, source, wanted, len(places))
        cost, length = np.full(nodes, np.inf), np.zeros(nodes)
        cost[source] = 0.0
        for column, place in enumerate(places):
            depth, node = 0, place
            while cost[node] == np.inf and graph.labels[node, COST] < np.inf:
                chain[depth], depth = graph.last_arc[node], depth + 1
                node = np.int64(graph.arcs[graph.last_arc[node], 0])
            for arc in chain[:depth][::-1]:
                tail, head, road = graph.arcs[arc]
                cost[head] = cost[tail] + weights[road, COST]
                length[head] = length[tail] + lengths[road]
            table[row, column, COST] = cost[place] / SCALE
            table[row, column, LENGTH] = length[place]
            table[row, column, TIME] = graph.labels[place, TIME] / SCALE
