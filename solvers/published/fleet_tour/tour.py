"""Judging a rota, and making it legal."""

from typing import NamedTuple

import numpy as np

from byway.solvers.routes.data import RouteData
from byway.solvers.routes.evaluation import evaluate_route
from byway.solvers.routes.packed import is_depot, signed, task_of
from byway.solvers.routes.repair import drop_empty_trips, insert, repair_route
from byway.solvers.rules.rule import STRANDED
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, large_step, step


class TourState(NamedTuple):
    """What is known of the rota in hand, and scratch."""

    breaks: Ints  # (vehicles + 2,) the position of each, and then the rota's length
    worth: Floats  # (vehicles + 1,) what each day counts against it; last, the tasks left out
    forfeit: float  # for a task left out: more than any plan costs
    day: Indices
    left_at: Floats
    saved: Indices  # the rota as it was before the move that is being tried


def new_slate(fleet: RouteData, forfeit: float) -> TourState:
    vehicles = len(fleet.vehicles)
    width = 2 * fleet.problem.tasks + vehicles + 2
    day, saved = np.zeros((2, width), np.uint32)
    breaks, worth = np.zeros(vehicles + 2, np.int64), np.zeros(vehicles + 1)
    return TourState(breaks, worth, forfeit, day, np.zeros(width), saved)


@step
def separator(fleet: RouteData) -> int:
    return 2 * fleet.problem.tasks + 2


@step
def is_task(fleet: RouteData, visit: int) -> bool:
    return task_of(visit) < fleet.problem.tasks


@step
def used_length(fleet: RouteData, rota: Indices) -> int:
    length = len(rota)
    while is_depot(fleet.problem, rota[length - 1]):
        length -= 1
    return length


@step
def owner(slate: TourState, position: int) -> int:
    """The vehicle, or their number for the tasks left out. A break goes with the day after it."""
    low, high = 0, len(slate.breaks) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if slate.breaks[middle] <= position else (low, middle)
    return low


@step
def copy_day(fleet: RouteData, slate: TourState, rota: Indices, vehicle: int) -> int:
    """Into the slate, without its empty trips. Returns the length."""
    day = rota[slate.breaks[vehicle] + 1 : slate.breaks[vehicle + 1]]
    for at in range(len(day)):
        slate.day[at] = day[at]
    return drop_empty_trips(fleet, vehicle, slate.day, len(day))


@large_step
def worth_of_day(fleet: RouteData, slate: TourState, rota: Indices, vehicle: int) -> float:
    """Infinite if it is not legal. The slate is left with the day, and its times."""
    if vehicle == len(slate.worth) - 1:
        left_out = 0
        for visit in rota[slate.breaks[vehicle] :]:
            left_out += is_task(fleet, visit)
        return left_out * slate.forfeit
    result = evaluate_route(
        fleet, vehicle, slate.day[: copy_day(fleet, slate, rota, vehicle)], slate.left_at
    )
    if result.violation > STRANDED:
        return np.inf
    return result.objective + slate.forfeit * (result.violation == STRANDED)


@step
def find_breaks(fleet: RouteData, slate: TourState, rota: Indices) -> None:
    count = 0
    for at in range(len(rota)):
        if task_of(rota[at]) > fleet.problem.tasks:
            slate.breaks[count], count = at, count + 1
    slate.breaks[count] = len(rota)


@large_step
def take_up(fleet: RouteData, slate: TourState, rota: Indices) -> float:
    """Make a rota the one in hand, and return its worth."""
    find_breaks(fleet, slate, rota)
    for vehicle in range(len(slate.worth)):
        slate.worth[vehicle] = worth_of_day(fleet, slate, rota, vehicle)
    for at in range(len(rota)):
        slate.saved[at] = rota[at]
    return float(slate.worth.sum())


@step
def reverse(rota: Indices, first: int, last: int) -> None:
    """Each way is turned too. That means nothing for a call or a break."""
    while first <= last:
        rota[first], rota[last] = rota[last] ^ 1, rota[first] ^ 1
        first, last = first + 1, last - 1


@large_step
def shift(
    slate: TourState, rota: Indices, string: tuple[int, int], before: int, turned: np.bool_
) -> None:
    """Move the string from its first to its last position in front of another position."""
    first, last = string
    size = last - first + 1
    low, high = (first, before - 1) if before > last else (before, last)
    reverse(rota, low, high)
    put_at, others = (high - size + 1, low) if before > last else (low, low + size)
    reverse(rota, others, others + high - low - size)
    if not turned:
        reverse(rota, put_at, put_at + size - 1)
    for vehicle in range(owner(slate, low), owner(slate, high) + 1):
        if low <= slate.breaks[vehicle] <= high:
            slate.breaks[vehicle] += -size if before > last else size


@large_step
def keep_if_better(
    fleet: RouteData,
    slate: TourState,
    rota: Indices,
    days: tuple[int, int],
    changed: tuple[int, int],
) -> bool:
    """After a move between two days, or within one, that `changed` the positions in a range."""
    one, other = days
    was = slate.worth[one] + (slate.worth[other] if other != one else 0.0)
    worth = other_worth = worth_of_day(fleet, slate, rota, other)
    if other != one and worth < np.inf:
        worth = worth_of_day(fleet, slate, rota, one)
    is_better = worth + (other_worth if other != one else 0.0) < was * (1 - 1e-12)
    source, target = (rota, slate.saved) if is_better else (slate.saved, rota)
    vehicle = min(one, other)
    for at in range(changed[0], changed[1] + 1):
        target[at] = source[at]
        if task_of(source[at]) > fleet.problem.tasks:
            vehicle += 1
            slate.breaks[vehicle] = at
    if is_better:
        slate.worth[one], slate.worth[other] = worth, other_worth
    return bool(is_better)


@kernel
def make_legal(fleet: RouteData, slate: TourState, rota: Indices, fits_in: np.bool_) -> float:
    """In place: calls are put in where goods do not fit, and the impossible is left out.

    With `fits_in`, what is left out is then offered every place. Returns the worth.
    """
    problem, vehicles = fleet.problem, len(slate.worth) - 1
    find_breaks(fleet, slate, rota)
    mended, length = np.full(len(rota), 2 * problem.tasks, np.uint32), 0
    is_placed = np.zeros(problem.tasks + 1, np.bool_)
    for vehicle in range(vehicles):
        kept = repair_route(
            fleet, vehicle, slate.day, copy_day(fleet, slate, rota, vehicle), slate.left_at
        )
        mended[length], length = separator(fleet), length + 1
        for visit in slate.day[:kept]:
            mended[length], is_placed[task_of(visit)], length = visit, True, length + 1
    mended[length], length = separator(fleet), length + 1
    left_out = length
    for visit in rota:
        if is_task(fleet, visit) and not is_placed[task_of(visit)]:
            mended[length], length = visit, length + 1
    for at in range(len(rota)):
        rota[at] = mended[at]
    take_up(fleet, slate, rota)
    for visit in mended[left_out : length if fits_in else left_out]:
        _fit_in(fleet, slate, rota, signed(visit))
    return float(slate.worth.sum())


@large_step
def _fit_in(fleet: RouteData, slate: TourState, rota: Indices, visit: int) -> None:
    """At its best legal place, if it has one; at a day's end, that may be a trip of its own."""
    least, best, call = np.inf, (0, False), 2 * fleet.problem.tasks
    for vehicle in range(len(slate.worth) - 1):
        first, stop = slate.breaks[vehicle] + 1, slate.breaks[vehicle + 1]
        for at in range(stop - first + 2):
            length = copy_day(fleet, slate, rota, vehicle)
            goes_again = at > length
            length = insert(slate.day, length, length, call) if goes_again else length
            length = insert(slate.day, length, at, visit)
            result = evaluate_route(fleet, vehicle, slate.day[:length], slate.left_at)
            if result.violation <= STRANDED and result.objective - slate.worth[vehicle] < least:
                least, best = (
                    result.objective - slate.worth[vehicle],
                    (min(first + at, stop), goes_again),
                )
    if least < np.inf:
        at = slate.breaks[-2]
        while rota[at] != visit:
            at += 1
        shift(slate, rota, (at, at), best[0], np.bool_(False))
        if best[1]:
            insert(rota, len(rota) - 1, best[0], call)
        take_up(fleet, slate, rota)
