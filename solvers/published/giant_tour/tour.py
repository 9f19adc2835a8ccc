"""A tour with running totals, so that a move is priced without walking it."""

from typing import NamedTuple

import numpy as np

from byway.solvers.routes.packed import PackedInstance, is_depot, link, overload, task_of
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, step


class Tour(NamedTuple):
    """Its length never changes: a route that is emptied stays, as two calls at the depot."""

    visits: Indices  # (positions,), as are the five below
    spare: Indices  # scratch
    driven: Floats  # on reaching each position
    driven_back: Floats  # the same stretch, with its order and directions reversed
    carried: Floats  # the demand of all positions up to and including each
    route: Ints  # a call at the depot counts with the route that it begins
    depot_call: Ints  # (routes + 1,) the position of each
    position: Ints  # (tasks + 1,)


@kernel
def open_tour(problem: PackedInstance, visits: Indices) -> Tour:
    """A tour of a copy of `visits`."""
    size, calls = len(visits), 0
    for visit in visits:
        calls += is_depot(problem, visit)
    tour = Tour(
        visits.copy(),
        visits.copy(),
        np.zeros(size),
        np.zeros(size),
        np.zeros(size),
        np.zeros(size, np.int64),
        np.zeros(calls, np.int64),
        np.zeros(problem.tasks + 1, np.int64),
    )
    add_up(problem, tour, 1)
    return tour


@step
def add_up(problem: PackedInstance, tour: Tour, first: int) -> None:
    """Redo the running totals from position `first` on."""
    for at in range(first, len(tour.visits)):
        before, visit = tour.visits[at - 1], tour.visits[at]
        tour.driven[at] = tour.driven[at - 1] + link(problem, before, visit)
        tour.driven_back[at] = tour.driven_back[at - 1] + link(problem, visit ^ 1, before ^ 1)
        tour.carried[at] = tour.carried[at - 1] + problem.demand[task_of(visit)]
        tour.route[at] = tour.route[at - 1] + is_depot(problem, visit)
        tour.position[task_of(visit)] = at
        if is_depot(problem, visit):
            tour.depot_call[tour.route[at]] = at


@step
def route_span(tour: Tour, route: int) -> tuple[int, int]:
    """The position of a route's first task, and that of the call at the depot which ends it."""
    return tour.depot_call[route] + 1, tour.depot_call[route + 1]


@step
def route_load(tour: Tour, route: int) -> float:
    return float(tour.carried[tour.depot_call[route + 1]] - tour.carried[tour.depot_call[route]])


@step
def measure_tour(problem: PackedInstance, visits: Indices) -> tuple[float, float]:
    """The total cost, service included, and the total overload, both worked out afresh."""
    cost = excess = load = 0.0
    for at in range(1, len(visits)):
        cost += (
            link(problem, visits[at - 1], visits[at]) + problem.service_cost[task_of(visits[at])]
        )
        load += problem.demand[task_of(visits[at])]
        if is_depot(problem, visits[at]):
            excess, load = excess + overload(problem, load), 0.0
    return cost, excess


@kernel
def tour_cost(problem: PackedInstance, visits: Indices) -> float:
    """The total cost; infinite if a route is overloaded."""
    cost, excess = measure_tour(problem, visits)
    return np.inf if excess > 0 else cost


@kernel
def tidied(problem: PackedInstance, visits: Indices) -> Indices:
    """A copy with no empty routes."""
    kept, size = visits.copy(), 1
    for at in range(1, len(visits)):
        if not (is_depot(problem, visits[at]) and is_depot(problem, visits[at - 1])):
            kept[size] = visits[at]
            size += 1
    return kept[:size]
