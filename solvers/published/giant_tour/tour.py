"""A giant tour with cumulative totals, so that a move is priced in constant time."""

from typing import NamedTuple

import numpy as np

from byway.solvers.routes.packed import PackedInstance, is_depot, leg_cost, overload, task_of
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, step


class Tour(NamedTuple):
    """A giant tour under change. Its length is fixed: an emptied route stays, as depot visits."""

    visits: Indices  # (positions,), as are the five below
    scratch: Indices  # scratch
    cum_cost: Floats  # on reaching each position
    cum_back_cost: Floats  # the same prefix, with its order and directions reversed
    cum_load: Floats  # the demand of all positions up to and including each
    route: Ints  # a depot visit counts with the route that it begins
    depot_pos: Ints  # (routes + 1,) the position of each
    position: Ints  # (tasks + 1,)


@kernel
def make_tour(packed: PackedInstance, visits: Indices) -> Tour:
    """Return a tour of a copy of `visits`."""
    size, depot_visits = len(visits), 0
    for visit in visits:
        depot_visits += is_depot(packed, visit)
    tour = Tour(
        visits.copy(),
        visits.copy(),
        np.zeros(size),
        np.zeros(size),
        np.zeros(size),
        np.zeros(size, np.int64),
        np.zeros(depot_visits, np.int64),
        np.zeros(packed.tasks + 1, np.int64),
    )
    update_totals(packed, tour, 1)
    return tour


@step
def update_totals(packed: PackedInstance, tour: Tour, first: int) -> None:
    """Recompute the cumulative totals from position `first` on."""
    for pos in range(first, len(tour.visits)):
        before, visit = tour.visits[pos - 1], tour.visits[pos]
        tour.cum_cost[pos] = tour.cum_cost[pos - 1] + leg_cost(packed, before, visit)
        backwards = leg_cost(packed, visit ^ 1, before ^ 1)
        tour.cum_back_cost[pos] = tour.cum_back_cost[pos - 1] + backwards
        tour.cum_load[pos] = tour.cum_load[pos - 1] + packed.demand[task_of(visit)]
        tour.route[pos] = tour.route[pos - 1] + is_depot(packed, visit)
        tour.position[task_of(visit)] = pos
        if is_depot(packed, visit):
            tour.depot_pos[tour.route[pos]] = pos


@step
def route_span(tour: Tour, route: int) -> tuple[int, int]:
    """Return the positions of a route's first task and of the depot visit that ends it."""
    return tour.depot_pos[route] + 1, tour.depot_pos[route + 1]


@step
def route_load(tour: Tour, route: int) -> float:
    return float(tour.cum_load[tour.depot_pos[route + 1]] - tour.cum_load[tour.depot_pos[route]])


@step
def measure_tour(packed: PackedInstance, visits: Indices) -> tuple[float, float]:
    """Return the total cost, service included, and the total overload, both computed afresh."""
    cost = excess = load = 0.0
    for pos in range(1, len(visits)):
        task = task_of(visits[pos])
        cost += leg_cost(packed, visits[pos - 1], visits[pos]) + packed.service_cost[task]
        load += packed.demand[task]
        if is_depot(packed, visits[pos]):
            excess, load = excess + overload(packed, load), 0.0
    return cost, excess


@kernel
def tour_cost(packed: PackedInstance, visits: Indices) -> float:
    """Return the total cost; infinite if a route is overloaded."""
    cost, excess = measure_tour(packed, visits)
    return np.inf if excess > 0 else cost


@kernel
def compacted(packed: PackedInstance, visits: Indices) -> Indices:
    """Return a copy with no empty routes."""
    kept, size = visits.copy(), 1
    for pos in range(1, len(visits)):
        if not (is_depot(packed, visits[pos]) and is_depot(packed, visits[pos - 1])):
            kept[size] = visits[pos]
            size += 1
    return kept[:size]
