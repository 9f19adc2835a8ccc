"""Dijkstra's algorithm, compiled. Of equally cheap paths, the quickest is taken.

SciPy's routine cannot tell parallel roads apart, carry time beside cost, or stop at a target.
"""

from typing import NamedTuple

import numpy as np

from byway.support.arrays import Bools, Floats, Indices, Ints
from byway.support.jit import kernel, large_step, step

# Costs and times are counted in whole billionths, so a sum is the same from either end. That is
# exact up to nine million, and for whole numbers up to four billion.
SCALE = 1e9
COST, TIME, NODE = range(3)

Entry = tuple[float, float, float]


class Graph(NamedTuple):
    """Arcs grouped by the node that they leave, with work arrays for a search."""

    first_arc: Indices  # (nodes + 1,)
    arcs: Indices  # (arcs, 3) the node left, the node reached, and the link
    is_passed: Bools  # (nodes,) as in `Topology`
    weights: Floats  # (links, 2) scaled cost and time; the cost is infinite while it is closed
    labels: Floats  # (nodes, 2) as the last search left them
    last_arc: Ints  # (nodes,)
    heap: Floats  # (entries, 3)


def new_graph(first_arc: Indices, arcs: Indices, is_passed: Bools, weights: Floats) -> Graph:
    nodes, pushes = len(first_arc) - 1, len(arcs)
    if is_passed.any():  # the arcs out of such a node are tried once for each arc into it
        pushes += int((np.diff(first_arc) * is_passed)[arcs[:, 1]].sum())
    room = np.empty((nodes, 2)), np.empty(nodes, np.int64), np.empty((pushes + 2, 3))
    return Graph(first_arc, arcs, is_passed, weights, *room)


@kernel
def tree(graph: Graph, source: int) -> Floats:
    """Return (nodes, 2): the scaled cost and time from `source` to each node."""
    search(graph, source, np.zeros(len(graph.labels), np.bool_), len(graph.labels))
    return graph.labels.copy()


@kernel
def path(graph: Graph, source: int, target: int) -> Indices:
    """Return (roads, 3): the arcs from `source` to `target`, last first; none if no path."""
    wanted = np.zeros(len(graph.labels), np.bool_)
    wanted[target] = True
    search(graph, source, wanted, 1)
    count, node = 0, target
    while node != source and graph.labels[node, COST] < np.inf:
        count, node = count + 1, int(np.int64(graph.arcs[graph.last_arc[node], 0]))
    arcs, node = np.empty((count, 3), np.uint32), target
    for number in range(count):
        for column in range(3):
            arcs[number, column] = graph.arcs[graph.last_arc[node], column]
        node = int(np.int64(arcs[number, 0]))
    return arcs


@kernel
def next_arcs(backward: Graph, targets: Ints, into: Indices) -> None:
    """Fill in, for each target and node, one more than the first arc of the path there; else 0."""
    none = np.zeros(len(backward.labels), np.bool_)
    for row, target in enumerate(targets):
        search(backward, target, none, len(none))
        for node in range(len(none)):
            has_path = node != target and backward.labels[node, COST] < np.inf
            into[row, node] = backward.last_arc[node] + 1 if has_path else 0


@large_step
def search(graph: Graph, source: int, wanted: Bools, count: int) -> None:
    """Fill in the graph's labels, until those of the `count` nodes that are `wanted` are final."""
    labels, heap = graph.labels, graph.heap
    for node in range(len(labels)):
        labels[node, COST] = labels[node, TIME] = np.inf
    labels[source, COST] = labels[source, TIME] = 0.0
    size = _push(heap, 0, (0.0, 0.0, float(source)))
    while size and count:
        cost, time, node = heap[0, COST], heap[0, TIME], int(heap[0, NODE])
        size = _pop(heap, size)
        if cost != labels[node, COST] or time != labels[node, TIME]:
            continue
        count -= wanted[node]
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            head = graph.arcs[arc, 1]
            if not _improves(graph, arc, cost, time):
                continue
            new_cost, new_time = labels[head, COST], labels[head, TIME]
            if not graph.is_passed[head] or wanted[head]:
                size = _push(heap, size, (new_cost, new_time, float(head)))
                continue
            for onward in range(graph.first_arc[head], graph.first_arc[head + 1]):
                far = graph.arcs[onward, 1]
                if _improves(graph, onward, new_cost, new_time):
                    size = _push(heap, size, (labels[far, COST], labels[far, TIME], float(far)))


@step
def _improves(graph: Graph, arc: int, cost: float, time: float) -> bool:
    """Relax an arc from a label, and return whether that improved the label of its head."""
    head, link, labels = graph.arcs[arc, 1], graph.arcs[arc, 2], graph.labels
    cost, time = cost + graph.weights[link, COST], time + graph.weights[link, TIME]
    if not is_better(cost, time, labels[head, COST], labels[head, TIME]):
        return False
    labels[head, COST], labels[head, TIME], graph.last_arc[head] = cost, time, arc
    return True


@step
def is_better(cost: float, time: float, other_cost: float, other_time: float) -> bool:
    return cost < other_cost or (cost == other_cost < np.inf and time < other_time)


@step
def _push(heap: Floats, size: int, entry: Entry) -> int:
    """This and `_pop` return the heap's new size."""
    hole = size
    while hole and _precedes(entry, _entry(heap, (hole - 1) >> 1)):
        _put(heap, hole, _entry(heap, (hole - 1) >> 1))
        hole = (hole - 1) >> 1
    _put(heap, hole, entry)
    return size + 1


@step
def _pop(heap: Floats, size: int) -> int:
    size, hole, child = size - 1, 0, 1
    last = _entry(heap, size)
    while child < size:
        child += (child + 1 < size) & _precedes(_entry(heap, child + 1), _entry(heap, child))
        if _precedes(last, _entry(heap, child)):
            break
        _put(heap, hole, _entry(heap, child))
        hole, child = child, 2 * child + 1
    _put(heap, hole, last)
    return size


@step
def _precedes(one: Entry, other: Entry) -> bool:
    return one[0] < other[0] if one[0] != other[0] else one < other


@step
def _entry(heap: Floats, slot: int) -> Entry:
    at = np.uint32(slot)
    return heap[at, COST], heap[at, TIME], heap[at, NODE]


@step
def _put(heap: Floats, slot: int, entry: Entry) -> None:
    at = np.uint32(slot)
    heap[at, COST], heap[at, TIME], heap[at, NODE] = entry
