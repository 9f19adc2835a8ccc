"""Which tasks lie near which."""

import numpy as np

from byway.solvers.routes.packed import PackedInstance
from byway.support.arrays import Floats, Indices
from byway.support.jit import kernel, step

NEIGHBOURS = 48
FARTHEST = 1e300


@kernel
def nearest_tasks(problem: PackedInstance, count: int) -> Indices:
    """(tasks, count) each task itself, then the others by distance; fewer if tasks are few.

    That is the cheapest drive between any end of one and any end of the other, either way.
    """
    tasks = problem.tasks
    neighbours = np.empty((tasks, min(count, tasks)), np.uint32)
    # A virtual task is where its vehicle is; that it starts at the depot says nothing.
    starts, ends = problem.start[: 2 * tasks : 2].copy(), problem.end[: 2 * tasks : 2].copy()
    for task in range(problem.virtual_tasks):
        starts[task] = ends[task]
    to_place, to_task = np.empty(len(problem.cost)), np.empty(tasks)
    kept = np.empty(neighbours.shape[1])
    for task in range(tasks):
        _distances(problem, starts[task], ends[task], to_place)
        for other in range(tasks):
            to_task[other] = min(to_place[starts[other]], to_place[ends[other]])
        to_task[task] = -1.0
        _keep_nearest(to_task, neighbours[task], kept)
    return neighbours


@step
def _distances(problem: PackedInstance, start: int, end: int, to_place: Floats) -> None:
    cost, into = problem.cost, problem.cost_into
    for place in range(len(to_place)):
        outward = min(cost[start, place], cost[end, place])
        to_place[place] = min(min(outward, FARTHEST), min(into[start, place], into[end, place]))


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
