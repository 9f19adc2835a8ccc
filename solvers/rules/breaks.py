"""Breaks: those that start within a window, and a rest after so much driving.

Each is put off for as long as it can be, and any standing that is long enough counts as one. They
fall between two moves: roads, services and calls at facilities. Only a move that takes more than
the driving limit by itself has rests part-way. `windows` are rows of (opens, closes, duration),
in order.
"""

from math import ceil, inf
from typing import NamedTuple

from byway.solvers.rules.rule import Record, Rule
from byway.support.jit import shared_step

RULE = Rule(
    features=("breaks",),
    vehicle={"has_breaks": False, "rest_after": inf, "rest_time": 0.0}
    | {"stopped_at": 0.0, "driven": 0.0, "next_break": 0},  # as in `Duty`
    task={"is_driven": False},  # whether serving it counts as driving
    route={"waited": 0.0},
)
OPENS, CLOSES, DURATION = range(3)
MARGIN = 2e-7  # of time. Plans and drivers share it, so that they take the same breaks


class Duty(NamedTuple):
    """A crew's hours so far."""

    time: float  # from when it is free
    stopped_at: float  # since when it has been standing
    driven: float  # the time since its last rest
    next_break: int  # the first of `windows` that is still due
    began: float = inf  # its last move
    left_at: float = inf  # for the first move since `duty_of`
    waited: float = 0.0  # since `duty_of`, beyond what its breaks take
    delay: float = 0.0  # since `duty_of`: what the speeds of the hour have added to its moves


@shared_step
def duty_of(vehicle: Record) -> Duty:
    driven, due = float(vehicle.driven), int(vehicle.next_break)
    return Duty(float(vehicle.free_at), float(vehicle.stopped_at), driven, due, inf, inf, 0.0, 0.0)


@shared_step
def set_duty(vehicle: Record, duty: Duty) -> None:
    vehicle.stopped_at, vehicle.driven = duty.stopped_at, duty.driven
    vehicle.next_break = duty.next_break
    vehicle.waited += duty.waited


@shared_step
def not_before(duty: Duty, time: float) -> Duty:
    """Return the duty after standing until `time`."""
    _, stopped_at, driven, due, began, left_at, waited, delay = duty
    waited += max(0.0, time - duty.time)
    return Duty(max(time, duty.time), stopped_at, driven, due, began, left_at, waited, delay)


@shared_step
def delayed(duty: Duty, more: float) -> Duty:
    time, stopped_at, driven, due, began, left_at, waited, delay = duty
    return Duty(time, stopped_at, driven, due, began, left_at, waited, delay + more)


@shared_step
def driving_left(duty: Duty, vehicle: Record, windows: Record) -> float:
    """Return for how long it can surely drive on without a break."""
    closes = windows[duty.next_break][CLOSES] if duty.next_break < len(windows) else inf
    return float(min(vehicle.rest_after - duty.driven, closes - duty.time))


@shared_step
def after_move(
    duty: Duty,
    vehicle: Record,
    windows: Record,
    time: float,
    is_driven: bool,
    opens: float,
    latest_start: float,
) -> Duty:
    """Return the duty after a move of `time`, and the breaks that must come before it.

    The move cannot start until `opens`. A break that can begin during that wait is taken then,
    unless that would delay the move past `latest_start`.
    """
    begin, driving = max(duty.time, opens), time if is_driven else 0.0
    is_too_long, needed = driving > vehicle.rest_after + MARGIN, 0.0
    if duty.driven + driving > vehicle.rest_after + MARGIN and not is_too_long:
        begin, needed = max(begin, duty.stopped_at + vehicle.rest_time), vehicle.rest_time
    longest = time + _rests_within(vehicle, duty.driven, driving) * vehicle.rest_time
    due, free_at = duty.next_break, duty.stopped_at
    while due < len(windows):
        start = max(free_at, windows[due][OPENS])
        end = start + windows[due][DURATION]
        is_forced = begin + longest > windows[due][CLOSES] + MARGIN
        if not (is_forced or end <= begin + MARGIN or (start < opens and end <= latest_start)):
            break
        begin, free_at, due, needed = max(begin, end), end, due + 1, needed + end - start
    driven = 0.0 if begin - duty.stopped_at >= vehicle.rest_time - MARGIN else duty.driven
    rests = _rests_within(vehicle, driven, driving)
    driven += driving - rests * vehicle.rest_after if rests else driving
    end = begin + time + rests * vehicle.rest_time
    waited = duty.waited + max(0.0, begin - duty.time - needed)
    return Duty(end, end, driven, due, begin, min(duty.left_at, begin), waited, duty.delay)


@shared_step
def next_piece(driving_left: float, time: float, longest_road: float) -> float:
    """Return how much of a stretch of roads to take as one move, when no more is known of them.

    The break is then planned a whole road early, which is never later than the driver takes it.
    """
    if time <= driving_left + MARGIN or time <= longest_road:
        return time
    safe = driving_left - longest_road
    return min(time, safe if safe > 2 * MARGIN else longest_road + 4 * MARGIN)


@shared_step
def _rests_within(vehicle: Record, driven: float, driving: float) -> int:
    if driving <= vehicle.rest_after + MARGIN:
        return 0
    return ceil(float(driven + driving - MARGIN) / float(vehicle.rest_after)) - 1
