"""Whether vehicles had the goods and the room for what they served."""

from collections.abc import Iterator
from operator import gt
from typing import Any

import numpy as np

from byway.events.task import Load, Task, load_to_json
from byway.events.trace import Record
from byway.sim.audit.ground_truth import GroundTruth, task_names
from byway.sim.fleet import Vehicle
from byway.support.arrays import Floats


class Parcels:
    """Each task's size as the dispatcher knows it, and where its parcel was last."""

    def __init__(self, truth: GroundTruth) -> None:
        self.known_size = {name: np.array(task.demand) for name, task in truth.tasks.items()}
        depots = ((name, task.terms.depot) for name, task in truth.tasks.items())
        self.stocked_at = {name: depot for name, depot in depots if depot is not None}
        self.last_carrier: dict[str, VehicleLoad] = {}

    def resize(self, record: Record) -> None:
        known = self.known_size.get(record["task"])
        if known is not None and not record.get("late"):
            self.known_size[record["task"]] = _amounts(record.get("demand"), known)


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
        self.unload()

    @property
    def amounts(self) -> Load:
        return tuple(self._load.tolist())

    def unload(self) -> None:
        self._fit(self._usual_capacity)
        self._stock = self._capacity * (self._cargo == "bulk")
        self._load = self._stock.copy()
        self._aboard: dict[str, Floats] = {}

    def _fit(self, capacity: Floats) -> None:
        self._capacity, self._limits = capacity, (capacity + self._slack).tolist()

    def take_aboard(self, record: Record) -> Iterator[str]:
        if self._cabins and "cabins" in record:
            taken = _amounts(record["cabins"], self._capacity * np.nan)
            if (taken % 1 == 0).all() and taken.min() >= 0 and taken.sum() <= self._cabins.number:
                self._fit(taken * self._cabins.size)
            else:
                yield f"it takes {self._cabins.number} cabins, not {record['cabins']}"
        if self._cargo == "bulk":
            self._stock = _amounts(record.get("load"), self._capacity).clip(0, self._capacity)
            self._load = self._stock.copy()
        for name in task_names(record):
            if name not in self._parcels.known_size:
                yield f"there is no task {name}"
                continue
            size, last = self._parcels.known_size[name], self._parcels.last_carrier.get(name)
            if last and name in last._aboard and last._has(name, size):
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
        return self._has(task.id, demand) and self._parcels.last_carrier[task.id] is self

    def _has(self, name: str, size: Floats) -> bool:
        return name in self._aboard and bool((size <= self._aboard[name] + self._slack).all())

    def _check_load(self, record: Record) -> Iterator[str]:
        amounts = self._load.tolist()
        load = load_to_json(amounts)
        if any(map(gt, amounts, self._limits)):
            capacity = load_to_json(self._capacity.tolist())
            yield f"the load comes to {load}, over the capacity of {capacity}"
        if record.get("load", load) != load:
            recorded = _amounts(record["load"], self._load * np.nan)
            if not (abs(recorded - self._load) <= 1e-6 + 1e-9 * abs(self._load)).all():
                yield f"it leaves {load} aboard, not {record['load']}"


def _amounts(written: Any, fallback: Floats) -> Floats:
    """Return a load from a trace as an array, or `fallback` if it is malformed."""
    try:
        return np.array(written, dtype=np.float64).reshape(fallback.shape)
    except (TypeError, ValueError, OverflowError):
        return fallback
