"""The state of a ruin-and-recreate search."""

from typing import NamedTuple

import numpy as np

from byway.solvers.kernels.chance import Chance, new_chance
from byway.solvers.kernels.problem import Problem
from byway.solvers.kernels.routes import Routes, RouteSet, empty_route_set, empty_routes
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, step

NEIGHBOURS = 64


class Search(NamedTuple):
    trial: Routes  # the plan being ruined and recreated
    current: Routes  # the last plan accepted
    best: Routes  # the cheapest plan yet with no overload
    touched: RouteSet  # where `trial` differs from `current`
    drifted: RouteSet  # where `current` differs from `best`
    route_of: Ints  # (tasks,) in `trial`, or UNROUTED
    neighbours: Indices  # (tasks, NEIGHBOURS) each task itself, then the others by distance
    removed: Ints  # (tasks,) scratch, as are the two below
    sort_keys: Floats
    turns: Indices
    chance: Chance


def new_search(problem: Problem, routes: list[Indices], rng: np.random.Generator) -> Search:
    """A search whose trial plan holds `routes`, with room for some more."""
    tasks = len(problem.demand)
    slots = len(routes) + 3 + len(routes) // 8
    search = Search(
        trial=empty_routes(slots, tasks),
        current=empty_routes(slots, tasks),
        best=empty_routes(slots, tasks),
        touched=empty_route_set(slots),
        drifted=empty_route_set(slots),
        route_of=np.zeros(tasks, np.int64),
        neighbours=_nearest_tasks(problem, min(NEIGHBOURS, tasks)),
        removed=np.zeros(tasks, np.int64),
        sort_keys=np.zeros(tasks),
        turns=np.zeros(tasks, np.uint32),
        chance=new_chance(rng),
    )
    for route, ways in enumerate(routes):
        search.trial.ways[route, : len(ways)] = ways
        search.trial.length[route] = len(ways)
        search.route_of[ways >> 1] = route
    return search


@kernel
def _nearest_tasks(problem: Problem, count: int) -> Indices:
    tasks = len(problem.demand)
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
