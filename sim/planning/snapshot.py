"""What the dispatcher knows at one instant. It holds nothing of the future."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from byway.events.task import Task
from byway.events.types import Event
from byway.sim.model import Fleet
from byway.sim.planning.schedule import Schedule, Stop, Trip
from byway.sim.roads.paths import Paths
from byway.solvers.instance import load_limit


@dataclass(frozen=True)
class Position:
    """Where and when a vehicle will next be free, and the capacity that it will have used."""

    node: int
    time: float
    load: float


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    time: float
    paths: Paths
    fleet: Fleet
    tasks: Mapping[str, Task]  # those still to be served and not under way
    vehicles: Mapping[str, Position]  # those still working
    schedule: Schedule
    unplanned: tuple[Stop, ...] = ()  # tasks in no trip: new, orphaned or set aside
    holders: Mapping[str, str]  # the vehicle that has, or last had, each task
    news: tuple[Event, ...] = ()  # what has been learned since the policy last looked
    spent: float = 0.0  # the cost so far, with the moves and tows that are sure to follow
    expected_cost: float = 0.0  # of the whole day, as foreseen when last planned in full

    @classmethod
    def at_dawn(cls, paths: Paths, fleet: Fleet, tasks: Mapping[str, Task]) -> "Snapshot":
        """Every vehicle idle at the depot, and nothing planned."""
        return cls(
            time=0.0,
            paths=paths,
            fleet=fleet,
            tasks=tasks,
            vehicles=dict.fromkeys(fleet.vehicles, Position(fleet.depot, 0.0, 0.0)),
            schedule=Schedule({vehicle: [[]] for vehicle in fleet.vehicles}),
            unplanned=tuple(Stop(task) for task in tasks),
            holders={},
        )

    @cached_property
    def connected(self) -> dict[str, Position]:
        """The working vehicles that can get to the depot, and so can be given any servable task."""
        way_home = self.paths.costs_to(self.fleet.depot)
        return {name: at for name, at in self.vehicles.items() if way_home[at.node] < inf}

    @cached_property
    def obstacles(self) -> dict[str, str]:
        """Why each task that no trip from the depot can serve now cannot be served."""
        reasons = {name: self._obstacle(task) for name, task in self.tasks.items()}
        return {name: reason for name, reason in reasons.items() if reason}

    def is_servable(self, stop: Stop) -> bool:
        return stop.task not in self.obstacles

    def is_out(self, vehicle: str) -> bool:
        """Whether a vehicle is in the middle of a trip."""
        position = self.vehicles[vehicle]
        return position.node != self.fleet.depot or position.load > 0

    def room(self, trip: Trip, load: float) -> float:
        """The capacity left at the end of a trip; negative if it does not fit."""
        demand = sum(self.tasks[stop.task].demand for stop in trip)
        return load_limit(self.fleet.capacity) - load - demand

    def trips(self, schedule: Schedule) -> list[tuple[Trip, Position]]:
        """The trips that can be driven, each with the place and load from which it goes on."""
        fresh = Position(self.fleet.depot, self.time, 0.0)
        return [
            (trip, fresh if number else position)
            for vehicle, position in self.connected.items()
            for number, trip in enumerate(schedule.trips[vehicle])
        ] + [(trip, fresh) for trip in schedule.waiting]

    def following(self, schedule: Schedule) -> "Snapshot":
        """This instant, had the vehicles been holding an older `schedule` in place of their own."""
        working = {vehicle: schedule.trips[vehicle] for vehicle in self.vehicles}
        kept = Schedule(working, schedule.waiting).keeping(lambda stop: stop.task in self.tasks)
        planned = {stop.task for stop in kept.stops()}
        every_stop = (*self.unplanned, *self.schedule.stops())
        left = tuple(stop for stop in every_stop if stop.task not in planned)
        return replace(self, schedule=kept, unplanned=left)

    def _obstacle(self, task: Task) -> str | None:
        if task.demand > load_limit(self.fleet.capacity):
            return "too_large"
        if self.paths.round_trip(self.fleet.depot, task) == inf:
            return "unreachable"
        if not self.vehicles:
            return "no_vehicle"
        return None if self.connected else "unreachable"
