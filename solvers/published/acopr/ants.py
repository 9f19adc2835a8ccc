"""ACOPR's ants, and its path relinking."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway.solvers.common.rng import Rng, uniform
from byway.solvers.published.giant_tour.tour import measure_tour, tidied
from byway.solvers.routes.packed import PackedInstance, task_of
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, step


class Trails(NamedTuple):
    pheromone: NDArray[np.float32]  # (ways, ways)
    attraction: Floats  # (places, places): (1 / distance) to the power beta
    initial: float
    decay: float
    greed: float  # the chance of taking the best task, and not drawing one


@kernel
def walk(problem: PackedInstance, trails: Trails, chance: Rng) -> Indices:
    """One ant's tour. The pheromone on its links decays in place."""
    depot = 2 * problem.tasks
    visits = np.full(2 * problem.tasks + 1, depot, np.uint32)
    waiting, scores = np.arange(problem.tasks), np.empty(2 * problem.tasks)
    size, left, load = 1, problem.tasks, 0.0
    while left:
        slot, visit = _choose(problem, trails, visits[size - 1], waiting[:left], scores, chance)
        load += problem.demand[task_of(visit)]
        if load > problem.capacity:
            visit, load = depot, 0.0
        else:
            left -= 1
            waiting[slot] = waiting[left]
        visits[size] = visit
        size += 1
    for at in range(size):
        laid = trails.pheromone[visits[at], visits[at + 1]]
        trails.pheromone[visits[at], visits[at + 1]] = laid + trails.decay * (trails.initial - laid)
    return visits[: size + 1]


@step
def _choose(
    problem: PackedInstance, trails: Trails, last: int, tasks: Ints, scores: Floats, chance: Rng
) -> tuple[int, int]:
    """The position in `tasks`, and the way, that comes next."""
    total, chosen = 0.0, 0
    for option in range(2 * len(tasks)):
        visit = 2 * tasks[option >> 1] + (option & 1)
        attraction = trails.attraction[problem.end[last], problem.start[visit]]
        scores[option] = trails.pheromone[last, visit] * attraction
        total += scores[option]
        if scores[option] > scores[chosen]:
            chosen = option
    if uniform(chance) >= trails.greed:
        chosen, mark = 0, uniform(chance) * total - scores[0]
        while mark > 0 and chosen < 2 * len(tasks) - 1:
            chosen += 1
            mark -= scores[chosen]
    return chosen >> 1, 2 * tasks[chosen >> 1] + (chosen & 1)


@kernel
def relink(problem: PackedInstance, source: Indices, target: Indices) -> Indices:
    """The cheapest legal tour on the way from `source` to `target` by swaps; both are as long."""
    visits = source.copy()
    best, least = target, measure_tour(problem, target)[0]
    for at in range(len(visits)):
        if visits[at] == target[at]:
            continue
        other = at
        while task_of(visits[other]) != task_of(target[at]):
            other += 1
        visits[other], visits[at] = visits[at], target[at]
        cost, excess = measure_tour(problem, visits)
        # A swap can carry a task past the last call at the depot, which is no tour at all.
        if cost < least and excess == 0 and task_of(visits[-1]) == problem.tasks:
            best, least = visits.copy(), cost
    return tidied(problem, best)
