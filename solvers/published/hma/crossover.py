"""HMA's route-based crossover."""

import numpy as np

from byway.solvers.common.rng import Rng, below, shuffle
from byway.solvers.published.giant_tour.tour import compacted, make_tour, route_span
from byway.solvers.routes.packed import PackedInstance, insertion_delta, is_depot, leg_cost, task_of
from byway.solvers.routes.visits import copy_visits, insert, remove
from byway.support.arrays import Indices
from byway.support.jit import kernel, step


@kernel
def crossover(packed: PackedInstance, parent: Indices, donor: Indices, rng: Rng) -> Indices:
    """Return `parent` with one route replaced by one of `donor`'s, and every task served once."""
    own, other = make_tour(packed, parent), make_tour(packed, donor)
    first, stop = route_span(own, below(rng, len(own.depot_pos) - 1))
    donor_first, donor_stop = route_span(other, below(rng, len(other.depot_pos) - 1))
    child = np.full(len(parent) + 3 * packed.tasks + 2, 2 * packed.tasks, np.uint32)
    size = 0
    for part in (parent[:first], donor[donor_first:donor_stop], parent[stop:]):
        size += copy_visits(part, child[size:])
    for visit in donor[donor_first:donor_stop]:
        size = _remove_duplicate(packed, child, size, task_of(visit))
    missing = np.arange(first, stop)
    shuffle(rng, missing)
    for pos in missing:
        if not donor_first <= other.position[task_of(parent[pos])] < donor_stop:
            size = _insert_cheapest(packed, child, size, task_of(parent[pos]))
    return compacted(packed, child[:size])


@step
def _remove_duplicate(packed: PackedInstance, visits: Indices, size: int, task: int) -> int:
    """Remove the costlier visit of a task that is served twice, and return the new size."""
    copies, worst, most = 0, 0, -np.inf
    for pos in range(size):
        if task_of(visits[pos]) == task:
            copies += 1
            saved = _detour(packed, visits[pos - 1], visits[pos], visits[pos + 1])
            if saved > most:
                worst, most = pos, saved
    return size if copies == 1 else remove(visits, size, worst)


@step
def _insert_cheapest(packed: PackedInstance, visits: Indices, size: int, task: int) -> int:
    """Insert a task in place where it adds least and fits, and return the new size."""
    visits[size] = visits[0]  # an empty route, so that it always fits somewhere
    least, best_cut, best_visit = np.inf, size, 2 * task
    first, load = 1, packed.demand[task]
    for stop in range(1, size + 1):
        load += packed.demand[task_of(visits[stop])]
        if not is_depot(packed, visits[stop]):
            continue
        for cut in range(first, stop + 1 if load <= packed.capacity else first):
            for visit in range(2 * task, 2 * task + 2):
                delta = _detour(packed, visits[cut - 1], visit, visits[cut])
                if delta < least:
                    least, best_cut, best_visit = delta, cut, visit
        first, load = stop + 1, packed.demand[task]
    return insert(visits, size + 1, best_cut, best_visit)


@step
def _detour(packed: PackedInstance, before: int, visit: int, after: int) -> float:
    cost_in, cost_out = leg_cost(packed, before, visit), leg_cost(packed, visit, after)
    return insertion_delta(cost_in, cost_out, leg_cost(packed, before, after))
