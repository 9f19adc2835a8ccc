"""Making one vehicle route feasible."""

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.evaluation import evaluate_route
from byway.solvers.routes.packed import is_depot
from byway.solvers.routes.visits import copy_visits, insert, remove
from byway.solvers.rules.rule import OVERLOAD, STRANDED
from byway.support.arrays import Floats, Indices
from byway.support.jit import kernel, large_step, step


@step
def drop_empty_trips(data: RouteData, vehicle: int, route: Indices, length: int) -> int:
    """Drop them in place, and return the new length. A trip under way stays, even if empty."""
    kept, at_depot = 0, data.vehicles[vehicle].virtual == NO_INDEX
    for pos in range(length):
        is_depot_visit = is_depot(data.problem, route[pos])
        if not (is_depot_visit and at_depot):
            route[kept] = route[pos]
            kept += 1
        at_depot = is_depot_visit
    return kept - (kept > 0 and at_depot)


@large_step
def repair_route(
    data: RouteData, vehicle: int, route: Indices, length: int, departures: Floats
) -> int:
    """Repair a route in place, as a driver would, and return the new length.

    A depot visit is added where a task does not fit, and impossible tasks are dropped.
    """
    while True:
        length = drop_empty_trips(data, vehicle, route, length)
        result = evaluate_route(data, vehicle, route[:length], departures)
        if result.violation <= STRANDED:
            return length
        pos = result.at
        if result.violation == OVERLOAD and not _begins_new_trip(data, vehicle, route, pos):
            length = insert(route, length, pos, 2 * data.problem.tasks)
            split = evaluate_route(data, vehicle, route[:length], departures)
            if split.violation <= STRANDED or split.at > pos + 1:
                continue
            length = remove(route, length, pos)
        length = remove(route, length, pos)


@step
def _begins_new_trip(data: RouteData, vehicle: int, route: Indices, pos: int) -> bool:
    if pos == 0:
        return bool(data.vehicles[vehicle].virtual == NO_INDEX)
    return is_depot(data.problem, route[pos - 1])


@kernel
def repaired_route(data: RouteData, vehicle: int, route: Indices) -> Indices:
    buffer = np.empty(2 * len(route) + 1, np.uint32)
    copy_visits(route, buffer)
    return buffer[: repair_route(data, vehicle, buffer, len(route), np.empty(len(buffer)))]
