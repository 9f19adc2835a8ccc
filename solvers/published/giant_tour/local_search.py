"""Local search by sweeps: each task in turn tries every operator with each of its neighbours."""

import numpy as np

from byway.solvers.common.rng import Rng, below, shuffle
from byway.solvers.published.giant_tour.moves import (
    Exchange,
    apply_move,
    insertion,
    reversal,
    swap,
    two_opt,
)
from byway.solvers.published.giant_tour.tour import Tour, measure_tour
from byway.solvers.routes.packed import PackedInstance, is_depot
from byway.solvers.rules.tolerances import ROUNDING
from byway.support.arrays import Indices
from byway.support.jit import kernel, step

MOVE_KINDS = 6


@kernel
def sweep(
    packed: PackedInstance, tour: Tour, nearest: Indices, ceiling: float, penalty: float, rng: Rng
) -> tuple[int, float]:
    """Give each task, in place, the first move that improves or keeps the cost under `ceiling`.

    Returns the number of moves made, and the overload.
    """
    tasks = np.arange(packed.tasks)
    shuffle(rng, tasks)
    service_cost, moves = packed.service_cost.sum(), 0
    for task in tasks:
        cost = service_cost + tour.cum_cost[-1]
        threshold = max(ceiling - cost, -ROUNDING * cost - 1e-9)
        moves += _move_task(packed, tour, nearest[task], threshold, penalty, rng)
    return moves, measure_tour(packed, tour.visits)[1]


@step
def _move_task(
    packed: PackedInstance, tour: Tour, near: Indices, threshold: float, penalty: float, rng: Rng
) -> bool:
    """Apply the first acceptable move of `near[0]`. Paired with itself, a task is inverted."""
    pos = tour.position[near[0]]
    # A random start, or a search that accepts worse moves would keep making the same ones.
    first_neighbour, first_kind = below(rng, len(near)), below(rng, MOVE_KINDS)
    for offset in range(len(near)):
        other_pos = tour.position[near[(first_neighbour + offset) % len(near)]]
        for kind in range(1 if other_pos == pos else MOVE_KINDS):
            move = _move(packed, tour, (first_kind + kind) % MOVE_KINDS, pos, other_pos, penalty)
            if move.delta <= threshold:
                apply_move(packed, tour, move)
                return True
    return False


@step
def _move(
    packed: PackedInstance, tour: Tour, kind: int, pos: int, other_pos: int, penalty: float
) -> Exchange:
    if other_pos == pos:
        return reversal(packed, tour, pos, pos + 1)
    if kind < 2:
        pair = kind == 1 and not is_depot(packed, tour.visits[pos + 1])
        return insertion(packed, tour, pos, 1 + pair, other_pos, penalty)
    if kind == 2:
        return swap(packed, tour, pos, other_pos, penalty)
    # Cut after both tasks, after one and before the other, or before both.
    return two_opt(packed, tour, pos + (kind < 5), other_pos + (kind == 3), penalty)
