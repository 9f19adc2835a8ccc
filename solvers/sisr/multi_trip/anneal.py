"""The main loop over days. Serving more tasks always wins; among equals, annealing decides."""

import numpy as np

from byway.solvers.common.rng import uniform
from byway.solvers.common.route_set import add, clear, members
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import task_of
from byway.solvers.sisr.multi_trip.recreate import recreate
from byway.solvers.sisr.multi_trip.ruin import ruin
from byway.solvers.sisr.multi_trip.state import MultiTripState, copy_day, settle_day
from byway.solvers.sisr.sampling import Settings
from byway.support.jit import kernel, step


@kernel
def begin(fleet: RouteData, search: MultiTripState) -> None:
    """Fit what the trial plan lacks into it, and take that as the current and the best one."""
    for vehicle in range(len(search.trial.length)):
        settle_day(fleet, search, vehicle)
    count = 0
    for task in range(fleet.problem.virtual_tasks, fleet.problem.tasks):
        if search.vehicle_of[task] == NO_INDEX:
            search.removed[count] = task
            count += 1
    recreate(fleet, search, count)
    clear(search.touched)
    for vehicle in range(len(search.trial.length)):
        copy_day(search.trial, search.current, vehicle)
        copy_day(search.trial, search.best, vehicle)


@kernel
def anneal(fleet: RouteData, search: MultiTripState, settings: Settings, iterations: int) -> None:
    """Search on, in place."""
    _anneal(fleet, search, settings, iterations)


@step
def _anneal(fleet: RouteData, search: MultiTripState, settings: Settings, iterations: int) -> None:
    trial, current, best = search.trial, search.current, search.best
    for _ in range(iterations):
        recreate(fleet, search, ruin(fleet, search, settings))
        gained, worsening = 0, 0.0
        for vehicle in members(search.touched):
            gained += trial.served[vehicle] - current.served[vehicle]
            worsening += trial.cost[vehicle] - current.cost[vehicle]
        allowed = -settings.temperature * np.log(1 - uniform(search.chance))
        if gained > 0 or (gained == 0 and worsening <= allowed):
            for vehicle in members(search.touched):
                copy_day(trial, current, vehicle)
                add(search.drifted, vehicle)
            if gained > 0 or current.cost.sum() < best.cost.sum():
                for vehicle in members(search.drifted):
                    copy_day(current, best, vehicle)
                clear(search.drifted)
        else:
            _undo(search)
        clear(search.touched)


@step
def _undo(search: MultiTripState) -> None:
    trial, touched = search.trial, members(search.touched)
    for vehicle in touched:
        for visit in trial.visits[vehicle, : trial.length[vehicle]]:
            search.vehicle_of[task_of(visit)] = NO_INDEX
    for vehicle in touched:
        copy_day(search.current, trial, vehicle)
        for visit in trial.visits[vehicle, : trial.length[vehicle]]:
            search.vehicle_of[task_of(visit)] = vehicle
