"""Tables of cheapest paths between places: made, and kept up to date as roads change."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from byway.sim.roads.dijkstra import COST, SCALE, TIME, Graph, is_better, search
from byway.sim.roads.graph import RoadGraph
from byway.support.arrays import Bools, Floats, Ints
from byway.support.jit import kernel

ROWS_AT_ONCE = 1024
SEARCHES_PER_REPAIR = 2  # times the root of the number of nodes: about what a road's repair takes
WITH_TURNS = 3  # times as many, since more vertices lie between the paths that change


class PathTable(NamedTuple):
    """The cost and time of the cheapest path between each two places."""

    places: Ints  # of each row and column
    origins: Ints  # the vertex at which each row's paths begin
    cost: Floats
    time: Floats  # may be the very same array as `cost`
    weights: Floats  # of the links, when it was made


def new_table(
    graph: RoadGraph, places: Ints, old: PathTable | None, *, timed: bool, free_old: bool = False
) -> PathTable:
    """Return the table for `places`, reusing what it can of `old`. Unless `timed`, time is cost.

    With `free_old`, the old table is no longer needed, and its memory is freed as it is read.
    """
    cost = np.empty((len(places), len(places)))
    origin, time = graph.topology.origin, np.empty_like(cost) if timed else cost
    table = PathTable(places, origin[places], cost, time, graph.weights.copy())
    nodes, everywhere = len(origin), np.arange(len(places))
    if old is not None:
        row_of = np.full(nodes, -1)
        row_of[old.places] = np.arange(len(old.places))
        rows, new = row_of[places], np.flatnonzero(row_of[places] < 0)
        changed = np.flatnonzero((old.weights != graph.weights).any(axis=1))
        searches = SEARCHES_PER_REPAIR * (WITH_TURNS if graph.topology.is_passed.any() else 1)
        if len(changed) * searches * sqrt(nodes) + 2 * len(new) < len(places):
            for source, target in ((old.cost, cost), (old.time, table.time))[: 1 + timed]:
                _copy_block(source, rows.clip(0), target, free_old=free_old)
            old_graph = graph.weighted(old.weights)
            for link in changed.tolist():
                repair(table, old_graph, link, graph.weights[link])
            _fill(graph.forward, table, new, np.bool_(False))
            _fill(graph.backward, table, new, np.bool_(True))
            return table
    _fill(graph.forward, table, everywhere, np.bool_(False))
    return table


def repair(table: PathTable, graph: RoadGraph, link: int, weight: Floats) -> None:
    """Give a link a new weight, in the graph and in the table, both in place.

    Only paths from nodes whose way to its far end changes, to nodes whose way from its near end
    changes, can change. Each new one passes through a pivot: the link's far end if it has become
    cheaper, and otherwise one of the few nodes at the edge of either set.
    """
    arcs = graph.topology.arcs
    directions = arcs[arcs[:, 2] == link, :2].tolist()
    ends, is_cheaper = directions[0], tuple(weight) < tuple(graph.weights[link])
    before = {node: graph.both_ways(node) for node in ends}
    graph.weights[link] = weight
    after = {node: graph.both_ways(node) for node in ends}
    for near, far in directions:
        sources = (before[far].into != after[far].into).any(axis=1)
        targets = (before[near].out_of != after[near].out_of).any(axis=1)
        rows, columns = (
            np.flatnonzero(sources[table.origins]),
            np.flatnonzero(targets[table.places]),
        )
        if not (len(rows) and len(columns)):
            continue
        starts, stops = table.origins[rows], table.places[columns]
        pivots = (
            [far]
            if is_cheaper
            else min(*_cut_sets(graph, sources, targets), starts, stops, key=len)
        )
        into, onward = np.empty((len(rows), len(pivots), 2)), np.empty((len(stops), len(pivots), 2))
        for number, pivot in enumerate(pivots):
            trees = after.get(pivot) or graph.both_ways(int(pivot))
            if len(directions) > 1:  # the other direction has much the same pivots
                after[pivot] = trees
            into[:, number], onward[:, number] = trees.into[starts], trees.out_of[stops]
        by_road = (after if is_cheaper else before)[far]
        via = by_road.into[starts, COST], by_road.out_of[stops, COST]
        _reroute(table, (rows, columns), via, (into, onward), np.bool_(is_cheaper))


def _copy_block(source: Floats, lines: Ints, target: Floats, *, free_old: bool) -> None:
    """Copy from the last row up, so that the new table takes memory only as it is written."""
    for first in reversed(range(0, len(lines), ROWS_AT_ONCE)):
        rows = slice(first, first + ROWS_AT_ONCE)
        _gather(source, lines[rows], lines, target[rows])
        if free_old and first:
            source.resize((lines[:first].max() + 1, source.shape[1]), refcheck=False)


def _cut_sets(graph: RoadGraph, sources: Bools, targets: Bools) -> tuple[Ints, Ints]:
    """Return two sets of nodes, each of which meets every path from sources to targets."""
    tail, head, _ = graph.topology.arcs.T
    in_both = np.flatnonzero(sources & targets)
    leaving, entering = sources[tail] & ~sources[head], ~targets[tail] & targets[head]
    return np.union1d(head[leaving], in_both), np.union1d(tail[entering], in_both)


@kernel
def _reroute(
    table: PathTable,
    block: tuple[Ints, Ints],
    via: tuple[Floats, Floats],
    halves: tuple[Floats, Floats],
    keeps_old: np.bool_,
) -> None:
    """Reroute through the best pivot each pair whose cost is no less than by way of the road."""
    (rows, columns), (to_road, from_road), (into, onward) = block, via, halves
    for i, row in enumerate(rows):
        for j, column in enumerate(columns):
            if table.cost[row, column] * SCALE < (to_road[i] + from_road[j]) * (1 - 1e-12):
                continue
            cost = table.cost[row, column] if keeps_old else np.inf
            time = table.time[row, column] if keeps_old else np.inf
            best_cost = best_time = np.inf
            for pivot in range(into.shape[1]):
                new_cost = into[i, pivot, COST] + onward[j, pivot, COST]
                new_time = into[i, pivot, TIME] + onward[j, pivot, TIME]
                if is_better(new_cost, new_time, best_cost, best_time):
                    best_cost, best_time = new_cost, new_time
            if is_better(best_cost / SCALE, best_time / SCALE, cost, time):
                cost, time = best_cost / SCALE, best_time / SCALE
            table.cost[row, column], table.time[row, column] = cost, time


@kernel
def _fill(graph: Graph, table: PathTable, lines: Ints, as_columns: np.bool_) -> None:
    """Work out these rows afresh; or these columns, given the graph backwards."""
    roots, leaves = (table.places, table.origins) if as_columns else (table.origins, table.places)
    wanted = np.zeros(len(graph.labels), np.bool_)
    for place in leaves:
        wanted[place] = True
    for line in lines:
        search(graph, roots[line], wanted, len(leaves))
        for other, place in enumerate(leaves):
            row, column = (other, line) if as_columns else (line, other)
            table.cost[row, column] = graph.labels[place, COST] / SCALE
            table.time[row, column] = graph.labels[place, TIME] / SCALE


@kernel
def _gather(source: Floats, rows: Ints, columns: Ints, target: Floats) -> None:
    for row, old_row in enumerate(rows):
        for column, old_column in enumerate(columns):
            target[row, column] = source[np.uint32(old_row), np.uint32(old_column)]
