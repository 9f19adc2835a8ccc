"""Operators that build routes from nothing: random generation and merge-split."""

import numpy as np

from byway.solvers.common.rng import Rng, below, shuffle
from byway.solvers.common.split import split
from byway.solvers.path_scanning.kernel import RULE_COUNT, scan_paths
from byway.solvers.published.giant_tour.tour import measure_tour, open_tour, tidied
from byway.solvers.routes.packed import PackedInstance, is_depot, task_of
from byway.support.arrays import Indices
from byway.support.jit import kernel


@kernel
def random_tour(problem: PackedInstance, chance: Rng) -> Indices:
    """Random solution generation (Nagy et al., section 4.1.1)."""
    tasks = np.arange(problem.tasks)
    shuffle(chance, tasks)
    visits = np.full(2 * problem.tasks + 1, 2 * problem.tasks, np.uint32)
    size, load = 1, 0.0
    for task in tasks:
        if load + problem.demand[task] > problem.capacity:
            size, load = size + 1, 0.0
        visits[size] = 2 * task + below(chance, 2)
        size, load = size + 1, load + problem.demand[task]
    return visits[: size + 1]


@kernel
def merge_split(problem: PackedInstance, visits: Indices, chance: Rng, count: int) -> Indices:
    """Scan `count` random routes afresh by each rule, and keep the best split (section 3.4.5).

    A `count` of 0 stands for a random number of them.
    """
    tour = open_tour(problem, tidied(problem, visits))
    ranks = np.arange(len(tour.depot_call) - 1)
    shuffle(chance, ranks)
    count = count or 1 + below(chance, len(ranks))
    kept, merged = np.empty(2 * problem.tasks + 1, np.uint32), np.empty(problem.tasks, np.int64)
    kept_size = merged_size = 0
    for at in range(len(tour.visits) - 1):
        visit = tour.visits[at]
        if ranks[tour.route[at]] >= count:
            kept[kept_size] = visit
            kept_size += 1
        elif not is_depot(problem, visit):
            merged[merged_size] = task_of(visit)
            merged_size += 1
    best, least = visits, np.inf
    for rule in range(RULE_COUNT):
        routes = split(problem, scan_paths(problem, merged[:merged_size], rule))
        cost = measure_tour(problem, routes)[0]
        if cost < least:
            best, least = routes, cost
    for offset in range(len(best)):
        kept[kept_size + offset] = best[offset]
    return kept[: kept_size + len(best)]
