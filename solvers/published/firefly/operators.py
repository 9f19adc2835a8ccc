"""How fireflies are begun, moved and repaired: Lu and Wang, sections 3.3 to 3.5."""

from typing import NamedTuple

import numpy as np

from byway.solvers.common.rng import Rng, below, uniform
from byway.solvers.published.fleet_tour.tour import (
    TourState,
    copy_day,
    find_breaks,
    is_task,
    keep_if_better,
    owner,
    shift,
    take_up,
    worth_of_day,
)
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import signed, task_of
from byway.solvers.routes.repair import insert
from byway.solvers.rules.satisfaction import dissatisfaction
from byway.support.arrays import Bools, Floats, Indices, Ints
from byway.support.jit import kernel, large_step, step

STRAY_RATE = 0.02  # how often a task goes to the end of any day, which alone can fill an empty one


class Clusters(NamedTuple):
    of_task: Ints  # (tasks,)
    members: Ints  # the real tasks, cluster by cluster
    first: Ints  # (clusters + 1,) where each begins in `members`


@kernel
def grow(
    fleet: RouteData,
    slate: TourState,
    rota: Indices,
    clusters: Clusters,
    eagerness: float,
    chance: Rng,
) -> None:
    """Algorithm 1, in place, from a rota that leaves every task out."""
    vehicles = len(slate.worth) - 1
    find_breaks(fleet, slate, rota)
    is_open, is_used = np.ones(vehicles, np.bool_), np.zeros(len(clusters.first), np.bool_)
    distances = np.empty(len(rota))
    for vehicle in range(vehicles):
        if _go_on(fleet, slate, rota, vehicle, (clusters, is_used), distances):
            is_used[clusters.of_task[task_of(rota[slate.breaks[vehicle + 1] - 1])]] = True
    is_used[:] = False
    while is_open.any():
        for vehicle in range(vehicles):
            if is_open[vehicle] and uniform(chance) <= eagerness:
                is_open[vehicle] = _go_on(
                    fleet, slate, rota, vehicle, (clusters, is_used), distances
                )


@large_step
def _go_on(
    fleet: RouteData,
    slate: TourState,
    rota: Indices,
    vehicle: int,
    barred: tuple[Clusters, Bools],
    distances: Floats,
) -> bool:
    """Add the nearest task that fits to a day, on a new trip if none does. Say if there was one."""
    problem, (clusters, is_barred), call = fleet.problem, barred, 2 * fleet.problem.tasks
    for goes_again in range(2):
        end, last = slate.breaks[vehicle + 1], rota[slate.breaks[vehicle + 1] - 1]
        place = (
            signed(problem.end[last])
            if is_task(fleet, last)
            else int(fleet.vehicles[vehicle].start)
        )
        if goes_again:
            insert(rota, len(rota) - 1, end, call)
            find_breaks(fleet, slate, rota)
            end, place = end + 1, fleet.vehicles[vehicle].depot
        waiting = slate.breaks[-2]
        for at in range(waiting, len(rota)):
            is_free = (
                is_task(fleet, rota[at]) and not is_barred[clusters.of_task[task_of(rota[at])]]
            )
            distances[at] = _face(fleet, rota, at, place) if is_free else np.inf
        while True:
            nearest = waiting + _least(distances[waiting:])
            if distances[nearest] == np.inf:
                break
            shift(slate, rota, (nearest, nearest), end, np.bool_(False))
            if worth_of_day(fleet, slate, rota, vehicle) < np.inf:
                return True
            shift(slate, rota, (end, end), nearest + 1, np.bool_(False))
            distances[nearest] = np.inf
    shift(slate, rota, (end - 1, end - 1), len(rota), np.bool_(False))
    return False


@step
def _face(fleet: RouteData, rota: Indices, at: int, place: int) -> float:
    """Turn a task to begin at its end nearer to `place`, and return the cost of driving there."""
    problem, visit = fleet.problem, rota[at]
    own, turned = (
        problem.cost[place, problem.start[visit]],
        problem.cost[place, problem.start[visit ^ 1]],
    )
    rota[at] ^= turned < own
    return float(min(own, turned))


@step
def _least(values: Floats) -> int:
    best = 0
    for at in range(len(values)):
        best = at if values[at] < values[best] else best
    return best


@kernel
def fly(
    fleet: RouteData,
    slate: TourState,
    firefly: tuple[Indices, Floats],
    clusters: Clusters,
    insertions: int,
    chance: Rng,
) -> float:
    """Equation 38, in place, on a rota and its arrival times. Returns the new worth.

    Each insertion puts a random task beside another of its cluster, and stays if it helps.
    """
    rota, arrivals = firefly
    take_up(fleet, slate, rota)
    for _ in range(insertions):
        task = clusters.members[below(chance, len(clusters.members))]
        first, stop = (
            clusters.first[clusters.of_task[task]],
            clusters.first[clusters.of_task[task] + 1],
        )
        at, target = _position(rota, task), clusters.members[first + below(chance, stop - first)]
        before = _position(rota, target) + below(chance, 2)
        if uniform(chance) < STRAY_RATE:
            before = slate.breaks[1 + below(chance, len(slate.worth) - 1)]
        days = owner(slate, at), owner(slate, before - 1)
        before = at if before == at + 1 else before
        shift(slate, rota, (at, at), before, np.bool_(below(chance, 2)))
        keep_if_better(fleet, slate, rota, days, (min(at, before), max(at, before - 1)))
    _note_arrivals(fleet, slate, rota, arrivals)
    return float(slate.worth.sum())


@step
def _position(rota: Indices, task: int) -> int:
    at = 0
    while task_of(rota[at]) != task:
        at += 1
    return at


@large_step
def _note_arrivals(fleet: RouteData, slate: TourState, rota: Indices, arrivals: Floats) -> None:
    for vehicle in range(len(slate.worth) - 1):
        worth_of_day(fleet, slate, rota, vehicle)
        durations = fleet.travel.service_time[fleet.vehicles[vehicle].profile]
        for at in range(copy_day(fleet, slate, rota, vehicle)):
            if is_task(fleet, slate.day[at]):
                task = task_of(slate.day[at])
                arrivals[task] = slate.left_at[at] - durations[task]


@kernel
def repair(fleet: RouteData, slate: TourState, rota: Indices, arrivals: Floats) -> float:
    """Algorithm 2, in place: customers past satisfying, at a day's end, are taken nearest first."""
    take_up(fleet, slate, rota)
    _note_arrivals(fleet, slate, rota, arrivals)
    distances = np.empty(len(rota))
    for vehicle in range(len(slate.worth) - 1):
        first = stop = slate.breaks[vehicle + 1]
        while _is_past_satisfying(fleet, rota[first - 1], arrivals):
            first -= 1
        first += not is_task(fleet, rota[first - 1])
        for turn in range(first, stop):
            for at in range(turn, stop):
                distances[at] = _face(fleet, rota, at, signed(fleet.problem.end[rota[turn - 1]]))
            nearest = turn + _least(distances[turn:stop])
            rota[turn], rota[nearest] = rota[nearest], rota[turn]
        keep_if_better(fleet, slate, rota, (vehicle, vehicle), (first, stop - 1))
    return float(slate.worth.sum())


@step
def _is_past_satisfying(fleet: RouteData, visit: int, arrivals: Floats) -> bool:
    if not is_task(fleet, visit):
        return False
    task = task_of(visit)
    record = fleet.tasks[task]
    lost = dissatisfaction(record.happy_until, record.unhappy_from, arrivals[task])
    return bool(record.unhappy_price > 0 and lost == 1)
