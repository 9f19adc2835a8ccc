"""The steps of a route that depend on the way there: breaks, speeds, and the choice of facility.

The evaluator and the drivers both take them. Twice a vehicle has a choice, which by default it
makes for the least cost and the shortest day. It may instead *hurry* at a task: take no break in
the wait before it that would delay it, and call at the quickest facility after it.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.routes.legs import LegSource, find_leg, next_road, next_stretch
from byway.solvers.rules import breaks, facilities, fuel, speeds, windows
from byway.solvers.rules.breaks import MARGIN, Duty
from byway.solvers.rules.extend import (
    check_return,
    end_trip_at_facility,
    extend,
    waits_at_depot,
)
from byway.solvers.rules.rule import NO_FACILITY, NO_LEG, Leg, Record
from byway.solvers.rules.tolerances import Tolerance
from byway.support.jit import large_shared_step, shared_step

HALVINGS = 48  # of the time within which a departure is sought


class Call(NamedTuple):
    """A call at a facility, with the drive there."""

    facility: int  # its position in `source.facilities`, or NO_INDEX if there is none to go to
    leg: Leg  # with the cost and the time of the call
    duty: Duty  # once it is over
    is_quickest: bool


@shared_step
def after_leg(
    source: LegSource, vehicle: Record, duty: Duty, start: int, end: int, time: float
) -> Duty:
    """Return the duty after driving a leg, with the breaks on it."""
    if vehicle.has_speeds and 0 < time < inf:
        return _after_roads(source, vehicle, duty, start, end)
    if vehicle.has_breaks and 0 < time < inf:
        return _after_leg_with_breaks(source, vehicle, duty, start, end, time)
    _, stopped_at, driven, due, began, left_at, waited, delay = duty
    return Duty(duty.time + time, stopped_at, driven, due, began, left_at, waited, delay)


@large_shared_step
def _after_roads(source: LegSource, vehicle: Record, duty: Duty, start: int, end: int) -> Duty:
    count = vertex = start - start  # 0, but not a literal, for which Numba would compile again
    while True:
        vertex, curve, time = next_road(source, vehicle, start, end, count, vertex)
        if curve == NO_INDEX:
            return duty
        duty, count = (
            _after_move(source, vehicle, duty, (curve, time), time > 0, (0.0, 0.0)),
            count + 1,
        )


@shared_step
def _after_move(
    source: LegSource,
    vehicle: Record,
    duty: Duty,
    road: tuple[int, float],
    is_driven: bool,
    window: tuple[float, float],
) -> Duty:
    """As `breaks.after_move`, for a curve and a free-flow time. A break changes when it begins."""
    due, (opens, latest) = source.breaks.windows[vehicle.number], window
    while True:
        begin = max(duty.time, opens)
        time = speeds.passage(source.speeds, road[0], begin, road[1]).time
        after = breaks.after_move(duty, vehicle, due, time, is_driven, opens, latest)
        if road[0] == NO_INDEX or not begin + MARGIN < after.began < inf:
            return breaks.delayed(after, time - road[1] if time < inf else 0.0)
        duty = breaks.not_before(duty, after.began)


@large_shared_step
def _after_leg_with_breaks(
    source: LegSource, vehicle: Record, duty: Duty, start: int, end: int, time: float
) -> Duty:
    due, done = source.breaks.windows[vehicle.number], 0.0
    while True:
        piece, left = time - done, breaks.driving_left(duty, vehicle, due)
        if piece > left + MARGIN:
            stretch, longest_road = next_stretch(source, vehicle, start, end, done)
            piece = breaks.next_piece(left, min(piece, stretch), longest_road)
        duty = breaks.after_move(duty, vehicle, due, piece, piece > 0, 0.0, 0.0)
        done += piece
        if done >= time - MARGIN:
            return duty


@shared_step
def timed_leg(source: LegSource, vehicle: Record, start: int, end: int) -> Leg:
    """Return a leg with its breaks in its time, and count those as taken."""
    leg = find_leg(source, vehicle, start, end)
    if not (vehicle.has_breaks or vehicle.has_speeds):
        return leg
    duty = after_leg(source, vehicle, breaks.duty_of(vehicle), start, end, leg.time)
    breaks.set_duty(vehicle, duty)
    cost = leg.cost + duty.delay * vehicle.waiting_price
    return Leg(cost, duty.time - vehicle.free_at, leg.length)


@shared_step
def after_service(
    duty: Duty, vehicle: Record, due: Record, task: Record, time: float, hurries: bool
) -> Duty:
    """Return the duty after serving a task, with the wait and the breaks before it."""
    opens, latest = windows.start_of_service(task, 0.0), 0.0 if hurries else task.closes
    return breaks.after_move(duty, vehicle, due, time, task.is_driven, opens, latest)


@large_shared_step
def _after_timed_service(
    source: LegSource, vehicle: Record, duty: Duty, task: Record, time: float, hurries: bool
) -> Duty:
    """As `after_service`, where `time` is that at free flow."""
    window = windows.start_of_service(task, 0.0), 0.0 if hurries else task.closes
    return _after_move(source, vehicle, duty, (task.speed_curve, time), task.is_driven, window)


@shared_step
def _just_in_time(
    source: LegSource, vehicle: Record, duty: Duty, places: tuple[int, int], time: float, due: float
) -> float:
    """Return the latest departure on a leg that arrives by `due`, as leaving at once does."""
    if not vehicle.has_speeds:
        return due - time
    early, late, guess = duty.time, due, max(duty.time, due - time)
    for turn in range(HALVINGS):
        leaving = breaks.not_before(duty, guess)
        spare = due - after_leg(source, vehicle, leaving, places[0], places[1], time).time
        if abs(spare) <= MARGIN / 100:
            return guess
        early, late = (guess, late) if spare > 0 else (early, guess)
        is_near = turn == 0 and early < guess + spare < late  # right, if no speed changes meanwhile
        guess = guess + spare if is_near else (early + late) / 2
    return early - MARGIN if early > duty.time + 10 * MARGIN else duty.time


@shared_step
def needs_no_break(vehicle: Record, due: Record, task: Record, leg: Leg, service: Leg) -> bool:
    """Return whether a visit surely comes with no break and no wait, and then count its time."""
    duty, arrival = breaks.duty_of(vehicle), vehicle.free_at + leg.time
    if vehicle.stopped_at < vehicle.free_at or windows.start_of_service(task, arrival) > arrival:
        return False
    if not leg.time + service.time <= breaks.driving_left(duty, vehicle, due):
        return False
    vehicle.driven += leg.time + service.time * task.is_driven
    vehicle.stopped_at = arrival + service.time
    return True


@large_shared_step
def timed_visit(
    source: LegSource,
    vehicle: Record,
    task: Record,
    places: tuple[int, int],
    leg: Leg,
    service: Leg,
    hurries: bool,
) -> tuple[Leg, Leg]:
    """Return a visit's leg and service with the breaks and the wait in them, ready for `extend`.

    The breaks count as taken, and a vehicle that has not left is free from its departure.
    """
    if leg.time + service.cost == inf:
        return leg, service
    start, end = places
    duty, opens = breaks.duty_of(vehicle), windows.start_of_service(task, 0.0)
    arrived = after_leg(source, vehicle, duty, start, end, leg.time)
    served = _after_timed_service(source, vehicle, arrived, task, service.time, hurries)
    if not vehicle.has_left and waits_at_depot(vehicle) and arrived.time < opens:
        # It leaves just in time, unless a break would then come later than it does now.
        leaves_at = _just_in_time(source, vehicle, duty, places, leg.time, opens)
        later = after_leg(source, vehicle, breaks.not_before(duty, leaves_at), start, end, leg.time)
        then = _after_timed_service(source, vehicle, later, task, service.time, hurries)
        if then.began <= served.began + MARGIN and then.next_break >= served.next_break:
            arrived, served = later, then
    vehicle.has_hurry_option |= served.began > opens + MARGIN > arrived.time and not hurries
    vehicle.has_hurry_option |= hurries and opens > arrived.time
    if not vehicle.has_left and (vehicle.has_breaks or waits_at_depot(vehicle)):
        vehicle.free_at = served.left_at
    breaks.set_duty(vehicle, served)
    paid = max(0.0, opens - max(arrived.time, vehicle.free_at)) * vehicle.waiting_price
    there = Leg(
        leg.cost + paid + served.delay * vehicle.waiting_price,
        served.began - vehicle.free_at,
        leg.length,
    )
    return there, Leg(service.cost, served.time - served.began, service.length)


@shared_step
def visit(
    source: LegSource,
    vehicle: Record,
    cargo: Record,
    task: Record,
    flows: Record,
    places: tuple[int, int],
    service: Leg,
    tolerance: Tolerance,
    hurries: bool,
) -> int:
    """Drive between two places and serve a task, as `extend` does, but with breaks and speeds."""
    leg = find_leg(source, vehicle, places[0], places[1])
    if vehicle.has_breaks or vehicle.has_speeds:
        due = source.breaks.windows[vehicle.number]
        if vehicle.has_speeds or not needs_no_break(vehicle, due, task, leg, service):
            leg, service = timed_visit(source, vehicle, task, places, leg, service, hurries)
    return extend(vehicle, cargo, task, flows, leg, service, tolerance)


@large_shared_step
def choose_call(
    source: LegSource, vehicle: Record, place: int, onward: int, hurries: bool, tolerance: Tolerance
) -> Call:
    """Return the cheapest call on the way from one place to another, or the quickest.

    A closed facility is chosen only if no open one will do, in the hope that it reopens.
    """
    duty = breaks.duty_of(vehicle)
    best, least, earliest = Call(NO_INDEX, NO_LEG, duty, True), (inf, inf, inf, inf), (inf, inf)
    arrives_at = inf
    for index in range(len(source.facilities)):
        facility = source.facilities[index]
        if not source.allowed[vehicle.number][index]:
            continue
        leg = find_leg(source, vehicle, place, facility.place)
        way_on = _empty_leg(source, vehicle, facility.place, onward)
        if leg.cost + way_on.cost == inf or not _has_fuel(
            source, vehicle, facility, leg, tolerance
        ):
            continue
        arrived = after_leg(source, vehicle, duty, place, facility.place, leg.time)
        served = after_call(source, vehicle, arrived, facility)
        if served.began > facility.closes + tolerance.absolute:
            continue
        cost = leg.cost + facilities.cost_of_call(vehicle, facility, arrived.time)
        cost += arrived.delay * vehicle.waiting_price
        closed, time = 1.0 if facility.is_closed else 0.0, served.time + way_on.time
        unnamed = 0.0 if facility.number == vehicle.named_facility else 1.0
        total = _rounded(cost + way_on.cost)
        rank = (
            (closed, 0.0, _rounded(time), total)
            if hurries
            else (closed, unnamed, total, _rounded(time))
        )
        earliest = (closed, time) if (closed, time) < earliest else earliest
        if rank < least:
            best = Call(index, Leg(cost, served.time - duty.time, leg.length), served, True)
            least, arrives_at = rank, time
    return Call(best.facility, best.leg, best.duty, arrives_at <= earliest[1] + MARGIN)


@shared_step
def after_call(source: LegSource, vehicle: Record, duty: Duty, facility: Record) -> Duty:
    """Return the duty after being served at a facility, with the wait and the breaks before it."""
    if vehicle.has_breaks:
        due, time = source.breaks.windows[vehicle.number], facility.service_time
        return breaks.after_move(duty, vehicle, due, time, time < 0, facility.opens, 0.0)
    began = max(duty.time, facility.opens)
    end = began + facility.service_time
    return Duty(end, end, 0.0, 0, began, began, began - duty.time, duty.delay)


@shared_step
def make_call(source: LegSource, vehicle: Record, cargo: Record, call: Call) -> int:
    """End a trip with a call, and return the facility's place."""
    facility = source.facilities[call.facility]
    end_trip_at_facility(vehicle, cargo, facility, call.leg)
    breaks.set_duty(vehicle, call.duty)
    vehicle.load_cost_rate = 0.0
    return int(facility.place)


@large_shared_step
def choose_last_call(
    source: LegSource, vehicle: Record, place: int, tolerance: Tolerance
) -> tuple[Call, int]:
    """Return the call on the way home, the cheapest unless that is too late; and the violations."""
    hurries = vehicle.number < 0  # False, but not a literal, for which Numba would compile again
    while True:
        call = choose_call(source, vehicle, place, vehicle.end, hurries, tolerance)
        if call.facility == NO_INDEX:
            return call, NO_FACILITY
        there = source.facilities[call.facility].place
        time = _empty_leg(source, vehicle, there, vehicle.end).time
        home_at = after_leg(source, vehicle, call.duty, there, vehicle.end, time).time
        violation = check_return(vehicle, Leg(0.0, home_at - vehicle.free_at, 0.0), tolerance)
        if not violation or hurries or call.is_quickest:
            return call, violation
        hurries = not hurries


@shared_step
def check_way_home(
    source: LegSource, vehicle: Record, cargo: Record, place: int, tolerance: Tolerance
) -> int:
    """Return the violations of ending the route at a place, with its last call and its breaks."""
    if facilities.needs_last_call(vehicle, cargo):
        return choose_last_call(source, vehicle, place, tolerance)[1]
    leg = find_leg(source, vehicle, place, vehicle.end)
    home_at = after_leg(source, vehicle, breaks.duty_of(vehicle), place, vehicle.end, leg.time).time
    violation = check_return(vehicle, Leg(0.0, home_at - vehicle.free_at, 0.0), tolerance)
    # It cannot count on its depot for fuel, so it must be able to get home from every task.
    return violation | (fuel.check_return(vehicle, leg, tolerance) if vehicle.has_facilities else 0)


@shared_step
def _empty_leg(source: LegSource, vehicle: Record, start: int, end: int) -> Leg:
    rate, vehicle.load_cost_rate = vehicle.load_cost_rate, 0.0
    leg = find_leg(source, vehicle, start, end)
    vehicle.load_cost_rate = rate
    return leg


@shared_step
def _has_fuel(
    source: LegSource, vehicle: Record, facility: Record, leg: Leg, tolerance: Tolerance
) -> bool:
    """Return whether the fuel lasts to a facility, and from there home unless it is the depot."""
    if vehicle.tank == inf:
        return True
    length = leg.length
    if facility.place != vehicle.depot:
        length += _empty_leg(source, vehicle, facility.place, vehicle.end).length
    return not fuel.check_return(vehicle, Leg(0.0, 0.0, length), tolerance)


@shared_step
def _rounded(figure: float) -> float:
    """Return a figure without the last digits, which depend on the order of adding it up."""
    return float(np.rint(figure * 1e7))
