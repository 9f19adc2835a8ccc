"""A descent by 2-opt and Or-opt among near tasks. The fireworks paper has no such step."""

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.published.fleet_tour.tour import (
    TourState,
    is_task,
    keep_if_better,
    relocate,
    vehicle_at,
)
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import insertion_delta, signed, task_of
from byway.solvers.routes.two_opt import Cut, reverse, two_opt_delta
from byway.support.arrays import Bools, Indices, Ints
from byway.support.jit import kernel, large_step, step

LONGEST_STRING = 3


@kernel
def descend(
    data: RouteData,
    state: TourState,
    tour: Indices,
    neighbours: Indices,
    is_active: Bools,
    tries: int,
) -> float:
    """Improve the loaded tour in place, for some `tries` of active tasks. Return its objective.

    `is_active` has two spare entries. Once no real task is active, no move helps.
    """
    position, tasks = np.full(len(is_active), NO_INDEX), data.problem.tasks
    for pos in range(len(tour)):
        position[task_of(tour[pos])] = pos
    while tries and is_active[data.problem.virtual_tasks : tasks].any():
        for task in range(data.problem.virtual_tasks, tasks):
            if tries and is_active[task]:
                pos, tries = position[task], tries - 1
                first, last = _improve(data, state, tour, position, neighbours[task])
                is_active[task] = first <= last
                for changed in range(first, last + 1):
                    position[task_of(tour[changed])] = changed
                # Only the tasks at the new legs are worth another try.
                for joint in (pos, position[task], first, last):
                    for visit in tour[max(joint - 1, 0) : joint + 2 if first <= last else 0]:
                        is_active[task_of(visit)] = True
    return float(state.objective.sum())


@step
def _improve(
    data: RouteData, state: TourState, tour: Indices, position: Ints, near: Indices
) -> tuple[int, int]:
    """Make the first move that helps `near[0]`, and return the positions changed, if any."""
    pos = position[near[0]]
    vehicle = vehicle_at(state, pos)
    for other in near:
        other_pos, holder = position[other], vehicle_at(state, position[other])
        if other_pos == NO_INDEX or holder == len(state.objective) - 1:
            continue
        low, high, is_same_route = min(pos, other_pos), max(pos, other_pos), vehicle == holder
        for first, last in ((low + 1, high), (low, high - 1), (pos, pos)):
            is_move = first < last or (first == last and other_pos == pos)
            if is_same_route and is_move and _try_two_opt(data, state, tour, first, last):
                return first, last
        for last in range(pos, min(pos + LONGEST_STRING, len(tour))):
            if not is_task(data, tour[last]):
                break
            for before in range(other_pos, other_pos + 2):
                is_move = not pos <= before <= last + 1
                if is_move and _try_or_opt(data, state, tour, (pos, last), before):
                    return min(pos, before), max(last, before - 1)
    return 0, -1


@large_step
def _try_two_opt(data: RouteData, state: TourState, tour: Indices, first: int, last: int) -> bool:
    left, start = _cut(data, state, tour, first)
    end, entered = _cut(data, state, tour, last + 1)
    # What undoing the move would add.
    saved = two_opt_delta(data.problem.cost, (left, end), (start, entered), (start, end))
    if saved <= 0 and not data.has_route_costs:
        return False
    reverse(tour, first, last)
    vehicle = vehicle_at(state, first)
    return keep_if_better(data, state, tour, (vehicle, vehicle), (first, last))


@large_step
def _try_or_opt(
    data: RouteData, state: TourState, tour: Indices, string: tuple[int, int], before: int
) -> bool:
    (first, last), cost = string, data.problem.cost
    pair = vehicle_at(state, first), vehicle_at(state, before - 1)
    left, start = _cut(data, state, tour, first)
    end, entered = _cut(data, state, tour, last + 1)
    new_left, new_entered = _cut(data, state, tour, before)
    saved = insertion_delta(cost[left, start], cost[end, entered], cost[left, entered])
    saved += cost[new_left, new_entered]
    as_it_is = cost[new_left, start] + cost[end, new_entered]
    flipped = cost[new_left, end] + cost[start, new_entered]
    is_left_out = pair[0] == len(state.objective) - 1
    if min(as_it_is, flipped) >= saved and not (data.has_route_costs or is_left_out):
        return False
    relocate(state, tour, string, before, np.bool_(flipped < as_it_is))
    return keep_if_better(data, state, tour, pair, (min(first, before), max(last, before - 1)))


@step
def _cut(data: RouteData, state: TourState, tour: Indices, cut: int) -> Cut:
    """Return the places before and after a position. A route's end counts as its depot."""
    before, after = tour[cut - 1], tour[min(cut, len(tour) - 1)]
    if is_task(data, before) and is_task(data, after):
        return signed(data.problem.end[before]), signed(data.problem.start[after])
    vehicle = min(vehicle_at(state, cut - 1), len(state.objective) - 2)
    left = entered = data.vehicles[vehicle].depot
    if is_task(data, before):
        left = signed(data.problem.end[before])
    elif task_of(before) > data.problem.tasks:
        left = int(data.vehicles[vehicle].start)
    if is_task(data, after):
        entered = signed(data.problem.start[after])
    return left, entered
