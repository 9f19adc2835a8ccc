"""The main loop. Serving more tasks always wins; among equals, simulated annealing decides."""

import numpy as np

from byway.solvers.common.rng import uniform
from byway.solvers.common.route_set import add, clear, members
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import signed, task_of
from byway.solvers.sisr.multi_trip.recreate import recreate
from byway.solvers.sisr.multi_trip.ruin import ruin
from byway.solvers.sisr.multi_trip.state import (
    MultiTripState,
    copy_route,
    highest_finish_price,
    objective,
    update_or_repair,
)
from byway.solvers.sisr.sampling import SearchParams
from byway.support.jit import kernel, step


@kernel
def initialise(data: RouteData, state: MultiTripState) -> None:
    """Insert the tasks that the trial plan lacks, and make it the current and the best plan."""
    for vehicle in range(len(state.trial.length)):
        update_or_repair(data, state, vehicle)
    count = 0
    for task in range(data.problem.virtual_tasks, data.problem.tasks):
        if state.vehicle_of[task] == NO_INDEX:
            state.removed[count] = task
            count += 1
    recreate(data, state, signed(count))
    clear(state.touched)
    for vehicle in range(len(state.trial.length)):
        copy_route(state.trial, state.current, vehicle)
        copy_route(state.trial, state.best, vehicle)


@kernel
def anneal(data: RouteData, state: MultiTripState, params: SearchParams, iterations: int) -> None:
    """Run iterations in place."""
    _anneal(data, state, params, iterations)  # a step counts no references


@step
def _anneal(data: RouteData, state: MultiTripState, params: SearchParams, iterations: int) -> None:
    trial, current, best = state.trial, state.current, state.best
    for _ in range(iterations):
        removed = ruin(data, state, params)
        recreate(data, state, removed)
        gained, worsening = compare_with_current(data, state)
        threshold = -params.temperature * np.log(1 - uniform(state.rng))
        if data.problem.virtual_tasks and not removed and len(members(state.touched)) > 1:
            # In mid-day, two crews exchange the rest of their routes only for a saving.
            threshold = -params.temperature
        if gained > 0 or (gained == 0 and worsening <= threshold):
            for vehicle in members(state.touched):
                copy_route(trial, current, vehicle)
                add(state.since_best, vehicle)
            if gained > 0 or objective(current) < objective(best):
                for vehicle in members(state.since_best):
                    copy_route(current, best, vehicle)
                clear(state.since_best)
        else:
            undo(state)
        clear(state.touched)


@step
def compare_with_current(data: RouteData, state: MultiTripState) -> tuple[int, float]:
    """Return how many more visits the trial plan makes, and how much its objective is higher."""
    trial, current, gained, worsening = state.trial, state.current, 0, 0.0
    for vehicle in members(state.touched):
        gained += trial.served[vehicle] - current.served[vehicle]
        worsening += trial.cost[vehicle] - current.cost[vehicle]
    if data.has_finish_price:
        worsening += highest_finish_price(trial) - highest_finish_price(current)
    return gained, worsening


@step
def undo(state: MultiTripState) -> None:
    trial, touched = state.trial, members(state.touched)
    for vehicle in touched:
        for visit in trial.visits[vehicle, : trial.length[vehicle]]:
            state.vehicle_of[task_of(visit)] = NO_INDEX
    for vehicle in touched:
        copy_route(state.current, trial, vehicle)
        for visit in trial.visits[vehicle, : trial.length[vehicle]]:
            state.vehicle_of[task_of(visit)] = vehicle
