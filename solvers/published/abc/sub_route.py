"""The sub-route plan operator (Nagy et al., section 5), which rearranges part of one route."""

from typing import NamedTuple

import numpy as np

from byway.solvers.common.rng import Rng, below, uniform
from byway.solvers.published.giant_tour.moves import (
    Exchange,
    Segment,
    cheaper,
    exchange,
    no_move,
    reversal,
)
from byway.solvers.published.giant_tour.tour import Tour, route_span
from byway.solvers.routes.packed import PackedInstance, leg_cost
from byway.support.jit import large_step, step


class SubRouteParams(NamedTuple):
    """The parameters of the sub-route plan operator, with the paper's symbols."""

    reconnection: float  # p_rc
    perturbation: float  # p_cp
    linearity: float  # p_l
    shortest: int  # l_min
    neighbours: int  # n_max


@large_step
def sub_route_plan(
    packed: PackedInstance, tour: Tour, params: SubRouteParams, rng: Rng
) -> Exchange:
    """Algorithm 6."""
    first, stop = route_span(tour, below(rng, len(tour.depot_pos) - 1))
    if stop - first < params.shortest:
        return no_move(0.0)
    longest = max(params.shortest, int(np.sqrt(stop - first)))
    length = params.shortest + below(rng, longest - params.shortest + 1)
    start = first + below(rng, stop - first - length + 1)
    part = Segment(start, start + length, False)
    if uniform(rng) <= params.reconnection:
        return greedy_reconnection(packed, tour, part)
    if uniform(rng) <= params.perturbation:
        return distortion(packed, tour, part, params.linearity, rng)
    return rotation(packed, tour, part, params.neighbours, rng)


@step
def greedy_reconnection(packed: PackedInstance, tour: Tour, part: Segment) -> Exchange:
    """Algorithm 7: put the sub-route wherever in its route it costs least."""
    first, stop = route_span(tour, tour.route[part.first])
    best = no_move(0.0)
    for cut in range(first, stop + 1):
        if not part.first <= cut <= part.stop:
            best = cheaper(best, exchange(packed, tour, part, Segment(cut, cut, False), 0.0))
    return best


@step
def distortion(
    packed: PackedInstance, tour: Tour, part: Segment, linearity: float, rng: Rng
) -> Exchange:
    """Algorithm 8: rebuild the sub-route last task first, but now and then with a random one."""
    # The tasks still to be placed follow those placed, in reverse, so the next is the last.
    rebuilt = tour.scratch
    for pos in range(part.first, part.stop):
        rebuilt[pos] = tour.visits[part.first + part.stop - 1 - pos]
    cost, last = 0.0, tour.visits[part.first - 1]
    for pos in range(part.first, part.stop):
        if uniform(rng) <= linearity:
            for earlier in range(pos + below(rng, part.stop - pos), pos, -1):
                rebuilt[earlier], rebuilt[earlier - 1] = rebuilt[earlier - 1], rebuilt[earlier]
        if leg_cost(packed, last, rebuilt[pos] ^ 1) < leg_cost(packed, last, rebuilt[pos]):
            rebuilt[pos] ^= 1
        cost, last = cost + leg_cost(packed, last, rebuilt[pos]), rebuilt[pos]
    cost += leg_cost(packed, last, tour.visits[part.stop])
    delta = cost - (tour.cum_cost[part.stop] - tour.cum_cost[part.first - 1])
    return Exchange(delta, part, Segment(part.stop, part.stop, False), True)


@step
def rotation(
    packed: PackedInstance, tour: Tour, part: Segment, neighbours: int, rng: Rng
) -> Exchange:
    """Algorithm 9: reverse a segment, so that an end of the sub-route meets a neighbour."""
    best = no_move(0.0)
    for pos in (part.first, part.stop - 1):
        other = _neighbour(packed, tour, pos, below(rng, neighbours))
        first, stop = (pos + 1, other + 1) if pos < other else (other, pos)
        best = cheaper(best, reversal(packed, tour, first, stop))
    return best


@step
def _neighbour(packed: PackedInstance, tour: Tour, pos: int, rank: int) -> int:
    """Return the position of the route's `rank`-th nearest task to `pos`, measured by table 1."""
    first, stop = route_span(tour, tour.route[pos])
    found = (-1.0, pos)
    for _ in range(min(rank + 1, stop - first - 1)):
        nearest = (np.inf, pos)
        for other in range(first, stop):
            visit, flipped = tour.visits[pos], tour.visits[other] ^ 1
            one, two = (flipped, visit) if other < pos else (visit, flipped)
            distance = leg_cost(packed, one, two)
            if other != pos and found < (distance, other) < nearest:
                nearest = (distance, other)
        found = nearest
    return found[1]
