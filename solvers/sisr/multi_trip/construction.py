"""A first plan where loads or times are priced, and inserting by those would be slow and poor."""

import numpy as np

from byway.solvers.routes.data import RouteData, by_driving_alone
from byway.solvers.sisr.multi_trip.anneal import begin
from byway.solvers.sisr.multi_trip.state import new_search, standing
from byway.support.arrays import Indices


def first_days(fleet: RouteData, neighbours: Indices, rng: np.random.Generator) -> list[Indices]:
    """The better of the least driving and, for impatient customers, the nearest first."""
    drafts = [[np.empty(0, np.uint32) for _ in fleet.vehicles]]
    drafts += [_nearest_first(fleet)] if fleet.tasks["unhappy_price"].any() else []
    searches = [new_search(fleet, draft, neighbours, rng) for draft in drafts]
    for search in searches:
        begin(by_driving_alone(fleet), search)
        begin(fleet, search)
    best = min((search.best for search in searches), key=standing)
    return [visits[:length] for visits, length in zip(best.visits, best.length, strict=True)]


def _nearest_first(fleet: RouteData) -> list[Indices]:
    """Vehicles take turns, and go back when they are full. It need not be legal."""
    problem, cars = fleet.problem, fleet.vehicles
    sizes, most = problem.demand[:-1].repeat(2), fleet.cargo["capacity"][:, 0]
    is_taken = np.arange(2 * problem.tasks) < 2 * problem.virtual_tasks
    places = cars["start"].copy()
    days: list[list[int]] = [[] for _ in places]
    loads, starts = np.zeros(len(days)), problem.start[: 2 * problem.tasks]
    for turn in range(problem.tasks - problem.virtual_tasks if days else 0):
        vehicle = turn % len(days)
        visit = int(np.where(is_taken, np.inf, problem.cost[places[vehicle], starts]).argmin())
        if loads[vehicle] + sizes[visit] > most[vehicle] and not cars["cabins"][vehicle]:
            days[vehicle].append(2 * problem.tasks)
            visit = int(
                np.where(is_taken, np.inf, problem.cost[cars["depot"][vehicle], starts]).argmin()
            )
            loads[vehicle] = 0.0
        days[vehicle].append(visit)
        is_taken[[visit, visit ^ 1]] = True
        places[vehicle], loads[vehicle] = problem.end[visit], loads[vehicle] + sizes[visit]
    return [np.array(day, dtype=np.uint32) for day in days]
