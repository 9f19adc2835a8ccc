"""The sub-route plan operator (Nagy et al., section 5), which rearranges part of one route."""

from typing import NamedTuple

import numpy as np

from byway.solvers.kernels.chance import Chance, below, uniform
from byway.solvers.kernels.problem import Problem, link
from byway.solvers.kernels.tours.moves import Move, Stretch, cheaper, exchange, no_move, reversal
from byway.solvers.kernels.tours.tour import Tour, route_span
from byway.support.jit import large_step, step


class SubRoute(NamedTuple):
    reconnection: float  # p_rc
    perturbation: float  # p_cp
    linearity: float  # p_l
    shortest: int  # l_min
    neighbours: int  # n_max


@large_step
def sub_route_plan(problem: Problem, tour: Tour, settings: SubRoute, chance: Chance) -> Move:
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
def greedy_reconnection(problem: Problem, tour: Tour, part: Stretch) -> Move:
    """Algorithm 7: put the sub-route wherever in its route it costs least."""
    first, stop = route_span(tour, tour.route[part.first])
    best = no_move(0.0)
    for gap in range(first, stop + 1):
        if not part.first <= gap <= part.stop:
            best = cheaper(best, exchange(problem, tour, part, Stretch(gap, gap, False), 0.0))
    return best


@step
def distortion(problem: Problem, tour: Tour, part: Stretch, mixing: float, chance: Chance) -> Move:
    """Algorithm 8: lay the sub-route down again, last task first, but now and then a random one."""
    # Tasks still to be laid lie in reverse after those laid, so the next in line is the last.
    laid = tour.spare
    for at in range(part.first, part.stop):
        laid[at] = tour.ways[part.first + part.stop - 1 - at]
    cost, last = 0.0, tour.ways[part.first - 1]
    for at in range(part.first, part.stop):
        if uniform(chance) <= mixing:
            for earlier in range(at + below(chance, part.stop - at), at, -1):
                laid[earlier], laid[earlier - 1] = laid[earlier - 1], laid[earlier]
        if link(problem, last, laid[at] ^ 1) < link(problem, last, laid[at]):
            laid[at] ^= 1
        cost, last = cost + link(problem, last, laid[at]), laid[at]
    cost += link(problem, last, tour.ways[part.stop])
    added = cost - (tour.driven[part.stop] - tour.driven[part.first - 1])
    return Move(added, part, Stretch(part.stop, part.stop, False), True)


@step
def rotation(problem: Problem, tour: Tour, part: Stretch, neighbours: int, chance: Chance) -> Move:
    """Algorithm 9: reverse a stretch, so that an end of the sub-route meets a neighbour."""
    best = no_move(0.0)
    for at in (part.first, part.stop - 1):
        other = _neighbour(problem, tour, at, below(chance, neighbours))
        first, stop = (at + 1, other + 1) if at < other else (other, at)
        best = cheaper(best, reversal(problem, tour, first, stop))
    return best


@step
def _neighbour(problem: Problem, tour: Tour, at: int, rank: int) -> int:
    """The position of the route's task that is `rank`-th nearest to `at`, measured by table 1."""
    first, stop = route_span(tour, tour.route[at])
    found = (-1.0, at)
    for _ in range(min(rank + 1, stop - first - 1)):
        nearest = (np.inf, at)
        for other in range(first, stop):
            way, turned = tour.ways[at], tour.ways[other] ^ 1
            distance = link(problem, turned, way) if other < at else link(problem, way, turned)
            if other != at and found < (distance, other) < nearest:
                nearest = (distance, other)
        found = nearest
    return found[1]
