"""The list of rules, and the steps that extend a route under all of them.

The evaluator, the drivers and the snapshot all judge a route by these steps. Each changes the
vehicle's record and its `cargo` in place, and returns the bits of the rules that were broken.
Legs are arguments, so a caller may take them from a matrix or from the roads.
"""

from math import inf

from byway.solvers.details import NO_INDEX
from byway.solvers.rules import (
    balance,
    breaks,
    cabins,
    capacity,
    facilities,
    flexible_start,
    fuel,
    load_rates,
    max_duration,
    max_trips,
    overlap,
    parcels,
    satisfaction,
    shift,
    speeds,
    windows,
)
from byway.solvers.rules.rule import FEASIBLE, NO_ROAD, Leg, Record, Rule, Violation
from byway.solvers.rules.tolerances import Tolerance
from byway.support.jit import shared_step

_ROUTING = Rule(
    features=("mixed_fleet", "fixed_costs", "start_and_end", "missing_roads"),
    vehicle={"profile": 0, "virtual": NO_INDEX, "depot": 0, "end": NO_INDEX, "used": False}
    | {"free_at": 0.0, "reload_time": 0.0, "fixed_cost": 0.0, "waiting_price": 0.0},
    route={
        "number": 0,
        "start": 0,  # the place where its route begins
        "has_rare_rules": False,
        "under_way": False,  # whether its load is fixed: it is on a trip that has been loaded
        "has_left": False,  # the depot, on the current trip
        "departure": 0.0,  # for the last visit
        "cost": 0.0,
        "penalty": 0.0,  # the last visit's part of the cost, for being early or late
        "price": 0.0,  # weighed in planning, but never paid
        "has_hurry_option": False,  # whether hurrying would have saved time anywhere so far
        "is_hurried": False,  # whether the route is evaluated with the hurrying that is chosen
    },
    violations={NO_ROAD: Violation("a missing road", "has no road to or from", "unreachable")},
)
RULES = (
    _ROUTING,
    balance.RULE,
    breaks.RULE,
    cabins.RULE,
    capacity.RULE,
    facilities.RULE,
    flexible_start.RULE,
    fuel.RULE,
    load_rates.RULE,
    max_duration.RULE,
    max_trips.RULE,
    overlap.RULE,
    parcels.RULE,
    satisfaction.RULE,
    shift.RULE,
    speeds.RULE,
    windows.RULE,
)


@shared_step
def extend(
    vehicle: Record,
    cargo: Record,
    task: Record,
    flows: Record,
    leg: Leg,
    service: Leg,
    tolerance: Tolerance,
) -> int:
    """Drive a leg to a task, and serve it."""
    arrival = vehicle.free_at + leg.time
    begin = windows.start_of_service(task, arrival)
    vehicle.penalty = windows.window_penalty(task, begin)
    vehicle.cost += leg.cost + service.cost + vehicle.penalty
    vehicle.departure = vehicle.free_at
    if vehicle.has_left:
        vehicle.cost += (begin - arrival) * vehicle.waiting_price
    elif begin > arrival and waits_at_depot(vehicle):
        vehicle.departure = begin - leg.time
    vehicle.free_at, vehicle.has_left = begin + service.time, True
    vehicle.named_facility = task.then_facility

    violation = windows.check_window(task, begin, tolerance) | parcels.serve(vehicle, task)
    violation |= max_trips.count_trip(vehicle) | (
        NO_ROAD if arrival + service.cost == inf else FEASIBLE
    )
    if vehicle.under_way:
        violation |= capacity.serve(cargo, flows, task.carrier == vehicle.number, tolerance)
    else:
        overload = capacity.add_to_trip(cargo, flows, tolerance)
        violation |= cabins.check_trip(vehicle, cargo, tolerance) if vehicle.cabins else overload
    if task.unhappy_price:
        lost = satisfaction.dissatisfaction(task.happy_until, task.unhappy_from, begin)
        vehicle.price += task.unhappy_price * lost
    if vehicle.has_rare_rules:
        drive(vehicle, vehicle.departure, leg)
        violation |= fuel.serve(vehicle, task, service, tolerance)
    return violation


@shared_step
def drive(vehicle: Record, departure: float, leg: Leg) -> None:
    """Use up the resources of the rare rules on a leg, or on one road of it."""
    fuel.drive(vehicle, leg)
    max_duration.drive(vehicle, departure, leg)


@shared_step
def end_trip(vehicle: Record, cargo: Record, leg: Leg, tolerance: Tolerance) -> int:
    """Drive a leg to the depot, and unload."""
    violation = FEASIBLE
    if vehicle.has_rare_rules:
        violation = fuel.check_return(vehicle, leg, tolerance)
        drive(vehicle, vehicle.free_at, leg)
        fuel.end_trip(vehicle)
    vehicle.cost += leg.cost
    vehicle.free_at = vehicle.free_at + leg.time + vehicle.reload_time
    vehicle.stopped_at += vehicle.reload_time  # which is no part of a break
    vehicle.has_left = False
    _unload(vehicle, cargo)
    return violation


@shared_step
def end_trip_at_facility(vehicle: Record, cargo: Record, facility: Record, leg: Leg) -> None:
    """Drive a leg to a facility, and unload. The leg's cost and time include the call's."""
    if vehicle.has_rare_rules:
        drive(vehicle, vehicle.free_at, leg)
        if facility.place == vehicle.depot:
            fuel.end_trip(vehicle)
    vehicle.cost += leg.cost
    vehicle.free_at += leg.time
    vehicle.has_left, vehicle.named_facility = True, 0
    _unload(vehicle, cargo)


@shared_step
def _unload(vehicle: Record, cargo: Record) -> None:
    vehicle.under_way = False
    max_trips.end_trip(vehicle)
    capacity.clear_trip(cargo)


@shared_step
def latest_return(vehicle: Record) -> float:
    """Return the time by which a vehicle has to be home, if any rule sets one."""
    return float(min(vehicle.shift_end, max_duration.latest_return(vehicle)))


@shared_step
def check_return(vehicle: Record, way_home: Leg, tolerance: Tolerance) -> int:
    """Check that going home from the last visit is in time. A missing road takes none."""
    home_at = vehicle.free_at + (way_home.time if way_home.time < inf else 0.0)
    violation = shift.check_return(vehicle, home_at, tolerance)
    return violation | max_duration.check_return(vehicle, home_at, tolerance)


@shared_step
def waits_at_depot(vehicle: Record) -> bool:
    """Return whether it waits for a trip's first window at the depot, where waiting is free."""
    return bool(vehicle.waiting_price > 0 or max_duration.delays_departure(vehicle))
