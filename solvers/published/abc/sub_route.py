"""The sub-route plan operator (Nagy et al., section 5), which rearranges part of one route."""

from typing import NamedTuple

import numpy as np

from byway.solvers.common.rng import Rng, below, uniform
from byway.solvers.published.giant_tour.moves import (
    Exchange,
    Stretch,
    cheaper,
    exchange,
    no_move,
    reversal,
)
from byway.solvers.published.giant_tour.tour import Tour, route_span
from byway.solvers.routes.packed import PackedInstance, link
from byway.support.jit import large_step, step


class SubRoute(NamedTuple):
    reconnection: float  # p_rc
    perturbation: float  # p_cp
    linearity: float  # p_l
    shortest: int  # l_min
    neighbours: int  # n_max


@large_step
def sub_route_plan(
    problem: PackedInstance, tour: Tour, settings: SubRoute, chance: Rng
) -> Exchange:
    """Algorithm 6."""
    first, stop = route_span(tour, below(chance, len(tour.depot_call) - 1))
    if stop - first < settings.shortest:
        return no_move(0.0)
    longest = max(settings.shortest, int(np.sqrt(stop - first)))
    length = settings.shortest + below(chance, longest - settings.shortest + 1)
    start = first + below(chance, stop - first - length + 1)
    part = Stretch(start, start + length, False)
    if uniform(chance) <= settings.reconnection:
        return greedy_reconnection(problem, tour, part)
    if uniform(chance) <= settings.perturbation:
        return distortion(problem, tour, part, settings.linearity, chance)
    return rotation(problem, tour, part, settings.neighbours, chance)


@step
def greedy_reconnection(problem: PackedInstance, tour: Tour, part: Stretch) -> Exchange:
    """Algorithm 7: put the sub-route wherever in its route it costs least."""
    first, stop = route_span(tour, tour.route[part.first])
    best = no_move(0.0)
    for gap in range(first, stop + 1):
        if not part.first <= gap <= part.stop:
            best = cheaper(best, exchange(problem, tour, part, Stretch(gap, gap, False), 0.0))
    return best


@step
def distortion(
    problem: PackedInstance, tour: Tour, part: Stretch, mixing: float, chance: Rng
) -> Exchange:
    """Algorithm 8: lay the sub-route down again, last task first, but now and then a random one."""
    # Tasks still to be laid lie in reverse after those laid, so the next in line is the last.
    laid = tour.spare
    for at in range(part.first, part.stop):
        laid[at] = tour.visits[part.first + part.stop - 1 - at]
    cost, last = 0.0, tour.visits[part.first - 1]
    for at in range(part.first, part.stop):
        if uniform(chance) <= mixing:
            for earlier in range(at + below(chance, part.stop - at), at, -1):
                laid[earlier], laid[earlier - 1] = laid[earlier - 1], laid[earlier]
        if link(problem, last, laid[at] ^ 1) < link(problem, last, laid[at]):
            laid[at] ^= 1
        cost, last = cost + link(problem, last, laid[at]), laid[at]
    cost += link(problem, last, tour.visits[part.stop])
    added = cost - (tour.driven[part.stop] - tour.driven[part.first - 1])
    return Exchange(added, part, Stretch(part.stop, part.stop, False), True)


@step
def rotation(
    problem: PackedInstance, tour: Tour, part: Stretch, neighbours: int, chance: Rng
) -> Exchange:
    """Algorithm 9: reverse a stretch, so that an end of the sub-route meets a neighbour."""
    best = no_move(0.0)
    for at in (part.first, part.stop - 1):
        other = _neighbour(problem, tour, at, below(chance, neighbours))
        first, stop = (at + 1, other + 1) if at < other else (other, at)
        best = cheaper(best, reversal(problem, tour, first, stop))
    return best


@step
def _neighbour(problem: PackedInstance, tour: Tour, at: int, rank: int) -> int:
    """The position of the route's task that is `rank`-th nearest to `at`, measured by table 1."""
    first, stop = route_span(tour, tour.route[at])
    found = (-1.0, at)
    for _ in range(min(rank + 1, stop - first - 1)):
        nearest = (np.inf, at)
        for other in range(first, stop):
            visit, turned = tour.visits[at], tour.visits[other] ^ 1
            distance = link(problem, turned, visit) if other < at else link(problem, visit, turned)
            if other != at and found < (distance, other) < nearest:
                nearest = (distance, other)
        found = nearest
    return found[1]
