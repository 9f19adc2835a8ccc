"""An instance with split tasks, laid out as groups of slots."""

import numpy as np

from byway.solvers.common.neighbours import NEIGHBOURS, nearest_tasks
from byway.solvers.instance import Instance, load_limit
from byway.solvers.plan import Plan
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.evaluator import route_evaluator
from byway.solvers.routes.packed import pack
from byway.solvers.sisr.split.recreate import SPARE_CALLS
from byway.solvers.sisr.split.state import Groups
from byway.solvers.splitting import groups_of
from byway.support.arrays import Bools, Floats, Indices, Ints

# The smallest vehicle could serve everything alone, unless that takes more slots than this.
MOST_SLOTS_FOR_SMALL_VEHICLES = 2000


class Slots:
    """`instance` has a task for each slot. A group's parts come first, and then its spare slots.

    Of the tasks that a plan leaves out, only the `wanted` ones are inserted.
    """

    def __init__(self, instance: Instance, wanted: Bools) -> None:
        if not instance.splitting:
            raise ValueError("the instance has no split tasks")
        self._given, data = instance, route_evaluator(instance).data
        self._own_goods = data.flows.view(np.float64)
        self._heads, group = np.unique(groups_of(instance), return_inverse=True)
        goods = np.zeros((len(self._heads), self._own_goods.shape[1]))
        np.add.at(goods, group, self._own_goods)
        is_split = (instance.splitting.group[self._heads] >= 0) & goods.any(axis=1)
        capacities, kinds = _kinds_of_vehicle(data)
        parts = np.bincount(group)
        sizes = np.maximum(parts, is_split * (_loads(goods, capacities) + SPARE_CALLS))
        first, of_slot = np.append(0, sizes.cumsum()), np.arange(len(sizes)).repeat(sizes)
        by_group, spare = np.argsort(group, kind="stable"), sizes - parts
        self._slot_of = by_group.argsort() + (spare.cumsum() - spare)[group]
        self._source = self._heads[of_slot]
        self._source[self._slot_of] = np.arange(instance.size)
        self.instance = instance.of_tasks(self._source)
        unit_cost = np.ascontiguousarray(instance.splitting.unit_cost[:, self._source])
        for_goods = unit_cost * self._own_goods.sum(axis=1)[self._source]
        self.groups = Groups(
            of_slot=of_slot,
            first=first,
            goods=goods,
            is_split=is_split,
            is_wanted=wanted[self._heads],
            call_cost=np.ascontiguousarray(data.travel.service_cost[:, self._source] - for_goods),
            unit_cost=unit_cost,
            kinds=kinds,
            most=capacities.max(axis=0, initial=0) * load_limit(1.0),
        )

    def neighbours(self) -> Indices:
        """Return each slot's nearest. Spare slots are seldom in use, and so come later."""
        near = nearest_tasks(pack(self._given.of_tasks(self._heads)), NEIGHBOURS)
        first, of_slot = self.groups.first, self.groups.of_slot
        rank, nth = np.divmod(np.arange(near.shape[1] * 2 * SPARE_CALLS), 2 * SPARE_CALLS)
        order = np.argsort((rank + 1) * (nth + 1), kind="stable")
        groups = near[:, rank[order]]
        slots = first[groups] + nth[order]
        exists = slots < first[groups + 1]
        width = min(2 * NEIGHBOURS, len(of_slot))
        chosen = np.argsort(~exists, axis=1, kind="stable")[:, :width]
        slots = np.take_along_axis(np.where(exists, slots, first[:-1, None]), chosen, axis=1)
        own = np.arange(len(of_slot))[:, None]
        return np.hstack([own, slots[of_slot]]).astype(np.uint32)

    def in_slots(self, plan: Plan) -> Plan:
        routes = ([(self._slot_of[task], way) for task, way in trip] for trip in plan.routes)
        return Plan(routes, vehicles=plan.vehicles)

    def with_amounts(self, plan: Plan, goods: Floats) -> Plan:
        """Return a plan of slots as one of the given instance."""
        slots = [slot for trip in plan.routes for slot, _ in trip]
        is_own = (goods == self._own_goods[self._source]).all(axis=1)
        is_own &= self._slot_of[self._source] == np.arange(len(goods))
        amounts = [None if is_own[slot] else goods[slot].reshape(-1, 2) for slot in slots]
        routes = ([(self._source[slot], way) for slot, way in trip] for trip in plan.routes)
        is_divided = not is_own[slots].all()
        return Plan(routes, vehicles=plan.vehicles, amounts=amounts if is_divided else None)


def _kinds_of_vehicle(data: RouteData) -> tuple[Floats, Ints]:
    """Return each distinct capacity, as flows and largest first, and a vehicle that has it."""
    cabins = (data.vehicles["cabins"] * data.vehicles["cabin_size"])[:, None]
    capacity = np.where(cabins > 0, cabins, data.cargo["capacity"])
    vehicles = np.unique(np.hstack([capacity, cabins]), axis=0, return_index=True)[1]
    vehicles = vehicles[np.argsort(-capacity[vehicles].sum(axis=1), kind="stable")]
    return capacity[vehicles].repeat(2, axis=1), vehicles


def _loads(goods: Floats, capacities: Floats) -> Ints:
    """Return for each group a number of full loads that is enough for its goods."""

    def of_size(size: Floats) -> Floats:
        loads = np.ceil(goods / np.where(size > 0, size, np.inf))
        return np.asarray(np.maximum(loads[:, ::2], loads[:, 1::2]).sum(axis=1))

    fewest = of_size(capacities.max(axis=0, initial=0))
    more = of_size(capacities.min(axis=0, where=capacities > 0, initial=np.inf)) - fewest
    allowed = min(1.0, MOST_SLOTS_FOR_SMALL_VEHICLES / max(more.sum(), 1))
    return np.asarray(fewest + np.ceil(more * allowed), dtype=np.int64)
