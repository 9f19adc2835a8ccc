"""Neighbour lists: the nearest tasks to each task."""

import numpy as np

from byway.solvers.routes.packed import PackedInstance
from byway.support.arrays import Floats, Indices
from byway.support.jit import kernel, step

NEIGHBOURS = 48
FARTHEST = 1e300


@kernel
def nearest_tasks(packed: PackedInstance, count: int) -> Indices:
    """Return (tasks, count): each task, then the others by distance; fewer if tasks are few.

    The distance is the cheapest drive between any end of one and any end of the other, either way.
    """
    tasks = packed.tasks
    neighbours = np.empty((tasks, min(count, tasks)), np.uint32)
    # A virtual task is where its vehicle is; that it starts at the depot says nothing.
    starts, ends = packed.start[: 2 * tasks : 2].copy(), packed.end[: 2 * tasks : 2].copy()
    if packed.has_turns:  # two tasks may be near with one heading and far with the other
        for task in range(packed.virtual_tasks, tasks):
            ends[task] = packed.start[2 * task + 1]
    for task in range(packed.virtual_tasks):
        starts[task] = ends[task]
    to_place, to_task = np.empty(len(packed.cost)), np.empty(tasks)
    kept = np.empty(neighbours.shape[1])
    for task in range(tasks):
        start, end, cost, into = starts[task], ends[task], packed.cost, packed.cost_into
        for place in range(len(to_place)):
            outward = min(min(cost[start, place], cost[end, place]), FARTHEST)
            to_place[place] = min(outward, min(into[start, place], into[end, place]))
        for other in range(tasks):
            to_task[other] = min(to_place[starts[other]], to_place[ends[other]])
        to_task[task] = -1.0
        _keep_nearest(to_task, neighbours[task], kept)
    return neighbours


@step
def _keep_nearest(distances: Floats, nearest: Indices, kept: Floats) -> None:
    # The nearest of each block bounds the rest, which saves most of the sorting.
    bound, block = -1.0, len(distances) // len(kept)
    for first in range(0, block * len(kept), block):
        least = np.inf
        for distance in distances[first : first + block]:
            least = min(least, distance)
        bound = max(bound, least)
    count = 0
    for other, distance in enumerate(distances):
        if distance <= bound and (count < len(kept) or distance < bound):
            rank = min(count, len(kept) - 1)
            while rank and kept[rank - 1] > distance:
                kept[rank], nearest[rank] = kept[rank - 1], nearest[rank - 1]
                rank -= 1
            kept[rank], nearest[rank], count = distance, other, count + 1
            bound = kept[-1] if count >= len(kept) else bound
