"""Every route that could be part of a best design, for one vehicle at one depot."""

import numpy as np

from byway.solvers.kernels.days.fleet import Fleet
from byway.solvers.kernels.days.walk import LEGAL, NO_GOODS, OVERLOAD, SHIFT_OVER, TOO_LATE
from byway.solvers.kernels.designs.design import COST, TIMES, Supply, measure, robust_measure
from byway.solvers.kernels.problem import signed, task_of
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, step

NONE = -1


@kernel
def best_routes(
    fleet: Fleet, supply: Supply, based: tuple[int, int], ways: Indices, figures: Floats, most: int
) -> Ints:
    """Fills in rows of `ways` and `figures`, and returns each row's set of tasks as bits.

    That is 0 for a row that a later one beats. With too few rows or tries, it is [NONE].
    """
    tasks = len(supply.size)
    sets, earlier = np.zeros(len(ways), np.int64), np.zeros(len(ways), np.int64)
    latest = np.full(1 << tasks, NONE)  # row of each set; `earlier` links on to its other rows
    route, left_at, gap = (
        np.zeros(tasks, np.uint32),
        np.empty(tasks),
        np.empty(len(supply.probability)),
    )
    rows = depth = served = way = 0
    while depth or way < 2 * tasks:
        if way == 2 * tasks:
            depth -= 1
            served, way = served ^ 1 << task_of(signed(route[depth])), signed(route[depth]) + 1
            continue
        is_repeat = way & 1 and fleet.problem.start[way] == fleet.problem.start[way - 1]
        if served >> task_of(way) & 1 or is_repeat:
            way += 1
            continue
        route[depth], grown, most = way, served | 1 << task_of(way), most - 1
        if most < 0 or rows == len(ways):
            return np.full(1, NONE)
        fault, _ = measure(fleet, supply, based, route[: depth + 1], (figures[rows], left_at))
        if fault == LEGAL and _survives(supply, figures, (sets, earlier), latest[grown], rows, gap):
            for at in range(depth + 1):
                ways[rows, at] = route[at]
            sets[rows], earlier[rows], latest[grown], rows = grown, latest[grown], rows, rows + 1
        if _is_final(fleet, fault):
            way += 1
        else:
            depth, served, way = depth + 1, grown, 0
    return sets[:rows]


@step
def _is_final(fleet: Fleet, fault: int) -> bool:
    """Whether no further task can mend it. More load can change the paths, and so the times."""
    is_late = fault in (TOO_LATE, SHIFT_OVER) and not fleet.weighs_days
    return is_late or fault in (OVERLOAD, NO_GOODS)


@step
def _survives(
    supply: Supply, figures: Floats, rows: tuple[Ints, Ints], rival: int, new: int, gap: Floats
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
def _beats(supply: Supply, one: Floats, other: Floats, gap: Floats) -> bool:
    """In any design: the measure of a sum is at most the sum of the measures."""
    if one[COST] > other[COST]:
        return False
    for scenario in range(len(gap)):
        gap[scenario] = one[TIMES + scenario] - other[TIMES + scenario]
    return robust_measure(supply, gap) <= 0
