"""What a vehicle carries, and so what it can serve."""

from collections.abc import Iterable, Mapping
from operator import add, le, sub
from types import MappingProxyType
from typing import Literal, NamedTuple

from byway.events.task import Load, Task
from byway.solvers.instance import load_limit

Cargo = Literal["collect", "bulk", "parcels"]


def flows(cargo: Cargo, task: Task) -> tuple[Load, Load]:
    """What a vehicle hands over at a task, and what it takes away."""
    if cargo == "collect":
        return (0.0,) * len(task.demand), tuple(map(add, task.demand, task.pickup))
    return task.demand, task.pickup


def fits(load: Load, capacity: Load) -> bool:
    return all(map(le, load, capacity)) or all(map(le, load, map(load_limit, capacity)))


def is_big_enough(capacity: Load, cargo: Cargo, task: Task) -> bool:
    """Whether a task fits on a trip of its own."""
    if cargo == "collect":
        return fits(tuple(map(add, task.demand, task.pickup)), capacity)
    return fits(task.demand, capacity) and fits(task.pickup, capacity)


class Hold(NamedTuple):
    cargo: Cargo
    capacity: Load
    load: Load  # everything aboard
    stock: Load  # the bulk in that, which any task can be given
    parcels: Mapping[str, Load] = MappingProxyType({})

    @classmethod
    def fresh(cls, cargo: Cargo, capacity: Load) -> "Hold":
        """After a call at the depot: full of bulk, or else empty."""
        load = capacity if cargo == "bulk" else (0.0,) * len(capacity)
        return cls(cargo, capacity, load, load)

    def has_parcel(self, task: Task) -> bool:
        """A parcel that has grown since it was loaded is no longer the one aboard."""
        return task.id in self.parcels and fits(task.demand, self.parcels[task.id])

    def after(self, task: Task) -> "Hold | None":
        """The hold once a task is served; None if it lacks the goods or the room."""
        cargo, capacity, load, stock, parcels = self
        load = tuple(
            map(add, map(add if cargo == "collect" else sub, load, task.demand), task.pickup)
        )
        if cargo != "collect" and not self.has_parcel(task):
            stock = tuple(map(sub, stock, task.demand))
            if not fits(tuple(map(sub, capacity, stock)), capacity):
                return None
        return Hold(cargo, capacity, load, stock, parcels) if fits(load, capacity) else None

    def loaded_for(self, tasks: Iterable[Task]) -> "Hold":
        """A fresh hold, loaded for as many of a trip's first tasks as fit."""
        if self.cargo == "collect":
            return self
        peak = picked_up = delivered = (0.0,) * len(self.capacity)
        parcels = {}
        for task in tasks:
            delivery, pickup = flows(self.cargo, task)
            then_picked_up = tuple(map(add, picked_up, pickup))
            then_peak = tuple(map(max, map(add, peak, delivery), then_picked_up))
            if not fits(then_peak, self.capacity):
                break
            peak, picked_up = then_peak, then_picked_up
            delivered = tuple(map(add, delivered, delivery))
            if any(delivery):
                parcels[task.id] = delivery
        if self.cargo == "parcels":
            return self._replace(load=delivered, parcels=parcels)
        if self.cargo == "bulk" and peak != delivered:
            stock = tuple(map(sub, self.capacity, map(sub, peak, delivered)))
            return self._replace(load=stock, stock=stock)
        return self
