"""Construction, movement and repair of fireflies: Lu and Wang, sections 3.3 to 3.5."""

from typing import NamedTuple

import numpy as np

from byway.solvers.common.rng import Rng, below, uniform
from byway.solvers.published.fleet_tour.tour import (
    TourState,
    copy_route,
    find_separators,
    is_task,
    keep_if_better,
    load_tour,
    relocate,
    route_objective,
    vehicle_at,
)
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import signed, task_of
from byway.solvers.routes.visits import insert, position_of
from byway.solvers.rules.satisfaction import dissatisfaction
from byway.support.arrays import Bools, Floats, Indices, Ints
from byway.support.jit import kernel, large_step, step

ANY_ROUTE_RATE = 0.02  # how often a task goes to any route's end, which alone can fill an empty one


class Clusters(NamedTuple):
    """A partition of the tasks into groups that lie close together."""

    of_task: Ints  # (tasks,)
    members: Ints  # the real tasks, cluster by cluster
    first: Ints  # (clusters + 1,) where each begins in `members`


@kernel
def construct(
    data: RouteData, state: TourState, tour: Indices, clusters: Clusters, eagerness: float, rng: Rng
) -> None:
    """Build a tour in place, from one that leaves every task out (Algorithm 1)."""
    vehicles = len(state.objective) - 1
    find_separators(data, state, tour)
    is_open, is_used = np.ones(vehicles, np.bool_), np.zeros(len(clusters.first), np.bool_)
    distances, barred = np.empty(len(tour)), (clusters, is_used)
    for vehicle in range(vehicles):
        if _append_nearest(data, state, tour, vehicle, barred, distances):
            is_used[clusters.of_task[task_of(tour[state.separators[vehicle + 1] - 1])]] = True
    is_used[:] = False
    while is_open.any():
        for vehicle in range(vehicles):
            if is_open[vehicle] and uniform(rng) <= eagerness:
                is_open[vehicle] = _append_nearest(data, state, tour, vehicle, barred, distances)


@large_step
def _append_nearest(
    data: RouteData,
    state: TourState,
    tour: Indices,
    vehicle: int,
    barred: tuple[Clusters, Bools],
    distances: Floats,
) -> bool:
    """Append the nearest task that fits, on a new trip if none does. Return whether any did."""
    packed, (clusters, is_barred), depot_visit = data.problem, barred, 2 * data.problem.tasks
    for new_trip in range(2):
        end, last = state.separators[vehicle + 1], tour[state.separators[vehicle + 1] - 1]
        place = signed(packed.end[last]) if is_task(data, last) else data.vehicles[vehicle].start
        if new_trip:
            insert(tour, len(tour) - 1, end, depot_visit)
            find_separators(data, state, tour)
            end, place = end + 1, data.vehicles[vehicle].depot
        waiting = state.separators[-2]
        for pos in range(waiting, len(tour)):
            task = task_of(tour[pos])
            is_free = is_task(data, tour[pos]) and not is_barred[clusters.of_task[task]]
            distances[pos] = _orient_from(data, tour, pos, place) if is_free else np.inf
        while True:
            nearest = waiting + _argmin(distances[waiting:])
            if distances[nearest] == np.inf:
                break
            relocate(state, tour, (nearest, nearest), end, np.bool_(False))
            if route_objective(data, state, tour, vehicle) < np.inf:
                return True
            relocate(state, tour, (end, end), nearest + 1, np.bool_(False))
            distances[nearest] = np.inf
    relocate(state, tour, (end - 1, end - 1), len(tour), np.bool_(False))
    return False


@step
def _orient_from(data: RouteData, tour: Indices, pos: int, place: int) -> float:
    """Orient a visit to start at its end nearer to `place`, and return the cost to there."""
    packed, visit, onward = data.problem, tour[pos], data.problem.cost[place]
    own, flipped = onward[packed.start[visit]], onward[packed.start[visit ^ 1]]
    tour[pos] ^= flipped < own
    return float(min(own, flipped))


@step
def _argmin(values: Floats) -> int:
    best = 0
    for pos in range(len(values)):
        best = pos if values[pos] < values[best] else best
    return best


@kernel
def move_firefly(
    data: RouteData,
    state: TourState,
    firefly: tuple[Indices, Floats],
    clusters: Clusters,
    insertions: int,
    rng: Rng,
) -> float:
    """Equation 38, in place, on a tour and its arrival times. Returns the new objective.

    Each insertion puts a random task beside another of its cluster, and stays if it helps.
    """
    tour, arrivals = firefly
    load_tour(data, state, tour)
    for _ in range(insertions):
        task = clusters.members[below(rng, len(clusters.members))]
        cluster = clusters.of_task[task]
        first, stop = clusters.first[cluster], clusters.first[cluster + 1]
        pos, target = position_of(tour, task), clusters.members[first + below(rng, stop - first)]
        before = position_of(tour, target) + below(rng, 2)
        if uniform(rng) < ANY_ROUTE_RATE:
            before = state.separators[1 + below(rng, len(state.objective) - 1)]
        pair = vehicle_at(state, pos), vehicle_at(state, before - 1)
        before = pos if before == pos + 1 else before
        relocate(state, tour, (pos, pos), before, np.bool_(below(rng, 2)))
        keep_if_better(data, state, tour, pair, (min(pos, before), max(pos, before - 1)))
    _record_arrivals(data, state, tour, arrivals)
    return float(state.objective.sum())


@large_step
def _record_arrivals(data: RouteData, state: TourState, tour: Indices, arrivals: Floats) -> None:
    for vehicle in range(len(state.objective) - 1):
        route_objective(data, state, tour, vehicle)
        durations = data.travel.service_time[data.vehicles[vehicle].profile]
        for pos in range(copy_route(data, state, tour, vehicle)):
            if is_task(data, state.route[pos]):
                task = task_of(state.route[pos])
                arrivals[task] = state.departures[pos] - durations[task]


@kernel
def repair(data: RouteData, state: TourState, tour: Indices, arrivals: Floats) -> float:
    """Algorithm 2, in place: wholly unsatisfied customers at a route's end go nearest first."""
    load_tour(data, state, tour)
    _record_arrivals(data, state, tour, arrivals)
    distances = np.empty(len(tour))
    for vehicle in range(len(state.objective) - 1):
        first = stop = state.separators[vehicle + 1]
        while _is_past_satisfying(data, tour[first - 1], arrivals):
            first -= 1
        first += not is_task(data, tour[first - 1])
        for turn in range(first, stop):
            place = signed(data.problem.end[tour[turn - 1]])
            for pos in range(turn, stop):
                distances[pos] = _orient_from(data, tour, pos, place)
            nearest = turn + _argmin(distances[turn:stop])
            tour[turn], tour[nearest] = tour[nearest], tour[turn]
        keep_if_better(data, state, tour, (vehicle, vehicle), (first, stop - 1))
    return float(state.objective.sum())


@step
def _is_past_satisfying(data: RouteData, visit: int, arrivals: Floats) -> bool:
    if not is_task(data, visit):
        return False
    task = task_of(visit)
    record = data.tasks[task]
    lost = dissatisfaction(record.happy_until, record.unhappy_from, arrivals[task])
    return bool(record.unhappy_price > 0 and lost == 1)
