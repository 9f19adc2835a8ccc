"""A plan under search: a fixed number of routes, some of them empty."""

from typing import NamedTuple

import numpy as np

from byway.solvers.details import NOBODY
from byway.solvers.kernels.orient import orient_route
from byway.solvers.kernels.problem import Problem, task_of
from byway.support.arrays import Bools, Floats, Indices, Ints
from byway.support.jit import step

UNROUTED = -1


class Routes(NamedTuple):
    ways: Indices  # (routes, tasks), of which each row's first `length` count
    length: Ints  # (routes,), as are the rest
    load: Floats
    cost: Floats  # driving, and the price of moved tasks
    vehicle: Ints  # whose route it is, kept up only where moves have a price


class RouteSet(NamedTuple):
    """Route numbers, added and emptied in time that does not depend on the number of routes."""

    members: Ints  # the first `size[0]` count
    holds: Bools
    size: Ints


def empty_routes(count: int, tasks: int) -> Routes:
    return Routes(
        ways=np.zeros((count, tasks), np.uint32),
        length=np.zeros(count, np.int64),
        load=np.zeros(count),
        cost=np.zeros(count),
        vehicle=np.full(count, NOBODY, np.int64),
    )


def empty_route_set(count: int) -> RouteSet:
    return RouteSet(np.zeros(count, np.int64), np.zeros(count, np.bool_), np.zeros(1, np.int64))


@step
def add(routes: RouteSet, route: int) -> None:
    if not routes.holds[route]:
        routes.holds[route] = True
        routes.members[routes.size[0]] = route
        routes.size[0] += 1


@step
def clear(routes: RouteSet) -> None:
    for route in routes.members[: routes.size[0]]:
        routes.holds[route] = False
    routes.size[0] = 0


@step
def copy_route(source: Routes, target: Routes, route: int) -> None:
    for position in range(source.length[route]):
        target.ways[route, position] = source.ways[route, position]
    target.length[route] = source.length[route]
    target.load[route] = source.load[route]
    target.cost[route] = source.cost[route]
    target.vehicle[route] = source.vehicle[route]


@step
def has_virtual_head(problem: Problem, routes: Routes, route: int) -> bool:
    return bool(routes.length[route] > 0 and task_of(routes.ways[route, 0]) < problem.virtual_tasks)


@step
def settle_route(problem: Problem, routes: Routes, route: int, turns: Indices) -> None:
    """Orient a changed route, and work out its load and cost afresh."""
    ways = routes.ways[route, : routes.length[route]]
    load = 0.0
    for way in ways:
        load += problem.demand[task_of(way)]
    routes.load[route] = load
    routes.cost[route] = orient_route(problem, ways, turns)
    if problem.move_price > 0:
        vehicle = routes.vehicle[route] = _likely_holder(problem, ways)
        for way in ways:
            routes.cost[route] += price_of_move(problem, task_of(way), vehicle)


@step
def price_of_move(problem: Problem, task: int, vehicle: int) -> float:
    holder = problem.holder[task]
    return problem.move_price if holder != NOBODY and holder != vehicle else 0.0


@step
def _likely_holder(problem: Problem, ways: Indices) -> int:
    """The virtual task's vehicle, or else the Boyer-Moore vote among the tasks' holders.

    With no outright majority the vote can miss the commonest, which only overstates the price.
    """
    vehicle, lead = NOBODY, 0
    for way in ways:
        holder = int(problem.holder[task_of(way)])
        if task_of(way) < problem.virtual_tasks:
            return holder
        if holder != NOBODY:
            if lead == 0:
                vehicle = holder
            lead += 1 if holder == vehicle else -1
    return vehicle
