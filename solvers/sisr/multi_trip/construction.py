"""A first plan where loads or times are priced, and inserting by those would be slow and poor."""

import numpy as np

from byway.solvers.routes.data import RouteData, by_driving_alone
from byway.solvers.sisr.multi_trip.anneal import initialise
from byway.solvers.sisr.multi_trip.state import new_state, rank, routes_of
from byway.support.arrays import Indices


def initial_routes(data: RouteData, neighbours: Indices, rng: np.random.Generator) -> list[Indices]:
    """Return the better plan: by least driving or, for impatient customers, nearest first."""
    starts = [[np.empty(0, np.uint32) for _ in data.vehicles]]
    starts += [_nearest_first(data)] if data.tasks["unhappy_price"].any() else []
    states = [new_state(data, routes, neighbours, rng) for routes in starts]
    for state in states:
        initialise(by_driving_alone(data), state)
        initialise(data, state)
    return routes_of(min((state.best for state in states), key=rank))


def _nearest_first(data: RouteData) -> list[Indices]:
    """Return nearest-neighbour routes, maybe infeasible. Vehicles take turns to choose."""
    packed, fleet = data.problem, data.vehicles
    sizes, most = packed.demand[:-1].repeat(2), data.cargo["capacity"][:, 0]
    is_taken = np.arange(2 * packed.tasks) < 2 * packed.virtual_tasks
    places = fleet["start"].copy()
    routes: list[list[int]] = [[] for _ in places]
    loads, starts = np.zeros(len(routes)), packed.start[: 2 * packed.tasks]

    def nearest(place: int) -> int:
        return int(np.where(is_taken, np.inf, packed.cost[place, starts]).argmin())

    for turn in range(packed.tasks - packed.virtual_tasks if routes else 0):
        vehicle = turn % len(routes)
        visit = nearest(places[vehicle])
        if loads[vehicle] + sizes[visit] > most[vehicle] and not fleet["cabins"][vehicle]:
            routes[vehicle].append(2 * packed.tasks)
            visit = nearest(fleet["depot"][vehicle])
            loads[vehicle] = 0.0
        routes[vehicle].append(visit)
        is_taken[[visit, visit ^ 1]] = True
        places[vehicle], loads[vehicle] = packed.end[visit], loads[vehicle] + sizes[visit]
    return [np.array(route, dtype=np.uint32) for route in routes]
