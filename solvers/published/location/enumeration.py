"""Every route that could be part of a Pareto-optimal solution, for one vehicle at one depot."""

import numpy as np

from byway.solvers.published.location.solution import (
    COST,
    TIMES,
    LocationData,
    evaluate_scenarios,
    robust_measure,
)
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import signed, task_of
from byway.solvers.routes.visits import copy_visits
from byway.solvers.rules.rule import FEASIBLE, NO_GOODS, OVERLOAD, SHIFT_OVER, TOO_LATE
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, step

NONE = -1


@kernel
def best_routes(
    data: RouteData,
    supply: LocationData,
    base: tuple[int, int],
    visits: Indices,
    figures: Floats,
    most: int,
) -> Ints:
    """Fill in rows of `visits` and `figures`, and return each row's set of tasks as bits.

    That is 0 for a row that a later one beats. With too few rows or tries, it is [NONE].
    """
    tasks = len(supply.size)
    sets, earlier = np.zeros(len(visits), np.int64), np.zeros(len(visits), np.int64)
    latest = np.full(1 << tasks, NONE)  # row of each set; `earlier` links on to its other rows
    route, departures = np.zeros(tasks, np.uint32), np.empty(tasks)
    gap, links = np.empty(len(supply.probability)), (sets, earlier)
    rows = depth = served = visit = 0
    while depth or visit < 2 * tasks:
        if visit == 2 * tasks:
            depth -= 1
            served, visit = served ^ 1 << task_of(signed(route[depth])), signed(route[depth]) + 1
            continue
        is_repeat = visit & 1 and data.problem.start[visit] == data.problem.start[visit - 1]
        if served >> task_of(visit) & 1 or is_repeat:
            visit += 1
            continue
        route[depth], grown, most = visit, served | 1 << task_of(visit), most - 1
        if most < 0 or rows == len(visits):
            return np.full(1, NONE)
        prefix, into = route[: depth + 1], (figures[rows], departures)
        violation, _ = evaluate_scenarios(data, supply, base, prefix, into)
        rival = latest[grown]
        if violation == FEASIBLE and _is_undominated(supply, figures, links, rival, rows, gap):
            copy_visits(prefix, visits[rows])
            sets[rows], earlier[rows], latest[grown], rows = grown, rival, rows, rows + 1
        if _is_final(data, violation):
            visit += 1
        else:
            depth, served, visit = depth + 1, grown, 0
    return sets[:rows]


@step
def _is_final(data: RouteData, violation: int) -> bool:
    """Return whether no further task can remove it. More load can change paths, and so times."""
    is_late = violation in (TOO_LATE, SHIFT_OVER) and not data.has_route_costs
    return is_late or violation in (OVERLOAD, NO_GOODS)


@step
def _is_undominated(
    supply: LocationData,
    figures: Floats,
    rows: tuple[Ints, Ints],
    rival: int,
    new: int,
    gap: Floats,
) -> bool:
    """Return whether no row of the same tasks dominates the new one. Clear those that it does."""
    sets, earlier = rows
    while rival != NONE:
        if sets[rival] and _dominates(supply, figures[rival], figures[new], gap):
            return False
        if _dominates(supply, figures[new], figures[rival], gap):
            sets[rival] = 0
        rival = earlier[rival]
    return True


@step
def _dominates(supply: LocationData, one: Floats, other: Floats, gap: Floats) -> bool:
    """Return whether `one` is as good in any solution, the robust measure being subadditive."""
    if one[COST] > other[COST]:
        return False
    for scenario in range(len(gap)):
        gap[scenario] = one[TIMES + scenario] - other[TIMES + scenario]
    return robust_measure(supply, gap) <= 0
