"""The local searches of CARP-ABC's employed and onlooker bees (Nagy et al., section 4)."""

import numpy as np

from byway.solvers.common.rng import Rng, below
from byway.solvers.published.abc.sub_route import SubRouteParams, sub_route_plan
from byway.solvers.published.giant_tour.moves import (
    FORBIDDEN,
    Exchange,
    apply_move,
    cheaper,
    insertion,
    no_move,
    reversal,
    swap,
    two_opt,
)
from byway.solvers.published.giant_tour.tour import Tour, compacted, make_tour, route_span
from byway.solvers.routes.packed import PackedInstance
from byway.solvers.routes.visits import copy_visits
from byway.solvers.rules.tolerances import ROUNDING
from byway.support.arrays import Indices, Ints
from byway.support.jit import kernel, large_step, step

OPERATOR_COUNT = 5
INVERSION, INSERTION, SWAP, TWO_OPT, SUB_ROUTE_PLAN = range(OPERATOR_COUNT)


@kernel
def employed_search(
    packed: PackedInstance,
    visits: Indices,
    operators: Ints,
    patience: int,
    params: SubRouteParams,
    rng: Rng,
    successes: Ints,
) -> Indices:
    """Return the best of many single moves from one solution (Algorithm 3, lines 3-15).

    `successes` counts, in place, how often each operator beat the best so far.
    """
    tour = make_tour(packed, visits)
    best, best_cost, age = visits, tour.cum_cost[-1] * -ROUNDING, 0
    while age < patience:
        age, to_beat = age + 1, best_cost + tour.cum_cost[-1] * -ROUNDING
        for operator in operators:
            move = random_move(packed, tour, operator, params, rng)
            successes[operator] += move.delta < to_beat
            if move.delta < min(to_beat, best_cost):
                best, best_cost, age = _visits_after(packed, tour, move), move.delta, 0
    return compacted(packed, best)


@kernel
def onlooker_search(
    packed: PackedInstance, visits: Indices, patience: int, params: SubRouteParams, rng: Rng
) -> Indices:
    """Return the best tour on a walk by the best of five random moves (Algorithm 4, lines 7-21)."""
    tour = make_tour(packed, visits)
    best, best_cost, age = visits, tour.cum_cost[-1], 0
    while age < patience:
        move = no_move(np.inf)
        for operator in range(OPERATOR_COUNT):
            move = cheaper(move, random_move(packed, tour, operator, params, rng))
        apply_move(packed, tour, move)
        age += 1
        if tour.cum_cost[-1] < best_cost * (1 - ROUNDING):
            best, best_cost, age = tour.visits.copy(), tour.cum_cost[-1], 0
    return compacted(packed, best)


@large_step
def random_move(
    packed: PackedInstance, tour: Tour, operator: int, params: SubRouteParams, rng: Rng
) -> Exchange:
    """Return a random move by one operator, or no move if that would overload a route."""
    task = below(rng, packed.tasks)
    other = (task + 1 + below(rng, packed.tasks - 1)) % packed.tasks
    pos, other_pos = tour.position[task], tour.position[other]
    if operator == SUB_ROUTE_PLAN:
        move = sub_route_plan(packed, tour, params, rng)
    elif operator == TWO_OPT:
        move = two_opt(packed, tour, _random_cut(tour, rng), _random_cut(tour, rng), FORBIDDEN)
    elif operator == INVERSION or task == other:
        move = reversal(packed, tour, pos, pos + 1)
    elif operator == INSERTION:
        move = insertion(packed, tour, pos, 1, other_pos, FORBIDDEN)
    else:
        move = swap(packed, tour, pos, other_pos, FORBIDDEN)
    return move if move.delta < np.inf else no_move(0.0)


@step
def _random_cut(tour: Tour, rng: Rng) -> int:
    first, stop = route_span(tour, below(rng, len(tour.depot_pos) - 1))
    return first + below(rng, stop - first + 1)


@kernel
def _visits_after(packed: PackedInstance, tour: Tour, move: Exchange) -> Indices:
    """Return the visits that a move would lead to; the tour itself is left alone."""
    copy = make_tour(packed, tour.visits)
    copy_visits(tour.scratch, copy.scratch)
    apply_move(packed, copy, move)
    return copy.visits
