"""Optimal splitting of a sequence of tasks into trips.

Ulusoy, "The fleet size and mix problem for capacitated arc routing".
"""

import numpy as np

from byway.solvers.routes.packed import PackedInstance, task_of
from byway.support.arrays import Indices, Ints
from byway.support.jit import kernel


@kernel
def split(problem: PackedInstance, order: Indices) -> Indices:
    """The cheapest tour that serves these ways in this order: calls at the depot are put in."""
    trip_start = _last_trip_starts(problem, order)
    tour = np.full(2 * len(order) + 1, 2 * problem.tasks, np.uint32)
    filled_from, stop = len(tour) - 1, len(order)
    while stop:
        for position in range(stop - 1, trip_start[stop] - 1, -1):
            filled_from -= 1
            tour[filled_from] = order[position]
        filled_from, stop = filled_from - 1, trip_start[stop]
    return tour[filled_from:]


@kernel
def _last_trip_starts(problem: PackedInstance, order: Indices) -> Ints:
    """For each length of prefix, where the last trip of its cheapest split begins."""
    cheapest = np.full(len(order) + 1, np.inf)
    cheapest[0] = 0.0
    trip_start = np.zeros(len(order) + 1, np.int64)
    for first in range(len(order)):
        load, driven, place = 0.0, cheapest[first], problem.depot
        for last in range(first, len(order)):
            visit = order[last]
            load += problem.demand[task_of(visit)]
            if load > problem.capacity:
                break
            driven += problem.cost[place, problem.start[visit]]
            place = problem.end[visit]
            total = driven + problem.cost[place, problem.depot]
            if total < cheapest[last + 1]:
                cheapest[last + 1], trip_start[last + 1] = total, first
    return trip_start
