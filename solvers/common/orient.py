"""The best direction for every task of a route, by dynamic programming.

Vidal, "Node, Edge, Arc Routing and Turn Penalties: Multiple Problems, One Neighborhood Extension".
"""

import numpy as np

from byway.solvers.routes.packed import PackedInstance
from byway.support.arrays import Indices
from byway.support.jit import kernel, step


@step
def orient_route(problem: PackedInstance, visits: Indices, turns: Indices) -> float:
    """Turn `visits` in place to their cheapest directions, and return the cost of the driving.

    `turns` is scratch, at least as long as `visits`. A tie leaves a way as it is.
    """
    cost = problem.cost
    # The cheapest way through the tasks so far, with the last one kept as it is, or turned.
    kept = turned = 0.0
    kept_end = turned_end = problem.depot
    for position in range(len(visits)):
        visit = visits[position]
        start, end = problem.start[visit], problem.end[visit]
        other = np.uint32(visit ^ 1)
        other_start = problem.start[other]
        keep_keep, turn_keep = kept + cost[kept_end, start], turned + cost[turned_end, start]
        keep_turn = kept + cost[kept_end, other_start]
        turn_turn = turned + cost[turned_end, other_start]
        # Bit 0: turn the task before if this one is kept. Bit 1: the same if it is turned.
        turns[position] = (turn_keep < keep_keep) + 2 * (turn_turn < keep_turn)
        kept, turned = min(keep_keep, turn_keep), min(keep_turn, turn_turn)
        kept_end, turned_end = end, problem.end[other]
    kept += cost[kept_end, problem.depot]
    turned += cost[turned_end, problem.depot]
    turn = int(turned < kept)
    for position in range(len(visits) - 1, -1, -1):
        visits[position] ^= turn
        turn = (turns[position] >> turn) & 1
    return float(min(kept, turned))


@kernel
def oriented(problem: PackedInstance, visits: Indices) -> Indices:
    """A copy of a route, with every task in its cheapest direction."""
    best = visits.copy()
    orient_route(problem, best, np.empty_like(visits))
    return best
