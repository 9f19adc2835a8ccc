"""Putting tasks back into days."""

import numpy as np

from byway.solvers.common.rng import uniform
from byway.solvers.common.route_set import add
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import signed, task_of
from byway.solvers.routes.repair import remove
from byway.solvers.sisr.multi_trip.insertion import RouteInsertion, cheapest_place, put_at
from byway.solvers.sisr.multi_trip.state import (
    MultiTripState,
    review_day,
    settle_day,
)
from byway.solvers.sisr.sampling import sort_by_keys, sort_removed
from byway.support.jit import large_step, step

WINDOW_ORDER_RATE = 0.25


@large_step
def recreate(fleet: RouteData, search: MultiTripState, count: int) -> None:
    """A task that fits nowhere stays out."""
    tasks = search.removed[:count]
    sort_removed(fleet.problem, tasks, search.sort_keys, search.chance)
    if uniform(search.chance) < WINDOW_ORDER_RATE:
        for slot in range(count):
            search.sort_keys[slot] = fleet.tasks[tasks[slot]].closes
        sort_by_keys(tasks, search.sort_keys)
    for listed in tasks:
        task = signed(listed)
        # The driving alone nearly always picks the place, which one walk then confirms.
        for attempt in range(int(fleet.has_route_costs), 2):
            if _insert(fleet, search, cheapest_place(fleet, search, task, np.bool_(attempt))):
                break


@step
def _insert(fleet: RouteData, search: MultiTripState, place: RouteInsertion) -> bool:
    """False, with nothing changed, if the place proves illegal or dearer than it seemed."""
    days, vehicle = search.trial, place.vehicle
    if vehicle == NO_INDEX:
        return True
    day, length = days.visits[vehicle], days.length[vehicle]
    foreseen = days.cost[vehicle] + place.added
    days.length[vehicle] = put_at(fleet, day, length, place)
    is_feasible = review_day(fleet, search, vehicle)
    if is_feasible and days.cost[vehicle] <= foreseen + 1e-7 * (1 + abs(foreseen)):
        add(search.touched, vehicle)
        return True
    while days.length[vehicle] > length:
        days.length[vehicle] = remove(day, days.length[vehicle], place.at)
    search.vehicle_of[task_of(place.visit)] = NO_INDEX
    settle_day(fleet, search, vehicle)
    return False
