"""Which tasks lie near which."""

import numpy as np

from byway.solvers.kernels.problem import Problem
from byway.support.arrays import Indices
from byway.support.jit import kernel, step


@kernel
def nearest_tasks(problem: Problem, count: int) -> Indices:
    """(tasks, count) each task itself, then the others by distance; fewer if tasks are few."""
    tasks = problem.tasks
    count = min(count, tasks)
    neighbours = np.empty((tasks, count), np.uint32)
    distances = np.empty(count)
    for task in range(tasks):
        distances[:] = np.inf
        for other in range(tasks):
            distance = -1.0 if other == task else _separation(problem, task, other)
            if distance < distances[-1]:
                rank = count - 1
                while rank and distances[rank - 1] > distance:
                    distances[rank] = distances[rank - 1]
                    neighbours[task, rank] = neighbours[task, rank - 1]
                    rank -= 1
                distances[rank], neighbours[task, rank] = distance, other
    return neighbours


@step
def _separation(problem: Problem, task: int, other: int) -> float:
    """The cheapest drive from one task to the other, in either order."""
    shortest = np.inf
    for way in range(2 * task, 2 * task + 2):
        for other_way in range(2 * other, 2 * other + 2):
            # A virtual task is where its vehicle is; that it starts at the depot says nothing.
            if other >= problem.virtual_tasks:
                shortest = min(shortest, problem.cost[problem.end[way], problem.start[other_way]])
            if task >= problem.virtual_tasks:
                before = problem.cost_into[problem.start[way], problem.end[other_way]]
                shortest = min(shortest, before)
    return min(shortest, 1e300)
