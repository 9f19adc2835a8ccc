"""Repairing a decoded solution, and improving it. The paper says nothing of either."""

from typing import NamedTuple

import numpy as np

from byway.solvers.common.rng import Rng, below, shuffle
from byway.solvers.details import NO_INDEX
from byway.solvers.published.location.solution import (
    COST,
    TIMES,
    LocationData,
    LocationSolution,
    evaluate_scenarios,
    is_open,
    objectives,
    robust_measure,
    spare_supply,
)
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import directions, signed, task_of
from byway.solvers.routes.visits import copy_visits, insert, position_of, remove
from byway.solvers.rules.rule import FEASIBLE
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, large_step, step

NEAR = 10  # neighbours whose vehicles are tried first
MOST_REMOVED = 8


class RepairState(NamedTuple):
    """The objective weights, neighbour lists and scratch of `repair` and `improve`."""

    neighbours: Indices
    vehicle_of: Ints  # (tasks,) or NO_INDEX
    weights: Floats  # (2,) of cost and of the robust measure
    rng: Rng
    backup: LocationSolution  # scratch, as are the rest
    unassigned: Ints
    figures: Floats
    departures: Floats
    totals: Floats
    trial_totals: Floats


@kernel
def repair(
    data: RouteData, supply: LocationData, solution: LocationSolution, state: RepairState
) -> tuple[int, float, float]:
    """Repair in place. Return how many tasks fit nowhere, the cost and the robust measure."""
    state.vehicle_of[:] = NO_INDEX
    solution.figures[:] = 0.0
    for vehicle in range(len(solution.depot)):
        _make_feasible(data, supply, solution, state, vehicle)
    left_out = _insert_unassigned(data, supply, solution, state)
    cost, robust = objectives(supply, solution, state.totals)
    return left_out, cost, robust


@kernel
def improve(
    data: RouteData,
    supply: LocationData,
    solution: LocationSolution,
    state: RepairState,
    rounds: int,
) -> tuple[int, float, float]:
    """Ruin and recreate a repaired solution, keeping what weighs no more. Returns as `repair`."""
    cost, robust = objectives(supply, solution, state.totals)
    left_out, (per_cost, per_time) = len(supply.size) - solution.length.sum(), state.weights
    for _ in range(rounds):
        _copy(solution, state.backup)
        _ruin(data, supply, solution, state)
        new_left_out = _insert_unassigned(data, supply, solution, state)
        new_cost, new_robust = objectives(supply, solution, state.totals)
        change = per_cost * (new_cost - cost) + per_time * (new_robust - robust)
        if new_left_out < left_out or (new_left_out == left_out and change <= 0):
            left_out, cost, robust = new_left_out, new_cost, new_robust
        else:
            _copy(state.backup, solution)
            state.vehicle_of[:] = NO_INDEX
            for vehicle in range(len(solution.depot)):
                _assign(solution, state, vehicle, vehicle)
    return left_out, cost, robust


@large_step
def _make_feasible(
    data: RouteData,
    supply: LocationData,
    solution: LocationSolution,
    state: RepairState,
    vehicle: int,
) -> None:
    """Drop tasks from a route until it is feasible, and its depot can supply it."""
    route, base = solution.visits[vehicle], (vehicle, solution.depot[vehicle])
    into = solution.figures[vehicle], state.departures
    _assign(solution, state, vehicle, NO_INDEX)
    while True:
        length = solution.length[vehicle]
        violation, pos = evaluate_scenarios(data, supply, base, route[:length], into)
        if violation == FEASIBLE and (length == 0 or spare_supply(supply, solution, base[1]) >= 0):
            break
        pos = length - 1 if violation == FEASIBLE else pos
        solution.length[vehicle] = remove(route, length, pos)
    _assign(solution, state, vehicle, vehicle)


@step
def _assign(solution: LocationSolution, state: RepairState, vehicle: int, holder: int) -> None:
    for visit in solution.visits[vehicle, : solution.length[vehicle]]:
        state.vehicle_of[task_of(visit)] = holder


@step
def _ruin(
    data: RouteData, supply: LocationData, solution: LocationSolution, state: RepairState
) -> None:
    near = state.neighbours[below(state.rng, len(supply.size))]
    for task in near[: 1 + below(state.rng, MOST_REMOVED)]:
        vehicle = state.vehicle_of[task]
        if vehicle != NO_INDEX:
            route, length = solution.visits[vehicle], solution.length[vehicle]
            solution.length[vehicle] = remove(route, length, position_of(route, signed(task)))
            state.vehicle_of[task] = NO_INDEX
            _make_feasible(data, supply, solution, state, vehicle)


@large_step
def _insert_unassigned(
    data: RouteData, supply: LocationData, solution: LocationSolution, state: RepairState
) -> int:
    count = left_out = 0
    for task in range(len(supply.size)):
        if state.vehicle_of[task] == NO_INDEX:
            state.unassigned[count], count = task, count + 1
    shuffle(state.rng, state.unassigned[:count])
    for task in state.unassigned[:count]:
        objectives(supply, solution, state.totals)
        best = (np.inf, signed(NO_INDEX), signed(0), signed(0))
        for tries_far in range(2):
            for vehicle in range(len(solution.depot)):
                if _is_near(solution, state, task, vehicle) != tries_far:
                    found = _best_insertion(data, supply, solution, state, vehicle, task)
                    best = found if found[0] < best[0] else best
            if best[0] < np.inf:
                break
        delta, vehicle, pos, visit = best
        if delta == np.inf:
            left_out += 1
        else:
            route, length = solution.visits[vehicle], solution.length[vehicle]
            solution.length[vehicle] = insert(route, length, pos, visit)
            _make_feasible(data, supply, solution, state, vehicle)
    return left_out


@step
def _is_near(solution: LocationSolution, state: RepairState, task: int, vehicle: int) -> bool:
    found = solution.length[vehicle] == 0
    for other in state.neighbours[task, : NEAR + 1]:
        found |= state.vehicle_of[other] == vehicle
    return bool(found)


@large_step
def _best_insertion(
    data: RouteData,
    supply: LocationData,
    solution: LocationSolution,
    state: RepairState,
    vehicle: int,
    task: int,
) -> tuple[float, int, int, int]:
    """Return the weighted objective, vehicle, position and visit of the best insertion."""
    route, length = solution.visits[vehicle], solution.length[vehicle]
    depot, into = solution.depot[vehicle], (state.figures, state.departures)
    best, before = (np.inf, vehicle, signed(0), signed(0)), solution.figures[vehicle]
    if spare_supply(supply, solution, depot) < supply.size[task]:
        return best
    supplied = supply.unit_cost[solution.factory[depot]] * supply.size[task]
    supplied += 0.0 if is_open(solution, depot) else supply.opening_cost[depot]
    for pos in range(length + 1):
        for visit in range(2 * task, 2 * task + directions(data.problem, task)):
            longer = route[: insert(route, length, pos, visit)]
            violation, _ = evaluate_scenarios(data, supply, (vehicle, depot), longer, into)
            remove(route, length + 1, pos)
            if violation == FEASIBLE:
                for scenario in range(len(state.totals)):
                    later = state.figures[TIMES + scenario] - before[TIMES + scenario]
                    state.trial_totals[scenario] = state.totals[scenario] + later
                delta = state.weights[0] * (state.figures[COST] - before[COST] + supplied)
                delta += state.weights[1] * robust_measure(supply, state.trial_totals)
                best = (delta, vehicle, pos, visit) if delta < best[0] else best
    return best


@step
def _copy(source: LocationSolution, target: LocationSolution) -> None:
    for vehicle in range(len(source.length)):
        route = source.visits[vehicle, : source.length[vehicle]]
        target.length[vehicle] = copy_visits(route, target.visits[vehicle])
        for figure in range(source.figures.shape[1]):
            target.figures[vehicle, figure] = source.figures[vehicle, figure]
