"""Optimal splitting of a giant tour into trips.

Ulusoy, "The fleet size and mix problem for capacitated arc routing".
"""

import numpy as np

from byway.solvers.kernels.problem import Problem, task_of
from byway.support.arrays import Indices, Ints
from byway.support.jit import kernel


def split_tour(problem: Problem, tour: Indices) -> list[Indices]:
    """The cheapest trips that serve `tour` in its order and directions."""
    trip_start = _last_trip_starts(problem, tour)
    trips, stop = [], len(tour)
    while stop:
        trips.append(tour[trip_start[stop] : stop])
        stop = trip_start[stop]
    return trips[::-1]


@kernel
def _last_trip_starts(problem: Problem, tour: Indices) -> Ints:
    """For each length of prefix, where the last trip of its cheapest split begins."""
    cheapest = np.full(len(tour) + 1, np.inf)
    cheapest[0] = 0.0
    trip_start = np.zeros(len(tour) + 1, np.int64)
    for first in range(len(tour)):
        load, driven, place = 0.0, cheapest[first], problem.depot
        for last in range(first, len(tour)):
            way = tour[last]
            load += problem.demand[task_of(way)]
            if load > problem.capacity:
                break
            driven += problem.cost[place, problem.start[way]]
            place = problem.end[way]
            total = driven + problem.cost[place, problem.depot]
            if total < cheapest[last + 1]:
                cheapest[last + 1], trip_start[last + 1] = total, first
    return trip_start
