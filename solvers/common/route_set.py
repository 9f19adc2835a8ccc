"""A sparse set of routes: adding and clearing do not depend on the number of routes."""

from typing import NamedTuple

import numpy as np

from byway.support.arrays import Bools, Ints
from byway.support.jit import step, view_step


class RouteSet(NamedTuple):
    """A set of route numbers, as a list and as a mask."""

    members: Ints  # the first `size[0]` count
    contains: Bools
    size: Ints


def empty_route_set(count: int) -> RouteSet:
    return RouteSet(np.zeros(count, np.int64), np.zeros(count, np.bool_), np.zeros(1, np.int64))


@view_step
def members(routes: RouteSet) -> Ints:
    return routes.members[: routes.size[0]]


@step
def add(routes: RouteSet, route: int) -> None:
    if not routes.contains[route]:
        routes.contains[route] = True
        routes.members[routes.size[0]] = route
        routes.size[0] += 1


@step
def clear(routes: RouteSet) -> None:
    for route in members(routes):
        routes.contains[route] = False
    routes.size[0] = 0
