"""Making a decoded design legal, and better. The paper says nothing of either."""

from typing import NamedTuple

import numpy as np

from byway.solvers.common.rng import Rng, below, shuffle
from byway.solvers.details import NO_INDEX
from byway.solvers.published.location.solution import (
    COST,
    TIMES,
    LocationData,
    LocationSolution,
    is_open,
    measure,
    objectives,
    robust_measure,
    spare_supply,
)
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import signed, task_of
from byway.solvers.routes.repair import insert, remove
from byway.solvers.rules.rule import FEASIBLE
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, large_step, step

NEAR = 10  # neighbours whose vehicles are tried first
MOST_REMOVED = 8


class RepairState(NamedTuple):
    neighbours: Indices
    vehicle_of: Ints  # (tasks,) or NOBODY
    weights: Floats  # (2,) of cost and of the robust measure
    chance: Rng
    spare: LocationSolution  # scratch, as are the rest
    waiting: Ints
    figures: Floats
    left_at: Floats
    totals: Floats
    trial_totals: Floats


@kernel
def repair(
    fleet: RouteData, supply: LocationData, design: LocationSolution, bench: RepairState
) -> tuple[int, float, float]:
    """In place. Returns how many tasks fit nowhere, the cost and the robust measure."""
    bench.vehicle_of[:] = NO_INDEX
    design.figures[:] = 0.0
    for vehicle in range(len(design.depot)):
        _trim(fleet, supply, design, bench, vehicle)
    left_out = _place_all(fleet, supply, design, bench)
    cost, robust = objectives(supply, design, bench.totals)
    return left_out, cost, robust


@kernel
def improve(
    fleet: RouteData,
    supply: LocationData,
    design: LocationSolution,
    bench: RepairState,
    rounds: int,
) -> tuple[int, float, float]:
    """After `repair`: take out a few nearby tasks and put them back, if that weighs less."""
    cost, robust = objectives(supply, design, bench.totals)
    left_out, (per_cost, per_time) = len(supply.size) - design.length.sum(), bench.weights
    for _ in range(rounds):
        _copy(design, bench.spare)
        _ruin(fleet, supply, design, bench)
        new_left_out = _place_all(fleet, supply, design, bench)
        new_cost, new_robust = objectives(supply, design, bench.totals)
        change = per_cost * (new_cost - cost) + per_time * (new_robust - robust)
        if new_left_out < left_out or (new_left_out == left_out and change <= 0):
            left_out, cost, robust = new_left_out, new_cost, new_robust
        else:
            _copy(bench.spare, design)
            bench.vehicle_of[:] = NO_INDEX
            for vehicle in range(len(design.depot)):
                _claim(design, bench, vehicle, vehicle)
    return left_out, cost, robust


@large_step
def _trim(
    fleet: RouteData,
    supply: LocationData,
    design: LocationSolution,
    bench: RepairState,
    vehicle: int,
) -> None:
    """Drop tasks from a route until it is legal, and its depot can supply it."""
    route, based = design.visits[vehicle], (vehicle, design.depot[vehicle])
    _claim(design, bench, vehicle, NO_INDEX)
    while True:
        length = design.length[vehicle]
        violation, at = measure(
            fleet, supply, based, route[:length], (design.figures[vehicle], bench.left_at)
        )
        if violation == FEASIBLE and (length == 0 or spare_supply(supply, design, based[1]) >= 0):
            break
        design.length[vehicle] = remove(route, length, length - 1 if violation == FEASIBLE else at)
    _claim(design, bench, vehicle, vehicle)


@step
def _claim(design: LocationSolution, bench: RepairState, vehicle: int, holder: int) -> None:
    for visit in design.visits[vehicle, : design.length[vehicle]]:
        bench.vehicle_of[task_of(visit)] = holder


@step
def _ruin(
    fleet: RouteData, supply: LocationData, design: LocationSolution, bench: RepairState
) -> None:
    near = bench.neighbours[below(bench.chance, len(supply.size))]
    for task in near[: 1 + below(bench.chance, MOST_REMOVED)]:
        vehicle, at = bench.vehicle_of[task], 0
        if vehicle != NO_INDEX:
            while task_of(design.visits[vehicle, at]) != task:
                at += 1
            design.length[vehicle] = remove(design.visits[vehicle], design.length[vehicle], at)
            bench.vehicle_of[task] = NO_INDEX
            _trim(fleet, supply, design, bench, vehicle)


@large_step
def _place_all(
    fleet: RouteData, supply: LocationData, design: LocationSolution, bench: RepairState
) -> int:
    count = left_out = 0
    for task in range(len(supply.size)):
        if bench.vehicle_of[task] == NO_INDEX:
            bench.waiting[count], count = task, count + 1
    shuffle(bench.chance, bench.waiting[:count])
    for task in bench.waiting[:count]:
        objectives(supply, design, bench.totals)
        best = (np.inf, signed(NO_INDEX), signed(0), signed(0))
        for looks_far in range(2):
            for vehicle in range(len(design.depot)):
                if _is_likely(design, bench, task, vehicle) != looks_far:
                    place = _best_place(fleet, supply, design, bench, vehicle, task)
                    best = place if place[0] < best[0] else best
            if best[0] < np.inf:
                break
        added, vehicle, at, visit = best
        if added == np.inf:
            left_out += 1
        else:
            design.length[vehicle] = insert(
                design.visits[vehicle], design.length[vehicle], at, visit
            )
            _trim(fleet, supply, design, bench, vehicle)
    return left_out


@step
def _is_likely(design: LocationSolution, bench: RepairState, task: int, vehicle: int) -> bool:
    found = design.length[vehicle] == 0
    for other in bench.neighbours[task, : NEAR + 1]:
        found |= bench.vehicle_of[other] == vehicle
    return bool(found)


@large_step
def _best_place(
    fleet: RouteData,
    supply: LocationData,
    design: LocationSolution,
    bench: RepairState,
    vehicle: int,
    task: int,
) -> tuple[float, int, int, int]:
    """The weight that it adds there, the vehicle, the position and the way."""
    route, length, depot = design.visits[vehicle], design.length[vehicle], design.depot[vehicle]
    best, before = (np.inf, vehicle, signed(0), signed(0)), design.figures[vehicle]
    if spare_supply(supply, design, depot) < supply.size[task]:
        return best
    supplied = supply.unit_cost[design.factory[depot]] * supply.size[task]
    supplied += 0.0 if is_open(design, depot) else supply.opening_cost[depot]
    directions = 1 + (fleet.problem.start[2 * task] != fleet.problem.start[2 * task + 1])
    for at in range(length + 1):
        for visit in range(2 * task, 2 * task + directions):
            insert(route, length, at, visit)
            into = bench.figures, bench.left_at
            violation, _ = measure(fleet, supply, (vehicle, depot), route[: length + 1], into)
            remove(route, length + 1, at)
            if violation == FEASIBLE:
                for scenario in range(len(bench.totals)):
                    later = bench.figures[TIMES + scenario] - before[TIMES + scenario]
                    bench.trial_totals[scenario] = bench.totals[scenario] + later
                added = bench.weights[0] * (bench.figures[COST] - before[COST] + supplied)
                added += bench.weights[1] * robust_measure(supply, bench.trial_totals)
                best = (added, vehicle, at, visit) if added < best[0] else best
    return best


@step
def _copy(source: LocationSolution, target: LocationSolution) -> None:
    for vehicle in range(len(source.length)):
        target.length[vehicle] = source.length[vehicle]
        for at in range(source.length[vehicle]):
            target.visits[vehicle, at] = source.visits[vehicle, at]
        for figure in range(source.figures.shape[1]):
            target.figures[vehicle, figure] = source.figures[vehicle, figure]
