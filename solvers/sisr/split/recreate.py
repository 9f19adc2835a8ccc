"""The recreate step for split tasks: fill a trip's spare room, and go on with the rest."""

import numpy as np

from byway.solvers.common.rng import below, uniform
from byway.solvers.common.route_set import add
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import is_depot, task_of
from byway.solvers.routes.visits import position_of, remove
from byway.solvers.rules.split import take_what_fits
from byway.solvers.sisr.multi_trip.recreate import recreate
from byway.solvers.sisr.multi_trip.state import MultiTripState, update_or_repair
from byway.solvers.sisr.split.state import (
    SplitState,
    copy_goods,
    count_calls,
    find_rest,
    reprice,
    slots_of,
)
from byway.support.arrays import Floats, Indices
from byway.support.jit import large_step, step, view_step

SPARE_CALLS = 3  # that a task may have beyond those that its size calls for
LEAST_SHARE = 1e-4  # of a load, for which a trip must have room when nothing else will do


@view_step
def insert_group(
    data: RouteData, state: MultiTripState, split: SplitState, group: int, split_rate: float
) -> None:
    """Serve all of a group's goods, or else none. The calls that it still has are filled first.

    `split_rate` is how often a call may go where there is room for only some of the goods.
    """
    slots = slots_of(split, group)
    if not split.groups.is_split[group]:
        _insert(data, state, slots.start)
        return
    for slot in slots:
        if state.vehicle_of[slot] != NO_INDEX and find_rest(state, split, group, NO_INDEX):
            _fill(data, state, split, slot)
    for turn in range(len(slots) + 1):
        if not find_rest(state, split, group, NO_INDEX):
            return
        free = slots.start
        while free < slots.stop and state.vehicle_of[free] != NO_INDEX:
            free += 1
        has_spare = turn < SPARE_CALLS and count_calls(state, split, group) + 1 < len(slots)
        explores = has_spare and uniform(state.rng) < split_rate
        if free == slots.stop or not _add_call(data, state, split, free, explores):
            break
    remove_group(data, state, split, group)


@view_step
def remove_group(data: RouteData, state: MultiTripState, split: SplitState, group: int) -> None:
    for slot in slots_of(split, group):
        if state.vehicle_of[slot] != NO_INDEX:
            remove_call(data, state, slot)


@large_step
def remove_call(data: RouteData, state: MultiTripState, slot: int) -> None:
    plan, vehicle = state.trial, state.vehicle_of[slot]
    route = plan.visits[vehicle]
    plan.length[vehicle] = remove(route, plan.length[vehicle], position_of(route, slot))
    state.vehicle_of[slot] = NO_INDEX
    add(state.touched, vehicle)
    update_or_repair(data, state, vehicle)


@view_step
def _add_call(
    data: RouteData, state: MultiTripState, split: SplitState, slot: int, explores: bool
) -> bool:
    """Insert a call at the cheapest place with enough room, and give it all that fits there.

    Enough is in turn: a random share, if it `explores`; all that is left; a load of each kind of
    vehicle; and anything at all.
    """
    groups, goods = split.groups, split.trial[slot]
    kinds = len(groups.kinds)
    for attempt in range(-1 - explores, 2 * kinds):
        find_rest(state, split, groups.of_slot[slot], slot)
        copy_goods(split.rest, goods)
        if attempt == -1:
            is_worth_trying = _is_within(goods, groups.most)
        else:
            kind = below(state.rng, kinds) if attempt < 0 else attempt % kinds
            is_worth_trying = _cut_to_one_load(data, groups.kinds[kind], slot)
            if 0 <= attempt < kinds:
                is_worth_trying &= not _is_within(split.rest, goods)
            else:
                share = max(uniform(state.rng) if attempt < 0 else 0.0, LEAST_SHARE)
                for index in range(len(goods)):
                    goods[index] *= share
        reprice(split, slot)
        if is_worth_trying and _insert(data, state, slot):
            if attempt == -1 or _fill(data, state, split, slot):
                return True
            if state.vehicle_of[slot] != NO_INDEX:
                remove_call(data, state, slot)
    return False


@view_step
def _insert(data: RouteData, state: MultiTripState, slot: int) -> bool:
    state.removed[0] = slot
    recreate(data, state, np.int64(1))  # type: ignore[arg-type]
    return bool(state.vehicle_of[slot] != NO_INDEX)


@large_step
def _fill(data: RouteData, state: MultiTripState, split: SplitState, slot: int) -> bool:
    """Give a call all of its group's goods that fit. Return whether it is then in a route."""
    vehicle = state.vehicle_of[slot]
    find_rest(state, split, split.groups.of_slot[slot], slot)
    copy_goods(split.rest, split.trial[slot])
    _measure_trip(data, vehicle, state.trial.visits[vehicle, : state.trial.length[vehicle]], slot)
    is_aboard = data.tasks[slot].carrier == vehicle
    if not take_what_fits(data.scratch_vehicle[0], data.scratch_cargo, data.flows[slot], is_aboard):
        remove_call(data, state, slot)
        return False
    reprice(split, slot)
    add(state.touched, vehicle)
    update_or_repair(data, state, vehicle)
    return bool(state.vehicle_of[slot] != NO_INDEX)


@step
def _measure_trip(data: RouteData, vehicle: int, route: Indices, slot: int) -> None:
    """Put in the scratch records the loads of a call's trip, as `take_what_fits` needs them."""
    pos = position_of(route, slot)
    first, stop = pos, pos
    while first and not is_depot(data.problem, route[first - 1]):
        first -= 1
    while stop < len(route) and not is_depot(data.problem, route[stop]):
        stop += 1
    under_way = first == 0 and data.vehicles[vehicle].under_way
    data.scratch_vehicle[0] = data.vehicles[vehicle]
    data.scratch_vehicle[0].under_way = under_way
    for index in range(len(data.scratch_cargo)):
        data.scratch_cargo[index] = data.cargo[vehicle, index]
        part = data.scratch_cargo[index]
        load = part.load if under_way else 0.0  # as the trip begins
        gained, part.peak, part.load = 0.0, 0.0, -np.inf
        for at in range(first, stop):
            if at != pos:
                task = task_of(route[at])
                flow = data.flows[task, index]
                gained += flow.pickup - flow.delivery
                load += 0.0 if under_way else flow.delivery
                part.stock -= 0.0 if data.tasks[task].carrier == vehicle else flow.delivery
            if at < pos:
                part.peak = max(part.peak, gained)
            else:
                part.load = max(part.load, gained)
        part.peak, part.load = part.peak + load, part.load + load


@step
def _cut_to_one_load(data: RouteData, vehicle: int, slot: int) -> bool:
    data.scratch_vehicle[0] = data.vehicles[vehicle]
    data.scratch_vehicle[0].under_way = False
    for index in range(len(data.scratch_cargo)):
        part = data.scratch_cargo[index]
        part.capacity, part.peak, part.load = data.cargo[vehicle, index].capacity, 0.0, 0.0
    return take_what_fits(data.scratch_vehicle[0], data.scratch_cargo, data.flows[slot], False)


@step
def _is_within(goods: Floats, limits: Floats) -> bool:
    is_within = True
    for index in range(len(goods)):
        is_within &= goods[index] <= limits[index]
    return is_within
