"""What the dispatcher knows at one instant. It holds nothing of the future."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf

import numpy as np

from byway.events.task import Task
from byway.events.types import Event
from byway.sim.cargo import Cargo, CargoState, is_big_enough
from byway.sim.fleet import Fleet, Vehicle
from byway.sim.model import Model, ObjectiveWeights
from byway.sim.roads.paths import Paths
from byway.sim.roads.state import NetworkState
from byway.sim.schedule import Schedule, Stop
from byway.sim.task_columns import TaskRows
from byway.support.arrays import Bools


@dataclass(frozen=True, kw_only=True)
class VehicleStatus:
    """Where and when a vehicle will next be free, and how it will stand then."""

    node: int
    time: float
    hold: CargoState
    under_way: bool  # unless it is at its depot, between trips
    trips_left: float
    fuel: float  # as a length
    counted: bool = False  # whether the trip under way is already out of `trips_left`
    used: bool = False

    @classmethod
    def initial(cls, vehicle: Vehicle, cargo: Cargo) -> "VehicleStatus":
        return cls(
            node=vehicle.start,
            time=vehicle.shift[0],
            hold=CargoState.fresh(cargo, vehicle),
            under_way=vehicle.start != vehicle.depot,
            trips_left=vehicle.max_trips,
            fuel=vehicle.tank,
        )


@dataclass(frozen=True)
class ParcelLocation:
    """Where a parcel is, once it has been loaded: aboard a working vehicle, or at a depot."""

    carrier: str | None = None
    depot: int | None = None
    ready: float = 0.0  # when it gets to that depot; infinite if nobody can tell


ANYWHERE = ParcelLocation()  # of a parcel that has not been loaded, and of any other cargo


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    time: float
    roads: NetworkState
    fleet: Fleet
    cargo: Cargo
    weights: ObjectiveWeights
    features: frozenset[str]  # of the fleet, the roads and the tasks known so far
    tasks: Mapping[str, Task]  # those still to be served and not under way
    rows: TaskRows
    vehicles: Mapping[str, VehicleStatus]  # those still working
    schedule: Schedule
    goods: Mapping[str, ParcelLocation] = field(default_factory=dict)
    unplanned: tuple[Stop, ...] = ()  # tasks in no trip: new, orphaned or handed back
    assignments: Mapping[str, str] = field(default_factory=dict)  # who has, or last had, each task
    news: tuple[Event, ...] = ()  # what has been learned since the policy last looked
    spent: float = 0.0  # the cost so far, with the moves and tows that are sure to follow
    expected_cost: float = 0.0  # of the whole day, as foreseen when last planned in full

    @classmethod
    def initial(cls, model: Model) -> "Snapshot":
        """Every vehicle idle, and nothing planned."""
        return cls(
            time=0.0,
            roads=NetworkState(model.network),
            fleet=model.fleet,
            cargo=model.cargo,
            weights=model.weights,
            features=model.morning_features,
            tasks=model.tasks,
            rows=model.task_rows,
            vehicles={
                name: VehicleStatus.initial(v, model.cargo) for name, v in model.fleet.items()
            },
            schedule=Schedule({vehicle: [[]] for vehicle in model.fleet}),
            goods={
                t.id: ParcelLocation(depot=t.terms.depot)
                for t in model.tasks.values()
                if t.terms.depot is not None
            },
            unplanned=tuple(Stop(task) for task in model.tasks),
        )

    @cached_property
    def connected(self) -> dict[str, VehicleStatus]:
        """The working vehicles that can get to their depots, and so can be given new work."""
        return {
            name: position
            for name, position in self.vehicles.items()
            for vehicle in [self.fleet[name]]
            if self.roads.paths(vehicle.profile).reaching(vehicle.depot)[position.node]
        }

    @cached_property
    def unservable(self) -> dict[str, str]:
        """Why each task that plainly no trip can serve now cannot be served."""
        names = list(self.tasks)
        unsure = {names[row] for row in np.flatnonzero(~self._plainly_servable())} | {*self.goods}
        if not unsure:
            return {}
        groups = (self.fleet, self.vehicles, self.connected)
        kinds = [list(dict.fromkeys(self.fleet[name] for name in group)) for group in groups]
        reasons = {
            name: self._obstacle(self.tasks[name], *kinds) for name in names if name in unsure
        }
        return {name: reason for name, reason in reasons.items() if reason}

    def paths_of(self, name: str) -> Paths:
        """For a vehicle with the load that it has."""
        vehicle = self.fleet[name]
        return self.roads.paths(vehicle.profile).with_load(
            vehicle.load_cost_rate(self.vehicles[name].hold.load)
        )

    def is_servable(self, stop: Stop) -> bool:
        return stop.task not in self.unservable

    def unserved_reason(self, name: str) -> str:
        """The reason to give for a task that has found no place in any plan."""
        if name in self.unservable:
            return self.unservable[name]
        task = self.tasks[name]
        able = [
            self.fleet[vehicle]
            for vehicle in self.connected
            if self._could_take(self.fleet[vehicle], task)
        ]
        if not any(self._is_in_range(vehicle, task) for vehicle in able):
            return "unreachable"
        with_trips = [vehicle for vehicle in able if self.vehicles[vehicle.id].trips_left]
        last_shift_end = max(vehicle.shift[1] for vehicle in with_trips or able)
        if task.latest < last_shift_end:
            return "window_missed"
        if not with_trips:
            return "no_vehicle"
        if last_shift_end < inf:
            return "shift_over"
        is_rationed = all(vehicle.max_trips < inf for vehicle in with_trips)
        return (
            "no_vehicle"
            if is_rationed and not self.time and "missing_roads" not in self.features
            else "unreachable"
        )

    def following(self, schedule: Schedule) -> "Snapshot":
        """This instant, had the vehicles been holding an older `schedule` in place of their own."""
        working = {vehicle: schedule.trips[vehicle] for vehicle in self.vehicles}
        kept = Schedule(working).of_tasks(self.tasks)
        planned = {stop.task for stop in kept.stops()}
        every_stop = (*self.unplanned, *self.schedule.stops())
        left = tuple(stop for stop in every_stop if stop.task not in planned)
        return replace(self, schedule=kept, unplanned=left)

    def _plainly_servable(self) -> Bools:
        """Nearly all tasks are, which one look at their columns tells, but for loaded parcels."""
        tasks = self.rows.columns(self.tasks.values())
        sizes, found = np.maximum(tasks.delivery, tasks.pickup), np.zeros(len(self.tasks), np.bool_)
        vehicles = (self.fleet[name] for name in self.connected)
        for vehicle in {(v.depot, v.capacity): v for v in vehicles if not v.cabins}.values():
            there, back = map(np.array, self.roads.reach(vehicle))
            found |= there[tasks.start] & back[tasks.end] & (sizes <= vehicle.capacity).all(axis=1)
            if found.all():
                break
        found &= tasks.latest >= np.maximum(self.time, tasks.earliest)
        return found & ~self.roads.are_closed(tasks.road)

    def _obstacle(
        self, task: Task, every: list[Vehicle], working: list[Vehicle], connected: list[Vehicle]
    ) -> str | None:
        """Each list has one vehicle of each kind."""
        goods, is_missed = (
            self.goods.get(task.id, ANYWHERE),
            task.latest < max(self.time, task.earliest),
        )
        if goods.carrier:
            working = [self.fleet[goods.carrier]]
            connected = working if goods.carrier in self.connected else []
        if not is_missed and any(self._could_take(vehicle, task) for vehicle in connected):
            return None
        big_enough = [v for v in every if is_big_enough(v, self.cargo, task)]
        if not big_enough:
            return "too_large"
        if not any(self.roads.in_reach(vehicle, task) for vehicle in big_enough):
            return "unreachable"
        if is_missed:
            return "window_missed"
        return "unreachable" if any(vehicle in big_enough for vehicle in working) else "no_vehicle"

    def _is_in_range(self, vehicle: Vehicle, task: Task) -> bool:
        """On a trip of its own."""
        if vehicle.tank == inf:
            return True
        paths, roads = self.roads.paths(vehicle.profile), self.roads.network.roads
        out = paths.length(vehicle.depot, task.start)
        out += 0.0 if task.road is None else roads[task.road].length
        back = paths.length(task.end, vehicle.depot)
        return (
            max(out, back) if task.terms.refuels else out + back
        ) <= vehicle.tank - vehicle.reserve

    def _could_take(self, vehicle: Vehicle, task: Task) -> bool:
        goods = self.goods.get(task.id, ANYWHERE)
        return (
            goods.carrier in (None, vehicle.id)
            and goods.depot in (None, vehicle.depot)
            and goods.ready < inf
            and is_big_enough(vehicle, self.cargo, task)
            and self.roads.in_reach(vehicle, task)
        )
