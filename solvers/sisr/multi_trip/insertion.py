"""The search for a task's cheapest feasible insertion into any vehicle route, with blinks."""

from typing import NamedTuple

import numpy as np

from byway.solvers.common.rng import below, uniform
from byway.solvers.common.route_set import add, clear
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.evaluation import evaluate_route
from byway.solvers.routes.overlap import pairs_parted_by
from byway.solvers.routes.packed import (
    as_index,
    insertion_delta,
    is_depot,
    price_of_move,
    signed,
    task_of,
    visit_of,
)
from byway.solvers.routes.visits import insert
from byway.solvers.rules import max_trips, parcels
from byway.solvers.rules.balance import price_of_finish
from byway.solvers.rules.rule import STRANDED
from byway.solvers.rules.tolerances import PLANNING
from byway.solvers.sisr.multi_trip.calls import way_between
from byway.solvers.sisr.multi_trip.filters import (
    DEPARTURE,
    LATEST,
    TRIP_LENGTH,
    has_room,
    is_in_time,
    window_span,
)
from byway.solvers.sisr.multi_trip.state import MultiTripState, highest_finish_price
from byway.solvers.sisr.sampling import BLINK_RATE
from byway.support.arrays import Indices
from byway.support.jit import large_step, step

NO_DEPOT, DEPOT_BEFORE, DEPOT_AFTER = range(3)
NEAR = 24  # neighbours whose vehicles are always tried
GRANULAR_NEIGHBOURS = 16
SLACK = 1e-6  # of time, for rounding
FAR_RATE = 0.05  # how often vehicles far from a task are tried too
TIE_BREAK = 1e-10  # on a route's finish, so that a new trip goes to the vehicle that is free first


class RouteInsertion(NamedTuple):
    """A visit, where it goes, and the cost that it adds there."""

    delta: float
    vehicle: int
    pos: int
    visit: int
    depot_visit: int  # one that comes with the task, to give it a trip of its own


@step
def best_insertion(
    data: RouteData, state: MultiTripState, task: int, exact: np.bool_
) -> RouteInsertion:
    """Return a task's best insertion, priced by the evaluator if `exact`, else by its legs."""
    best = RouteInsertion(np.inf, NO_INDEX, 0, 0, NO_DEPOT)
    length, tried = state.trial.length, state.tried
    near, offset = state.neighbours[task, :NEAR], below(state.rng, len(length))
    looks_far = uniform(state.rng) < FAR_RATE
    # The vehicles of nearby tasks come first. Other busy ones are seldom worth a look.
    for turn in range(len(near) + len(length)):
        if turn < len(near):
            vehicle = state.vehicle_of[near[turn]]
        else:
            vehicle = (turn + offset) % len(length)
            is_spare = state.is_duplicate[vehicle] and length[vehicle] + length[vehicle - 1] == 0
            is_far = length[vehicle] > 0 and not state.touched.contains[vehicle]
            if is_spare or (is_far and not looks_far and best.vehicle != NO_INDEX):
                continue
        if vehicle == NO_INDEX or tried.contains[vehicle]:
            continue
        if not parcels.serve(data.vehicles[vehicle], data.tasks[task]):
            add(tried, vehicle)
            for mode in range(data.problem.modes[task]):
                visit = visit_of(task, mode)
                if data.vehicles[vehicle].has_facilities:
                    best = _best_with_facilities(data, state, vehicle, visit, best, exact)
                else:
                    best = _best_in_route(data, state, vehicle, visit, best, exact)
    clear(tried)
    return best


@step
def _best_in_route(
    data: RouteData,
    state: MultiTripState,
    vehicle: int,
    visit: int,
    best: RouteInsertion,
    exact: np.bool_,
) -> RouteInsertion:
    """Return `best`, or a better insertion into this vehicle's route."""
    packed, task, record = data.problem, task_of(visit), data.vehicles[vehicle]
    length, depot = state.trial.length[vehicle], record.depot
    costs, at_depot = data.travel.cost[record.profile], not record.under_way
    start, end = packed.start[visit], packed.end[visit]
    base_cost = _base_cost(data, state, vehicle, task)
    may_add_trip = max_trips.may_insert_trip(record, length > 0)
    labels, first = state.trial.labels[vehicle], 0
    while first <= length:
        last = first + int(labels[TRIP_LENGTH, first])
        before = _place_before(data, state, vehicle, last)
        after = record.end if last == length else depot
        onward = base_cost + (0.0 if after == NO_INDEX else costs[end, after])
        if after != NO_INDEX and (length or record.used) and costs[before, after] < np.inf:
            onward -= costs[before, after]
        if has_room(data, vehicle, labels, first, task):
            trip = RouteInsertion(base_cost, vehicle, first, visit, NO_DEPOT)
            best = _best_in_trip(data, state, trip, last, best, exact)
            delta = costs[before, start] + onward
            if delta < best.delta and is_in_time(data, vehicle, labels, last, visit, before, after):
                option = RouteInsertion(delta, vehicle, last, visit, NO_DEPOT)
                best = _try(data, state, option, best, exact)
        if may_add_trip and not (last == 0 and at_depot):
            delta = costs[before, depot] + costs[depot, start] + onward
            option = RouteInsertion(delta, vehicle, last, visit, DEPOT_BEFORE)
            best = _try(data, state, option, best, exact)
        first = last + 1
    if at_depot and length and may_add_trip:
        delta = base_cost + costs[depot, start] + costs[end, depot]
        best = _try(data, state, RouteInsertion(delta, vehicle, 0, visit, DEPOT_AFTER), best, exact)
    return best


@large_step
def _best_with_facilities(
    data: RouteData,
    state: MultiTripState,
    vehicle: int,
    visit: int,
    best: RouteInsertion,
    exact: np.bool_,
) -> RouteInsertion:
    """As `_best_in_route`, where the calls beside a task go to whichever facility then suits."""
    packed, task, record = data.problem, task_of(visit), data.vehicles[vehicle]
    length, route = state.trial.length[vehicle], state.trial.visits[vehicle]
    base_cost = _base_cost(data, state, vehicle, task)
    may_add_trip = max_trips.may_insert_trip(record, length > 0)
    labels, first, before = state.trial.labels[vehicle], 0, record.start
    while first <= length:
        last = first + int(labels[TRIP_LENGTH, first])
        fits = has_room(data, vehicle, labels, first, task)
        if fits and last > first + 1:
            trip = RouteInsertion(base_cost, vehicle, first + 1, visit, NO_DEPOT)
            best = _best_in_trip(data, state, trip, last, best, exact)
        # The ends of the trip: before its first task, then after its last, alone or on a new trip.
        for turn in range(4):
            is_at_start, depot_visit = (
                turn < 2,
                (NO_DEPOT, DEPOT_AFTER, NO_DEPOT, DEPOT_BEFORE)[turn],
            )
            if turn == 2 and last > first:
                before = signed(packed.end[route[last - 1]])
            if depot_visit == NO_DEPOT:
                is_possible = fits and (last > first or not is_at_start)
            elif is_at_start:
                is_possible = may_add_trip and first == 0 < length and not record.under_way
            else:
                is_possible = may_add_trip and (last > 0 or record.under_way)
            if is_possible:
                pos = first if is_at_start else last
                option = RouteInsertion(base_cost, vehicle, pos, visit, depot_visit)
                option = _beside_call(data, state, option, before, is_at_start, best.delta)
                best = _try(data, state, option, best, exact)
        first = last + 1
    return best


@step
def _beside_call(
    data: RouteData,
    state: MultiTripState,
    option: RouteInsertion,
    before: int,
    is_at_start: bool,
    bound: float,
) -> RouteInsertion:
    """Return an insertion at one end of a trip with its legs priced; infinite if it is too late."""
    packed, (delta, vehicle, pos, visit, depot_visit) = data.problem, option
    record, plan = data.vehicles[vehicle], state.trial
    length, route, labels = plan.length[vehicle], plan.visits[vehicle], plan.labels[vehicle]
    following = pos if is_at_start else min(pos + 1, length)
    after = record.end if following == length else signed(packed.start[route[following]])
    had_call = pos > 0 if is_at_start else following < length or record.ends_empty
    calls_before = (is_at_start and had_call) or depot_visit == DEPOT_BEFORE
    calls_after = (had_call and not is_at_start) or depot_visit == DEPOT_AFTER
    cost_in, time_in = way_between(data, vehicle, before, signed(packed.start[visit]), calls_before)
    cost_out, time_out = way_between(data, vehicle, signed(packed.end[visit]), after, calls_after)
    old_cost, old_time = way_between(data, vehicle, before, after, had_call)
    if length == 0:
        old_cost, old_time = plan.cost[vehicle], np.inf
    delta += cost_in + cost_out - (old_cost if old_cost < np.inf else 0.0)
    is_timed = data.has_least_times or not (record.has_speeds or record.flexible_start)
    if delta < bound and data.has_loads and is_timed and (length or not record.under_way):
        previous = pos - 1 - (is_at_start and had_call)
        left = labels[DEPARTURE, previous] if previous >= 0 else record.free_at
        time = time_in + data.travel.service_time[record.profile, task_of(visit)] + time_out
        is_late = left + time > labels[LATEST, following] + 2 * PLANNING.absolute
        is_skipped = record.under_way and previous < 0  # the call may be, if it is empty
        if (is_late or time - old_time > plan.spare[vehicle] + SLACK) and not is_skipped:
            delta = np.inf
    return RouteInsertion(delta, vehicle, pos, visit, depot_visit)


@step
def _has_spare_time(
    data: RouteData, state: MultiTripState, vehicle: int, visit: int, before: int, after: int
) -> bool:
    if state.trial.spare[vehicle] == np.inf or after == NO_INDEX:
        return True
    packed, profile = data.problem, data.vehicles[vehicle].profile
    times, service = data.travel.time[profile], data.travel.service_time[profile, task_of(visit)]
    added = times[before, packed.start[visit]] + service + times[packed.end[visit], after]
    return bool(added - times[before, after] <= state.trial.spare[vehicle] + SLACK)


@step
def _best_in_trip(
    data: RouteData,
    state: MultiTripState,
    first: RouteInsertion,
    stop: int,
    best: RouteInsertion,
    exact: np.bool_,
) -> RouteInsertion:
    """Return `best`, or a better insertion before a task. `first` has the trip's start."""
    packed, (base_cost, vehicle, pos, visit, _) = data.problem, first
    task, route, labels = task_of(visit), state.trial.visits[vehicle], state.trial.labels[vehicle]
    pos, stop = window_span(data, labels, task, pos, stop)
    costs = data.travel.cost[data.vehicles[vehicle].profile]
    start, onward = packed.start[visit], costs[packed.end[visit]]
    before = as_index(_place_before(data, state, vehicle, pos))
    # Where every position needs the evaluator, only the first and those near the task are tried.
    radius = _radius(data, state, vehicle, task) if data.has_route_costs else np.inf
    for position in range(pos, stop):
        following = route[as_index(position)]
        after = packed.start[following]
        cost_in, cost_out = costs[before, start], onward[after]
        delta = insertion_delta(base_cost + cost_in, cost_out, costs[before, after])
        if (
            delta < best.delta
            and (position == pos or min(cost_in, cost_out) <= radius)
            and is_in_time(data, vehicle, labels, position, visit, before, after)
            and _has_spare_time(data, state, vehicle, visit, before, after)
        ):
            option = RouteInsertion(delta, vehicle, position, visit, NO_DEPOT)
            best = _try(data, state, option, best, exact)
        before = packed.end[following]
    return best


@step
def _radius(data: RouteData, state: MultiTripState, vehicle: int, task: int) -> float:
    if state.neighbours.shape[1] <= GRANULAR_NEIGHBOURS:
        return np.inf
    packed, farthest = data.problem, state.neighbours[task, GRANULAR_NEIGHBOURS]
    costs = data.travel.cost[data.vehicles[vehicle].profile]
    return float(costs[packed.end[2 * task], packed.start[2 * farthest]])


@step
def _place_before(data: RouteData, state: MultiTripState, vehicle: int, pos: int) -> int:
    if pos == 0:
        return int(data.vehicles[vehicle].start)
    visit = state.trial.visits[vehicle, pos - 1]
    if is_depot(data.problem, visit):
        return int(data.vehicles[vehicle].depot)
    return signed(data.problem.end[visit])


@step
def _base_cost(data: RouteData, state: MultiTripState, vehicle: int, task: int) -> float:
    """Return what a task adds to a vehicle's route, wherever in it."""
    plan, record = state.trial, data.vehicles[vehicle]
    cost = data.travel.service_cost[record.profile, task] + TIE_BREAK * plan.finish[vehicle]
    if plan.length[vehicle] == 0 and not record.used:
        cost += record.fixed_cost
    if record.overlap_price:
        cost += (
            record.overlap_price / 2 * pairs_parted_by(data.near, task, vehicle, state.vehicle_of)
        )
    if data.has_finish_price:  # the least, which `_try` makes exact
        finish = plan.finish[vehicle] + data.travel.service_time[record.profile, task]
        cost += _added_finish_price(data, state, vehicle, finish)
    return float(cost + price_of_move(data.problem, task, vehicle))


@step
def _added_finish_price(
    data: RouteData, state: MultiTripState, vehicle: int, finish: float
) -> float:
    price = price_of_finish(data.vehicles[vehicle], True, finish)
    return max(0.0, price - highest_finish_price(state.trial))


@step
def _try(
    data: RouteData,
    state: MultiTripState,
    option: RouteInsertion,
    best: RouteInsertion,
    exact: np.bool_,
) -> RouteInsertion:
    if not option.delta < best.delta:
        return best
    if best.vehicle != NO_INDEX and uniform(state.rng) < BLINK_RATE:
        return best
    # A new trip is always evaluated: the labels cannot tell whether there is time for it.
    needs_evaluator = exact or option.depot_visit != NO_DEPOT or data.has_finish_price
    delta = _exact_delta(data, state, option) if needs_evaluator else option.delta
    if delta < best.delta:
        return RouteInsertion(delta, option.vehicle, option.pos, option.visit, option.depot_visit)
    return best


@large_step
def _exact_delta(data: RouteData, state: MultiTripState, option: RouteInsertion) -> float:
    plan, vehicle, route = state.trial, option.vehicle, state.route
    price = 0.0
    for pos in range(plan.length[vehicle]):
        route[pos] = plan.visits[vehicle, pos]
        price += price_of_move(data.problem, task_of(route[pos]), vehicle)
    price += price_of_move(data.problem, task_of(option.visit), vehicle)
    length = apply_insertion(data, route, plan.length[vehicle], option)
    result = evaluate_route(data, vehicle, route[:length], state.departures)
    if result.violation > STRANDED:
        return np.inf
    if data.has_finish_price:
        price += _added_finish_price(data, state, vehicle, result.finish)
    return float(result.objective + price - plan.cost[vehicle] + TIE_BREAK * plan.finish[vehicle])


@step
def apply_insertion(data: RouteData, route: Indices, length: int, option: RouteInsertion) -> int:
    """Insert in place, and return the route's new length."""
    length = insert(route, length, option.pos, option.visit)
    if option.depot_visit == NO_DEPOT:
        return length
    pos = option.pos + (option.depot_visit == DEPOT_AFTER)
    return insert(route, length, pos, 2 * data.problem.tasks)
