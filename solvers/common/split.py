"""Optimal splitting of a sequence of tasks into trips.

Ulusoy, "The fleet size and mix problem for capacitated arc routing".
"""

import numpy as np

from byway.solvers.routes.packed import PackedInstance, task_of
from byway.support.arrays import Indices, Ints
from byway.support.jit import kernel


@kernel
def split(packed: PackedInstance, order: Indices) -> Indices:
    """Return the cheapest giant tour that makes these visits in order, by adding depot visits."""
    trip_start = _last_trip_starts(packed, order)
    tour = np.full(2 * len(order) + 1, 2 * packed.tasks, np.uint32)
    filled_from, stop = len(tour) - 1, len(order)
    while stop:
        for position in range(stop - 1, trip_start[stop] - 1, -1):
            filled_from -= 1
            tour[filled_from] = order[position]
        filled_from, stop = filled_from - 1, trip_start[stop]
    return tour[filled_from:]


@kernel
def _last_trip_starts(packed: PackedInstance, order: Indices) -> Ints:
    """Return, for each length of prefix, where the last trip of its cheapest split begins."""
    best_cost = np.full(len(order) + 1, np.inf)
    best_cost[0] = 0.0
    trip_start = np.zeros(len(order) + 1, np.int64)
    for first in range(len(order)):
        load, cost, place = 0.0, best_cost[first], packed.depot
        for last in range(first, len(order)):
            visit = order[last]
            load += packed.demand[task_of(visit)]
            if load > packed.capacity:
                break
            cost += packed.cost[place, packed.start[visit]]
            place = packed.end[visit]
            total = cost + packed.cost[place, packed.depot]
            if total < best_cost[last + 1]:
                best_cost[last + 1], trip_start[last + 1] = total, first
    return trip_start
