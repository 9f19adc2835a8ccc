"""Neighbouring tasks, and how many pairs of them a route serves only one of.

Two tasks are neighbours if each is among the other's nearest. Tasks at the same place count as one,
which the first of them stands for.
"""

from typing import NamedTuple

import numpy as np

from byway.solvers.common.neighbours import nearest_tasks
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.packed import PackedInstance, task_of
from byway.support.arrays import Bools, Indices, Ints
from byway.support.jit import large_step, step

NEAREST = 6


class Neighbourhood(NamedTuple):
    """Each task's neighbours. The last row is for the depot visit."""

    first_here: Ints  # (tasks + 1,) the first task at the same place
    neighbours: Ints  # (tasks + 1, NEAREST) of those first tasks; padded with NO_INDEX


NO_NEIGHBOURHOOD = Neighbourhood(np.empty(0, np.int64), np.empty((0, 0), np.int64))


def neighbourhood(problem: PackedInstance) -> Neighbourhood:
    real = np.arange(problem.virtual_tasks, problem.tasks)
    ends = np.sort([problem.start[2 * real], problem.end[2 * real]], axis=0).astype(np.int64)
    _, first, site = np.unique(
        ends[0] * len(problem.cost) + ends[1], return_index=True, return_inverse=True
    )
    first_here, tasks = np.arange(problem.tasks + 1), real[first]
    first_here[real] = tasks[site]
    neighbours = np.full((problem.tasks + 1, NEAREST), NO_INDEX)
    if len(tasks) > 1:
        visits = np.column_stack([2 * tasks, 2 * tasks + 1]).ravel()
        start, end = (places[visits] for places in (problem.start, problem.end))
        sites = problem._replace(start=start, end=end, tasks=len(tasks), virtual_tasks=0)
        near = nearest_tasks(sites, NEAREST + 1)[:, 1:]
        is_mutual = (near[near] == np.arange(len(tasks))[:, None, None]).any(axis=2)
        neighbours[tasks, : near.shape[1]] = np.where(is_mutual, tasks[near], NO_INDEX)
    return Neighbourhood(first_here, neighbours)


def neighbouring_pairs(problem: PackedInstance) -> Ints:
    """Return (pairs, 2) each pair of neighbours, once."""
    neighbours = neighbourhood(problem).neighbours
    tasks, columns = np.nonzero(neighbours > np.arange(len(neighbours))[:, None])
    return np.column_stack([tasks, neighbours[tasks, columns]])


@large_step
def parted_pairs(near: Neighbourhood, route: Indices, is_served: Bools) -> int:
    """Return how many pairs a route serves one task of. `is_served` is scratch, all False."""
    pairs = 0
    for visit in route:
        task = near.first_here[task_of(visit)]
        if not is_served[task]:
            is_served[task] = True
            for other in near.neighbours[task]:
                pairs += 0 if other == NO_INDEX else -1 if is_served[other] else 1
    for visit in route:
        is_served[near.first_here[task_of(visit)]] = False
    return pairs


@step
def pairs_parted_by(near: Neighbourhood, task: int, vehicle: int, vehicle_of: Ints) -> int:
    """Return about how many more pairs a vehicle's route would part with a task, or fewer."""
    first, pairs = near.first_here[task], 0
    if vehicle_of[first] != vehicle:
        for other in near.neighbours[first]:
            pairs += 0 if other == NO_INDEX else -1 if vehicle_of[other] == vehicle else 1
    return pairs
