"""Path scanning: always go on to the nearest task that fits, breaking ties by one of five rules.

Golden, DeArmon and Baker, "Computational experiments with algorithms for a class of routing
problems".
"""

import numpy as np

from byway.solvers.kernels.problem import Problem
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, step

FAR_FROM_DEPOT, NEAR_DEPOT, HIGH_YIELD, LOW_YIELD, OUT_THEN_BACK = RULES = range(5)


@kernel
def scan_paths(problem: Problem, service_cost: Floats, rule: int) -> Indices:
    """A giant tour through every task: the scanned trips, one after another."""
    tour = np.empty(len(problem.demand), np.uint32)
    waiting = np.arange(len(problem.demand))
    left = len(waiting)
    next_virtual = 0
    place, load = problem.depot, 0.0
    served, trip_is_new = 0, True
    while served < len(tour):
        if trip_is_new and next_virtual < problem.virtual_tasks:
            way = 2 * next_virtual
            next_virtual += 1
        else:
            candidates = waiting[problem.virtual_tasks : left]
            slot, way = _nearest_way(problem, service_cost, candidates, place, load, rule)
            if slot < 0:
                place, load, trip_is_new = problem.depot, 0.0, True
                continue
            candidates[slot] = candidates[-1]
            left -= 1
        tour[served] = way
        served, trip_is_new = served + 1, False
        place, load = problem.end[way], load + problem.demand[way >> 1]
    return tour


@step
def _nearest_way(
    problem: Problem, service_cost: Floats, tasks: Ints, place: np.uint32, load: float, rule: int
) -> tuple[int, int]:
    """The position in `tasks` and the way of the next task to serve, or -1 if none fits."""
    best_slot = best_way = -1
    nearest = best_merit = np.inf
    for slot in range(len(tasks)):
        task = tasks[slot]
        if load + problem.demand[task] > problem.capacity:
            continue
        for way in range(2 * task, 2 * task + 2):
            distance = problem.cost[place, problem.start[way]]
            if distance > nearest:
                continue
            merit = _merit(problem, service_cost, way, load, rule)
            if distance < nearest or merit > best_merit:
                best_slot, best_way, nearest, best_merit = slot, way, distance, merit
    return best_slot, best_way


@step
def _merit(problem: Problem, service_cost: Floats, way: int, load: float, rule: int) -> float:
    if rule in (HIGH_YIELD, LOW_YIELD):
        yielded = float(problem.demand[way >> 1] / max(service_cost[way >> 1], 1e-9))
        return yielded if rule == HIGH_YIELD else -yielded
    way_home = float(problem.cost[problem.end[way], problem.depot])
    outward = rule == FAR_FROM_DEPOT or (rule == OUT_THEN_BACK and load < problem.capacity / 2)
    return way_home if outward else -way_home
