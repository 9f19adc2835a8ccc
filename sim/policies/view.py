"""What a user's policy sees of the day: a snapshot, in ids and plain numbers."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from math import inf
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from byway.events.task import Task, load_to_json
from byway.events.types import Event, TaskAdded
from byway.sim.engine.recording import event_fields
from byway.sim.planning.insertion import Inserter, is_cheaper
from byway.sim.planning.solver_runner import SolverRunner
from byway.sim.planning.split_insertion import with_split_tasks
from byway.sim.planning.subproblem import Subproblem
from byway.sim.policies.answers import AnswerReader
from byway.sim.policies.errors import PolicyError
from byway.sim.policies.policy import Decision, Policy
from byway.sim.policies.routes import Routes, as_routes, ids_of, read_holds, routes_of
from byway.sim.schedule import Schedule, Stop
from byway.sim.snapshot import Snapshot
from byway.solvers.splitting import whole_id
from byway.support.errors import unknown

Amount = float | list[float]  # a list, if there are several compartments
Answer = Routes | Mapping[str, Any]
# Returns the built-in policy that a text names, for a day with some features.
BuiltIns = Callable[[str, frozenset[str]], Policy]


class TaskView(NamedTuple):
    """An open task."""

    start: str
    end: str
    road: str | None
    demand: Amount
    pickup: Amount
    window: tuple[float, float]
    service_time: float
    vehicle: str | None  # that has it in a trip
    unservable: str | None  # why no trip can serve it now
    part_of: str  # its own id, unless it is a part of a split task


class VehicleView(NamedTuple):
    """A working vehicle, as it will be once any move that it has begun is over."""

    node: str
    free_at: float
    under_way: bool
    load: Amount
    capacity: Amount
    depot: str
    shift: tuple[float, float]
    trips: list[list[str]]


class Estimate(NamedTuple):
    """What some routes come to, if nothing more happens."""

    cost: float  # from now on; infinite if they are infeasible
    finish_time: float
    starts: dict[str, float]  # of each task's service
    problem: str | None


class View:
    """The day at one decision, as a policy sees it. Nothing that is done to it changes the day."""

    def __init__(self, snapshot: Snapshot, runner: SolverRunner, built_ins: BuiltIns) -> None:
        self._snapshot, self._runner, self._built_ins = snapshot, runner, built_ins
        self._network = snapshot.roads.network
        self._reader = AnswerReader(snapshot)

    def __repr__(self) -> str:
        tasks, vehicles = len(self._snapshot.tasks), len(self._snapshot.vehicles)
        return f"View(time={self.time:g}: {tasks} open tasks, {vehicles} vehicles)"

    def __deepcopy__(self, memo: object) -> "View":
        return self  # which never changes, so a policy that keeps one can still be copied

    @property
    def time(self) -> float:
        return self._snapshot.time

    @property
    def spent(self) -> float:
        """The cost so far, with the moves under way at their expected cost."""
        return self._snapshot.spent

    @property
    def events(self) -> list[dict[str, Any]]:
        """The events learned of since the last decision, with their fields in the trace."""
        return list(map(self._event, self._snapshot.news))

    @cached_property
    def tasks(self) -> Mapping[str, TaskView]:
        """The tasks that are known, still wanted and not begun."""
        snapshot, holders = self._snapshot, self._snapshot.schedule.assignments()
        tasks = {
            name: self._task(task, holders.get(name), snapshot.unservable.get(name))
            for name, task in snapshot.tasks.items()
        }
        return MappingProxyType(tasks)

    @property
    def unplanned(self) -> list[str]:
        """The open tasks that are in no trip, and that a trip could serve."""
        snapshot = self._snapshot
        return [stop.task for stop in snapshot.unplanned if snapshot.is_servable(stop)]

    @cached_property
    def vehicles(self) -> Mapping[str, VehicleView]:
        """The vehicles that have not been lost."""
        return MappingProxyType({name: self._vehicle(name) for name in self._snapshot.vehicles})

    @property
    def routes(self) -> Routes:
        """The plan in hand."""
        return self._routes(self._snapshot.schedule)

    @cached_property
    def closed_roads(self) -> frozenset[str]:
        ids = self._network.road_ids
        return frozenset(ids[road] for road in self._snapshot.roads.closed_roads)

    @cached_property
    def rng(self) -> np.random.Generator:
        """A generator that depends on the day's seed and the time, but tells nothing of the day."""
        return np.random.default_rng([self._runner.key, int(self.time * 1e6), 1])

    def travel(self, start: str, end: str, vehicle: str | None = None) -> tuple[float, float]:
        """Return the cost and time of the cheapest path now, by default for the first vehicle."""
        fleet, nodes = self._snapshot.fleet, self._network.node_index
        if vehicle is not None and vehicle not in fleet:
            raise unknown("vehicle", str(vehicle), fleet)
        if strays := [node for node in (start, end) if node not in nodes]:
            raise unknown("node", str(strays[0]), nodes)
        paths = self._snapshot.roads.paths(fleet[vehicle or next(iter(fleet))].profile)
        cost, time = paths.leg(nodes[start], nodes[end])
        return float(cost), float(time)

    def sample_future(self) -> list[dict[str, Any]]:
        """Return events that might still come, drawn from the scenario's hazards and history."""
        [events] = self._snapshot.forecast.draw(self._snapshot, 1, self.rng)
        return [self._event(event) for event in events]

    def evaluate(self, routes: Answer) -> Estimate:
        """Return what these routes would come to, or the first rule that they break."""
        subproblem, schedule, problem = self._reader.proposal(as_routes(routes))
        if problem:
            return Estimate(inf, inf, {}, problem)
        names, evaluator = subproblem.instance.task_ids, subproblem.evaluator
        starts = {
            names[task]: time
            for vehicle, route in enumerate(subproblem.to_vehicle_routes(schedule))
            if any(route)
            for task, time in evaluator.service_starts(vehicle, route).items()
        }
        return Estimate(*subproblem.forecast(schedule), starts, None)

    def insert(self, tasks: Iterable[str], routes: Answer | None = None) -> Routes:
        """Return routes with each task in turn where it adds least. One with no room stays out."""
        given = self.routes if routes is None else as_routes(routes)
        subproblem, schedule, problem = self._reader.proposal(given)
        if problem:
            raise PolicyError(problem)
        snapshot, planned = subproblem.snapshot, schedule.assignments()
        wanted = [t for t in _open(snapshot, tasks) if t in subproblem.index and t not in planned]
        inserter = Inserter(subproblem, schedule)
        for stops in ([Stop(task)] for task in wanted):
            alone, insertion = inserter.fork(), inserter.cheapest_insertion(stops)
            added, left = alone.add_extra_trips(stops)
            if insertion and (left or is_cheaper(insertion.added, added)):
                inserter.insert(insertion)
            else:
                inserter = alone
        schedule = inserter.schedule.copy()
        if subproblem.instance.splitting:
            schedule = with_split_tasks(Subproblem(_only(snapshot, {*planned, *wanted})), schedule)
        return replace(self._routes(schedule), ask_again_at=given.ask_again_at)

    def solve(
        self,
        policy: str = "reoptimize",
        *,
        tasks: Iterable[str] | None = None,
        leave_at: Mapping[str, float] | None = None,
    ) -> Routes:
        """Return a built-in policy's routes, as if only `tasks` were open.

        No task leaves the depot before its time in `leave_at`; earlier such times are forgotten.
        """
        snapshot, holds = self._snapshot, read_holds(leave_at or {}, self.time)
        _open(snapshot, holds)
        if tasks is not None:
            snapshot = _only(snapshot, set(_open(snapshot, tasks)))
        schedule = replace(snapshot.schedule, departures=holds)
        snapshot = replace(snapshot, schedule=schedule, releases=holds)
        if holds:  # a trip under way cannot wait, and another may not be able to
            snapshot = snapshot.following(schedule.keeping(lambda stop: stop.task not in holds))
        built_in = self._built_ins(policy, snapshot.features | ({"parcels"} if holds else set()))
        decision = built_in.decide(snapshot, self._runner)
        if decision is None:
            return self._routes(Subproblem(snapshot).with_timing(snapshot.schedule))
        own = decision.schedule.departures
        times = {task: max(own.get(task, 0.0), holds.get(task, 0.0)) for task in (*own, *holds)}
        schedule = replace(decision.schedule, departures=times)
        return routes_of(replace(decision, schedule=schedule, latency=0.0), self.time)

    def _routes(self, schedule: Schedule) -> Routes:
        return routes_of(Decision(schedule, 0.0), self.time)

    def _event(self, event: Event) -> dict[str, Any]:
        fields = {"type": event.type, "at": event.at, **event_fields(event, self._network)}
        return fields | ({"window": event.task.window} if isinstance(event, TaskAdded) else {})

    def _task(self, task: Task, vehicle: str | None, unservable: str | None) -> TaskView:
        nodes = self._network.node_ids
        return TaskView(
            nodes[task.start],
            nodes[task.end],
            None if task.road is None else self._network.road_ids[task.road],
            load_to_json(task.demand),
            load_to_json(task.pickup),
            (max(task.window[0], task.not_before), task.window[1]),
            task.service_time,
            vehicle,
            unservable,
            whole_id(task.id),
        )

    def _vehicle(self, name: str) -> VehicleView:
        snapshot, nodes = self._snapshot, self._network.node_ids
        status, spec = snapshot.vehicles[name], snapshot.fleet[name]
        return VehicleView(
            nodes[snapshot.roads.node_of(status.place)],
            status.time,
            status.under_way,
            load_to_json(status.resources.load),
            load_to_json(spec.capacity),
            nodes[spec.depot],
            spec.shift,
            ids_of(snapshot.schedule, name),
        )


def _open(snapshot: Snapshot, tasks: Iterable[str]) -> list[str]:
    """Return some ids without repeats, once it is known that they are of open tasks."""
    names = list(dict.fromkeys([tasks] if isinstance(tasks, str) else tasks))
    if strays := [name for name in names if name not in snapshot.tasks]:
        raise PolicyError(f"{strays[0]!r} is not an open task")
    return names


def _only(snapshot: Snapshot, names: set[str]) -> Snapshot:
    return replace(
        snapshot,
        tasks={name: task for name, task in snapshot.tasks.items() if name in names},
        schedule=snapshot.schedule.of_tasks(names),
        goods={name: place for name, place in snapshot.goods.items() if name in names},
        unplanned=tuple(stop for stop in snapshot.unplanned if stop.task in names),
    )
