"""The slots of an instance with split tasks, and the goods that a search has put in them."""

from typing import NamedTuple

import numpy as np

from byway.solvers.common.route_set import RouteSet, empty_route_set
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.rules.split import remainder
from byway.solvers.sisr.multi_trip.state import MultiTripState
from byway.support.arrays import Bools, Floats, Indices, Ints
from byway.support.jit import step


class Groups(NamedTuple):
    """The groups of slots. A task that cannot be split is a group with one slot."""

    of_slot: Ints  # (slots,)
    first: Ints  # (groups + 1,) each group's slots run up to the first of the next
    goods: Floats  # (groups, 2 * compartments), laid out as a task's flows
    is_split: Bools  # (groups,), as is the next
    is_wanted: Bools  # whether to insert it, if it is left out
    call_cost: Floats  # (profiles, slots), as is the next: of a call with no goods
    unit_cost: Floats
    kinds: Ints  # a vehicle of each capacity, largest first
    most: Floats  # (2 * compartments,) that any vehicle holds


class SplitState(NamedTuple):
    """One thread's goods for each slot, all changed in place."""

    groups: Groups
    trial: Floats  # (slots, 2 * compartments): the memory of `RouteData.flows`
    current: Floats
    best: Floats
    service_cost: Floats  # the memory of `Travel.service_cost`
    calls: Ints  # (groups,) in the current plan
    changed: RouteSet  # the groups whose calls may differ between the trial and the current plan
    order: Indices  # scratch, as is the next
    rest: Floats  # (2 * compartments,)


def new_split_state(data: RouteData, groups: Groups) -> tuple[RouteData, SplitState]:
    """Return a state, and route data of its own that follow the goods in it."""
    flows, cost = data.flows.copy(), data.travel.service_cost.copy()
    read_only = cost.view()
    read_only.flags.writeable = False
    goods, count = flows.view(np.float64), len(groups.goods)
    state = SplitState(
        groups=groups,
        trial=goods,
        current=goods.copy(),
        best=goods.copy(),
        service_cost=cost,
        calls=np.zeros(count, np.int64),
        changed=empty_route_set(count),
        order=np.zeros(count, np.uint32),
        rest=np.zeros(goods.shape[1]),
    )
    return data._replace(flows=flows, travel=data.travel._replace(service_cost=read_only)), state


@step
def slots_of(split: SplitState, group: int) -> range:
    return range(split.groups.first[group], split.groups.first[group + 1])


@step
def count_calls(state: MultiTripState, split: SplitState, group: int) -> int:
    calls = 0
    for slot in slots_of(split, group):
        calls += state.vehicle_of[slot] != NO_INDEX
    return calls


@step
def find_rest(state: MultiTripState, split: SplitState, group: int, but: int) -> bool:
    """Put in `split.rest` the goods that no call has, `but` aside. Return whether there are any."""
    is_any = False
    for kind in range(len(split.rest)):
        taken = 0.0
        for slot in slots_of(split, group):
            if slot != but and state.vehicle_of[slot] != NO_INDEX:
                taken += split.trial[slot, kind]
        split.rest[kind] = remainder(split.groups.goods[group, kind], taken)
        is_any = is_any or split.rest[kind] > 0
    return is_any


@step
def copy_goods(source: Floats, target: Floats) -> None:
    for kind in range(len(source)):
        target[kind] = source[kind]


@step
def reprice(split: SplitState, slot: int) -> None:
    """Bring a slot's service costs up to date with its goods."""
    groups, size = split.groups, 0.0
    for amount in split.trial[slot]:
        size += amount
    for profile in range(len(split.service_cost)):
        for_goods = groups.unit_cost[profile, slot] * size
        split.service_cost[profile, slot] = groups.call_cost[profile, slot] + for_goods
