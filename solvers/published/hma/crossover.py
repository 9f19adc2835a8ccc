"""HMA's route-based crossover."""

import numpy as np

from byway.solvers.common.rng import Rng, below, shuffle
from byway.solvers.published.giant_tour.tour import open_tour, route_span, tidied
from byway.solvers.routes.packed import PackedInstance, is_depot, link, task_of
from byway.support.arrays import Indices
from byway.support.jit import kernel, step


@kernel
def cross(problem: PackedInstance, mother: Indices, father: Indices, chance: Rng) -> Indices:
    """The mother with one route replaced by one of the father's, and every task served once."""
    own, other = open_tour(problem, mother), open_tour(problem, father)
    first, stop = route_span(own, below(chance, len(own.depot_call) - 1))
    gift_first, gift_stop = route_span(other, below(chance, len(other.depot_call) - 1))
    child = np.full(len(mother) + 3 * problem.tasks + 2, 2 * problem.tasks, np.uint32)
    size = 0
    for part in (mother[:first], father[gift_first:gift_stop], mother[stop:]):
        for visit in part:
            child[size] = visit
            size += 1

    for visit in father[gift_first:gift_stop]:
        size = _drop_dearer_copy(problem, child, size, task_of(visit))
    missing = np.arange(first, stop)
    shuffle(chance, missing)
    for at in missing:
        if not gift_first <= other.position[task_of(mother[at])] < gift_stop:
            size = _insert_cheapest(problem, child, size, task_of(mother[at]))
    return tidied(problem, child[:size])


@step
def _drop_dearer_copy(problem: PackedInstance, visits: Indices, size: int, task: int) -> int:
    """Changes `visits` in place, and returns its new size; so does the function below."""
    copies, dearest, most = 0, 0, -np.inf
    for at in range(size):
        if task_of(visits[at]) == task:
            copies += 1
            saved = _detour(problem, visits[at - 1], visits[at], visits[at + 1])
            if saved > most:
                dearest, most = at, saved
    if copies == 1:
        return size
    for at in range(dearest, size - 1):
        visits[at] = visits[at + 1]
    return size - 1


@step
def _insert_cheapest(problem: PackedInstance, visits: Indices, size: int, task: int) -> int:
    visits[size] = visits[0]  # an empty route, so that there is always a place
    least, best_gap, best_way = np.inf, size, 2 * task
    first, load = 1, problem.demand[task]
    for stop in range(1, size + 1):
        load += problem.demand[task_of(visits[stop])]
        if not is_depot(problem, visits[stop]):
            continue
        for gap in range(first, stop + 1 if load <= problem.capacity else first):
            for visit in range(2 * task, 2 * task + 2):
                added = _detour(problem, visits[gap - 1], visit, visits[gap])
                if added < least:
                    least, best_gap, best_way = added, gap, visit
        first, load = stop + 1, problem.demand[task]
    for at in range(size + 1, best_gap, -1):
        visits[at] = visits[at - 1]
    visits[best_gap] = best_way
    return size + 2


@step
def _detour(problem: PackedInstance, before: int, visit: int, after: int) -> float:
    return link(problem, before, visit) + link(problem, visit, after) - link(problem, before, after)
