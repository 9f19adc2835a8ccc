"""The parts of a split task. Each is an ordinary task, which one call serves."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import fsum
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from byway.events.task import Load, Task
from byway.sim.fleet import Cargo, Vehicle
from byway.sim.resources import Resources
from byway.sim.task_columns import TaskRecord
from byway.solvers.plan import Goods
from byway.solvers.rules.split import remainder, take_what_fits
from byway.solvers.splitting import part_id


class Division(NamedTuple):
    """Some parts of one task, and those that replace them. Their goods are all in one place."""

    old: tuple[Task, ...]
    new: tuple[Task, ...]

    @classmethod
    def of(cls, old: Sequence[Task], new: Iterable[Task]) -> "Division":
        """The new ids come from an old one, which is never used again."""
        named = (replace(task, id=part_id(old[0].id, n)) for n, task in enumerate(new, 1))
        return cls(tuple(old), tuple(named))


def has_goods(task: Task) -> bool:
    return any(task.demand) or any(task.pickup)


def without_goods(task: Task) -> Task:
    nothing = (0.0,) * len(task.demand)
    return replace(task, demand=nothing, pickup=nothing)


def as_served(task: Task, call: Mapping[str, Any]) -> Task:
    """Return a task with the `amount` and `pickup` of a call in a trace or a solution, if given."""
    if "amount" not in call:
        return task
    goods = (np.broadcast_to(call.get(key, 0.0), len(task.demand)) for key in ("amount", "pickup"))
    demand, pickup = (tuple(load.tolist()) for load in goods)
    return replace(task, demand=demand, pickup=pickup)


def total(loads: Iterable[Load]) -> Load:
    return tuple(remainder(fsum(amounts), 0.0) for amounts in zip(*loads, strict=True))


def less(load: Load, taken: Load) -> Load:
    """Return what is left of a load, which is never negative."""
    return tuple(map(remainder, load, taken))


def merged(parts: Sequence[Task]) -> Task:
    demand, pickup = total(p.demand for p in parts), total(p.pickup for p in parts)
    return replace(parts[0], demand=demand, pickup=pickup)


def split_off(task: Task, goods: Goods, cargo: Cargo) -> tuple[Task, Task]:
    """Return the part of a task that delivers and picks up these goods, and the rest of it."""
    demand, pickup = zip(*goods, strict=True)
    if cargo == "collect":  # where the demand is picked up too
        demand = tuple(map(min, pickup, task.demand))
        pickup = less(pickup, demand)
    rest = replace(task, demand=less(task.demand, demand), pickup=less(task.pickup, pickup))
    return replace(task, demand=demand, pickup=pickup), rest


def what_fits(
    task: Task, resources: Resources, cargo: Cargo, *, is_aboard: bool = False
) -> tuple[Task, Task]:
    """Return the part of a task that a vehicle can add to its trip, and the rest of it."""
    flows = [SimpleNamespace(**flow._asdict()) for flow in TaskRecord.of(task, cargo).flows]
    room = resources.cargo
    if not resources.record.under_way:
        room = tuple(SimpleNamespace(**vars(part) | {"load": part.picked_up}) for part in room)
    take_what_fits(resources.record, room, flows, is_aboard)
    return split_off(task, tuple((flow.delivery, flow.pickup) for flow in flows), cargo)


def empty_trip(vehicle: Vehicle, cargo: Cargo) -> Resources:
    return Resources.initial(vehicle, cargo).after_depot(0.0)


def in_loads(task: Task, vehicle: Vehicle, cargo: Cargo) -> list[Task]:
    """Return a task as full loads of a vehicle, and then the rest, which may not fit at all."""
    loads: list[Task] = []
    empty = empty_trip(vehicle, cargo)
    while True:
        load, rest = what_fits(task, empty, cargo)
        if not (has_goods(load) and has_goods(rest)):
            return [*loads, task]
        loads.append(load)
        task = rest
