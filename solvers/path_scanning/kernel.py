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
def scan_paths(packed: PackedInstance, tasks: Ints, rule: int) -> Indices:
    """Return `tasks` as visits, in scanned order: trip after trip, with no depot visits."""
    order = np.empty(len(tasks), np.uint32)
    # Virtual tasks go to the front, since each has to begin a trip.
    unserved, virtual = tasks.copy(), 0
    for slot in range(len(unserved)):
        if unserved[slot] < packed.virtual_tasks:
            unserved[slot], unserved[virtual] = unserved[virtual], unserved[slot]
            virtual += 1
    begun, left = 0, len(unserved)
    place, load = packed.depot, 0.0
    served, trip_is_new = 0, True
    while served < len(order):
        if trip_is_new and begun < virtual:
            visit = 2 * unserved[begun]
            begun += 1
        else:
            candidates = unserved[virtual:left]
            slot, visit = _nearest_visit(packed, candidates, place, load, rule)
            if slot < 0:
                place, load, trip_is_new = packed.depot, 0.0, True
                continue
            candidates[slot] = candidates[-1]
            left -= 1
        order[served] = visit
        served, trip_is_new = served + 1, False
        place, load = packed.end[visit], load + packed.demand[visit >> 1]
    return order


@step
def _nearest_visit(
    packed: PackedInstance, tasks: Ints, place: np.uint32, load: float, rule: int
) -> tuple[int, int]:
    """Return the index in `tasks` and the visit to make next, or -1 if no task fits."""
    best_slot = best_visit = -1
    nearest = best_score = np.inf
    for slot in range(len(tasks)):
        task = tasks[slot]
        if load + packed.demand[task] > packed.capacity:
            continue
        for visit in range(2 * task, 2 * task + 2):
            distance = packed.cost[place, packed.start[visit]]
            if distance > nearest:
                continue
            score = _score(packed, visit, load, rule)
            if distance < nearest or score > best_score:
                best_slot, best_visit, nearest, best_score = slot, visit, distance, score
    return best_slot, best_visit


@step
def _score(packed: PackedInstance, visit: int, load: float, rule: int) -> float:
    if rule in (HIGH_YIELD, LOW_YIELD):
        ratio = float(packed.demand[visit >> 1] / max(packed.service_cost[visit >> 1], 1e-9))
        return ratio if rule == HIGH_YIELD else -ratio
    to_depot = float(packed.cost[packed.end[visit], packed.depot])
    outward = rule == FAR_FROM_DEPOT or (rule == OUT_THEN_BACK and load < packed.capacity / 2)
    return to_depot if outward else -to_depot
