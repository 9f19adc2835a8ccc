"""The time of setting out that makes a route shortest.

The time of getting home is piecewise linear in the time of setting out, so the best is at the end
of a piece. The pieces are followed in order. Breaks and calls at facilities are left out, so the
evaluator has to confirm the result.
"""

from typing import NamedTuple

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData, leg_between
from byway.solvers.routes.legs import next_road
from byway.solvers.routes.packed import is_depot, signed, task_of
from byway.solvers.rules.rule import Record
from byway.solvers.rules.speeds import AT_KNOT, passage
from byway.support.arrays import Indices
from byway.support.jit import large_step, step

MOST_PIECES = 5000
LEVEL = 1e-9  # a slope below which a time no longer depends on the departure
SHORTER = 1e-6  # by which a later departure must shorten the day


class Piece(NamedTuple):
    """A time along a route, and how it changes if the vehicle sets out later."""

    time: float
    slope: float
    reach: float  # how much later it can set out with this slope, and in time
    step: float  # how much later it must set out to be on the next piece
    is_late: bool


@large_step
def best_departure(data: RouteData, number: int, route: Indices) -> float:
    """Return the earliest of the departures that give the shortest day with no window missed."""
    vehicle = data.vehicles[number]
    best = departure = vehicle.free_at
    shortest = np.inf
    for _ in range(MOST_PIECES):
        home = _follow(data, vehicle, route, departure)
        if home.is_late:
            break
        later = max(home.reach, 0.0) if home.slope < 1 - LEVEL and home.reach < np.inf else 0.0
        duration = home.time - departure + (home.slope - 1) * later
        if duration < shortest - SHORTER:
            best, shortest = departure + later, duration
        departure += max(home.step, AT_KNOT)
        if departure == np.inf:
            break
    return float(best)


@step
def _follow(data: RouteData, vehicle: Record, route: Indices, departure: float) -> Piece:
    piece, place = Piece(departure, 1.0, np.inf, np.inf, departure < 0), signed(vehicle.depot)
    for pos in range(len(route) + 1):
        is_home = pos == len(route)
        is_call = not is_home and is_depot(data.problem, route[pos])
        if is_call and vehicle.has_facilities:
            continue
        target = vehicle.end if is_home else vehicle.depot
        if not (is_home or is_call):
            target = signed(data.problem.start[route[pos]])
        piece, place = _after_leg(data, vehicle, piece, place, target), target
        if is_home:
            piece = _not_after(piece, vehicle.shift_end)
        elif is_call:
            piece = _after(data, piece, signed(NO_INDEX), vehicle.reload_time)
        else:
            task = task_of(route[pos])
            record, time = data.tasks[task], data.travel.service_time[vehicle.profile, task]
            piece = _not_before(piece, max(record.opens, record.not_before))
            piece = _after(data, _not_after(piece, record.closes), record.speed_curve, time)
            place = signed(data.problem.end[route[pos]])
        if piece.is_late:
            break
    return piece


@step
def _after_leg(data: RouteData, vehicle: Record, piece: Piece, start: int, end: int) -> Piece:
    time = leg_between(data, vehicle, start, end).time
    if not (vehicle.has_speeds and 0 < time < np.inf):
        return _after(data, piece, signed(NO_INDEX), time)
    count = vertex = signed(0)
    while True:
        vertex, curve, time = next_road(data, vehicle, start, end, count, vertex)
        if curve == NO_INDEX:
            return piece
        piece, count = _after(data, piece, curve, time), count + 1


@step
def _after(data: RouteData, piece: Piece, curve: int, free_flow: float) -> Piece:
    time, slope, slack = passage(data.speeds, curve, piece.time, free_flow)
    _, before, reach, step, is_late = _within(piece, slack)
    return Piece(piece.time + time, before * slope, reach, step, is_late or time == np.inf)


@step
def _not_before(piece: Piece, opens: float) -> Piece:
    if piece.time >= opens:
        return piece
    _, _, reach, step, is_late = _within(piece, opens - piece.time)
    return Piece(opens, 0.0, reach, step, is_late)


@step
def _not_after(piece: Piece, closes: float) -> Piece:
    time, slope, reach, step, is_late = _within(piece, closes - piece.time)
    return Piece(time, slope, reach, step, is_late or time > closes + AT_KNOT)


@step
def _within(piece: Piece, slack: float) -> Piece:
    """Return a piece that ends once its time has become later by `slack`."""
    time, slope, reach, step, is_late = piece
    if slope < LEVEL:
        return piece
    beyond = (slack + 2 * AT_KNOT) / slope
    return Piece(time, slope, min(reach, slack / slope), min(step, beyond), is_late)
