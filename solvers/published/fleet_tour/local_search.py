"""A descent by 2-opt and Or-opt among near tasks. The fireworks paper has no such step."""

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.published.fleet_tour.tour import (
    TourState,
    is_task,
    keep_if_better,
    owner,
    reverse,
    shift,
)
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import signed, task_of
from byway.support.arrays import Bools, Indices, Ints
from byway.support.jit import kernel, large_step, step

LONGEST_STRING = 3


@kernel
def polish(
    fleet: RouteData,
    slate: TourState,
    rota: Indices,
    neighbours: Indices,
    is_due: Bools,
    looks: int,
) -> float:
    """Improve the rota in hand, in place, for some looks at tasks that are due. Returns its worth.

    `is_due` has two spare entries. Once no real task is due, no move helps.
    """
    position, tasks = np.full(len(is_due), NO_INDEX), fleet.problem.tasks
    for at in range(len(rota)):
        position[task_of(rota[at])] = at
    while looks and is_due[fleet.problem.virtual_tasks : tasks].any():
        for task in range(fleet.problem.virtual_tasks, tasks):
            if looks and is_due[task]:
                at, looks = position[task], looks - 1
                first, last = _improve(fleet, slate, rota, position, neighbours[task])
                is_due[task] = first <= last
                for changed in range(first, last + 1):
                    position[task_of(rota[changed])] = changed
                # Only the tasks at the joints are worth another look.
                for joint in (at, position[task], first, last):
                    for visit in rota[max(joint - 1, 0) : joint + 2 if first <= last else 0]:
                        is_due[task_of(visit)] = True
    return float(slate.worth.sum())


@step
def _improve(
    fleet: RouteData, slate: TourState, rota: Indices, position: Ints, near: Indices
) -> tuple[int, int]:
    """Make the first move that helps `near[0]`, and return the positions changed, if any."""
    at = position[near[0]]
    day = owner(slate, at)
    for other in near:
        other_at, other_day = position[other], owner(slate, position[other])
        if other_at == NO_INDEX or other_day == len(slate.worth) - 1:
            continue
        low, high = min(at, other_at), max(at, other_at)
        for first, last in ((low + 1, high), (low, high - 1), (at, at)):
            is_within = day == other_day and first <= last and (first < last or other_at == at)
            if is_within and _reversed(fleet, slate, rota, first, last):
                return first, last
        for last in range(at, min(at + LONGEST_STRING, len(rota))):
            if not is_task(fleet, rota[last]):
                break
            for before in range(other_at, other_at + 2):
                if not at <= before <= last + 1 and _shifted(
                    fleet, slate, rota, (at, last), before
                ):
                    return min(at, before), max(last, before - 1)
    return 0, -1


@large_step
def _reversed(fleet: RouteData, slate: TourState, rota: Indices, first: int, last: int) -> bool:
    left, start = _sides(fleet, slate, rota, first)
    end, entered = _sides(fleet, slate, rota, last + 1)
    cost = fleet.problem.cost
    saved = cost[left, start] + cost[end, entered] - cost[left, end] - cost[start, entered]
    if saved <= 0 and not fleet.has_route_costs:
        return False
    reverse(rota, first, last)
    day = owner(slate, first)
    return keep_if_better(fleet, slate, rota, (day, day), (first, last))


@large_step
def _shifted(
    fleet: RouteData, slate: TourState, rota: Indices, string: tuple[int, int], before: int
) -> bool:
    (first, last), cost = string, fleet.problem.cost
    days = owner(slate, first), owner(slate, before - 1)
    left, start = _sides(fleet, slate, rota, first)
    end, entered = _sides(fleet, slate, rota, last + 1)
    new_left, new_entered = _sides(fleet, slate, rota, before)
    saved = (
        cost[left, start] + cost[end, entered] - cost[left, entered] + cost[new_left, new_entered]
    )
    as_it_is = cost[new_left, start] + cost[end, new_entered]
    turned = cost[new_left, end] + cost[start, new_entered]
    is_left_out = days[0] == len(slate.worth) - 1
    if min(as_it_is, turned) >= saved and not (fleet.has_route_costs or is_left_out):
        return False
    shift(slate, rota, string, before, np.bool_(turned < as_it_is))
    return keep_if_better(fleet, slate, rota, days, (min(first, before), max(last, before - 1)))


@step
def _sides(fleet: RouteData, slate: TourState, rota: Indices, cut: int) -> tuple[int, int]:
    """The places left before a position, and entered at it. The depot stands in for a day's end."""
    before, after = rota[cut - 1], rota[min(cut, len(rota) - 1)]
    if is_task(fleet, before) and is_task(fleet, after):
        return signed(fleet.problem.end[before]), signed(fleet.problem.start[after])
    vehicle = min(owner(slate, cut - 1), len(slate.worth) - 2)
    left = entered = fleet.vehicles[vehicle].depot
    if is_task(fleet, before):
        left = signed(fleet.problem.end[before])
    elif task_of(before) > fleet.problem.tasks:
        left = int(fleet.vehicles[vehicle].start)
    if is_task(fleet, after):
        entered = signed(fleet.problem.start[after])
    return left, entered
