"""Every route that could be part of a best design, for one vehicle at one depot."""

import numpy as np

from byway.solvers.published.location.solution import (
    COST,
    TIMES,
    LocationData,
    measure,
    robust_measure,
)
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import signed, task_of
from byway.solvers.rules.rule import FEASIBLE, NO_GOODS, OVERLOAD, SHIFT_OVER, TOO_LATE
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, step

NONE = -1


@kernel
def best_routes(
    fleet: RouteData,
    supply: LocationData,
    based: tuple[int, int],
    visits: Indices,
    figures: Floats,
    most: int,
) -> Ints:
    """Fills in rows of `visits` and `figures`, and returns each row's set of tasks as bits.

    That is 0 for a row that a later one beats. With too few rows or tries, it is [NONE].
    """
    tasks = len(supply.size)
    sets, earlier = np.zeros(len(visits), np.int64), np.zeros(len(visits), np.int64)
    latest = np.full(1 << tasks, NONE)  # row of each set; `earlier` links on to its other rows
    route, left_at, gap = (
        np.zeros(tasks, np.uint32),
        np.empty(tasks),
        np.empty(len(supply.probability)),
    )
    rows = depth = served = visit = 0
    while depth or visit < 2 * tasks:
        if visit == 2 * tasks:
            depth -= 1
            served, visit = served ^ 1 << task_of(signed(route[depth])), signed(route[depth]) + 1
            continue
        is_repeat = visit & 1 and fleet.problem.start[visit] == fleet.problem.start[visit - 1]
        if served >> task_of(visit) & 1 or is_repeat:
            visit += 1
            continue
        route[depth], grown, most = visit, served | 1 << task_of(visit), most - 1
        if most < 0 or rows == len(visits):
            return np.full(1, NONE)
        violation, _ = measure(fleet, supply, based, route[: depth + 1], (figures[rows], left_at))
        if violation == FEASIBLE and _survives(
            supply, figures, (sets, earlier), latest[grown], rows, gap
        ):
            for at in range(depth + 1):
                visits[rows, at] = route[at]
            sets[rows], earlier[rows], latest[grown], rows = grown, latest[grown], rows, rows + 1
        if _is_final(fleet, violation):
            visit += 1
        else:
            depth, served, visit = depth + 1, grown, 0
    return sets[:rows]


@step
def _is_final(fleet: RouteData, violation: int) -> bool:
    """Whether no further task can mend it. More load can change the paths, and so the times."""
    is_late = violation in (TOO_LATE, SHIFT_OVER) and not fleet.has_route_costs
    return is_late or violation in (OVERLOAD, NO_GOODS)


@step
def _survives(
    supply: LocationData,
    figures: Floats,
    rows: tuple[Ints, Ints],
    rival: int,
    new: int,
    gap: Floats,
) -> bool:
    """Strike out the rows of the same tasks that the new one beats, unless one beats it."""
    sets, earlier = rows
    while rival != NONE:
        if sets[rival] and _beats(supply, figures[rival], figures[new], gap):
            return False
        if _beats(supply, figures[new], figures[rival], gap):
            sets[rival] = 0
        rival = earlier[rival]
    return True


@step
def _beats(supply: LocationData, one: Floats, other: Floats, gap: Floats) -> bool:
    """In any design: the measure of a sum is at most the sum of the measures."""
    if one[COST] > other[COST]:
        return False
    for scenario in range(len(gap)):
        gap[scenario] = one[TIMES + scenario] - other[TIMES + scenario]
    return robust_measure(supply, gap) <= 0
