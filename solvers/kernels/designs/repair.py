"""Making a decoded design legal, and better. The paper says nothing of either."""

from typing import NamedTuple

import numpy as np

from byway.solvers.details import NOBODY
from byway.solvers.kernels.chance import Chance, below, shuffle
from byway.solvers.kernels.days.edits import put, take
from byway.solvers.kernels.days.fleet import Fleet
from byway.solvers.kernels.days.walk import LEGAL
from byway.solvers.kernels.designs.design import (
    COST,
    TIMES,
    Design,
    Supply,
    is_open,
    measure,
    objectives,
    robust_measure,
    spare_supply,
)
from byway.solvers.kernels.problem import signed, task_of
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import kernel, large_step, step

NEAR = 10  # neighbours whose vehicles are tried first
MOST_REMOVED = 8


class Bench(NamedTuple):
    neighbours: Indices
    vehicle_of: Ints  # (tasks,) or NOBODY
    weights: Floats  # (2,) of cost and of the robust measure
    chance: Chance
    spare: Design  # scratch, as are the rest
    waiting: Ints
    figures: Floats
    left_at: Floats
    totals: Floats
    trial_totals: Floats


@kernel
def repair(fleet: Fleet, supply: Supply, design: Design, bench: Bench) -> tuple[int, float, float]:
    """In place. Returns how many tasks fit nowhere, the cost and the robust measure."""
    bench.vehicle_of[:] = NOBODY
    design.figures[:] = 0.0
    for vehicle in range(len(design.depot)):
        _trim(fleet, supply, design, bench, vehicle)
    left_out = _place_all(fleet, supply, design, bench)
    cost, robust = objectives(supply, design, bench.totals)
    return left_out, cost, robust


@kernel
def improve(
    fleet: Fleet, supply: Supply, design: Design, bench: Bench, rounds: int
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
            bench.vehicle_of[:] = NOBODY
            for vehicle in range(len(design.depot)):
                _claim(design, bench, vehicle, vehicle)
    return left_out, cost, robust


@large_step
def _trim(fleet: Fleet, supply: Supply, design: Design, bench: Bench, vehicle: int) -> None:
    """Drop tasks from a route until it is legal, and its depot can supply it."""
    route, based = design.ways[vehicle], (vehicle, design.depot[vehicle])
    _claim(design, bench, vehicle, NOBODY)
    while True:
        length = design.length[vehicle]
        fault, at = measure(
            fleet, supply, based, route[:length], (design.figures[vehicle], bench.left_at)
        )
        if fault == LEGAL and (length == 0 or spare_supply(supply, design, based[1]) >= 0):
            break
        design.length[vehicle] = take(route, length, length - 1 if fault == LEGAL else at)
    _claim(design, bench, vehicle, vehicle)


@step
def _claim(design: Design, bench: Bench, vehicle: int, holder: int) -> None:
    for way in design.ways[vehicle, : design.length[vehicle]]:
        bench.vehicle_of[task_of(way)] = holder


@step
def _ruin(fleet: Fleet, supply: Supply, design: Design, bench: Bench) -> None:
    near = bench.neighbours[below(bench.chance, len(supply.size))]
    for task in near[: 1 + below(bench.chance, MOST_REMOVED)]:
        vehicle, at = bench.vehicle_of[task], 0
        if vehicle != NOBODY:
            while task_of(design.ways[vehicle, at]) != task:
                at += 1
            design.length[vehicle] = take(design.ways[vehicle], design.length[vehicle], at)
            bench.vehicle_of[task] = NOBODY
            _trim(fleet, supply, design, bench, vehicle)


@large_step
def _place_all(fleet: Fleet, supply: Supply, design: Design, bench: Bench) -> int:
    count = left_out = 0
    for task in range(len(supply.size)):
        if bench.vehicle_of[task] == NOBODY:
            bench.waiting[count], count = task, count + 1
    shuffle(bench.chance, bench.waiting[:count])
    for task in bench.waiting[:count]:
        objectives(supply, design, bench.totals)
        best = (np.inf, signed(NOBODY), signed(0), signed(0))
        for looks_far in range(2):
            for vehicle in range(len(design.depot)):
                if _is_likely(design, bench, task, vehicle) != looks_far:
                    place = _best_place(fleet, supply, design, bench, vehicle, task)
                    best = place if place[0] < best[0] else best
            if best[0] < np.inf:
                break
        added, vehicle, at, way = best
        if added == np.inf:
            left_out += 1
        else:
            design.length[vehicle] = put(design.ways[vehicle], design.length[vehicle], at, way)
            _trim(fleet, supply, design, bench, vehicle)
    return left_out


@step
def _is_likely(design: Design, bench: Bench, task: int, vehicle: int) -> bool:
    found = design.length[vehicle] == 0
    for other in bench.neighbours[task, : NEAR + 1]:
        found |= bench.vehicle_of[other] == vehicle
    return bool(found)


@large_step
def _best_place(
    fleet: Fleet, supply: Supply, design: Design, bench: Bench, vehicle: int, task: int
) -> tuple[float, int, int, int]:
    """The weight that it adds there, the vehicle, the position and the way."""
    route, length, depot = design.ways[vehicle], design.length[vehicle], design.depot[vehicle]
    best, before = (np.inf, vehicle, signed(0), signed(0)), design.figures[vehicle]
    if spare_supply(supply, design, depot) < supply.size[task]:
        return best
    supplied = supply.unit_cost[design.factory[depot]] * supply.size[task]
    supplied += 0.0 if is_open(design, depot) else supply.opening_cost[depot]
    directions = 1 + (fleet.problem.start[2 * task] != fleet.problem.start[2 * task + 1])
    for at in range(length + 1):
        for way in range(2 * task, 2 * task + directions):
            put(route, length, at, way)
            into = bench.figures, bench.left_at
            fault, _ = measure(fleet, supply, (vehicle, depot), route[: length + 1], into)
            take(route, length + 1, at)
            if fault == LEGAL:
                for scenario in range(len(bench.totals)):
                    later = bench.figures[TIMES + scenario] - before[TIMES + scenario]
                    bench.trial_totals[scenario] = bench.totals[scenario] + later
                added = bench.weights[0] * (bench.figures[COST] - before[COST] + supplied)
                added += bench.weights[1] * robust_measure(supply, bench.trial_totals)
                best = (added, vehicle, at, way) if added < best[0] else best
    return best


@step
def _copy(source: Design, target: Design) -> None:
    for vehicle in range(len(source.length)):
        target.length[vehicle] = source.length[vehicle]
        for at in range(source.length[vehicle]):
            target.ways[vehicle, at] = source.ways[vehicle, at]
        for figure in range(source.figures.shape[1]):
            target.figures[vehicle, figure] = source.figures[vehicle, figure]
