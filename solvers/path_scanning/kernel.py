"""Path scanning: always go on to the nearest task that fits, breaking ties by one of five rules.

Golden, DeArmon and Baker, "Computational experiments with algorithms for a class of routing
problems".
"""

import numpy as np

from byway.solvers.routes.packed import PackedInstance
from byway.support.arrays import Indices, Ints
from byway.support.jit import kernel, step

RULE_COUNT = 5
FAR_FROM_DEPOT, NEAR_DEPOT, HIGH_YIELD, LOW_YIELD, OUT_THEN_BACK = range(RULE_COUNT)


@kernel
def scan_paths(problem: PackedInstance, tasks: Ints, rule: int) -> Indices:
    """An order and directions for `tasks`: the scanned trips, one after another."""
    order = np.empty(len(tasks), np.uint32)
    # Virtual tasks go to the front, since each has to begin a trip.
    waiting, virtual = tasks.copy(), 0
    for slot in range(len(waiting)):
        if waiting[slot] < problem.virtual_tasks:
            waiting[slot], waiting[virtual] = waiting[virtual], waiting[slot]
            virtual += 1
    begun, left = 0, len(waiting)
    place, load = problem.depot, 0.0
    served, trip_is_new = 0, True
    while served < len(order):
        if trip_is_new and begun < virtual:
            visit = 2 * waiting[begun]
            begun += 1
        else:
            candidates = waiting[virtual:left]
            slot, visit = _nearest_visit(problem, candidates, place, load, rule)
            if slot < 0:
                place, load, trip_is_new = problem.depot, 0.0, True
                continue
            candidates[slot] = candidates[-1]
            left -= 1
        order[served] = visit
        served, trip_is_new = served + 1, False
        place, load = problem.end[visit], load + problem.demand[visit >> 1]
    return order


@step
def _nearest_visit(
    problem: PackedInstance, tasks: Ints, place: np.uint32, load: float, rule: int
) -> tuple[int, int]:
    """The position in `tasks` and the way of the next task to serve, or -1 if none fits."""
    best_slot = best_way = -1
    nearest = best_merit = np.inf
    for slot in range(len(tasks)):
        task = tasks[slot]
        if load + problem.demand[task] > problem.capacity:
            continue
        for visit in range(2 * task, 2 * task + 2):
            distance = problem.cost[place, problem.start[visit]]
            if distance > nearest:
                continue
            merit = _merit(problem, visit, load, rule)
            if distance < nearest or merit > best_merit:
                best_slot, best_way, nearest, best_merit = slot, visit, distance, merit
    return best_slot, best_way


@step
def _merit(problem: PackedInstance, visit: int, load: float, rule: int) -> float:
    if rule in (HIGH_YIELD, LOW_YIELD):
        yielded = float(problem.demand[visit >> 1] / max(problem.service_cost[visit >> 1], 1e-9))
        return yielded if rule == HIGH_YIELD else -yielded
    way_home = float(problem.cost[problem.end[visit], problem.depot])
    outward = rule == FAR_FROM_DEPOT or (rule == OUT_THEN_BACK and load < problem.capacity / 2)
    return way_home if outward else -way_home
