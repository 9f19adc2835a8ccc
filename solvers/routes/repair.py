"""Changing one day so that it stays, or becomes, legal."""

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.evaluation import evaluate_route
from byway.solvers.routes.packed import is_depot
from byway.solvers.rules.rule import OVERLOAD, STRANDED
from byway.support.arrays import Floats, Indices
from byway.support.jit import kernel, large_step, step

ROUNDING = 1e-12


@step
def insert(day: Indices, length: int, at: int, visit: int) -> int:
    """Insert in place, and return the new length; so do the three functions below."""
    for later in range(length, at, -1):
        day[later] = day[later - 1]
    day[at] = visit
    return length + 1


@step
def remove(day: Indices, length: int, at: int) -> int:
    for later in range(at, length - 1):
        day[later] = day[later + 1]
    return length - 1


@step
def drop_empty_trips(fleet: RouteData, vehicle: int, day: Indices, length: int) -> int:
    """A first call at the depot stays if it ends a trip under way."""
    kept, at_depot = 0, fleet.vehicles[vehicle].virtual == NO_INDEX
    for at in range(length):
        is_call = is_depot(fleet.problem, day[at])
        if not (is_call and at_depot):
            day[kept] = day[at]
            kept += 1
        at_depot = is_call
    return kept - (kept > 0 and at_depot)


@large_step
def repair_route(fleet: RouteData, vehicle: int, day: Indices, length: int, left_at: Floats) -> int:
    """Do as a driver would: call at the depot when a task does not fit, and skip the impossible."""
    while True:
        length = drop_empty_trips(fleet, vehicle, day, length)
        result = evaluate_route(fleet, vehicle, day[:length], left_at)
        if result.violation <= STRANDED:
            return length
        at = result.at
        if result.violation == OVERLOAD and not _begins_new_trip(fleet, vehicle, day, at):
            length = insert(day, length, at, 2 * fleet.problem.tasks)
            helped = evaluate_route(fleet, vehicle, day[:length], left_at)
            if helped.violation <= STRANDED or helped.at > at + 1:
                continue
            length = remove(day, length, at)
        length = remove(day, length, at)


@step
def _begins_new_trip(fleet: RouteData, vehicle: int, day: Indices, at: int) -> bool:
    if at == 0:
        return bool(fleet.vehicles[vehicle].virtual == NO_INDEX)
    return is_depot(fleet.problem, day[at - 1])


@kernel
def repaired_route(fleet: RouteData, vehicle: int, day: Indices) -> Indices:
    roomy = np.empty(2 * len(day) + 1, np.uint32)
    for at in range(len(day)):
        roomy[at] = day[at]
    return roomy[: repair_route(fleet, vehicle, roomy, len(day), np.empty(len(roomy)))]


@kernel
def inserted(
    fleet: RouteData, vehicle: int, day: Indices, first: int, last: int, task: int
) -> Indices:
    """The day with a task at its cheapest legal place from `first` to `last`; empty if none is."""
    trial, left_at = np.empty(len(day) + 1, np.uint32), np.empty(len(day) + 1)
    best, least = trial[:0], np.inf
    for at in range(len(day)):
        trial[at] = day[at]
    for at in range(first, last + 1):
        for visit in range(2 * task, 2 * task + 2):
            insert(trial, len(day), at, visit)
            result = evaluate_route(fleet, vehicle, trial, left_at)
            if result.violation <= STRANDED and result.objective < least * (1 - ROUNDING):
                best, least = trial.copy(), result.objective
            remove(trial, len(trial), at)
    return best
