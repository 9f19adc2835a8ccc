"""Plans that share a task among calls, and the ordinary instance that has a task for each call."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from byway.solvers.details import Details
from byway.solvers.instance import Instance, load_limit
from byway.solvers.plan import Plan
from byway.support.arrays import Floats, Ints

ROUNDING = 1e-9  # relative: the calls of a task may differ from its goods by this much
_PART = "\x1f"  # between a task's id and its part's number: no id may hold a control character


class Divided(NamedTuple):
    """An instance with a task for each call, a plan that needs no amounts, and their origin."""

    instance: Instance
    plan: Plan
    source: Ints  # for each of its tasks, the one of the first instance that it is, or is part of


def part_id(name: str, label: object) -> str:
    """Return an id for a part of a task, or of one of its parts."""
    return f"{name}{_PART}{label}"


def whole_id(name: str) -> str:
    """Return the id that users know: that of the task which this is, or is a part of."""
    return name.partition(_PART)[0]


def goods_of(details: Details) -> Floats:
    """Return (tasks, compartments, 2) what each task delivers and picks up."""
    return np.stack([details.work.delivery, details.work.pickup], axis=-1)


def groups_of(instance: Instance) -> Ints:
    """Return for each task the first of its group. One that cannot be split is alone in its own."""
    first = np.arange(instance.size)
    if instance.splitting:
        group = instance.splitting.group
        _, index, inverse = np.unique(group, return_index=True, return_inverse=True)
        first = np.where(group < 0, first, index[inverse])
    return first


def one_of_each_group(instance: Instance, tasks: Iterable[int]) -> tuple[int, ...]:
    first = groups_of(instance)
    return tuple({first[task]: task for task in tasks}.values())


def amount_problems(instance: Instance, plan: Plan) -> Iterator[str]:
    """Yield what is wrong with the amounts of a plan whose tasks all exist."""
    if not plan.amounts:
        return
    tasks = [task for trip in plan.routes for task, _ in trip]
    if not (instance.splitting and instance.details) or len(tasks) != len(plan.amounts):
        yield "amounts are for an instance with split tasks, and each visit needs an entry"
        return
    goods, first = goods_of(instance.details), groups_of(instance)
    wanted, given = np.zeros((2, *goods.shape))
    np.add.at(wanted, first, goods)
    shared = {}
    for task, amount in zip(tasks, plan.amounts, strict=True):
        name = whole_id(instance.task_ids[task])
        if amount is None:
            given[first[task]] += goods[task]
        elif instance.splitting.group[task] < 0:
            yield f"task {name!r} cannot be split"
        elif np.shape(amount) != goods.shape[1:] or not np.min(amount) >= 0:
            yield f"a call at task {name!r} needs two amounts, of 0 or more, for each compartment"
        else:
            given[first[task]] += amount
            shared[first[task]] = name
    for group, name in shared.items():
        if not np.allclose(given[group], wanted[group], rtol=ROUNDING, atol=0):
            yield f"the calls at task {name!r} do not add up to its goods"


def divide(instance: Instance, plan: Plan) -> Divided:
    """Return a task for each call in place of each group that has amounts, which must be sound."""
    if not (plan.amounts and instance.details):
        return Divided(instance, plan, np.arange(instance.size))
    first, own = groups_of(instance), goods_of(instance.details)
    visits = list(zip((v.task for trip in plan.routes for v in trip), plan.amounts, strict=True))
    is_shared = np.isin(first, [first[task] for task, amount in visits if amount is not None])
    calls = [(task, amount) for task, amount in visits if is_shared[task]]
    kept = np.flatnonzero(~is_shared)
    source = np.array([*kept, *(task for task, _ in calls)], dtype=np.int64)
    goods = np.array([*own[kept], *(amount or own[task] for task, amount in calls)])
    position, new = np.cumsum(~is_shared) - 1, count(len(kept))
    routes = [
        [(next(new) if is_shared[task] else position[task], reverse) for task, reverse in trip]
        for trip in plan.routes
    ]
    by_calls = with_goods(instance.of_tasks(source), goods)
    return Divided(by_calls, Plan(routes, vehicles=plan.vehicles), source)


def with_goods(instance: Instance, goods: Floats) -> Instance:
    """Return an instance whose split tasks have other goods, and the service costs of those."""
    if not (instance.details and instance.splitting):
        raise ValueError("the instance has no split tasks")
    details = instance.details
    more = (goods - goods_of(details)).sum(axis=(1, 2))
    cost = (details.travel.service_cost + instance.splitting.unit_cost * more).clip(0)
    work = details.work._replace(delivery=goods[..., 0], pickup=goods[..., 1])
    details = replace(details, work=work, travel=details.travel._replace(service_cost=cost))
    demand = goods[:, 0].max(axis=1).clip(0, load_limit(instance.capacity))
    own_cost = np.where(cost[0] < np.inf, cost[0], cost.min(axis=0))  # a road may be too small
    return replace(instance, details=details, demand=demand, service_cost=own_cost)
