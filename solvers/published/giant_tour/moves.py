"""The small move operators, at given positions (Nagy et al., sections 3.4.1 to 3.4.4).

Each is one and the same thing underneath: two stretches of the tour change places, and either may
be reversed or empty.
"""

from typing import NamedTuple

import numpy as np

from byway.solvers.published.giant_tour.tour import Tour, add_up, route_load, route_span
from byway.solvers.routes.packed import PackedInstance, link, overload
from byway.support.jit import large_step, step

FORBIDDEN = np.inf  # as a penalty: no move may add to the overload


class Stretch(NamedTuple):
    """Positions from `first` up to `stop`, within one route."""

    first: int
    stop: int
    reverse: bool


class Exchange(NamedTuple):
    added: float  # to the cost, with the penalty for any change in overload
    early: Stretch
    late: Stretch
    from_spare: bool  # instead of an exchange, `early` is overwritten from `tour.spare`


@step
def no_move(added: float) -> Exchange:
    return Exchange(added, Stretch(1, 1, False), Stretch(1, 1, False), False)


@step
def cheaper(one: Exchange, other: Exchange) -> Exchange:
    return other if other.added < one.added else one


@step
def reversal(problem: PackedInstance, tour: Tour, first: int, stop: int) -> Exchange:
    """Reverse part of a route. For one task, that is the inversion operator."""
    return exchange(problem, tour, Stretch(first, stop, True), Stretch(stop, stop, False), 0.0)


@step
def insertion(
    problem: PackedInstance, tour: Tour, at: int, count: int, beside: int, penalty: float
) -> Exchange:
    """Move `count` tasks to just before or after another, either way round."""
    best = no_move(np.inf)
    for gap in range(beside, beside + 2):
        if not at <= gap <= at + count:
            for turn in range(2):
                moved, hole = Stretch(at, at + count, turn == 1), Stretch(gap, gap, False)
                best = cheaper(best, exchange(problem, tour, moved, hole, penalty))
    return best


@step
def swap(problem: PackedInstance, tour: Tour, at: int, other_at: int, penalty: float) -> Exchange:
    """Two tasks change places, in the best of their four pairs of directions."""
    best = no_move(np.inf)
    for turns in range(4):
        one, other = Stretch(at, at + 1, turns > 1), Stretch(other_at, other_at + 1, turns % 2 == 1)
        best = cheaper(best, exchange(problem, tour, one, other, penalty))
    return best


@step
def two_opt(
    problem: PackedInstance, tour: Tour, gap: int, other_gap: int, penalty: float
) -> Exchange:
    """Cut before two positions. In one route, reverse what lies between; in two, reconnect them."""
    route, other = tour.route[gap - 1], tour.route[other_gap - 1]
    if route == other:
        return reversal(problem, tour, min(gap, other_gap), max(gap, other_gap))
    stop = route_span(tour, route)[1]
    other_first, other_stop = route_span(tour, other)
    tail, other_tail = Stretch(gap, stop, False), Stretch(other_gap, other_stop, False)
    back, other_head = Stretch(gap, stop, True), Stretch(other_first, other_gap, True)
    return cheaper(
        exchange(problem, tour, tail, other_tail, penalty),
        exchange(problem, tour, back, other_head, penalty),
    )


@large_step
def exchange(
    problem: PackedInstance, tour: Tour, one: Stretch, other: Stretch, penalty: float
) -> Exchange:
    """The move by which two stretches that do not overlap change places."""
    early, late = (one, other) if one.stop <= other.first else (other, one)
    excess = _added_overload(problem, tour, early, late)
    if penalty == FORBIDDEN and excess > 0:
        return no_move(np.inf)
    cost, last = _drive_through(problem, tour, tour.visits[early.first - 1], late)
    more, last = _drive_through(problem, tour, last, Stretch(early.stop, late.first, False))
    cost += more
    more, last = _drive_through(problem, tour, last, early)
    cost += more + link(problem, last, tour.visits[late.stop])
    added = cost - (tour.driven[late.stop] - tour.driven[early.first - 1])
    return Exchange(added + (0.0 if penalty == FORBIDDEN else penalty * excess), early, late, False)


@step
def _drive_through(
    problem: PackedInstance, tour: Tour, last: int, part: Stretch
) -> tuple[float, int]:
    """The cost from the way `last` to the far end of a stretch, and the way that is last then."""
    if part.first == part.stop:
        return 0.0, int(last)
    head, tail = int(tour.visits[part.first]), int(tour.visits[part.stop - 1])
    if part.reverse:
        inside = tour.driven_back[part.stop - 1] - tour.driven_back[part.first]
        return link(problem, last, tail ^ 1) + inside, head ^ 1
    return link(problem, last, head) + tour.driven[part.stop - 1] - tour.driven[part.first], tail


@step
def _added_overload(problem: PackedInstance, tour: Tour, early: Stretch, late: Stretch) -> float:
    route, other = tour.route[early.first - 1], tour.route[late.first - 1]
    if route == other:
        return 0.0
    shift = tour.carried[late.stop - 1] - tour.carried[late.first - 1]
    shift -= tour.carried[early.stop - 1] - tour.carried[early.first - 1]
    load, other_load = route_load(tour, route), route_load(tour, other)
    before = overload(problem, load) + overload(problem, other_load)
    return overload(problem, load + shift) + overload(problem, other_load - shift) - before


@large_step
def make(problem: PackedInstance, tour: Tour, move: Exchange) -> None:
    """Carry a move out, in place."""
    early, late = move.early, move.late
    if not move.from_spare:
        written = early.first
        for part in (late, Stretch(early.stop, late.first, False), early):
            for offset in range(part.stop - part.first):
                at = part.stop - 1 - offset if part.reverse else part.first + offset
                tour.spare[written] = tour.visits[at] ^ part.reverse
                written += 1
    for at in range(early.first, late.stop):
        tour.visits[at] = tour.spare[at]
    if early.first < late.stop:
        add_up(problem, tour, early.first)
