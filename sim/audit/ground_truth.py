"""The facts of a day, against which its trace is checked."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from math import inf
from typing import Any, assert_never

import numpy as np

from byway.events.task import Task
from byway.events.trace import Record
from byway.events.types import (
    Breakdown,
    DemandChanged,
    FacilityClosed,
    FacilityEvent,
    FacilityOpened,
    Refusal,
    RoadClosed,
    RoadEvent,
    RoadOpened,
    TaskAdded,
    TaskCancelled,
    TaskEvent,
    Traffic,
)
from byway.sim.audit.facility_calls import FacilityHistory
from byway.sim.audit.pricing import price_drive, price_service
from byway.sim.audit.road_history import RoadHistory
from byway.sim.audit.shortest_paths import AuditPaths
from byway.sim.audit.turn_graph import AuditTurnGraph, turn_graph
from byway.sim.fleet import Profile
from byway.sim.model import Model
from byway.sim.roads.network import Network
from byway.support.arrays import Floats


class GroundTruth:
    """A day's events, tasks and prices, from the scenario and the seed but not from the trace."""

    def __init__(self, model: Model, seed: int, day_end: float) -> None:
        self.model = model
        self.seed = seed
        self.events = model.draw_events(seed, day_end)
        self.tasks = dict(model.tasks)
        self.added_at = dict.fromkeys(model.tasks, 0.0)
        self.task_events: defaultdict[str, list[TaskEvent]] = defaultdict(list)
        self.breakdowns: defaultdict[str, list[Breakdown]] = defaultdict(list)
        self.lost_at = dict.fromkeys(model.fleet, inf)
        road_events: list[RoadEvent] = []
        facility_events: list[FacilityEvent] = []
        for event in self.events:
            match event:
                case RoadClosed() | RoadOpened() | Traffic():
                    road_events.append(event)
                case FacilityClosed() | FacilityOpened():
                    facility_events.append(event)
                case Breakdown():
                    self.breakdowns[event.vehicle].append(event)
                    if event.repair_time is None:
                        self.lost_at[event.vehicle] = min(self.lost_at[event.vehicle], event.at)
                case TaskAdded():
                    self.tasks[event.task.id], self.added_at[event.task.id] = event.task, event.at
                case TaskCancelled() | Refusal() | DemandChanged():
                    self.task_events[event.task].append(event)
                case _:
                    assert_never(event)
        self.roads = RoadHistory(road_events)
        self.facilities = FacilityHistory(facility_events)
        self.has_queues = any(facility.bays < inf for facility in model.facilities)
        self._has_headings = _do_headings_matter(model.network, self.tasks.values())
        self._paths: dict[Profile, AuditPaths] = {}

    def turn_graph(self, profile: Profile) -> AuditTurnGraph | None:
        """Return a vehicle's legal turns, or None if every turn is free and any kerb will do."""
        return turn_graph(self.model.network, profile.size) if self._has_headings else None

    def paths(self, profile: Profile) -> AuditPaths:
        if profile not in self._paths:
            graph = self.turn_graph(profile)
            self._paths[profile] = AuditPaths(self.model.network, self.roads, profile, graph)
        return self._paths[profile]

    def is_disturbed(self, time: float) -> bool:
        """Return whether an event or a random delay may have upset the morning plan by then."""
        return self.model.has_random_moves or bool(self.events and self.events[0].at <= time)

    def task_at(self, name: str, time: float) -> Task | None:
        """Return a task as a vehicle would find it then, or None if it does not yet exist."""
        if time < self.added_at.get(name, inf):
            return None
        task = self.tasks[name]
        for event in self.task_events[name]:
            if isinstance(event, DemandChanged) and event.at <= time:
                task = replace(task, demand=event.demand)
                if event.service_cost is not None:
                    task = replace(task, service_cost=event.service_cost)
        return task

    def believable_versions(self, name: str, time: float) -> list[Task]:
        """Return a task with the last demand announced, and with any that might be found since."""
        versions = [self.tasks[name]]
        for event in self.task_events[name]:
            if isinstance(event, DemandChanged) and event.at <= time:
                changed = replace(versions[0], demand=event.demand)
                versions = [changed] if event.notice == "start" else [*versions, changed]
        return versions

    def cost_and_time(
        self, profile: Profile, road: int | None, task: Task | None, start: float
    ) -> tuple[float, float]:
        """Return the day's real cost and time of a drive or a service, before traffic and load."""
        real_road, real_task = self.model.realised(self.seed, road, task)
        if real_task:
            cost, time = price_service(profile, real_task, real_road)
        else:
            cost, time = price_drive(profile, real_road) if real_road else (0.0, 0.0)
        delayed = time * self.model.delay(self.seed, road, start)
        return cost + (delayed - time) * profile.per_time, delayed

    def withdrawals(self, name: str) -> list[TaskEvent]:
        """Return a task's cancellations, and the refusals that allow no second attempt."""
        return [
            event
            for event in self.task_events[name]
            if isinstance(event, TaskCancelled)
            or (isinstance(event, Refusal) and event.retry_after is None)
        ]


def _do_headings_matter(network: Network, tasks: Iterable[Task]) -> bool:
    rules = network.turn_rules
    has_prices = any((*rules.left, *rules.right, *rules.u_turn))
    has_bars = rules.turns or rules.barriers or rules.u_turns != "anywhere"
    has_kerbs = any(task.terms.kerbside for task in tasks)
    return not network.direct and bool(has_prices or has_bars or has_kerbs)


def task_names(record: Record) -> list[str]:
    """Return a record's `tasks`, a field that may hold anything at all."""
    names = record.get("tasks")
    return list(map(str, names)) if isinstance(names, list) else []


def amounts(written: Any, fallback: Floats) -> Floats:
    """Return a load from a trace as an array, or `fallback` if it is malformed."""
    try:
        return np.array(written, dtype=np.float64).reshape(fallback.shape)
    except (TypeError, ValueError, OverflowError):
        return fallback


def describe(record: Record) -> str:
    """Return the words that name a record in a message."""
    subject = " ".join(str(record[key]) for key in ("vehicle", "task") if key in record)
    subject = subject or str(record.get("road", record.get("facility", "")))
    return f"at {record['t']:.10g}, {record['type']} {subject}".rstrip()
