"""The small move operators, at given positions (Nagy et al., sections 3.4.1 to 3.4.4).

Each is an exchange of two segments of the tour, either of which may be reversed or empty.
"""

from typing import NamedTuple

import numpy as np

from byway.solvers.published.giant_tour.tour import Tour, route_load, route_span, update_totals
from byway.solvers.routes.packed import PackedInstance, leg_cost, overload
from byway.solvers.routes.visits import copy_visits
from byway.support.jit import large_step, step

FORBIDDEN = np.inf  # as a penalty: no move may add to the overload


class Segment(NamedTuple):
    """The positions from `first` up to `stop`, within one route."""

    first: int
    stop: int
    reverse: bool


class Exchange(NamedTuple):
    """A move in which two segments change places, and the change in cost."""

    delta: float  # with the penalty for any change in overload
    early: Segment
    late: Segment
    from_scratch: bool  # instead of an exchange, `early` is overwritten from `tour.scratch`


@step
def no_move(delta: float) -> Exchange:
    return Exchange(delta, Segment(1, 1, False), Segment(1, 1, False), False)


@step
def cheaper(one: Exchange, other: Exchange) -> Exchange:
    return other if other.delta < one.delta else one


@step
def reversal(packed: PackedInstance, tour: Tour, first: int, stop: int) -> Exchange:
    """Return the move that reverses part of a route. For one task, that is the inversion."""
    return exchange(packed, tour, Segment(first, stop, True), Segment(stop, stop, False), 0.0)


@step
def insertion(
    packed: PackedInstance, tour: Tour, pos: int, count: int, beside: int, penalty: float
) -> Exchange:
    """Return the best move of `count` tasks to just before or after another, either way round."""
    best = no_move(np.inf)
    for cut in range(beside, beside + 2):
        if not pos <= cut <= pos + count:
            for flip in range(2):
                moved, hole = Segment(pos, pos + count, flip == 1), Segment(cut, cut, False)
                best = cheaper(best, exchange(packed, tour, moved, hole, penalty))
    return best


@step
def swap(packed: PackedInstance, tour: Tour, pos: int, other_pos: int, penalty: float) -> Exchange:
    """Return the swap of two tasks, in the best of their four pairs of directions."""
    best = no_move(np.inf)
    for flips in range(4):
        one = Segment(pos, pos + 1, flips > 1)
        other = Segment(other_pos, other_pos + 1, flips % 2 == 1)
        best = cheaper(best, exchange(packed, tour, one, other, penalty))
    return best


@step
def two_opt(
    packed: PackedInstance, tour: Tour, cut: int, other_cut: int, penalty: float
) -> Exchange:
    """Return the 2-opt, or between routes the better 2-opt*, that cuts before two positions."""
    route, other = tour.route[cut - 1], tour.route[other_cut - 1]
    if route == other:
        return reversal(packed, tour, min(cut, other_cut), max(cut, other_cut))
    stop = route_span(tour, route)[1]
    other_first, other_stop = route_span(tour, other)
    tail, other_tail = Segment(cut, stop, False), Segment(other_cut, other_stop, False)
    back, other_head = Segment(cut, stop, True), Segment(other_first, other_cut, True)
    tail_swap = exchange(packed, tour, tail, other_tail, penalty)
    return cheaper(tail_swap, exchange(packed, tour, back, other_head, penalty))


@large_step
def exchange(
    packed: PackedInstance, tour: Tour, one: Segment, other: Segment, penalty: float
) -> Exchange:
    """Return the move by which two segments that do not overlap change places."""
    early, late = (one, other) if one.stop <= other.first else (other, one)
    excess = _added_overload(packed, tour, early, late)
    if penalty == FORBIDDEN and excess > 0:
        return no_move(np.inf)
    cost, last = _segment_cost(packed, tour, tour.visits[early.first - 1], late)
    more, last = _segment_cost(packed, tour, last, Segment(early.stop, late.first, False))
    cost += more
    more, last = _segment_cost(packed, tour, last, early)
    cost += more + leg_cost(packed, last, tour.visits[late.stop])
    delta = cost - (tour.cum_cost[late.stop] - tour.cum_cost[early.first - 1])
    return Exchange(delta + (0.0 if penalty == FORBIDDEN else penalty * excess), early, late, False)


@step
def _segment_cost(
    packed: PackedInstance, tour: Tour, last: int, part: Segment
) -> tuple[float, int]:
    """Return the cost from the visit `last` through a segment, and the last visit then."""
    first, final = part.first, part.stop - 1
    if first > final:
        return 0.0, int(last)
    head, tail = int(tour.visits[first]), int(tour.visits[final])
    if part.reverse:
        inside = tour.cum_back_cost[final] - tour.cum_back_cost[first]
        return leg_cost(packed, last, tail ^ 1) + inside, head ^ 1
    return leg_cost(packed, last, head) + tour.cum_cost[final] - tour.cum_cost[first], tail


@step
def _added_overload(packed: PackedInstance, tour: Tour, early: Segment, late: Segment) -> float:
    route, other = tour.route[early.first - 1], tour.route[late.first - 1]
    if route == other:
        return 0.0
    shift = tour.cum_load[late.stop - 1] - tour.cum_load[late.first - 1]
    shift -= tour.cum_load[early.stop - 1] - tour.cum_load[early.first - 1]
    load, other_load = route_load(tour, route), route_load(tour, other)
    before = overload(packed, load) + overload(packed, other_load)
    return overload(packed, load + shift) + overload(packed, other_load - shift) - before


@large_step
def apply_move(packed: PackedInstance, tour: Tour, move: Exchange) -> None:
    """Apply a move in place."""
    early, late = move.early, move.late
    if not move.from_scratch:
        written = early.first
        for part in (late, Segment(early.stop, late.first, False), early):
            for offset in range(part.stop - part.first):
                pos = part.stop - 1 - offset if part.reverse else part.first + offset
                tour.scratch[written] = tour.visits[pos] ^ part.reverse
                written += 1
    if copy_visits(tour.scratch[early.first : late.stop], tour.visits[early.first :]):
        update_totals(packed, tour, early.first)
