"""The state of a ruin-and-recreate search."""

from typing import NamedTuple

import numpy as np

from byway.solvers.kernels.chance import Chance, new_chance
from byway.solvers.kernels.neighbours import nearest_tasks
from byway.solvers.kernels.problem import Problem
from byway.solvers.kernels.strings.routes import Routes, RouteSet, empty_route_set, empty_routes
from byway.support.arrays import Bools, Floats, Indices, Ints

NEIGHBOURS = 64


class Search(NamedTuple):
    trial: Routes  # the plan being ruined and recreated
    current: Routes  # the last plan accepted
    best: Routes  # the cheapest plan yet with no overload
    touched: RouteSet  # where `trial` differs from `current`
    drifted: RouteSet  # where `current` differs from `best`
    route_of: Ints  # (tasks,) in `trial`, or UNROUTED
    neighbours: Indices  # (tasks, NEIGHBOURS) each task itself, then the others by distance
    removed: Ints  # (tasks,) scratch, as are the three below
    near: Bools  # (routes + 1,) the last is for UNROUTED
    sort_keys: Floats
    turns: Indices
    chance: Chance


def new_search(problem: Problem, routes: list[Indices], rng: np.random.Generator) -> Search:
    """A search whose trial plan holds `routes`, with room for some more."""
    tasks = problem.tasks
    slots = len(routes) + 3 + len(routes) // 8
    search = Search(
        trial=empty_routes(slots, tasks),
        current=empty_routes(slots, tasks),
        best=empty_routes(slots, tasks),
        touched=empty_route_set(slots),
        drifted=empty_route_set(slots),
        route_of=np.zeros(tasks, np.int64),
        neighbours=nearest_tasks(problem, NEIGHBOURS),
        removed=np.zeros(tasks, np.int64),
        near=np.zeros(slots + 1, np.bool_),
        sort_keys=np.zeros(tasks),
        turns=np.zeros(tasks, np.uint32),
        chance=new_chance(rng),
    )
    for route, ways in enumerate(routes):
        search.trial.ways[route, : len(ways)] = ways
        search.trial.length[route] = len(ways)
        search.route_of[ways >> 1] = route
    return search
