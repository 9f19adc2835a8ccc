"""Evaluating one vehicle's route: its cost, and the first rule that it breaks."""

from typing import NamedTuple

import numpy as np

from byway.solvers.routes.data import RouteData, leg_between
from byway.solvers.routes.packed import is_depot, signed, task_of
from byway.solvers.rules import capacity, fuel, load_rates, parcels
from byway.solvers.rules.extend import check_return, end_trip, extend, latest_return
from byway.solvers.rules.rule import FEASIBLE, NO_FUEL, NO_ROAD, STRANDED, Leg, Record
from byway.solvers.rules.tolerances import PLANNING
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, large_step, step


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
    """Evaluate a route for vehicle `number`. Fills in the time of leaving each position."""
    if len(route) == 0 and not data.vehicles[number].used:
        return RouteResult(0.0, 0.0, data.vehicles[number].free_at, FEASIBLE, 0)
    vehicle, has_lengths = _initial_record(data, number), len(data.paths) > 0
    place, problem, travel = vehicle.start, data.problem, data.travel
    # Running out of fuel is blamed on the first visit from which there was no turning back.
    point_of_no_return = 0
    _start_trip(data, vehicle, route)
    for at in range(len(route)):
        visit, task = route[at], task_of(route[at])
        if is_depot(problem, visit):
            leg = leg_between(data, vehicle, place, vehicle.depot)
            if end_trip(vehicle, data.scratch_cargo, leg, PLANNING):
                return _stopped(vehicle, NO_FUEL, min(point_of_no_return, max(at - 1, 0)))
            place, departures[at], point_of_no_return = vehicle.depot, vehicle.free_at, at + 1
            _start_trip(data, vehicle, route[at + 1 :])
            continue
        record, flows, profile = data.tasks[task], data.flows[task], vehicle.profile
        leg = leg_between(data, vehicle, place, signed(problem.start[visit]))
        length = record.length if has_lengths else 0.0
        service = Leg(
            travel.service_cost[profile, task], travel.service_time[profile, task], length
        )
        violation = extend(vehicle, data.scratch_cargo, record, flows, leg, service, PLANNING)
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
    way_home = leg_between(data, vehicle, place, vehicle.end)
    return _end_route(vehicle, way_home, len(route), point_of_no_return)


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
    way_back = leg_between(data, vehicle, place, vehicle.depot)
    return vehicle.is_unmoved or not fuel.check_return(vehicle, way_back, PLANNING)


@step
def _check_way_home(data: RouteData, vehicle: Record, place: int) -> int:
    """A trip goes only where it could come back from, even if it ends elsewhere."""
    may_be_dead_end = vehicle.end != vehicle.depot and not data.has_gaps
    if may_be_dead_end and data.travel.cost[vehicle.profile, place, vehicle.depot] == np.inf:
        return NO_ROAD
    if latest_return(vehicle) == np.inf:
        return FEASIBLE
    return check_return(vehicle, leg_between(data, vehicle, place, vehicle.end), PLANNING)


@step
def _end_route(vehicle: Record, way_home: Leg, length: int, point_of_no_return: int) -> RouteResult:
    if way_home.cost == np.inf:
        return _stopped(vehicle, NO_ROAD if length else STRANDED, length - 1)
    if fuel.check_return(vehicle, way_home, PLANNING):
        if vehicle.is_unmoved or not length:
            return _stopped(vehicle, STRANDED, length - 1)
        return _stopped(vehicle, NO_FUEL, min(point_of_no_return, length - 1))
    cost = vehicle.cost + way_home.cost
    return RouteResult(cost, cost + vehicle.price, vehicle.free_at + way_home.time, FEASIBLE, 0)


@step
def _stopped(vehicle: Record, violation: int, at: int) -> RouteResult:
    return RouteResult(vehicle.cost, vehicle.cost, vehicle.free_at, violation, at)
