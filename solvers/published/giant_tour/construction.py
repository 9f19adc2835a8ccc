"""Operators that build routes from nothing: random generation and merge-split."""

import numpy as np

from byway.solvers.common.rng import Rng, below, shuffle
from byway.solvers.common.split import split
from byway.solvers.path_scanning.kernel import RULE_COUNT, scan_paths
from byway.solvers.published.giant_tour.tour import compacted, make_tour, measure_tour
from byway.solvers.routes.packed import PackedInstance, is_depot, task_of
from byway.solvers.routes.visits import copy_visits
from byway.support.arrays import Indices
from byway.support.jit import kernel


@kernel
def random_tour(packed: PackedInstance, rng: Rng) -> Indices:
    """Return a random feasible tour (Nagy et al., section 4.1.1)."""
    tasks = np.arange(packed.tasks)
    shuffle(rng, tasks)
    visits = np.full(2 * packed.tasks + 1, 2 * packed.tasks, np.uint32)
    size, load = 1, 0.0
    for task in tasks:
        if load + packed.demand[task] > packed.capacity:
            size, load = size + 1, 0.0
        visits[size] = 2 * task + below(rng, 2)
        size, load = size + 1, load + packed.demand[task]
    return visits[: size + 1]


@kernel
def merge_split(packed: PackedInstance, visits: Indices, rng: Rng, count: int) -> Indices:
    """Return the tour with `count` random routes rebuilt by the best scanning rule (3.4.5).

    A `count` of 0 stands for a random number of them.
    """
    tour = make_tour(packed, compacted(packed, visits))
    ranks = np.arange(len(tour.depot_pos) - 1)
    shuffle(rng, ranks)
    count = count or 1 + below(rng, len(ranks))
    kept, merged = np.empty(2 * packed.tasks + 1, np.uint32), np.empty(packed.tasks, np.int64)
    kept_size = merged_size = 0
    for pos in range(len(tour.visits) - 1):
        visit = tour.visits[pos]
        if ranks[tour.route[pos]] >= count:
            kept[kept_size] = visit
            kept_size += 1
        elif not is_depot(packed, visit):
            merged[merged_size] = task_of(visit)
            merged_size += 1
    best, least = visits, np.inf
    for rule in range(RULE_COUNT):
        routes = split(packed, scan_paths(packed, merged[:merged_size], rule))
        cost = measure_tour(packed, routes)[0]
        if cost < least:
            best, least = routes, cost
    return kept[: kept_size + copy_visits(best, kept[kept_size:])]
