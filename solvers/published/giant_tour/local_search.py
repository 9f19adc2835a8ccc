"""Local search by sweeps: each task in turn tries every operator with each of its neighbours."""

import numpy as np

from byway.solvers.common.rng import Rng, below, shuffle
from byway.solvers.published.giant_tour.moves import (
    Exchange,
    insertion,
    make,
    reversal,
    swap,
    two_opt,
)
from byway.solvers.published.giant_tour.tour import Tour, measure_tour
from byway.solvers.routes.packed import PackedInstance, is_depot
from byway.support.arrays import Indices
from byway.support.jit import kernel, step

MOVE_KINDS = 6
ROUNDING = 1e-12


@kernel
def sweep(
    problem: PackedInstance,
    tour: Tour,
    neighbours: Indices,
    ceiling: float,
    penalty: float,
    chance: Rng,
) -> tuple[int, float, float]:
    """Give each task, in place, the first move that improves or keeps the cost under `ceiling`.

    Returns the number of moves made, the cost and the overload.
    """
    tasks = np.arange(problem.tasks)
    shuffle(chance, tasks)
    service_cost, moves = problem.service_cost.sum(), 0
    for task in tasks:
        cost = service_cost + tour.driven[-1]
        allowed = max(ceiling - cost, -ROUNDING * cost - 1e-9)
        moves += _move_task(problem, tour, neighbours[task], allowed, penalty, chance)
    cost, excess = measure_tour(problem, tour.visits)
    return moves, cost, excess


@step
def _move_task(
    problem: PackedInstance, tour: Tour, near: Indices, allowed: float, penalty: float, chance: Rng
) -> bool:
    """`near` begins with the task itself, which stands for its own inversion."""
    at = tour.position[near[0]]
    # A random start, or a search that accepts worse moves would keep making the same ones.
    first_neighbour, first_kind = below(chance, len(near)), below(chance, MOVE_KINDS)
    for turn in range(len(near)):
        other_at = tour.position[near[(first_neighbour + turn) % len(near)]]
        for kind in range(1 if other_at == at else MOVE_KINDS):
            move = _move(problem, tour, (first_kind + kind) % MOVE_KINDS, at, other_at, penalty)
            if move.added <= allowed:
                make(problem, tour, move)
                return True
    return False


@step
def _move(
    problem: PackedInstance, tour: Tour, kind: int, at: int, other_at: int, penalty: float
) -> Exchange:
    if other_at == at:
        return reversal(problem, tour, at, at + 1)
    if kind < 2:
        pair = kind == 1 and not is_depot(problem, tour.visits[at + 1])
        return insertion(problem, tour, at, 1 + pair, other_at, penalty)
    if kind == 2:
        return swap(problem, tour, at, other_at, penalty)
    # Cut after both tasks, after one and before the other, or before both.
    return two_opt(problem, tour, at + (kind < 5), other_at + (kind == 3), penalty)
