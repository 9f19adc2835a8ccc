"""Whether vehicles had the goods and the room for what they served."""

from collections.abc import Iterator
from operator import gt

import numpy as np

from byway.events.task import Load, Task, load_to_json
from byway.events.trace import Record
from byway.sim.audit.ground_truth import GroundTruth, amounts, task_names
from byway.sim.fleet import Vehicle
from byway.support.arrays import Floats


class Parcels:
    """Each task's size as the dispatcher knows it, and where its parcel was last."""

    def __init__(self, truth: GroundTruth) -> None:
        self.known_size = {name: np.array(task.demand) for name, task in truth.tasks.items()}
        depots = ((name, task.terms.depot) for name, task in truth.tasks.items())
        self.stocked_at = {name: depot for name, depot in depots if depot is not None}
        self.last_carrier: dict[str, VehicleLoad] = {}
        # Of each split task: the goods never loaded, under None, and those brought back to a depot.
        self.pools: dict[str, dict[int | None, Floats]] = {
            name: {None: np.array(task.demand)}
            for name, task in truth.tasks.items()
            if task.terms.split
        }

    def resize(self, record: Record) -> None:
        known = self.known_size.get(record["task"])
        if known is not None and not record.get("late"):
            size = self.known_size[record["task"]] = amounts(record.get("demand"), known)
            if pool := self.pools.get(record["task"]):
                pool[None] = pool[None] + (size - known).clip(0)

    def draw(self, name: str, size: Floats, depot: int) -> bool:
        """Take some of a split task's goods from a depot. Return whether they were there."""
        pool, is_stocked = self.pools[name], self.stocked_at.get(name, depot) == depot
        for source in (depot, None) if is_stocked else (depot,):
            taken = np.minimum(size, there := pool.get(source, 0 * size))
            size, pool[source] = size - taken, there - taken
        return bool(size.max() <= 1e-6)


class VehicleLoad:
    """What one vehicle has aboard, and the room that it has for each kind of goods."""

    def __init__(self, vehicle: Vehicle, cargo: str, parcels: Parcels) -> None:
        self._depot = vehicle.depot
        self._cargo = cargo
        self._parcels = parcels
        self._cabins = cabins = vehicle.cabins
        self._usual_capacity = np.array(vehicle.capacity)
        if cabins:  # shared evenly, and the first kinds take those left over
            kinds = len(vehicle.capacity)
            shares = cabins.number // kinds + (np.arange(kinds) < cabins.number % kinds)
            self._usual_capacity = shares * float(cabins.size)
        self._slack = np.array(vehicle.capacity) * 1e-9 + 1e-9
        self._aboard: dict[str, Floats] = {}
        self.unload()

    @property
    def amounts(self) -> Load:
        return tuple(self._load.tolist())

    def unload(self) -> None:
        self._fit(self._usual_capacity)
        self._stock = self._capacity * (self._cargo == "bulk")
        self._load = self._stock.copy()
        for name in self._aboard.keys() & self._parcels.pools.keys():
            pool = self._parcels.pools[name]
            pool[self._depot] = self._aboard[name] + pool.get(self._depot, 0.0)
        self._aboard = {}

    def _fit(self, capacity: Floats) -> None:
        self._capacity, self._limits = capacity, (capacity + self._slack).tolist()

    def is_empty(self) -> bool:
        return bool((self._load <= self._slack).all())

    def take_aboard(self, record: Record) -> Iterator[str]:
        if self._cabins and "cabins" in record:
            taken = amounts(record["cabins"], self._capacity * np.nan)
            if (taken % 1 == 0).all() and taken.min() >= 0 and taken.sum() <= self._cabins.number:
                self._fit(taken * self._cabins.size)
            else:
                yield f"it takes {self._cabins.number} cabins, not {record['cabins']}"
        if self._cargo == "bulk":
            self._stock = amounts(record.get("load"), self._capacity).clip(0, self._capacity)
            self._load = self._stock.copy()
        for name in task_names(record):
            if name not in self._parcels.known_size:
                yield f"there is no task {name}"
                continue
            size, last = self._parcels.known_size[name], self._parcels.last_carrier.get(name)
            if name in self._parcels.pools:
                written = record["amounts"] if isinstance(record.get("amounts"), dict) else {}
                size = amounts(written.get(name), size).clip(0)
                if not self._parcels.draw(name, size, self._depot):
                    yield f"that much for {name} is not at this depot"
            elif last and name in last._aboard and last._has(name, size):
                yield f"the parcel for {name} is still on a vehicle"
            elif self._depot != (
                last._depot
                if last and name not in last._aboard
                else self._parcels.stocked_at.get(name, self._depot)
            ):
                yield f"the parcel for {name} is at another depot"
            self._parcels.last_carrier[name], self._aboard[name] = self, size
            self._load = self._load + size
        yield from self._check_load(record)

    def serve(self, task: Task, record: Record) -> Iterator[str]:
        if not self._has_goods(task):
            yield "the vehicle does not have the goods"
        if self._cargo == "bulk":
            self._stock = self._stock - task.demand
        if task.terms.split and task.id in self._aboard:
            self._aboard[task.id] = self._aboard[task.id] - task.demand
        self._load = self._after(task)
        yield from self._check_load(record)

    def could_serve(self, task: Task) -> bool:
        return self._has_goods(task) and bool((self._after(task) <= self._capacity).all())

    def _after(self, task: Task) -> Floats:
        sign = 1 if self._cargo == "collect" else -1
        return np.asarray(self._load + sign * np.array(task.demand) + task.pickup)

    def _has_goods(self, task: Task) -> bool:
        demand = np.array(task.demand)
        if self._cargo == "collect" or (demand <= self._stock + self._slack).all():
            return True
        is_shared = task.id in self._parcels.pools
        return self._has(task.id, demand) and (
            is_shared or self._parcels.last_carrier[task.id] is self
        )

    def _has(self, name: str, size: Floats) -> bool:
        return name in self._aboard and bool((size <= self._aboard[name] + self._slack).all())

    def _check_load(self, record: Record) -> Iterator[str]:
        aboard = self._load.tolist()
        load = load_to_json(aboard)
        if any(map(gt, aboard, self._limits)):
            capacity = load_to_json(self._capacity.tolist())
            yield f"the load comes to {load}, over the capacity of {capacity}"
        if record.get("load", load) != load:
            recorded = amounts(record["load"], self._load * np.nan)
            if not (abs(recorded - self._load) <= 1e-6 + 1e-9 * abs(self._load)).all():
                yield f"it leaves {load} aboard, not {record['load']}"
