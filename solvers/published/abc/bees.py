"""The local searches of CARP-ABC's employed and onlooker bees (Nagy et al., section 4)."""

import numpy as np

from byway.solvers.common.rng import Rng, below
from byway.solvers.published.abc.sub_route import SubRoute, sub_route_plan
from byway.solvers.published.giant_tour.moves import (
    FORBIDDEN,
    Exchange,
    cheaper,
    insertion,
    make,
    no_move,
    reversal,
    swap,
    two_opt,
)
from byway.solvers.published.giant_tour.tour import Tour, open_tour, route_span, tidied
from byway.solvers.routes.packed import PackedInstance
from byway.support.arrays import Indices, Ints
from byway.support.jit import kernel, large_step, step

OPERATOR_COUNT = 5
INVERSION, INSERTION, SWAP, TWO_OPT, SUB_ROUTE_PLAN = range(OPERATOR_COUNT)
ROUNDING = 1e-12


@kernel
def employ(
    problem: PackedInstance,
    visits: Indices,
    operators: Ints,
    patience: int,
    settings: SubRoute,
    chance: Rng,
    successes: Ints,
) -> Indices:
    """Algorithm 3, lines 3-15: the best of many single moves from one solution.

    `successes` counts, in place, how often each operator beat the best so far.
    """
    tour = open_tour(problem, visits)
    best, cheapest, age = visits, tour.driven[-1] * -ROUNDING, 0
    while age < patience:
        age, to_beat = age + 1, cheapest + tour.driven[-1] * -ROUNDING
        for operator in operators:
            move = random_move(problem, tour, operator, settings, chance)
            successes[operator] += move.added < to_beat
            if move.added < min(to_beat, cheapest):
                best, cheapest, age = _after(problem, tour, move), move.added, 0
    return tidied(problem, best)


@kernel
def look_around(
    problem: PackedInstance, visits: Indices, patience: int, settings: SubRoute, chance: Rng
) -> Indices:
    """Algorithm 4, lines 7-21: keep taking the best of five random moves, even if it is worse."""
    tour = open_tour(problem, visits)
    best, cheapest, age = visits, tour.driven[-1], 0
    while age < patience:
        move = no_move(np.inf)
        for operator in range(OPERATOR_COUNT):
            move = cheaper(move, random_move(problem, tour, operator, settings, chance))
        make(problem, tour, move)
        age += 1
        if tour.driven[-1] < cheapest * (1 - ROUNDING):
            best, cheapest, age = tour.visits.copy(), tour.driven[-1], 0
    return tidied(problem, best)


@large_step
def random_move(
    problem: PackedInstance, tour: Tour, operator: int, settings: SubRoute, chance: Rng
) -> Exchange:
    """An operator applied at random. Where that would overload a route, nothing changes."""
    task = below(chance, problem.tasks)
    other = (task + 1 + below(chance, problem.tasks - 1)) % problem.tasks
    at, other_at = tour.position[task], tour.position[other]
    if operator == SUB_ROUTE_PLAN:
        move = sub_route_plan(problem, tour, settings, chance)
    elif operator == TWO_OPT:
        move = two_opt(
            problem, tour, _random_gap(tour, chance), _random_gap(tour, chance), FORBIDDEN
        )
    elif operator == INVERSION or task == other:
        move = reversal(problem, tour, at, at + 1)
    elif operator == INSERTION:
        move = insertion(problem, tour, at, 1, other_at, FORBIDDEN)
    else:
        move = swap(problem, tour, at, other_at, FORBIDDEN)
    return move if move.added < np.inf else no_move(0.0)


@step
def _random_gap(tour: Tour, chance: Rng) -> int:
    first, stop = route_span(tour, below(chance, len(tour.depot_call) - 1))
    return first + below(chance, stop - first + 1)


@kernel
def _after(problem: PackedInstance, tour: Tour, move: Exchange) -> Indices:
    """The ways that a move would lead to; the tour itself is left alone."""
    copy = open_tour(problem, tour.visits)
    for at in range(move.early.first, move.early.stop):
        copy.spare[at] = tour.spare[at]
    make(problem, copy, move)
    return copy.visits
