"""What a vehicle carries, and so what it can serve."""

from collections.abc import Iterable, Mapping
from operator import add, le, sub
from types import MappingProxyType
from typing import Literal, NamedTuple

from byway.events.task import Load, Task
from byway.sim.fleet import Vehicle
from byway.solvers.instance import load_limit

Cargo = Literal["collect", "bulk", "parcels"]


def flows(cargo: Cargo, task: Task) -> tuple[Load, Load]:
    """What a vehicle hands over at a task, and what it takes away."""
    if cargo == "collect":
        return (0.0,) * len(task.demand), tuple(map(add, task.demand, task.pickup))
    return task.demand, task.pickup


def fits(load: Load, capacity: Load) -> bool:
    return all(map(le, load, capacity)) or all(map(le, load, map(load_limit, capacity)))


def has_room(vehicle: Vehicle, load: Load) -> bool:
    """On a trip that is still to be fitted out."""
    if vehicle.cabins:
        return sum(vehicle.cabins.needed(load)) <= vehicle.cabins.number
    return fits(load, vehicle.capacity)


def is_big_enough(vehicle: Vehicle, cargo: Cargo, task: Task) -> bool:
    """Whether a task fits on a trip of its own."""
    return has_room(
        vehicle, tuple(map(add if cargo == "collect" else max, task.demand, task.pickup))
    )


class CargoState(NamedTuple):
    cargo: Cargo
    capacity: Load
    load: Load  # everything aboard
    stock: Load  # the bulk in that, which any task can be given
    parcels: Mapping[str, Load] = MappingProxyType({})

    @classmethod
    def fresh(cls, cargo: Cargo, vehicle: Vehicle) -> "CargoState":
        """After a call at the depot: full of bulk, or else empty."""
        nothing = (0.0,) * len(vehicle.capacity)
        capacity = vehicle.cabins.fitted(nothing) if vehicle.cabins else vehicle.capacity
        load = capacity if cargo == "bulk" else nothing
        return cls(cargo, capacity, load, load)

    def has_parcel(self, task: Task) -> bool:
        """A parcel that has grown since it was loaded is no longer the one aboard."""
        return task.id in self.parcels and fits(task.demand, self.parcels[task.id])

    def after(self, task: Task) -> "CargoState | None":
        """The hold once a task is served; None if it lacks the goods or the room."""
        cargo, capacity, load, stock, parcels = self
        load = tuple(
            map(add, map(add if cargo == "collect" else sub, load, task.demand), task.pickup)
        )
        if cargo != "collect" and not self.has_parcel(task):
            stock = tuple(map(sub, stock, task.demand))
            if not fits(tuple(map(sub, capacity, stock)), capacity):
                return None
        return CargoState(cargo, capacity, load, stock, parcels) if fits(load, capacity) else None

    @classmethod
    def for_trip(cls, cargo: Cargo, vehicle: Vehicle, tasks: Iterable[Task]) -> "CargoState":
        """Fitted out and loaded for as many of a trip's first tasks as there is room for."""
        peak = picked_up = delivered = nothing = (0.0,) * len(vehicle.capacity)
        parcels = {}
        for task in tasks:
            delivery, pickup = flows(cargo, task)
            then_picked_up = tuple(map(add, picked_up, pickup))
            then_peak = tuple(map(max, map(add, peak, delivery), then_picked_up))
            if not has_room(vehicle, then_peak):
                break
            peak, picked_up = then_peak, then_picked_up
            delivered = tuple(map(add, delivered, delivery))
            if any(delivery):
                parcels[task.id] = delivery
        capacity = vehicle.cabins.fitted(peak) if vehicle.cabins else vehicle.capacity
        if cargo != "bulk":
            return cls(cargo, capacity, delivered, nothing, parcels)
        stock = tuple(map(sub, capacity, map(sub, peak, delivered)))
        return cls(cargo, capacity, stock, stock)
