"""Speeds by the time of day: how long a road takes, by when it is entered.

Ichoua, Gendreau and Potvin, "Vehicle Dispatching with Time-Dependent Travel Times". A change of
speed takes effect part-way along a road, so leaving later never arrives earlier.
"""

from math import inf
from typing import NamedTuple

from byway.solvers.details import BY_ENTRY, FIRST_KNOT, LAST_KNOT, NO_INDEX
from byway.solvers.rules.rule import Record, Rule
from byway.support.jit import shared_step

RULE = Rule(
    features=("speeds",),
    vehicle={"has_speeds": False},
    task={"speed_curve": NO_INDEX},  # of the road that is served
)
AT, FACTOR = range(2)
AT_KNOT = 1e-6  # a road entered so soon after a jump in its time is entered before the jump


class Passage(NamedTuple):
    """The time that a road takes, and how its end moves if it is entered later."""

    time: float
    slope: float  # of the end against the start
    slack: float  # by how much the start can be later with that slope


@shared_step
def passage(speeds: Record, curve: int, start: float, free_flow: float) -> Passage:
    """Return the passage of a road that takes `free_flow` at a factor of 1."""
    if curve == NO_INDEX or not (0 < free_flow < inf and start < inf):
        return Passage(free_flow, 1.0, inf)
    first, last = speeds.curves[curve, FIRST_KNOT], speeds.curves[curve, LAST_KNOT]
    if speeds.curves[curve, BY_ENTRY]:
        knot = _knot_before(speeds.knots, first, last, start - AT_KNOT)
        return _by_entry(speeds.knots, knot, last, start, free_flow)
    knot = _knot_before(speeds.knots, first, last, start)
    return _by_speed(speeds.knots, knot, last, start, free_flow)


@shared_step
def _knot_before(knots: Record, first: int, last: int, time: float) -> int:
    """Return the last knot that is at or before a time, or else the first."""
    while first < last:
        middle = (first + last + 1) // 2
        if knots[middle, AT] <= time:
            first = middle
        else:
            last = middle - 1
    return first


@shared_step
def _by_speed(knots: Record, knot: int, last: int, start: float, free_flow: float) -> Passage:
    first_factor, slack = knots[knot, FACTOR], _end_of(knots, knot, last) - start
    spent, left = 0.0, free_flow
    while left > (_end_of(knots, knot, last) - start - spent) * knots[knot, FACTOR]:
        left -= (knots[knot + 1, AT] - start - spent) * knots[knot, FACTOR]
        spent, knot = knots[knot + 1, AT] - start, knot + 1
    time, slope = spent + left / knots[knot, FACTOR], first_factor / knots[knot, FACTOR]
    slack = min(slack, (_end_of(knots, knot, last) - start - time) / slope)
    return Passage(float(time), float(slope), float(slack))


@shared_step
def _by_entry(knots: Record, knot: int, last: int, start: float, free_flow: float) -> Passage:
    since, until, factor = knots[knot, AT], _end_of(knots, knot, last), knots[knot, FACTOR]
    rise = (knots[knot + 1, FACTOR] - factor) / (until - since) if since < until < inf else 0.0
    time = free_flow * (factor + rise * (min(start, until) - since))
    return Passage(float(time), float(max(0.0, 1 + free_flow * rise)), float(until - start))


@shared_step
def _end_of(knots: Record, knot: int, last: int) -> float:
    return float(knots[knot + 1, AT]) if knot < last else inf
