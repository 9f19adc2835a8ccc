"""HMA's route-based crossover."""

import numpy as np

from byway.solvers.kernels.chance import Chance, below, shuffle
from byway.solvers.kernels.problem import Problem, is_depot, link, task_of
from byway.solvers.kernels.tours.tour import open_tour, route_span, tidied
from byway.support.arrays import Indices
from byway.support.jit import kernel, step


@kernel
def cross(problem: Problem, mother: Indices, father: Indices, chance: Chance) -> Indices:
    """The mother with one route replaced by one of the father's, and every task served once."""
    own, other = open_tour(problem, mother), open_tour(problem, father)
    first, stop = route_span(own, below(chance, len(own.depot_call) - 1))
    gift_first, gift_stop = route_span(other, below(chance, len(other.depot_call) - 1))
    child = np.full(len(mother) + 3 * problem.tasks + 2, 2 * problem.tasks, np.uint32)
    size = 0
    for part in (mother[:first], father[gift_first:gift_stop], mother[stop:]):
        for way in part:
            child[size] = way
            size += 1

    for way in father[gift_first:gift_stop]:
        size = _drop_dearer_copy(problem, child, size, task_of(way))
    missing = np.arange(first, stop)
    shuffle(chance, missing)
    for at in missing:
        if not gift_first <= other.position[task_of(mother[at])] < gift_stop:
            size = _insert_cheapest(problem, child, size, task_of(mother[at]))
    return tidied(problem, child[:size])


@step
def _drop_dearer_copy(problem: Problem, ways: Indices, size: int, task: int) -> int:
    """Changes `ways` in place, and returns its new size; so does the function below."""
    copies, dearest, most = 0, 0, -np.inf
    for at in range(size):
        if task_of(ways[at]) == task:
            copies += 1
            saved = _detour(problem, ways[at - 1], ways[at], ways[at + 1])
            if saved > most:
                dearest, most = at, saved
    if copies == 1:
        return size
    for at in range(dearest, size - 1):
        ways[at] = ways[at + 1]
    return size - 1


@step
def _insert_cheapest(problem: Problem, ways: Indices, size: int, task: int) -> int:
    ways[size] = ways[0]  # an empty route, so that there is always a place
    least, best_gap, best_way = np.inf, size, 2 * task
    first, load = 1, problem.demand[task]
    for stop in range(1, size + 1):
        load += problem.demand[task_of(ways[stop])]
        if not is_depot(problem, ways[stop]):
            continue
        for gap in range(first, stop + 1 if load <= problem.capacity else first):
            for way in range(2 * task, 2 * task + 2):
                added = _detour(problem, ways[gap - 1], way, ways[gap])
                if added < least:
                    least, best_gap, best_way = added, gap, way
        first, load = stop + 1, problem.demand[task]
    for at in range(size + 1, best_gap, -1):
        ways[at] = ways[at - 1]
    ways[best_gap] = best_way
    return size + 2


@step
def _detour(problem: Problem, before: int, way: int, after: int) -> float:
    return link(problem, before, way) + link(problem, way, after) - link(problem, before, after)
