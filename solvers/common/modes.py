"""The cheapest service mode for every task of a trip, by dynamic programming.

Vidal, "Node, Edge, Arc Routing and Turn Penalties: Multiple Problems, One Neighborhood Extension".
"""

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.routes.packed import PackedInstance, signed, task_of, visit_of
from byway.support.arrays import Floats, Indices
from byway.support.jit import kernel, large_step, step


def mode_scratch(packed: PackedInstance) -> Floats:
    """Return the scratch that `choose_modes` needs."""
    return np.empty((packed.tasks + 1 if packed.has_turns else 0, int(packed.modes.max())))


@large_step
def choose_modes(
    packed: PackedInstance, cost: Floats, trip: Indices, ends: tuple[int, int], least: Floats
) -> bool:
    """Give a trip between two places its cheapest modes, in place. Return whether any changed.

    The trip may end at NO_INDEX. `least` is scratch, and a tie leaves a visit as it is.
    """
    for pos in range(len(trip)):
        task = task_of(trip[pos])
        for mode in range(packed.modes[task]):
            start = signed(packed.start[visit_of(task, mode)])
            if pos:
                least[pos, mode] = _best_before(packed, cost, trip[pos - 1], least[pos - 1], start)[
                    0
                ]
            else:
                least[pos, mode] = cost[ends[0], start]
    onward, is_changed = ends[1], False
    for pos in range(len(trip) - 1, -1, -1):
        visit = _best_before(packed, cost, trip[pos], least[pos], onward)[1]
        is_changed |= packed.start[visit] != packed.start[trip[pos]]
        trip[pos], onward = visit, signed(packed.start[visit])
    return is_changed


@step
def _best_before(
    packed: PackedInstance, cost: Floats, visit: int, least: Floats, onward: int
) -> tuple[float, int]:
    """Return the least cost of getting to a place by way of a visit's task, and in which mode."""
    task, lowest, best = task_of(visit), np.inf, signed(visit)
    for mode in range(packed.modes[task]):
        other = visit_of(task, mode)
        total = least[mode] + (0.0 if onward == NO_INDEX else cost[packed.end[other], onward])
        if total < lowest or (total == lowest and other == visit):
            lowest, best = total, other
    return lowest, best


@kernel
def with_cheapest_modes(
    packed: PackedInstance, cost: Floats, trip: Indices, ends: tuple[int, int]
) -> Indices:
    """Return a copy of a trip, with every task in its cheapest mode."""
    best = trip.copy()
    choose_modes(packed, cost, best, ends, np.empty((len(trip), packed.modes.max())))
    return best
