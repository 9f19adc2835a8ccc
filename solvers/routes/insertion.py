"""Cheapest feasible insertion into a vehicle route, by evaluating every position."""

import numpy as np

from byway.solvers.routes.data import RouteData
from byway.solvers.routes.evaluation import evaluate_route
from byway.solvers.routes.packed import visit_of
from byway.solvers.routes.visits import copy_visits, insert, remove
from byway.solvers.rules.rule import STRANDED
from byway.solvers.rules.tolerances import ROUNDING
from byway.support.arrays import Floats, Indices
from byway.support.jit import kernel, large_step


@large_step
def cheapest_insertion(
    data: RouteData,
    vehicle: int,
    route: Indices,
    visits: range,
    positions: range,
    departures: Floats,
    tolerance: float,
) -> tuple[float, int, int]:
    """Return the least objective with one of `visits` inserted, the position and that visit.

    The objective is infinite if no insertion is feasible. A later one has to be better by the share
    `tolerance`. The last entry of `route` and all of `departures` are scratch.
    """
    best = np.inf, positions.start, visits.start
    for pos in positions:
        for visit in visits:
            insert(route, len(route) - 1, pos, visit)
            result = evaluate_route(data, vehicle, route, departures)
            if result.violation <= STRANDED and result.objective < best[0] * (1 - tolerance):
                best = result.objective, pos, visit
            remove(route, len(route), pos)
    return best


@kernel
def inserted(
    data: RouteData, vehicle: int, route: Indices, first: int, last: int, task: int
) -> Indices:
    """Return the route with a task at its best position from `first` to `last`; empty if none."""
    longer, departures = np.empty(len(route) + 1, np.uint32), np.empty(len(route) + 1)
    copy_visits(route, longer)
    best, positions = (np.inf, first, 2 * task), range(first, last + 1)
    for mode in range(0, data.problem.modes[task], 2):
        visits = range(visit_of(task, mode), visit_of(task, mode) + 2)
        found = cheapest_insertion(data, vehicle, longer, visits, positions, departures, ROUNDING)
        best = found if found[0] < best[0] else best
    return longer[: insert(longer, len(route), best[1], best[2]) if best[0] < np.inf else 0]
