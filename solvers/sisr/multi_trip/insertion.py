"""Finding the cheapest legal place for a task in the vehicles' days, or nearly."""

from typing import NamedTuple

import numpy as np

from byway.solvers.common.rng import below, uniform
from byway.solvers.common.route_set import add, clear
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.evaluation import evaluate_route
from byway.solvers.routes.packed import (
    PackedInstance,
    as_index,
    is_depot,
    price_of_move,
    signed,
    task_of,
)
from byway.solvers.routes.repair import insert
from byway.solvers.rules import capacity, max_trips, parcels, windows
from byway.solvers.rules.rule import STRANDED
from byway.solvers.rules.tolerances import PLANNING
from byway.solvers.sisr.multi_trip.state import (
    DELIVERED,
    LATEST,
    LEFT_AT,
    PICKED_UP,
    TRIP_LENGTH,
    MultiTripState,
)
from byway.solvers.sisr.sampling import BLINK_RATE
from byway.support.arrays import Indices
from byway.support.jit import large_step, step

NO_CALL, CALL_BEFORE, CALL_AFTER = range(3)
NEAR = 24  # neighbours whose vehicles are always tried
WALKED_NEIGHBOURS = 16
FAR_RATE = 0.05  # how often vehicles far from a task are tried too
TIE_BREAK = 1e-10  # on a day's finish, so that a new trip goes to the vehicle that is free first


class RouteInsertion(NamedTuple):
    added: float
    vehicle: int
    at: int
    visit: int
    call: int  # a call at the depot that comes with the task, to give it a trip of its own


@step
def cheapest_place(
    fleet: RouteData, search: MultiTripState, task: int, careful: np.bool_
) -> RouteInsertion:
    """If `careful`, every promising place is walked; otherwise it is judged by the driving."""
    best, length, tried = (
        RouteInsertion(np.inf, NO_INDEX, 0, 0, NO_CALL),
        search.trial.length,
        search.tried,
    )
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
            if is_spare or (is_far and not looks_far and best.vehicle != NO_INDEX):
                continue
        if vehicle == NO_INDEX or tried.holds[vehicle]:
            continue
        if not parcels.serve(fleet.vehicles[vehicle], fleet.tasks[task]):
            add(tried, vehicle)
            for visit in range(2 * task, 2 * task + 1 + _is_two_way(fleet.problem, task)):
                best = _cheapest_in_day(fleet, search, vehicle, visit, best, careful)
    clear(tried)
    return best


@step
def _is_two_way(problem: PackedInstance, task: int) -> bool:
    return bool(problem.start[2 * task] != problem.start[2 * task + 1])


@step
def _cheapest_in_day(
    fleet: RouteData,
    search: MultiTripState,
    vehicle: int,
    visit: int,
    best: RouteInsertion,
    careful: np.bool_,
) -> RouteInsertion:
    """`best`, or a better place in this vehicle's day."""
    problem, task = fleet.problem, task_of(visit)
    length, depot = search.trial.length[vehicle], fleet.vehicles[vehicle].depot
    costs, is_fresh = (
        fleet.travel.cost[fleet.vehicles[vehicle].profile],
        fleet.vehicles[vehicle].virtual == NO_INDEX,
    )
    start, end = problem.start[visit], problem.end[visit]
    own_cost = _cost_anywhere(fleet, search, vehicle, task)
    may_go_again = max_trips.may_insert_trip(fleet.vehicles[vehicle], length > 0)
    first = 0
    while first <= length:
        last = first + int(search.trial.labels[vehicle, TRIP_LENGTH, first])
        before, after = _place_before(fleet, search, vehicle, last), depot
        after = fleet.vehicles[vehicle].end if last == length else after
        onward = own_cost + (0.0 if after == NO_INDEX else costs[end, after])
        if (
            after != NO_INDEX
            and (length or fleet.vehicles[vehicle].used)
            and costs[before, after] < np.inf
        ):
            onward -= costs[before, after]
        if _has_room(fleet, search, vehicle, first, task):
            trip = RouteInsertion(own_cost, vehicle, first, visit, NO_CALL)
            best = _cheapest_within_trip(fleet, search, trip, last, best, careful)
            added = costs[before, start] + onward
            if added < best.added and _is_in_time(
                fleet, search, vehicle, last, visit, before, after
            ):
                best = _tried(
                    fleet,
                    search,
                    RouteInsertion(added, vehicle, last, visit, NO_CALL),
                    best,
                    careful,
                )
        if may_go_again and not (last == 0 and is_fresh):
            added = costs[before, depot] + costs[depot, start] + onward
            best = _tried(
                fleet,
                search,
                RouteInsertion(added, vehicle, last, visit, CALL_BEFORE),
                best,
                careful,
            )
        first = last + 1
    if is_fresh and length and may_go_again:
        added = own_cost + costs[depot, start] + costs[end, depot]
        best = _tried(
            fleet, search, RouteInsertion(added, vehicle, 0, visit, CALL_AFTER), best, careful
        )
    return best


@step
def _cheapest_within_trip(
    fleet: RouteData,
    search: MultiTripState,
    first: RouteInsertion,
    stop: int,
    best: RouteInsertion,
    careful: np.bool_,
) -> RouteInsertion:
    """Before one of the trip's tasks. `first` is its first place, with the cost of any."""
    problem, (own_cost, vehicle, at, visit, _) = fleet.problem, first
    task, day, labels = task_of(visit), search.trial.visits[vehicle], search.trial.labels[vehicle]
    # Times only rise along a day, so a hard window rules out both of its ends at little cost.
    if fleet.tasks[task].early_price == np.inf:
        while at < stop and labels[LATEST, at] + 2 * PLANNING.absolute < fleet.tasks[task].opens:
            at += 1
    while (
        stop > max(at, 1)
        and labels[LEFT_AT, stop - 2] > fleet.tasks[task].not_after + PLANNING.absolute
    ):
        stop -= 1
    costs = fleet.travel.cost[fleet.vehicles[vehicle].profile]
    start, onward = problem.start[visit], costs[problem.end[visit]]
    before = as_index(_place_before(fleet, search, vehicle, at))
    # Where every place would have to be walked, only the first and those near the task are.
    reach = _reach(fleet, search, vehicle, task) if fleet.has_route_costs else np.inf
    for position in range(at, stop):
        following = day[as_index(position)]
        after = problem.start[following]
        added = own_cost + costs[before, start] + onward[after] - costs[before, after]
        if (
            added < best.added
            and (position == at or min(costs[before, start], onward[after]) <= reach)
            and _is_in_time(fleet, search, vehicle, position, visit, before, after)
        ):
            best = _tried(
                fleet,
                search,
                RouteInsertion(added, vehicle, position, visit, NO_CALL),
                best,
                careful,
            )
        before = problem.end[following]
    return best


@step
def _reach(fleet: RouteData, search: MultiTripState, vehicle: int, task: int) -> float:
    if search.neighbours.shape[1] <= WALKED_NEIGHBOURS:
        return np.inf
    problem, farthest = fleet.problem, search.neighbours[task, WALKED_NEIGHBOURS]
    costs = fleet.travel.cost[fleet.vehicles[vehicle].profile]
    return float(costs[problem.end[2 * task], problem.start[2 * farthest]])


@step
def _place_before(fleet: RouteData, search: MultiTripState, vehicle: int, at: int) -> int:
    if at == 0:
        return int(fleet.vehicles[vehicle].start)
    visit = search.trial.visits[vehicle, at - 1]
    if is_depot(fleet.problem, visit):
        return int(fleet.vehicles[vehicle].depot)
    return signed(fleet.problem.end[visit])


@step
def _cost_anywhere(fleet: RouteData, search: MultiTripState, vehicle: int, task: int) -> float:
    """What a task adds to a vehicle's day, wherever in it."""
    days = search.trial
    cost = (
        fleet.travel.service_cost[fleet.vehicles[vehicle].profile, task]
        + TIE_BREAK * days.finish[vehicle]
    )
    if days.length[vehicle] == 0 and not fleet.vehicles[vehicle].used:
        cost += fleet.vehicles[vehicle].fixed_cost
    return float(cost + price_of_move(fleet.problem, task, vehicle))


@step
def _has_room(
    fleet: RouteData, search: MultiTripState, vehicle: int, first: int, task: int
) -> bool:
    """Whether the trip that begins at `first` may have room, going by its first compartment."""
    record, labels, flow = (
        fleet.vehicles[vehicle],
        search.trial.labels[vehicle],
        fleet.flows[task, 0],
    )
    under_way = first == 0 and record.under_way
    if record.cabins and not under_way:
        return True
    delivered = labels[DELIVERED, first] + flow.delivery
    picked_up = labels[PICKED_UP, first] + flow.pickup
    needs_stock = fleet.tasks[task].carrier != vehicle and flow.delivery > 0
    return capacity.may_insert(
        fleet.cargo[vehicle, 0], delivered, picked_up, under_way, needs_stock
    )


@step
def _is_in_time(
    fleet: RouteData,
    search: MultiTripState,
    vehicle: int,
    at: int,
    visit: int,
    before: int,
    after: int,
) -> bool:
    labels, profile = search.trial.labels[vehicle], fleet.vehicles[vehicle].profile
    times = fleet.travel.time[profile]
    left = labels[LEFT_AT, at - 1] if at else fleet.vehicles[vehicle].free_at
    arrival = left + times[before, fleet.problem.start[visit]]
    begin = windows.start_of_service(fleet.tasks[task_of(visit)], arrival)
    is_late = windows.check_window(fleet.tasks[task_of(visit)], begin, PLANNING)
    done = begin + fleet.travel.service_time[profile, task_of(visit)]
    onward = 0.0 if after == NO_INDEX else times[fleet.problem.end[visit], after]
    return bool(not is_late and done + onward <= labels[LATEST, at] + 2 * PLANNING.absolute)


@step
def _tried(
    fleet: RouteData,
    search: MultiTripState,
    place: RouteInsertion,
    best: RouteInsertion,
    careful: np.bool_,
) -> RouteInsertion:
    if not place.added < best.added:
        return best
    if best.vehicle != NO_INDEX and uniform(search.chance) < BLINK_RATE:
        return best
    # A new trip is always walked: too little is noted to tell whether there is time for it.
    added = _walked_gain(fleet, search, place) if careful or place.call != NO_CALL else place.added
    if added < best.added:
        return RouteInsertion(added, place.vehicle, place.at, place.visit, place.call)
    return best


@large_step
def _walked_gain(fleet: RouteData, search: MultiTripState, place: RouteInsertion) -> float:
    days, vehicle, day = search.trial, place.vehicle, search.day
    price = 0.0
    for at in range(days.length[vehicle]):
        day[at] = days.visits[vehicle, at]
        price += price_of_move(fleet.problem, task_of(day[at]), vehicle)
    price += price_of_move(fleet.problem, task_of(place.visit), vehicle)
    length = put_at(fleet, day, days.length[vehicle], place)
    result = evaluate_route(fleet, vehicle, day[:length], search.left_at)
    if result.violation > STRANDED:
        return np.inf
    return float(result.objective + price - days.cost[vehicle] + TIE_BREAK * days.finish[vehicle])


@step
def put_at(fleet: RouteData, day: Indices, length: int, place: RouteInsertion) -> int:
    length = insert(day, length, place.at, place.visit)
    if place.call == NO_CALL:
        return length
    return insert(day, length, place.at + (place.call == CALL_AFTER), 2 * fleet.problem.tasks)
