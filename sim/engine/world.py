"""The state of a day: vehicles, tasks, roads and the plan in hand."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import Any

import simpy

from byway.events.task import Load, Task, load_to_json
from byway.events.trace import Record
from byway.events.types import Event, round_time
from byway.sim.engine.clock import Clock, Signal
from byway.sim.engine.recording import move_record
from byway.sim.engine.split_progress import SplitProgress, goods_fields, unrounded
from byway.sim.engine.vehicle import Move, VehicleState, after_delay
from byway.sim.features import task_features
from byway.sim.forecast import Forecast
from byway.sim.model import Model
from byway.sim.parts import Division, total
from byway.sim.resources import Resources
from byway.sim.roads.state import LiveNetwork
from byway.sim.schedule import Schedule, Stop
from byway.sim.snapshot import ParcelLocation, Snapshot
from byway.sim.task_columns import TaskRecord
from byway.solvers.splitting import whole_id

REWOUND = ("drive", "serve")


class World:
    """The state that the simulation's processes share, and the trace that they write."""

    def __init__(self, model: Model, seed: int) -> None:
        self.model = model
        self.seed = seed
        self.clock = Clock(0.0)
        self.roads = LiveNetwork(model.network)
        self.vehicles = {
            name: VehicleState(
                name,
                spec,
                self.roads.paths(spec.profile),
                Signal(self.clock),
                spec.start,
                spec.start,
                Resources.initial(spec, model.cargo),
                ready_at=spec.shift[0],
            )
            for name, spec in model.fleet.items()
        }
        self.bays = {
            facility.id: simpy.Resource(self.clock, int(facility.bays))
            for facility in model.facilities
            if facility.bays < inf
        }
        self.open_tasks = dict(model.tasks)  # known, still wanted, and not under way
        self.schedule = Schedule({name: [[]] for name in self.vehicles})
        self.unplanned = {name: Stop(name) for name in model.tasks}
        self.assignments: dict[str, str] = {}
        self.held: set[str] = set()  # left out by the policy's choice, and not planned since
        self.split_progress = {
            n: SplitProgress.of(t) for n, t in model.tasks.items() if t.terms.split
        }
        self.forecast = Forecast()
        self.spent = 0.0
        self.version = 0  # rises whenever something happens that a driver has to check
        self.trace: list[Record] = []
        self._features = model.initial_features
        self._last_carrier: dict[str, VehicleState] = {}  # of each parcel that has been loaded
        self._kept_at_depots = [t.id for t in model.tasks.values() if t.terms.depot is not None]

    def record(self, kind: str, fields: dict[str, Any]) -> None:
        self.trace.append({"t": self.clock.now, "type": kind, **fields})
        self.spent += fields.get("cost", 0.0)

    def snapshot(self, news: Iterable[Event] = (), expected_cost: float = 0.0) -> Snapshot:
        now, tasks, vehicles = self.clock.now, dict(self.open_tasks), self.vehicles.values()
        tows = [self.way_to_depot(vehicle)[0] for vehicle in vehicles if vehicle.lost]
        moves = [vehicle.move.expected_cost for vehicle in vehicles if vehicle.move]
        waits = [self.cost_of_waiting(vehicle) for vehicle in vehicles]
        tied = (*self._last_carrier, *self._kept_at_depots)
        goods = {name: self.parcel_location(tasks[name]) for name in tied if name in tasks}
        has_gaps = self.model.network.direct and self.roads.any_closed()
        return Snapshot(
            time=now,
            roads=self.roads.frozen(),
            fleet=self.model.fleet,
            cargo=self.model.cargo,
            weights=self.model.weights,
            features=self._features | ({"missing_roads"} if has_gaps else set()),
            tasks=tasks,
            rows=self.model.task_rows,
            vehicles={v.id: v.status(now) for v in vehicles if not v.lost},
            schedule=self.schedule.of_tasks(tasks),
            goods=goods,
            unplanned=tuple(stop for stop in self.unplanned.values() if stop.task in tasks),
            assignments=dict(self.assignments),
            news=tuple(news),
            spent=self.spent + sum(moves) + sum(waits) + sum(tow for tow in tows if tow < inf),
            expected_cost=expected_cost,
            forecast=self.forecast,
        )

    def task_record(self, vehicle: VehicleState, task: Task) -> TaskRecord:
        """Return a task as the rules read it, which says so if its goods are on this vehicle."""
        record = self.model.task_rows.record(task)
        is_aboard = vehicle.parcels and vehicle.has_parcel(task)
        return record.carried_by(vehicle.resources.record.number) if is_aboard else record

    def parcel_location(self, task: Task) -> ParcelLocation:
        """Return where a task's goods are. If not loaded, or outgrown, they are in stock."""
        carrier = self._last_carrier.get(task.id)
        in_stock = ParcelLocation.in_stock(task)
        if carrier is None or not any(task.demand):
            return in_stock
        if task.id not in carrier.parcels:
            return ParcelLocation(depot=carrier.spec.depot)
        if not carrier.has_parcel(task):
            return in_stock
        if not carrier.lost:
            return ParcelLocation(carrier=carrier.id)
        free_at = max(self.clock.now, carrier.move.expected_end if carrier.move else 0.0)
        return ParcelLocation(
            depot=carrier.spec.depot, ready=free_at + self.way_to_depot(carrier)[1]
        )

    def way_to_depot(self, vehicle: VehicleState) -> tuple[float, float]:
        """Return the cost and the free-flow time. A tow begins with no heading."""
        place = self.roads.node_of(vehicle.next_place) if vehicle.lost else vehicle.next_place
        return vehicle.paths.leg(place, vehicle.spec.depot)

    def is_at(self, vehicle: VehicleState, stop: Stop) -> bool:
        """Return whether a vehicle can begin to serve a stop without driving any road."""
        start = self.roads.ends(self.open_tasks[stop.task], stop.mode)[0]
        paths = vehicle.paths
        if self.roads.turns:  # a load may make a turn cheaper than the way round that avoids it
            paths = paths.with_load(vehicle.resources.load_cost_rate)
        return paths.is_at(vehicle.place, start)

    def cost_of_waiting(self, vehicle: VehicleState) -> float:
        since = vehicle.waiting_since
        return 0.0 if since is None else (self.clock.now - since) * vehicle.spec.profile.per_time

    def stop_waiting(self, vehicle: VehicleState) -> None:
        since, cost = vehicle.waiting_since, self.cost_of_waiting(vehicle)
        if since is not None and since < self.clock.now:
            self.record("wait", {"vehicle": vehicle.id, "start": since, "cost": cost})
        vehicle.waiting_since = None

    def add_task(self, task: Task) -> None:
        self.open_tasks[task.id], self.unplanned[task.id] = task, Stop(task.id)
        self._features |= task_features([task], self.model.cargo)
        if task.terms.split:
            self.split_progress[task.id] = SplitProgress.of(task)

    def parts_of(self, name: str) -> list[str]:
        """Return the ids of a task's open parts. One that is not split is its own only part."""
        if name in self.split_progress:
            return [part for part in self.open_tasks if whole_id(part) == name]
        return [name] if name in self.open_tasks else []

    def calls_under_way(self, name: str) -> list[Task]:
        tasks = (vehicle.move.task for vehicle in self.vehicles.values() if vehicle.move)
        return [task for task in tasks if task and whole_id(task.id) == name]

    def divide(self, division: Division) -> None:
        """Open new parts, unplanned, in place of old ones, with their goods where those were."""
        old, new = division
        carrier = self._last_carrier.get(old[0].id) if old else None
        is_aboard = carrier and old[0].id in carrier.parcels
        for part in old:
            del self.open_tasks[part.id]
            self.unplanned.pop(part.id, None)
        for part in new:
            self.open_tasks[part.id], self.unplanned[part.id] = part, Stop(part.id)
            self._kept_at_depots += [part.id] * (part.terms.depot is not None)
            if carrier:
                self._last_carrier[part.id] = carrier
            if carrier and is_aboard and any(part.demand):
                carrier.parcels[part.id] = part.demand

    def withdraw(self, name: str) -> Task:
        """Close all that is open of a task, and return one of its parts."""
        if progress := self.split_progress.get(name):
            progress.is_withdrawn = True
        first, *_ = map(self.open_tasks.pop, self.parts_of(name))
        return first

    def postpone(self, name: str, until: float) -> None:
        """Take a task out of its trips, for another attempt."""
        parts = self.parts_of(name)
        self.open_tasks |= {p: replace(self.open_tasks[p], not_before=until) for p in parts}
        self.release([stop for stop in self.schedule.stops() if stop.task in parts])
        self._features |= {"windows"}

    def adopt(self, schedule: Schedule) -> None:
        """Give the vehicles a new plan. Whatever it leaves out becomes unplanned."""
        assignments = schedule.assignments()
        for division in schedule.divisions:
            self.divide(division)
        self.set_aside(stop for stop in self.schedule.stops() if stop.task not in assignments)
        self.schedule = replace(schedule.copy(), divisions=())
        for name in self.unplanned.keys() & assignments.keys():
            del self.unplanned[name]
        self.assignments.update(assignments)
        self.held -= assignments.keys()
        for vehicle in self.vehicles.values():
            vehicle.last_task = None
        self.wake_drivers()

    def hold(self, tasks: Collection[str]) -> None:
        """Note the tasks that a policy has chosen to leave out."""
        new = [name for name in self.unplanned if name in tasks and name not in self.held]
        if new:
            self.held.update(new)
            self.record("held", {"tasks": list(dict.fromkeys(map(whole_id, new)))})

    def set_aside(self, stops: Iterable[Stop]) -> None:
        self.unplanned.update((stop.task, stop) for stop in stops if stop.task in self.open_tasks)

    def release(self, stops: list[Stop]) -> None:
        """Take stops out of whatever trips they are in."""
        released = set(stops)
        self.schedule = self.schedule.keeping(lambda stop: stop not in released)
        self.set_aside(stops)
        if held := self.schedule.departures:  # such a time was for the trip that it was in
            names = {stop.task for stop in stops}
            self.schedule.departures = {task: held[task] for task in held if task not in names}

    def wake_drivers(self) -> None:
        self.version += 1
        for vehicle in self.vehicles.values():
            vehicle.signal.notify()

    def load(self, vehicle: VehicleState, tasks: Sequence[Task]) -> None:
        """Begin a trip from the depot, loaded for as many of its first tasks as fit."""
        before, cabins = vehicle.resources.load, vehicle.spec.cabins
        records = map(self.model.task_rows.record, tasks)
        vehicle.resources, count = vehicle.resources.after_loading(records)
        if self.model.cargo == "parcels":
            vehicle.parcels = {task.id: task.demand for task in tasks[:count] if any(task.demand)}
            self._last_carrier.update(dict.fromkeys(vehicle.parcels, vehicle))
        if vehicle.resources.load != before or cabins:
            fields: Record = {"vehicle": vehicle.id, "load": load_to_json(vehicle.resources.load)}
            fields |= {"cabins": vehicle.resources.cabins} if cabins else {}
            fields |= self._parcel_fields(vehicle.parcels) if vehicle.parcels else {}
            self.record("loaded", fields)

    def _parcel_fields(self, parcels: dict[str, Load]) -> Record:
        """Return the tasks that are loaded, and the amounts of those that are split."""
        by_task: dict[str, list[Load]] = {}
        for name, load in parcels.items():
            by_task.setdefault(whole_id(name), []).append(load)
        amounts = {
            n: unrounded(total(own)) for n, own in by_task.items() if n in self.split_progress
        }
        return {"tasks": list(by_task)} | ({"amounts": amounts} if amounts else {})

    def unload(self, vehicle: VehicleState) -> None:
        """End a trip at the depot. Parcels brought back can now go with anyone."""
        self.stop_waiting(vehicle)
        if any(name in self.open_tasks for name in vehicle.parcels):
            self.wake_drivers()
        vehicle.resources, vehicle.parcels = vehicle.resources.after_depot(self.clock.now), {}
        vehicle.place = vehicle.node
        vehicle.ready_at = round_time(vehicle.resources.record.free_at)
        if not vehicle.lost:
            self.record("depot", {"vehicle": vehicle.id})

    def put_to_use(self, vehicle: VehicleState) -> None:
        if not vehicle.used and vehicle.spec.fixed_cost:
            self.record("dispatch", {"vehicle": vehicle.id, "cost": vehicle.spec.fixed_cost})
        vehicle.used = True
        if not vehicle.under_way:
            vehicle.resources = vehicle.resources.after_departure()

    def begin(self, vehicle: VehicleState, move: Move) -> None:
        vehicle.move = move
        if move.stop:
            del self.open_tasks[move.stop.task]
            vehicle.last_task = move.stop.task
            self.schedule.trips[vehicle.id][0].remove(move.stop)

    def finish(self, vehicle: VehicleState, move: Move) -> None:
        self.trace.append(move_record(vehicle, move, self.roads))
        self.spent += move.cost
        vehicle.node, vehicle.place = self.roads.node_of(move.target), move.target
        vehicle.resources, vehicle.move = move.resources, None
        if move.end != move.expected_end and vehicle.spec.has_breaks:
            vehicle.resources = after_delay(move)
        if vehicle.repair_due:
            vehicle.start_repair(move.end, vehicle.repair_due)
        if move.task and move.task.terms.split:
            self._finish_call(move.task, self.trace[-1])

    def _finish_call(self, part: Task, record: Record) -> None:
        name = whole_id(part.id)
        self.split_progress[name].add(part)
        record |= goods_fields(part)
        if self.split_progress[name].is_withdrawn or self.has_work_left(name):
            record["partial"] = True
            record.pop("satisfaction", None)

    def has_work_left(self, name: str) -> bool:
        return bool(self.parts_of(name) or self.calls_under_way(name))

    def rewindable_moves(self) -> Iterator[tuple[VehicleState, Move]]:
        """Yield the unfinished drives and services, if the scenario has `mid_road = "rewind"`."""
        for vehicle in self.vehicles.values() if self.model.mid_road == "rewind" else ():
            if (move := vehicle.move) and move.type in REWOUND and move.end > self.clock.now:
                yield vehicle, move

    def rewind(self) -> None:
        """Undo those moves: each vehicle is back on its last junction, uncharged."""
        for vehicle, move in self.rewindable_moves():
            vehicle.move = None
            if move.task and move.stop:
                self.open_tasks[move.task.id] = move.task
                self.schedule.trips[vehicle.id][0].insert(0, move.stop)
            if vehicle.process:
                vehicle.process.interrupt()
