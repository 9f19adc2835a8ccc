"""The recreate step: greedy insertion of the removed tasks."""

import numpy as np

from byway.solvers.common.rng import uniform
from byway.solvers.common.route_set import add, members
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import signed, task_of
from byway.solvers.routes.visits import remove
from byway.solvers.sisr.multi_trip.insertion import RouteInsertion, apply_insertion, best_insertion
from byway.solvers.sisr.multi_trip.modes import improve_modes
from byway.solvers.sisr.multi_trip.state import MultiTripState, update_or_repair, update_route
from byway.solvers.sisr.sampling import sort_by_keys, sort_removed
from byway.support.arrays import Indices
from byway.support.jit import large_step, step

WINDOW_ORDER_RATE = 0.25


@large_step
def recreate(data: RouteData, state: MultiTripState, count: int) -> None:
    """Insert the first `count` tasks of `state.removed`. One that fits nowhere stays out."""
    tasks = state.removed[:count]
    sort_for_insertion(data, state, tasks)
    for listed in tasks:
        task = signed(listed)
        # The legs alone nearly always find the position, which one evaluation then confirms.
        for attempt in range(int(data.has_route_costs), 2):
            if _insert(data, state, best_insertion(data, state, task, np.bool_(attempt))):
                break
    if data.problem.has_turns:
        for vehicle in members(state.touched):
            improve_modes(data, state, vehicle)


@step
def sort_for_insertion(data: RouteData, state: MultiTripState, tasks: Indices) -> None:
    sort_removed(data.problem, tasks, state.sort_keys, state.rng)
    if uniform(state.rng) < WINDOW_ORDER_RATE:
        for slot in range(len(tasks)):
            state.sort_keys[slot] = data.tasks[tasks[slot]].closes
        sort_by_keys(tasks, state.sort_keys)


@step
def _insert(data: RouteData, state: MultiTripState, insertion: RouteInsertion) -> bool:
    """Apply an insertion. Undo it and return False if it is infeasible or costlier than priced."""
    plan, vehicle = state.trial, insertion.vehicle
    if vehicle == NO_INDEX:
        return True
    route, length = plan.visits[vehicle], plan.length[vehicle]
    expected = plan.cost[vehicle] + insertion.delta
    plan.length[vehicle] = apply_insertion(data, route, length, insertion)
    is_feasible = update_route(data, state, vehicle)
    if is_feasible and plan.cost[vehicle] <= expected + 1e-7 * (1 + abs(expected)):
        add(state.touched, vehicle)
        return True
    while plan.length[vehicle] > length:
        plan.length[vehicle] = remove(route, plan.length[vehicle], insertion.pos)
    state.vehicle_of[task_of(insertion.visit)] = NO_INDEX
    update_or_repair(data, state, vehicle)
    return False
