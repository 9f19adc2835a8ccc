"""The state of a day: vehicles, tasks, roads and the plan in hand."""

from collections.abc import Iterable
from math import inf
from typing import Any

from byway.events.trace import Record
from byway.events.types import Event, instant
from byway.sim.engine.clock import Bell, Clock
from byway.sim.engine.vehicle import Move, Vehicle
from byway.sim.model import Model
from byway.sim.planning.schedule import Schedule, Stop
from byway.sim.planning.snapshot import Snapshot
from byway.sim.roads.paths import Paths
from byway.solvers.instance import load_limit


class World:
    def __init__(self, model: Model, seed: int) -> None:
        self.model = model
        self.seed = seed
        self.fleet = model.fleet
        self.clock = Clock(0.0)
        self.paths = Paths(model.network)
        self.vehicles = {
            name: Vehicle(name, model.fleet.depot, Bell(self.clock))
            for name in model.fleet.vehicles
        }
        self.open_tasks = dict(model.tasks)  # known, still wanted, and not under way
        self.schedule = Schedule({name: [[]] for name in self.vehicles})
        self.unplanned = {name: Stop(name) for name in model.tasks}
        self.holders: dict[str, str] = {}
        self.spent = 0.0
        self.trace: list[Record] = []

    def record(self, kind: str, fields: dict[str, Any]) -> None:
        self.trace.append({"t": self.clock.now, "type": kind, **fields})

    def is_servable(self, name: str) -> bool:
        """Whether a task is open, and a trip from the depot could serve it."""
        task = self.open_tasks.get(name)
        if task is None or task.demand > load_limit(self.fleet.capacity):
            return False
        return self.paths.round_trip(self.fleet.depot, task) < inf

    def snapshot(self, news: Iterable[Event] = (), expected_cost: float = 0.0) -> Snapshot:
        now, tasks, vehicles = self.clock.now, dict(self.open_tasks), self.vehicles.values()
        way_home = self.paths.costs_to(self.fleet.depot)
        tows = [way_home[vehicle.position(now).node] for vehicle in vehicles if vehicle.lost]
        moves = [vehicle.move.cost for vehicle in vehicles if vehicle.move]
        return Snapshot(
            time=now,
            paths=self.paths,
            fleet=self.fleet,
            tasks=tasks,
            vehicles={v.id: v.position(now) for v in vehicles if not v.lost},
            schedule=self.schedule.keeping(lambda stop: stop.task in tasks),
            unplanned=tuple(stop for stop in self.unplanned.values() if stop.task in tasks),
            holders=dict(self.holders),
            news=tuple(news),
            spent=self.spent + sum(moves) + sum(tow for tow in tows if tow < inf),
            expected_cost=expected_cost,
        )

    def adopt(self, schedule: Schedule) -> None:
        """Give the vehicles a new plan. Whatever it leaves out becomes unplanned."""
        self.set_aside(self.schedule.stops())
        self.schedule = schedule.copy()
        for stop in schedule.stops():
            self.unplanned.pop(stop.task, None)
        self.holders.update(schedule.holders())
        self.wake_drivers()

    def set_aside(self, stops: Iterable[Stop]) -> None:
        self.unplanned.update((stop.task, stop) for stop in stops if stop.task in self.open_tasks)

    def wake_drivers(self) -> None:
        for vehicle in self.vehicles.values():
            vehicle.bell.ring()

    def begin(self, vehicle: Vehicle, move: Move) -> None:
        vehicle.move = move
        if move.stop:
            del self.open_tasks[move.stop.task]
            self.schedule.trips[vehicle.id][0].remove(move.stop)

    def finish(self, vehicle: Vehicle, move: Move) -> None:
        network = self.model.network
        record: Record = {"t": move.end, "type": move.type, "vehicle": vehicle.id}
        if move.task:
            vehicle.load += move.task.demand
            record["task"] = move.task.id
        if move.road is not None:
            record["road"] = network.road_ids[move.road]
        record["from"] = network.node_ids[vehicle.node]
        record["to"] = network.node_ids[move.target]
        record["start"] = move.start
        record["cost"] = move.cost
        if move.task:
            record["load"] = self._aboard(vehicle)
        self.trace.append(record)
        self.spent += move.cost
        vehicle.node, vehicle.move, vehicle.on_trip = move.target, None, True
        if vehicle.repair_due:
            self.stand(vehicle, vehicle.repair_due)

    def stand(self, vehicle: Vehicle, repair_time: float) -> None:
        """Begin a repair. One that is already going on runs alongside."""
        now = self.clock.now
        since, until = vehicle.repair or (now, now)
        vehicle.repair = since, max(until, instant(now + repair_time))
        vehicle.repair_due = 0.0

    def rewind(self) -> None:
        """Put every vehicle that is between junctions back on its last one, uncharged."""
        for vehicle in self.vehicles.values():
            move = vehicle.move
            if move and move.type != "tow" and move.end > self.clock.now and vehicle.process:
                vehicle.move = None
                if move.task and move.stop:
                    self.open_tasks[move.task.id] = move.task
                    self.schedule.trips[vehicle.id][0].insert(0, move.stop)
                vehicle.process.interrupt()

    def _aboard(self, vehicle: Vehicle) -> float:
        used = vehicle.load
        return round(self.fleet.capacity - used if self.model.cargo == "bulk" else used, 9)
