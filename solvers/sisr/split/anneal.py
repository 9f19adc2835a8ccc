"""The main loop. A split task counts as served once, and no plan serves only a part of one."""

import numpy as np

from byway.solvers.common.rng import below, uniform
from byway.solvers.common.route_set import add, clear, members
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import is_depot, signed, task_of
from byway.solvers.sisr.multi_trip.anneal import compare_with_current, undo
from byway.solvers.sisr.multi_trip.recreate import sort_for_insertion
from byway.solvers.sisr.multi_trip.ruin import MOST_RETRIED, ruin_routes
from byway.solvers.sisr.multi_trip.state import (
    MultiTripPlan,
    MultiTripState,
    copy_route,
    objective,
    update_or_repair,
)
from byway.solvers.sisr.sampling import SearchParams
from byway.solvers.sisr.split.recreate import insert_group, remove_call, remove_group
from byway.solvers.sisr.split.state import (
    SplitState,
    copy_goods,
    count_calls,
    find_rest,
    reprice,
    slots_of,
)
from byway.support.arrays import Floats
from byway.support.jit import kernel, large_step, step, view_step


@kernel
def anneal_split(
    data: RouteData, state: MultiTripState, split: SplitState, params: SearchParams, iterations: int
) -> None:
    """Run iterations in place. With none, complete the trial plan and make it current and best."""
    if iterations:
        _anneal(data, state, split, params, iterations)
    else:
        _initialise(data, state, split)


@view_step
def _initialise(data: RouteData, state: MultiTripState, split: SplitState) -> None:
    groups = range(data.problem.virtual_tasks, len(split.calls))
    for vehicle in range(len(state.trial.length)):
        update_or_repair(data, state, vehicle)
    for group in groups:
        if split.groups.is_wanted[group] and not _is_served(state, split, group):
            add(split.changed, group)
    _recreate(data, state, split, np.float64(0.0))
    is_settled = False
    while not is_settled:  # taking out one call can make a route drop another
        is_settled = True
        for group in groups:
            if _is_part_served(state, split, group):
                remove_group(data, state, split, group)
                is_settled = False
            split.calls[group] = count_calls(state, split, group)
    clear(state.touched)
    clear(split.changed)
    for vehicle in range(len(state.trial.length)):
        _copy(data, state.trial, split.trial, state.current, split.current, vehicle)
        _copy(data, state.trial, split.trial, state.best, split.best, vehicle)


@step
def _anneal(
    data: RouteData, state: MultiTripState, split: SplitState, params: SearchParams, iterations: int
) -> None:
    current, best = state.current, state.best
    for _ in range(iterations):
        ruin_routes(data, state, params)
        _remove_second_calls(data, state, split)
        _list_removed(data, state, split)
        _list_left_out(data, state, split)
        _recreate(data, state, split, uniform(state.rng))
        _list_removed(data, state, split)
        (gained, worsening), is_sound = compare_with_current(data, state), True
        for group in members(split.changed):
            gained -= max(count_calls(state, split, group), 1) - max(split.calls[group], 1)
            is_sound &= not _is_part_served(state, split, group)
        threshold = -params.temperature * np.log(1 - uniform(state.rng))
        if is_sound and (gained > 0 or (gained == 0 and worsening <= threshold)):
            _accept(data, state, split)
            if gained > 0 or objective(current) < objective(best):
                for vehicle in members(state.since_best):
                    _copy(data, current, split.current, best, split.best, vehicle)
                clear(state.since_best)
        else:
            _reject(state, split)
        clear(state.touched)
        clear(split.changed)


@step
def _accept(data: RouteData, state: MultiTripState, split: SplitState) -> None:
    for vehicle in members(state.touched):
        _copy(data, state.trial, split.trial, state.current, split.current, vehicle)
        add(state.since_best, vehicle)
    for group in members(split.changed):
        split.calls[group] = count_calls(state, split, group)


@step
def _reject(state: MultiTripState, split: SplitState) -> None:
    undo(state)
    for group in members(split.changed):
        if split.groups.is_split[group]:
            for slot in slots_of(split, group):
                copy_goods(split.current[slot], split.trial[slot])
                reprice(split, slot)


@large_step
def _recreate(data: RouteData, state: MultiTripState, split: SplitState, split_rate: float) -> None:
    order = split.order[: split.changed.size[0]]
    for rank, group in enumerate(members(split.changed)):
        order[rank] = split.groups.first[group]
    sort_for_insertion(data, state, order)
    for slot in order:
        insert_group(data, state, split, split.groups.of_slot[slot], split_rate)


@view_step
def _remove_second_calls(data: RouteData, state: MultiTripState, split: SplitState) -> None:
    """Leave a trip one call at each task, where a 2-opt* move has brought two together."""
    group_of = split.groups.of_slot
    for vehicle in members(state.touched):
        route, first, pos = state.trial.visits[vehicle], 0, 0
        while pos < state.trial.length[vehicle]:
            slot, is_second = signed(task_of(route[pos])), False
            if is_depot(data.problem, route[pos]):
                first = pos + 1
            elif split.calls[group_of[slot]] > 1:
                for earlier in route[first:pos]:
                    is_second |= group_of[task_of(earlier)] == group_of[slot]
            pos += 1
            if is_second:
                remove_call(data, state, slot)
                first = pos = 0


@step
def _list_removed(data: RouteData, state: MultiTripState, split: SplitState) -> None:
    """Add to the changed groups those that have lost a call of the current plan."""
    for vehicle in members(state.touched):
        for visit in state.current.visits[vehicle, : state.current.length[vehicle]]:
            if not is_depot(data.problem, visit) and state.vehicle_of[task_of(visit)] == NO_INDEX:
                add(split.changed, split.groups.of_slot[task_of(visit)])


@step
def _list_left_out(data: RouteData, state: MultiTripState, split: SplitState) -> None:
    """Add to the changed groups a few that the current plan leaves out."""
    first, count, listed = data.problem.virtual_tasks, len(split.calls), 0
    fewest = 1
    for calls in split.calls[first:]:
        fewest = min(fewest, calls)
    offset = below(state.rng, count - first)
    for turn in range(0 if fewest else count - first):
        group = first + (offset + turn) % (count - first)
        if split.calls[group] == 0 and listed < MOST_RETRIED:
            add(split.changed, group)
            listed += 1


@step
def _is_served(state: MultiTripState, split: SplitState, group: int) -> bool:
    return count_calls(state, split, group) > 0 and not _is_part_served(state, split, group)


@step
def _is_part_served(state: MultiTripState, split: SplitState, group: int) -> bool:
    has_calls = split.groups.is_split[group] and count_calls(state, split, group) > 0
    return bool(has_calls and find_rest(state, split, group, NO_INDEX))


@step
def _copy(
    data: RouteData,
    source: MultiTripPlan,
    goods: Floats,
    target: MultiTripPlan,
    into: Floats,
    vehicle: int,
) -> None:
    """Copy a route, with the goods of its calls."""
    copy_route(source, target, vehicle)
    for visit in source.visits[vehicle, : source.length[vehicle]]:
        if not is_depot(data.problem, visit):
            copy_goods(goods[task_of(visit)], into[task_of(visit)])
