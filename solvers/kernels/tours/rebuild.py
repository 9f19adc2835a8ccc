"""Operators that build routes from nothing: random generation and merge-split."""

import numpy as np

from byway.solvers.kernels.chance import Chance, below, shuffle
from byway.solvers.kernels.problem import Problem, is_depot, task_of
from byway.solvers.kernels.scanning import RULE_COUNT, scan_paths
from byway.solvers.kernels.split import split
from byway.solvers.kernels.tours.tour import measure_tour, open_tour, tidied
from byway.support.arrays import Indices
from byway.support.jit import kernel


@kernel
def random_tour(problem: Problem, chance: Chance) -> Indices:
    """Random solution generation (Nagy et al., section 4.1.1)."""
    tasks = np.arange(problem.tasks)
    shuffle(chance, tasks)
    ways = np.full(2 * problem.tasks + 1, 2 * problem.tasks, np.uint32)
    size, load = 1, 0.0
    for task in tasks:
        if load + problem.demand[task] > problem.capacity:
            size, load = size + 1, 0.0
        ways[size] = 2 * task + below(chance, 2)
        size, load = size + 1, load + problem.demand[task]
    return ways[: size + 1]


@kernel
def merge_split(problem: Problem, ways: Indices, chance: Chance, count: int) -> Indices:
    """Scan `count` random routes afresh by each rule, and keep the best split (section 3.4.5).

    A `count` of 0 stands for a random number of them.
    """
    tour = open_tour(problem, tidied(problem, ways))
    ranks = np.arange(len(tour.depot_call) - 1)
    shuffle(chance, ranks)
    count = count or 1 + below(chance, len(ranks))
    kept, merged = np.empty(2 * problem.tasks + 1, np.uint32), np.empty(problem.tasks, np.int64)
    kept_size = merged_size = 0
    for at in range(len(tour.ways) - 1):
        way = tour.ways[at]
        if ranks[tour.route[at]] >= count:
            kept[kept_size] = way
            kept_size += 1
        elif not is_depot(problem, way):
            merged[merged_size] = task_of(way)
            merged_size += 1
    best, least = ways, np.inf
    for rule in range(RULE_COUNT):
        routes = split(problem, scan_paths(problem, merged[:merged_size], rule))
        cost = measure_tour(problem, routes)[0]
        if cost < least:
            best, least = routes, cost
    for offset in range(len(best)):
        kept[kept_size + offset] = best[offset]
    return kept[: kept_size + len(best)]
