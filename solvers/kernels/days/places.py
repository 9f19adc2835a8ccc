"""Finding the cheapest legal place for a task in the vehicles' days, or nearly."""

from typing import NamedTuple

import numpy as np

from byway.solvers.details import NOBODY
from byway.solvers.kernels.chance import below, uniform
from byway.solvers.kernels.days.edits import put
from byway.solvers.kernels.days.fleet import Fleet, starting_place
from byway.solvers.kernels.days.goods import may_carry
from byway.solvers.kernels.days.search import (
    DELIVERED,
    LATEST,
    LEFT_AT,
    PICKED_UP,
    TRIP_LENGTH,
    Search,
)
from byway.solvers.kernels.days.walk import STRANDED, TIME_SLACK, start_of_service, walk
from byway.solvers.kernels.problem import (
    Problem,
    as_index,
    is_depot,
    price_of_move,
    signed,
    task_of,
)
from byway.solvers.kernels.route_set import add, clear
from byway.solvers.kernels.strings.choices import BLINK_RATE
from byway.support.arrays import Indices
from byway.support.jit import large_step, step

NO_CALL, CALL_BEFORE, CALL_AFTER = range(3)
NEAR = 24  # neighbours whose vehicles are always tried
WALKED_NEIGHBOURS = 16
FAR_RATE = 0.05  # how often vehicles far from a task are tried too
TIE_BREAK = 1e-10  # on a day's finish, so that a new trip goes to the vehicle that is free first


class Place(NamedTuple):
    added: float
    vehicle: int
    at: int
    way: int
    call: int  # a call at the depot that comes with the task, to give it a trip of its own


@step
def cheapest_place(fleet: Fleet, search: Search, task: int, careful: np.bool_) -> Place:
    """If `careful`, every promising place is walked; otherwise it is judged by the driving."""
    best, length, tried = Place(np.inf, NOBODY, 0, 0, NO_CALL), search.trial.length, search.tried
    near, offset = search.neighbours[task, :NEAR], below(search.chance, len(length))
    looks_far = uniform(search.chance) < FAR_RATE
    # The vehicles of nearby tasks come first. Other busy ones are seldom worth a look.
    for turn in range(len(near) + len(length)):
        if turn < len(near):
            vehicle = search.vehicle_of[near[turn]]
        else:
            vehicle = (turn + offset) % len(length)
            is_spare = search.is_twin[vehicle] and length[vehicle] + length[vehicle - 1] == 0
            is_far = length[vehicle] > 0 and not search.touched.holds[vehicle]
            if is_spare or (is_far and not looks_far and best.vehicle != NOBODY):
                continue
        if vehicle != NOBODY and not tried.holds[vehicle] and may_carry(fleet, vehicle, task):
            add(tried, vehicle)
            for way in range(2 * task, 2 * task + 1 + _is_two_way(fleet.problem, task)):
                best = _cheapest_in_day(fleet, search, vehicle, way, best, careful)
    clear(tried)
    return best


@step
def _is_two_way(problem: Problem, task: int) -> bool:
    return bool(problem.start[2 * task] != problem.start[2 * task + 1])


@step
def _cheapest_in_day(
    fleet: Fleet, search: Search, vehicle: int, way: int, best: Place, careful: np.bool_
) -> Place:
    """`best`, or a better place in this vehicle's day."""
    problem, cars, task = fleet.problem, fleet.vehicles, task_of(way)
    length, depot = search.trial.length[vehicle], cars.depot[vehicle]
    costs, is_fresh = fleet.travel.cost[cars.profile[vehicle]], cars.virtual[vehicle] == NOBODY
    start, end = problem.start[way], problem.end[way]
    own_cost = _cost_anywhere(fleet, search, vehicle, task)
    has_begun_a_trip = length > 0 and (is_fresh or not cars.counted[vehicle])
    may_go_again = cars.trips_left[vehicle] > has_begun_a_trip
    first = 0
    while first <= length:
        last = first + int(search.trial.notes[vehicle, TRIP_LENGTH, first])
        before, after = _place_before(fleet, search, vehicle, last), depot
        after = cars.end[vehicle] if last == length else after
        onward = own_cost + (0.0 if after == NOBODY else costs[end, after])
        if after != NOBODY and (length or cars.used[vehicle]) and costs[before, after] < np.inf:
            onward -= costs[before, after]
        if _has_room(fleet, search, vehicle, first, task):
            trip = Place(own_cost, vehicle, first, way, NO_CALL)
            best = _cheapest_within_trip(fleet, search, trip, last, best, careful)
            added = costs[before, start] + onward
            if added < best.added and _is_in_time(fleet, search, vehicle, last, way, before, after):
                best = _tried(
                    fleet, search, Place(added, vehicle, last, way, NO_CALL), best, careful
                )
        if may_go_again and not (last == 0 and is_fresh):
            added = costs[before, depot] + costs[depot, start] + onward
            best = _tried(
                fleet, search, Place(added, vehicle, last, way, CALL_BEFORE), best, careful
            )
        first = last + 1
    if is_fresh and length and may_go_again:
        added = own_cost + costs[depot, start] + costs[end, depot]
        best = _tried(fleet, search, Place(added, vehicle, 0, way, CALL_AFTER), best, careful)
    return best


@step
def _cheapest_within_trip(
    fleet: Fleet, search: Search, first: Place, stop: int, best: Place, careful: np.bool_
) -> Place:
    """Before one of the trip's tasks. `first` is its first place, with the cost of any."""
    problem, work, (own_cost, vehicle, at, way, _) = fleet.problem, fleet.work, first
    task, day, notes = task_of(way), search.trial.ways[vehicle], search.trial.notes[vehicle]
    # Times only rise along a day, so a hard window rules out both of its ends at little cost.
    if work.early_price[task] == np.inf:
        while at < stop and notes[LATEST, at] + 2 * TIME_SLACK < work.opens[task]:
            at += 1
    while stop > max(at, 1) and notes[LEFT_AT, stop - 2] > work.not_after[task] + TIME_SLACK:
        stop -= 1
    costs = fleet.travel.cost[fleet.vehicles.profile[vehicle]]
    start, onward = problem.start[way], costs[problem.end[way]]
    before = as_index(_place_before(fleet, search, vehicle, at))
    # Where every place would have to be walked, only the first and those near the task are.
    reach = _reach(fleet, search, vehicle, task) if fleet.weighs_days else np.inf
    for position in range(at, stop):
        following = day[as_index(position)]
        after = problem.start[following]
        added = own_cost + costs[before, start] + onward[after] - costs[before, after]
        if (
            added < best.added
            and (position == at or min(costs[before, start], onward[after]) <= reach)
            and _is_in_time(fleet, search, vehicle, position, way, before, after)
        ):
            best = _tried(
                fleet, search, Place(added, vehicle, position, way, NO_CALL), best, careful
            )
        before = problem.end[following]
    return best


@step
def _reach(fleet: Fleet, search: Search, vehicle: int, task: int) -> float:
    if search.neighbours.shape[1] <= WALKED_NEIGHBOURS:
        return np.inf
    problem, farthest = fleet.problem, search.neighbours[task, WALKED_NEIGHBOURS]
    costs = fleet.travel.cost[fleet.vehicles.profile[vehicle]]
    return float(costs[problem.end[2 * task], problem.start[2 * farthest]])


@step
def _place_before(fleet: Fleet, search: Search, vehicle: int, at: int) -> int:
    if at == 0:
        return starting_place(fleet, vehicle)
    way = search.trial.ways[vehicle, at - 1]
    if is_depot(fleet.problem, way):
        return int(fleet.vehicles.depot[vehicle])
    return signed(fleet.problem.end[way])


@step
def _cost_anywhere(fleet: Fleet, search: Search, vehicle: int, task: int) -> float:
    """What a task adds to a vehicle's day, wherever in it."""
    cars, days = fleet.vehicles, search.trial
    cost = fleet.travel.service_cost[cars.profile[vehicle], task] + TIE_BREAK * days.finish[vehicle]
    if days.length[vehicle] == 0 and not cars.used[vehicle]:
        cost += cars.fixed_cost[vehicle]
    return float(cost + price_of_move(fleet.problem, task, vehicle))


@step
def _has_room(fleet: Fleet, search: Search, vehicle: int, first: int, task: int) -> bool:
    """Whether the trip that begins at `first` may have room, going by its first compartment."""
    cars, notes = fleet.vehicles, search.trial.notes[vehicle]
    limit = cars.capacity[vehicle, 0] * (1 + 1e-9)
    delivery, pickup = fleet.work.delivery[task, 0], fleet.work.pickup[task, 0]
    delivered, picked_up = notes[DELIVERED, first] + delivery, notes[PICKED_UP, first] + pickup
    if first > 0 or cars.virtual[vehicle] == NOBODY:
        return bool(max(delivered, picked_up) <= limit or fleet.vehicle_terms[vehicle]["cabins"])
    is_aboard = fleet.work.carrier[task] == vehicle or delivery == 0
    is_stocked = is_aboard or delivered <= cars.stock[vehicle, 0] + limit * 1e-9
    return bool(is_stocked and cars.load[vehicle, 0] - delivered + picked_up <= limit)


@step
def _is_in_time(
    fleet: Fleet, search: Search, vehicle: int, at: int, way: int, before: int, after: int
) -> bool:
    notes, profile = search.trial.notes[vehicle], fleet.vehicles.profile[vehicle]
    times = fleet.travel.time[profile]
    left = notes[LEFT_AT, at - 1] if at else fleet.vehicles.free_at[vehicle]
    arrival = left + times[before, fleet.problem.start[way]]
    begin, price = start_of_service(fleet.work, task_of(way), arrival)
    done = begin + fleet.travel.service_time[profile, task_of(way)]
    onward = 0.0 if after == NOBODY else times[fleet.problem.end[way], after]
    return bool(price < np.inf and done + onward <= notes[LATEST, at] + 2 * TIME_SLACK)


@step
def _tried(fleet: Fleet, search: Search, place: Place, best: Place, careful: np.bool_) -> Place:
    if not place.added < best.added:
        return best
    if best.vehicle != NOBODY and uniform(search.chance) < BLINK_RATE:
        return best
    # A new trip is always walked: too little is noted to tell whether there is time for it.
    added = _walked_gain(fleet, search, place) if careful or place.call != NO_CALL else place.added
    if added < best.added:
        return Place(added, place.vehicle, place.at, place.way, place.call)
    return best


@large_step
def _walked_gain(fleet: Fleet, search: Search, place: Place) -> float:
    days, vehicle, day = search.trial, place.vehicle, search.day
    price = 0.0
    for at in range(days.length[vehicle]):
        day[at] = days.ways[vehicle, at]
        price += price_of_move(fleet.problem, task_of(day[at]), vehicle)
    price += price_of_move(fleet.problem, task_of(place.way), vehicle)
    length = put_at(fleet, day, days.length[vehicle], place)
    walked = walk(fleet, vehicle, day[:length], search.left_at)
    if walked.fault > STRANDED:
        return np.inf
    return float(walked.objective + price - days.cost[vehicle] + TIE_BREAK * days.finish[vehicle])


@step
def put_at(fleet: Fleet, day: Indices, length: int, place: Place) -> int:
    length = put(day, length, place.at, place.way)
    if place.call == NO_CALL:
        return length
    return put(day, length, place.at + (place.call == CALL_AFTER), 2 * fleet.problem.tasks)
