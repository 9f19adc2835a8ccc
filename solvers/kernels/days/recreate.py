"""Putting tasks back into days."""

import numpy as np

from byway.solvers.details import NOBODY
from byway.solvers.kernels.chance import uniform
from byway.solvers.kernels.days.edits import take
from byway.solvers.kernels.days.fleet import Fleet
from byway.solvers.kernels.days.places import Place, cheapest_place, put_at
from byway.solvers.kernels.days.search import (
    Search,
    review_day,
    settle_day,
)
from byway.solvers.kernels.problem import signed, task_of
from byway.solvers.kernels.route_set import add
from byway.solvers.kernels.strings.choices import sort_by_keys, sort_removed
from byway.support.jit import large_step, step

WINDOW_ORDER_RATE = 0.25


@large_step
def recreate(fleet: Fleet, search: Search, count: int) -> None:
    """A task that fits nowhere stays out."""
    tasks = search.removed[:count]
    sort_removed(fleet.problem, tasks, search.sort_keys, search.chance)
    if uniform(search.chance) < WINDOW_ORDER_RATE:
        for slot in range(count):
            search.sort_keys[slot] = fleet.work.closes[tasks[slot]]
        sort_by_keys(tasks, search.sort_keys)
    for listed in tasks:
        task = signed(listed)
        # The driving alone nearly always picks the place, which one walk then confirms.
        for attempt in range(int(fleet.weighs_days), 2):
            if _insert(fleet, search, cheapest_place(fleet, search, task, np.bool_(attempt))):
                break


@step
def _insert(fleet: Fleet, search: Search, place: Place) -> bool:
    """False, with nothing changed, if the place proves illegal or dearer than it seemed."""
    days, vehicle = search.trial, place.vehicle
    if vehicle == NOBODY:
        return True
    day, length = days.ways[vehicle], days.length[vehicle]
    foreseen = days.cost[vehicle] + place.added
    days.length[vehicle] = put_at(fleet, day, length, place)
    is_legal = review_day(fleet, search, vehicle)
    if is_legal and days.cost[vehicle] <= foreseen + 1e-7 * (1 + abs(foreseen)):
        add(search.touched, vehicle)
        return True
    while days.length[vehicle] > length:
        days.length[vehicle] = take(day, days.length[vehicle], place.at)
    search.vehicle_of[task_of(place.way)] = NOBODY
    settle_day(fleet, search, vehicle)
    return False
