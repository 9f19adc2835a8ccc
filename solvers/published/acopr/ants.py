"""ACOPR's ants, and its path relinking."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway.solvers.common.rng import Rng, uniform
from byway.solvers.published.giant_tour.tour import compacted, measure_tour
from byway.solvers.routes.packed import PackedInstance, task_of
from byway.solvers.routes.visits import position_of
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, step


class Trails(NamedTuple):
    """The pheromone and the heuristic values that guide the ants."""

    pheromone: NDArray[np.float32]  # (visits, visits)
    attraction: Floats  # (places, places): (1 / distance) to the power beta
    initial: float
    decay: float
    greed: float  # the chance of taking the best task, and not drawing one


@kernel
def construct_tour(packed: PackedInstance, trails: Trails, rng: Rng) -> Indices:
    """Return one ant's tour. The pheromone on its legs decays in place."""
    depot = 2 * packed.tasks
    visits = np.full(2 * packed.tasks + 1, depot, np.uint32)
    unserved, scores = np.arange(packed.tasks), np.empty(2 * packed.tasks)
    size, left, load = 1, packed.tasks, 0.0
    while left:
        slot, visit = _choose(packed, trails, visits[size - 1], unserved[:left], scores, rng)
        load += packed.demand[task_of(visit)]
        if load > packed.capacity:
            visit, load = depot, 0.0
        else:
            left -= 1
            unserved[slot] = unserved[left]
        visits[size] = visit
        size += 1
    for pos in range(size):
        leg = visits[pos], visits[pos + 1]
        trails.pheromone[leg] += trails.decay * (trails.initial - trails.pheromone[leg])
    return visits[: size + 1]


@step
def _choose(
    packed: PackedInstance, trails: Trails, last: int, tasks: Ints, scores: Floats, rng: Rng
) -> tuple[int, int]:
    """Return the index in `tasks` and the visit that comes next."""
    total, chosen = 0.0, 0
    for option in range(2 * len(tasks)):
        visit = 2 * tasks[option >> 1] + (option & 1)
        attraction = trails.attraction[packed.end[last], packed.start[visit]]
        scores[option] = trails.pheromone[last, visit] * attraction
        total += scores[option]
        if scores[option] > scores[chosen]:
            chosen = option
    if uniform(rng) >= trails.greed:
        chosen, mark = 0, uniform(rng) * total - scores[0]
        while mark > 0 and chosen < 2 * len(tasks) - 1:
            chosen += 1
            mark -= scores[chosen]
    return chosen >> 1, 2 * tasks[chosen >> 1] + (chosen & 1)


@kernel
def relink(packed: PackedInstance, source: Indices, target: Indices) -> Indices:
    """Return the cheapest feasible tour on a path of swaps between two tours of equal length."""
    visits = source.copy()
    best, least = target, measure_tour(packed, target)[0]
    for pos in range(len(visits)):
        if visits[pos] == target[pos]:
            continue
        other = pos + position_of(visits[pos:], task_of(target[pos]))
        visits[other], visits[pos] = visits[pos], target[pos]
        cost, excess = measure_tour(packed, visits)
        # A swap can carry a task past the last depot visit, which is no tour at all.
        if cost < least and excess == 0 and task_of(visits[-1]) == packed.tasks:
            best, least = visits.copy(), cost
    return compacted(packed, best)
