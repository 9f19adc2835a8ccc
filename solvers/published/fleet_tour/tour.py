"""Evaluating, changing and repairing a fleet tour."""

from typing import NamedTuple

import numpy as np

from byway.solvers.routes.data import RouteData
from byway.solvers.routes.evaluation import evaluate_route
from byway.solvers.routes.insertion import cheapest_insertion
from byway.solvers.routes.packed import is_depot, signed, task_of
from byway.solvers.routes.repair import drop_empty_trips, repair_route
from byway.solvers.routes.two_opt import reverse
from byway.solvers.routes.visits import copy_visits, insert, position_of
from byway.solvers.rules.rule import STRANDED
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, large_step, step


class TourState(NamedTuple):
    """The separators and objectives of the tour that is loaded, and scratch."""

    separators: Ints  # (vehicles + 2,) the position of each, and then the tour's length
    objective: Floats  # (vehicles + 1,) of each route; last, of the tasks left out
    penalty: float  # for a task left out: more than any plan costs
    route: Indices
    departures: Floats
    saved: Indices  # the tour as it was before the move that is being tried


def new_tour_state(data: RouteData, penalty: float) -> TourState:
    vehicles = len(data.vehicles)
    width = 2 * data.problem.tasks + vehicles + 2
    route, saved = np.zeros((2, width), np.uint32)
    separators, objective = np.zeros(vehicles + 2, np.int64), np.zeros(vehicles + 1)
    return TourState(separators, objective, penalty, route, np.zeros(width), saved)


@step
def separator(data: RouteData) -> int:
    return 2 * data.problem.tasks + 2


@step
def is_task(data: RouteData, visit: int) -> bool:
    return task_of(visit) < data.problem.tasks


@step
def used_length(data: RouteData, tour: Indices) -> int:
    length = len(tour)
    while is_depot(data.problem, tour[length - 1]):
        length -= 1
    return length


@step
def vehicle_at(state: TourState, position: int) -> int:
    """Return a position's vehicle, or their count if left out. A separator begins its route."""
    low, high = 0, len(state.separators) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if state.separators[middle] <= position else (low, middle)
    return low


@step
def copy_route(data: RouteData, state: TourState, tour: Indices, vehicle: int) -> int:
    """Copy a vehicle's route, less its empty trips, to `state.route`, and return the length."""
    route = tour[state.separators[vehicle] + 1 : state.separators[vehicle + 1]]
    return drop_empty_trips(data, vehicle, state.route, copy_visits(route, state.route))


@large_step
def route_objective(data: RouteData, state: TourState, tour: Indices, vehicle: int) -> float:
    """Return a route's objective, infinite if infeasible. Its visits and times stay in `state`."""
    if vehicle == len(state.objective) - 1:
        left_out = 0
        for visit in tour[state.separators[vehicle] :]:
            left_out += is_task(data, visit)
        return left_out * state.penalty
    length = copy_route(data, state, tour, vehicle)
    result = evaluate_route(data, vehicle, state.route[:length], state.departures)
    if result.violation > STRANDED:
        return np.inf
    return result.objective + state.penalty * (result.violation == STRANDED)


@step
def find_separators(data: RouteData, state: TourState, tour: Indices) -> None:
    count = 0
    for pos in range(len(tour)):
        if task_of(tour[pos]) > data.problem.tasks:
            state.separators[count], count = pos, count + 1
    state.separators[count] = len(tour)


@large_step
def load_tour(data: RouteData, state: TourState, tour: Indices) -> float:
    """Load a tour into `state`, and return its objective."""
    find_separators(data, state, tour)
    for vehicle in range(len(state.objective)):
        state.objective[vehicle] = route_objective(data, state, tour, vehicle)
    copy_visits(tour, state.saved)
    return float(state.objective.sum())


@large_step
def relocate(
    state: TourState, tour: Indices, string: tuple[int, int], before: int, flipped: np.bool_
) -> None:
    """Move the string from its first to its last position in front of another position."""
    first, last = string
    size = last - first + 1
    low, high = (first, before - 1) if before > last else (before, last)
    reverse(tour, low, high)
    put_at, others = (high - size + 1, low) if before > last else (low, low + size)
    reverse(tour, others, others + high - low - size)
    if not flipped:
        reverse(tour, put_at, put_at + size - 1)
    for vehicle in range(vehicle_at(state, low), vehicle_at(state, high) + 1):
        if low <= state.separators[vehicle] <= high:
            state.separators[vehicle] += -size if before > last else size


@large_step
def keep_if_better(
    data: RouteData,
    state: TourState,
    tour: Indices,
    pair: tuple[int, int],
    changed: tuple[int, int],
) -> bool:
    """Keep or undo a move on a `pair` of vehicles, maybe equal, over the positions `changed`."""
    one, other = pair
    was = state.objective[one] + (state.objective[other] if other != one else 0.0)
    objective = other_objective = route_objective(data, state, tour, other)
    if other != one and objective < np.inf:
        objective = route_objective(data, state, tour, one)
    is_better = objective + (other_objective if other != one else 0.0) < was * (1 - 1e-12)
    source, target = (tour, state.saved) if is_better else (state.saved, tour)
    vehicle = min(one, other)
    for pos in range(changed[0], changed[1] + 1):
        target[pos] = source[pos]
        if task_of(source[pos]) > data.problem.tasks:
            vehicle += 1
            state.separators[vehicle] = pos
    if is_better:
        state.objective[one], state.objective[other] = objective, other_objective
    return bool(is_better)


@kernel
def repair_tour(data: RouteData, state: TourState, tour: Indices, reinsert: np.bool_) -> float:
    """Repair every route in place, load the tour, and return its objective.

    With `reinsert`, each task that is left out is then tried at every position.
    """
    packed, vehicles = data.problem, len(state.objective) - 1
    find_separators(data, state, tour)
    rebuilt, length = np.full(len(tour), 2 * packed.tasks, np.uint32), 0
    is_placed = np.zeros(packed.tasks + 1, np.bool_)
    for vehicle in range(vehicles):
        copied = copy_route(data, state, tour, vehicle)
        kept = repair_route(data, vehicle, state.route, copied, state.departures)
        rebuilt[length], length = separator(data), length + 1
        for visit in state.route[:kept]:
            rebuilt[length], is_placed[task_of(visit)], length = visit, True, length + 1
    rebuilt[length], length = separator(data), length + 1
    left_out = length
    for visit in tour:
        if is_task(data, visit) and not is_placed[task_of(visit)]:
            rebuilt[length], length = visit, length + 1
    copy_visits(rebuilt, tour)
    load_tour(data, state, tour)
    for visit in rebuilt[left_out : length if reinsert else left_out]:
        _reinsert(data, state, tour, signed(visit))
    return float(state.objective.sum())


@large_step
def _reinsert(data: RouteData, state: TourState, tour: Indices, visit: int) -> None:
    """Move a visit that is left out to its best feasible position, or to a new last trip."""
    least, before, needs_trip, depot_visit = np.inf, 0, False, 2 * data.problem.tasks
    for vehicle in range(len(state.objective) - 1):
        first, stop = state.separators[vehicle] + 1, state.separators[vehicle + 1]
        length = copy_route(data, state, tour, vehicle)
        for new_trip in range(2):
            if new_trip:
                length = insert(state.route, length, length, depot_visit)
            route, positions = state.route[: length + 1], range(length * new_trip, length + 1)
            objective, pos, _ = cheapest_insertion(
                data, vehicle, route, range(visit, visit + 1), positions, state.departures, 0.0
            )
            if objective - state.objective[vehicle] < least:
                least, before = objective - state.objective[vehicle], min(first + pos, stop)
                needs_trip = new_trip == 1
    if least < np.inf:
        pos = position_of(tour, task_of(visit))
        relocate(state, tour, (pos, pos), before, np.bool_(False))
        if needs_trip:
            insert(tour, len(tour) - 1, before, depot_visit)
        load_tour(data, state, tour)
