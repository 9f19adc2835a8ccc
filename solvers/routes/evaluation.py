"""Following one vehicle's day: what it costs, and the first rule that it breaks."""

from typing import NamedTuple

import numpy as np

from byway.solvers.details import NO_INDEX, Work
from byway.solvers.routes.data import RouteData, starting_place
from byway.solvers.routes.packed import is_depot, signed, task_of
from byway.solvers.rules.capacity import (
    begin_trip,
    handle_goods,
    may_carry,
)
from byway.solvers.rules.fuel import (
    FUEL_SLACK,
    Aboard,
    aboard_afresh,
    aboard_after,
    aboard_at_first,
    can_turn_back,
    has_fuel_for_home,
)
from byway.solvers.rules.load_rates import Leg, drive
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, large_step, step

FEASIBLE, STRANDED, OVERLOAD, NO_GOODS, NO_TRIPS, NO_ROAD, TOO_LATE, SHIFT_OVER, NO_FUEL = range(9)
TIME_SLACK = 1e-7


class RouteResult(NamedTuple):
    cost: float
    objective: float  # with the price of unhappy customers
    finish: float
    violation: int  # STRANDED, for a vehicle with no work and no way home, is no fault of the plan
    at: int  # the position of the fault


@kernel
def evaluate_routes(
    fleet: RouteData, days: Ints, visits: Indices, left_at: Floats, figures: Floats
) -> None:
    """Each row of `days` is a vehicle, and where its day stops in `visits`. A call is dear."""
    first = 0
    for row in range(len(days)):
        vehicle, stop = days[row, 0], days[row, 1]
        result = evaluate_route(fleet, vehicle, visits[first:stop], left_at[first:stop])
        figures[row, 0], figures[row, 1], figures[row, 2], figures[row, 3], figures[row, 4] = result
        first = stop


@large_step
def evaluate_route(fleet: RouteData, vehicle: int, day: Indices, left_at: Floats) -> RouteResult:
    """`left_at` is filled in with the time of leaving each position."""
    problem, cars, measures = fleet.problem, fleet.vehicles, len(fleet.paths) > 0
    profile, depot, end = cars.profile[vehicle], cars.depot[vehicle], cars.end[vehicle]
    place, time = starting_place(fleet, vehicle), cars.free_at[vehicle]
    if len(day) == 0 and not cars.used[vehicle]:
        return RouteResult(0.0, 0.0, time, FEASIBLE, 0)
    cost, price = 0.0 if cars.used[vehicle] else cars.fixed_cost[vehicle], 0.0
    under_way, trip_is_new, trips = cars.virtual[vehicle] != NO_INDEX, True, 0
    aboard = aboard_at_first(fleet, vehicle, day) if measures else Aboard(0.0, 0.0, np.inf, False)
    safe_until = 0  # the first task that leads on, with no turning back, to running out of fuel
    for at in range(len(day)):
        visit, task = day[at], task_of(day[at])
        if is_depot(problem, visit):
            leg = drive(fleet, profile, place, depot, aboard.per_length)
            if not has_fuel_for_home(fleet, vehicle, leg, aboard):
                return RouteResult(cost, cost, time, NO_FUEL, min(safe_until, max(at - 1, 0)))
            cost, time = cost + leg.cost, time + leg.time + cars.reload_time[vehicle]
            place, under_way, trip_is_new, left_at[at] = depot, False, True, time
            aboard = aboard_afresh(fleet, vehicle, day[at + 1 :]) if measures else aboard
            safe_until = at + 1
            continue
        waits_at_depot = trip_is_new and not under_way  # which is not paid for
        if trip_is_new:
            trips += not (under_way and cars.counted[vehicle])
            time, trip_is_new = max(time, begin_trip(fleet, vehicle, day[at:], under_way)), False
        leg = drive(fleet, profile, place, signed(problem.start[visit]), aboard.per_length)
        arrival = time + leg.time
        begin, penalty = start_of_service(fleet.work, task, arrival)
        cost += leg.cost + fleet.travel.service_cost[profile, task] + penalty
        cost += 0.0 if waits_at_depot else (begin - arrival) * cars.waiting_price[vehicle]
        price += price_of_unhappiness(fleet, task, begin) if fleet.has_route_costs else 0.0
        place = signed(problem.end[visit])
        time = left_at[at] = begin + fleet.travel.service_time[profile, task]
        if measures:
            cost += aboard.per_length * fleet.task_terms[task]["length"]
            aboard = aboard_after(fleet, vehicle, task, aboard, leg)
            if aboard.fuel < -FUEL_SLACK and not aboard.is_unmoved:
                return RouteResult(cost, cost, time, NO_FUEL, safe_until)
            is_safe = aboard.is_unmoved or can_turn_back(fleet, vehicle, place, aboard)
            safe_until = at + 1 if is_safe else safe_until
        overtime = _overtime(fleet, vehicle, place, time, aboard)
        violation = _goods_fault(fleet, vehicle, task, under_way, trips)
        is_cut_off = arrival == np.inf or (end != depot and _is_dead_end(fleet, vehicle, place))
        violation = (
            _time_fault(is_cut_off, penalty, overtime) if violation == FEASIBLE else violation
        )
        if violation != FEASIBLE:
            return RouteResult(cost, cost, time, violation, at)
    leg = drive(fleet, profile, place, end, aboard.per_length)
    violation = _fault_going_home(fleet, vehicle, leg, aboard, len(day))
    if violation != FEASIBLE:
        at = min(safe_until, len(day) - 1) if violation == NO_FUEL else len(day) - 1
        return RouteResult(cost, cost, time, violation, at)
    return RouteResult(cost + leg.cost, cost + leg.cost + price, time + leg.time, FEASIBLE, 0)


@step
def start_of_service(work: Work, task: int, arrival: float) -> tuple[float, float]:
    """When service begins, and the price of its being early or late; infinite if too late."""
    begin = max(arrival, work.not_before[task])
    if begin < work.opens[task]:
        if work.early_price[task] == np.inf:
            return work.opens[task], 0.0
        return begin, (work.opens[task] - begin) * work.early_price[task]
    if begin > work.closes[task] + TIME_SLACK:
        if begin > work.not_after[task] + TIME_SLACK:
            return begin, np.inf
        return begin, (begin - work.closes[task]) * work.late_price[task]
    return begin, 0.0


@step
def price_of_unhappiness(fleet: RouteData, task: int, begin: float) -> float:
    """By the Z-shaped curve of Lu and Wang, equation 15."""
    terms = fleet.task_terms[task]
    if begin <= terms["happy_until"]:
        return 0.0
    if begin >= terms["unhappy_from"]:
        return float(terms["unhappy_price"])
    gone = (begin - terms["happy_until"]) / (terms["unhappy_from"] - terms["happy_until"])
    return float(terms["unhappy_price"] * (2 * gone**2 if gone < 0.5 else 1 - 2 * (1 - gone) ** 2))


@step
def _goods_fault(fleet: RouteData, vehicle: int, task: int, under_way: bool, trips: int) -> int:
    if trips > fleet.vehicles.trips_left[vehicle]:
        return NO_TRIPS
    if not may_carry(fleet, vehicle, task):
        return NO_GOODS
    return FEASIBLE if handle_goods(fleet, vehicle, task, under_way) else OVERLOAD


@step
def _overtime(fleet: RouteData, vehicle: int, place: int, time: float, aboard: Aboard) -> float:
    """If it went home from here."""
    cars = fleet.vehicles
    if cars.shift_end[vehicle] == np.inf:
        return 0.0
    way_home = drive(fleet, cars.profile[vehicle], place, cars.end[vehicle], aboard.per_length).time
    return float(time + (way_home if way_home < np.inf else 0.0) - cars.shift_end[vehicle])


@step
def _is_dead_end(fleet: RouteData, vehicle: int, place: int) -> bool:
    """A trip goes only where it could come back from, even if it need not."""
    way_back = fleet.travel.cost[
        fleet.vehicles.profile[vehicle], place, fleet.vehicles.depot[vehicle]
    ]
    return bool(way_back == np.inf and not fleet.has_gaps)


@step
def _time_fault(is_cut_off: bool, penalty: float, overtime: float) -> int:
    if is_cut_off:
        return NO_ROAD
    if penalty == np.inf:
        return TOO_LATE
    return SHIFT_OVER if overtime > TIME_SLACK else FEASIBLE


@step
def _fault_going_home(fleet: RouteData, vehicle: int, leg: Leg, aboard: Aboard, length: int) -> int:
    if leg.cost == np.inf:
        return NO_ROAD if length else STRANDED
    if has_fuel_for_home(fleet, vehicle, leg, aboard):
        return FEASIBLE
    return STRANDED if aboard.is_unmoved or not length else NO_FUEL
