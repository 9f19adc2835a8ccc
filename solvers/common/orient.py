"""The best direction for every task of a route, by dynamic programming.

Vidal, "Node, Edge, Arc Routing and Turn Penalties: Multiple Problems, One Neighborhood Extension".
"""

import numpy as np

from byway.solvers.routes.packed import PackedInstance
from byway.support.arrays import Indices
from byway.support.jit import kernel, step


@step
def orient_route(packed: PackedInstance, visits: Indices, flips: Indices) -> float:
    """Give `visits` their cheapest directions, in place, and return the cost of the driving.

    `flips` is scratch, at least as long as `visits`. A tie leaves a visit as it is.
    """
    cost = packed.cost
    # The least cost of the visits so far, with the last one kept as it is, or flipped.
    kept = flipped = 0.0
    kept_end = flipped_end = packed.depot
    for position in range(len(visits)):
        visit = visits[position]
        start, end = packed.start[visit], packed.end[visit]
        other = np.uint32(visit ^ 1)
        other_start = packed.start[other]
        keep_keep, flip_keep = kept + cost[kept_end, start], flipped + cost[flipped_end, start]
        keep_flip = kept + cost[kept_end, other_start]
        flip_flip = flipped + cost[flipped_end, other_start]
        # Bit 0: flip the visit before if this one is kept. Bit 1: the same if it is flipped.
        flips[position] = (flip_keep < keep_keep) + 2 * (flip_flip < keep_flip)
        kept, flipped = min(keep_keep, flip_keep), min(keep_flip, flip_flip)
        kept_end, flipped_end = end, packed.end[other]
    kept += cost[kept_end, packed.depot]
    flipped += cost[flipped_end, packed.depot]
    flip = int(flipped < kept)
    for position in range(len(visits) - 1, -1, -1):
        visits[position] ^= flip
        flip = (flips[position] >> flip) & 1
    return float(min(kept, flipped))


@kernel
def oriented(packed: PackedInstance, visits: Indices) -> Indices:
    """Return a copy of a trip, with every task in its cheapest direction."""
    best = visits.copy()
    orient_route(packed, best, np.empty_like(visits))
    return best
