"""Evaluating one vehicle's route: its cost, and the first rule that it breaks."""

from typing import NamedTuple

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.routes import itinerary
from byway.solvers.routes.data import RouteData, leg_between
from byway.solvers.routes.departure import best_departure
from byway.solvers.routes.overlap import parted_pairs
from byway.solvers.routes.packed import is_depot, signed, task_of
from byway.solvers.rules import capacity, facilities, flexible_start, fuel, load_rates, parcels
from byway.solvers.rules.extend import check_return, end_trip, latest_return
from byway.solvers.rules.rule import (
    FEASIBLE,
    NO_FACILITY,
    NO_FUEL,
    NO_ROAD,
    OUT_OF_TIME,
    STRANDED,
    Leg,
    Record,
)
from byway.solvers.rules.tolerances import PLANNING
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, large_step, step

FACILITY, HURRY = range(2)  # the columns of `RouteData.scratch_choices`
AT_EASE, HURRIED, GAINS_BY_HURRY = range(3)


class RouteResult(NamedTuple):
    """A route's figures. It is feasible if `violation <= STRANDED`."""

    cost: float
    objective: float  # the cost, and the prices that are weighed but never paid
    finish: float
    violation: int
    at: int  # the position of the violation


@kernel
def evaluate_routes(
    data: RouteData, routes: Ints, visits: Indices, departures: Floats, results: Floats
) -> None:
    """Evaluate many vehicle routes in one call, to pay Numba's dispatch once.

    `routes` is (n, 2): the vehicle, and the end of its slice of `visits`. Fills `results` (n, 5)
    with the fields of `RouteResult`, and `departures` with the time of leaving each visit.
    """
    first = 0
    for row in range(len(routes)):
        vehicle, stop, into = routes[row, 0], routes[row, 1], results[row]
        result = evaluate_route(data, vehicle, visits[first:stop], departures[first:stop])
        into[0], into[1], into[2], into[3], into[4] = result
        first = stop


@large_step
def evaluate_route(data: RouteData, number: int, route: Indices, departures: Floats) -> RouteResult:
    """Evaluate a route for vehicle `number`. Fills in the time of leaving each position.

    A route that runs out of time is tried again, hurrying throughout. If that is in time, the
    hurry is given up at each task in turn where it is not needed.
    """
    if len(route) == 0 and not data.vehicles[number].used:
        return RouteResult(0.0, 0.0, data.vehicles[number].free_at, FEASIBLE, 0)
    hurry, is_hurried, eased = data.scratch_choices[:, HURRY], False, signed(NO_INDEX)
    leaves_at = data.vehicles[number].free_at
    if flexible_start.may_put_off(data.vehicles[number]):
        leaves_at = best_departure(data, number, route)
    while True:
        result = _follow_route(data, number, route, departures, leaves_at, np.bool_(is_hurried))
        is_feasible = result.violation <= STRANDED
        if not is_feasible and leaves_at > data.vehicles[number].free_at:
            leaves_at = data.vehicles[number].free_at
        elif not is_hurried:
            if not (result.violation & OUT_OF_TIME and data.scratch_vehicle[0].has_hurry_option):
                return result
            is_hurried, hurry[data.problem.tasks] = True, HURRIED
            for visit in route:
                hurry[task_of(visit)] = HURRIED
        elif eased > len(route) or (eased == NO_INDEX and not is_feasible):
            return result
        else:
            eased = _ease_next(data, route, eased, is_feasible)


@step
def _ease_next(data: RouteData, route: Indices, eased: int, was_feasible: bool) -> int:
    """Give up the hurry at the next position that has a choice, and return that position."""
    hurry = data.scratch_choices[:, HURRY]
    if not was_feasible:
        hurry[_task_before(data, route, eased)] = HURRIED
    eased += 1
    while eased <= len(route) and not _gains_by_hurry(data, route, eased):
        eased += 1
    if eased <= len(route):
        hurry[_task_before(data, route, eased)] = AT_EASE
    return eased


@step
def _task_before(data: RouteData, route: Indices, pos: int) -> int:
    """Return the row of `scratch_choices` for the visit before a position."""
    return signed(task_of(route[pos - 1])) if pos else data.problem.tasks


@step
def _gains_by_hurry(data: RouteData, route: Indices, pos: int) -> bool:
    if pos and is_depot(data.problem, route[pos - 1]):
        return False
    return bool(data.scratch_choices[_task_before(data, route, pos), HURRY] == GAINS_BY_HURRY)


@step
def _follow_route(
    data: RouteData,
    number: int,
    route: Indices,
    departures: Floats,
    leaves_at: float,
    is_hurried: np.bool_,
) -> RouteResult:
    vehicle, has_lengths = _initial_record(data, number), len(data.paths) > 0
    place, problem, travel, cargo = vehicle.start, data.problem, data.travel, data.scratch_cargo
    vehicle.is_hurried = is_hurried
    vehicle.free_at = vehicle.leaves_at = leaves_at
    # Running out of fuel is blamed on the first visit from which there was no turning back.
    point_of_no_return = 0
    _start_trip(data, vehicle, route)
    for at in range(len(route)):
        visit, task = route[at], task_of(route[at])
        if is_depot(problem, visit):
            if vehicle.has_facilities:
                place = _call_between_trips(data, vehicle, route, at, place)
                if place == NO_INDEX:
                    return _stopped(vehicle, NO_FACILITY, min(at + 1, len(route) - 1))
                departures[at] = vehicle.free_at
            else:
                leg = itinerary.timed_leg(data, vehicle, place, vehicle.depot)
                if end_trip(vehicle, cargo, leg, PLANNING):
                    return _stopped(vehicle, NO_FUEL, min(point_of_no_return, max(at - 1, 0)))
                place, departures[at] = vehicle.depot, vehicle.free_at
                _start_trip(data, vehicle, route[at + 1 :])
            point_of_no_return = at + 1
            continue
        record, flows, profile = data.tasks[task], data.flows[task], vehicle.profile
        length = record.length if has_lengths else 0.0
        service = Leg(
            travel.service_cost[profile, task], travel.service_time[profile, task], length
        )
        places, hurries = (place, signed(problem.start[visit])), _hurries(data, vehicle, task)
        violation = itinerary.visit(
            data, vehicle, cargo, record, flows, places, service, PLANNING, hurries
        )
        _note_gain(data, vehicle, task, hurries)
        place, departures[at] = signed(problem.end[visit]), vehicle.free_at
        if has_lengths:
            load_rates.serve(vehicle, record, flows, data.bands[number])
        if violation & NO_FUEL:
            return _stopped(vehicle, NO_FUEL, point_of_no_return)
        if vehicle.has_rare_rules and _can_turn_back(data, vehicle, place):
            point_of_no_return = at + 1
        violation |= _check_way_home(data, vehicle, place)
        if violation:
            return _stopped(vehicle, violation & -violation, at)
    return _go_home(data, vehicle, route, place, point_of_no_return)


@step
def _hurries(data: RouteData, vehicle: Record, task: int) -> bool:
    if not vehicle.is_hurried:
        return False
    vehicle.has_hurry_option = False
    return bool(data.scratch_choices[task, HURRY] != AT_EASE)


@step
def _note_gain(data: RouteData, vehicle: Record, task: int, hurries: bool) -> None:
    if hurries and vehicle.has_hurry_option:
        data.scratch_choices[task, HURRY] = GAINS_BY_HURRY


@step
def _call_between_trips(
    data: RouteData, vehicle: Record, route: Indices, at: int, place: int
) -> int:
    """Call at a facility and load, and return where the vehicle then is; NO_INDEX if it cannot."""
    if facilities.skips_call(
        vehicle, data.scratch_cargo, _picks_up(data, vehicle, route[at + 1 :])
    ):
        return place
    has_next = at + 1 < len(route) and not is_depot(data.problem, route[at + 1])
    onward = signed(data.problem.start[route[at + 1]]) if has_next else vehicle.end
    task = _task_before(data, route, at)
    hurries = _hurries(data, vehicle, task)
    call = itinerary.choose_call(data, vehicle, place, onward, hurries, PLANNING)
    if call.facility == NO_INDEX:
        return NO_INDEX
    vehicle.has_hurry_option |= hurries or not call.is_quickest
    _note_gain(data, vehicle, task, hurries)
    data.scratch_choices[task, FACILITY] = call.facility
    vehicle.price += data.facilities[call.facility].price
    place = itinerary.make_call(data, vehicle, data.scratch_cargo, call)
    _start_trip(data, vehicle, route[at + 1 :])
    return place


@step
def _picks_up(data: RouteData, vehicle: Record, rest: Indices) -> bool:
    """Return whether a vehicle that leaves full has pickups on the trip that `rest` begins with."""
    for visit in rest:
        if is_depot(data.problem, visit) or not vehicle.leaves_full:
            break
        for flow in data.flows[task_of(visit)]:
            if flow.pickup > 0:
                return True
    return False


@step
def _initial_record(data: RouteData, number: int) -> Record:
    """Copy a vehicle and its cargo into the scratch, and return the vehicle's record there."""
    data.scratch_vehicle[0] = data.vehicles[number]
    for part in range(len(data.scratch_cargo)):
        data.scratch_cargo[part] = data.cargo[number, part]
    return data.scratch_vehicle[0]


@step
def _start_trip(data: RouteData, vehicle: Record, rest: Indices) -> None:
    """Resume the trip under way; or wait and load for the one that `rest` begins with."""
    cargo, has_lengths = data.scratch_cargo, len(data.paths) > 0
    if not vehicle.under_way:
        for visit in rest:
            if is_depot(data.problem, visit):
                break
            parcels.wait_for_goods(vehicle, data.tasks[task_of(visit)])
            if has_lengths:
                capacity.add_to_trip(cargo, data.flows[task_of(visit)], PLANNING)
        capacity.load(vehicle, cargo)
    if has_lengths:
        load_rates.set_out(vehicle, cargo, data.bands[vehicle.number])
    if vehicle.under_way and vehicle.has_rare_rules:
        fuel.resume(vehicle, leg_between(data, vehicle, vehicle.start, vehicle.depot), PLANNING)


@step
def _can_turn_back(data: RouteData, vehicle: Record, place: int) -> bool:
    if vehicle.has_facilities:
        return True  # or else `check_way_home` stops the route here
    way_back = leg_between(data, vehicle, place, vehicle.depot)
    return vehicle.is_unmoved or not fuel.check_return(vehicle, way_back, PLANNING)


@step
def _check_way_home(data: RouteData, vehicle: Record, place: int) -> int:
    """A trip goes only where it could come back from, even if it ends elsewhere."""
    may_be_dead_end = vehicle.end != vehicle.depot and not data.has_gaps
    if may_be_dead_end and data.travel.cost[vehicle.profile, place, vehicle.depot] == np.inf:
        return NO_ROAD
    if vehicle.has_facilities or vehicle.has_breaks or vehicle.has_speeds:
        ends_by = max(vehicle.free_at, vehicle.last_opening) + vehicle.longest_way_home
        if ends_by <= min(latest_return(vehicle), vehicle.first_closing) and ends_by < np.inf:
            return FEASIBLE
        return itinerary.check_way_home(data, vehicle, data.scratch_cargo, place, PLANNING)
    if latest_return(vehicle) == np.inf:
        return FEASIBLE
    return check_return(vehicle, leg_between(data, vehicle, place, vehicle.end), PLANNING)


@step
def _go_home(
    data: RouteData, vehicle: Record, route: Indices, place: int, point_of_no_return: int
) -> RouteResult:
    length = len(route)
    if facilities.needs_last_call(vehicle, data.scratch_cargo):
        call = itinerary.choose_last_call(data, vehicle, place, PLANNING)[0]
        if call.facility == NO_INDEX:
            return _stopped(vehicle, NO_FACILITY if length else STRANDED, length - 1)
        data.scratch_choices[_task_before(data, route, length), FACILITY] = call.facility
        vehicle.price += data.facilities[call.facility].price
        place = itinerary.make_call(data, vehicle, data.scratch_cargo, call)
    way_home = itinerary.timed_leg(data, vehicle, place, vehicle.end)
    if way_home.cost == np.inf:
        return _stopped(vehicle, NO_ROAD if length else STRANDED, length - 1)
    if fuel.check_return(vehicle, way_home, PLANNING):
        if vehicle.is_unmoved or not length:
            return _stopped(vehicle, STRANDED, length - 1)
        return _stopped(vehicle, NO_FUEL, min(point_of_no_return, length - 1))
    if vehicle.overlap_price:  # the route that has a pair's other task is charged the other half
        vehicle.price += (
            vehicle.overlap_price / 2 * parted_pairs(data.near, route, data.scratch_served)
        )
    cost = vehicle.cost + way_home.cost
    return RouteResult(cost, cost + vehicle.price, vehicle.free_at + way_home.time, FEASIBLE, 0)


@step
def _stopped(vehicle: Record, violation: int, at: int) -> RouteResult:
    return RouteResult(vehicle.cost, vehicle.cost, vehicle.free_at, violation, at)
