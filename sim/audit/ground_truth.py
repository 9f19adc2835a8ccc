"""The truth about a day, against which its trace is held."""

from collections import defaultdict
from dataclasses import replace
from functools import cache, partial
from math import inf, isclose

from byway.events.task import Task
from byway.events.trace import Record
from byway.events.types import (
    Breakdown,
    DemandChanged,
    Refusal,
    TaskAdded,
    TaskCancelled,
    TaskEvent,
)
from byway.sim.audit.pricing import price_drive, price_service
from byway.sim.audit.road_history import RoadHistory
from byway.sim.audit.shortest_paths import AuditPaths
from byway.sim.fleet import Profile
from byway.sim.model import Model


class GroundTruth:
    """Everything here comes from the scenario and the seed, and nothing from what was driven."""

    def __init__(self, model: Model, seed: int, day_end: float) -> None:
        self.model = model
        self.seed = seed
        self.events = model.draw_events(seed, day_end)
        self.roads = RoadHistory(self.events)
        self.routes = cache(partial(AuditPaths, model.network, self.roads))
        self.tasks = dict(model.tasks)
        self.added_at = dict.fromkeys(model.tasks, 0.0)
        self.task_events: defaultdict[str, list[TaskEvent]] = defaultdict(list)
        self.breakdowns: defaultdict[str, list[Breakdown]] = defaultdict(list)
        self.lost_at = dict.fromkeys(model.fleet, inf)
        for event in self.events:
            if isinstance(event, TaskAdded):
                self.tasks[event.task.id], self.added_at[event.task.id] = event.task, event.at
            elif isinstance(event, TaskEvent):
                self.task_events[event.task].append(event)
            elif isinstance(event, Breakdown):
                self.breakdowns[event.vehicle].append(event)
                if event.repair_time is None:
                    self.lost_at[event.vehicle] = min(self.lost_at[event.vehicle], event.at)

    def task_at(self, name: str, time: float) -> Task:
        """A task with the demand and service cost that a vehicle would find then."""
        task = self.tasks[name]
        for event in self.task_events[name]:
            if isinstance(event, DemandChanged) and event.at <= time:
                task = replace(task, demand=event.demand)
                if event.service_cost is not None:
                    task = replace(task, service_cost=event.service_cost)
        return task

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
        """A task's cancellations, and the refusals that allow no second attempt."""
        return [
            event
            for event in self.task_events[name]
            if isinstance(event, TaskCancelled)
            or (isinstance(event, Refusal) and event.retry_after is None)
        ]


def agree(figure: float, other: float) -> bool:
    return isclose(figure, other, rel_tol=1e-12, abs_tol=1e-6)


def about(record: Record) -> str:
    """Names a record in a message."""
    subject = " ".join(str(record[key]) for key in ("vehicle", "task") if key in record)
    return f"at {record['t']:.10g}, {record['type']} {subject or record.get('road', '')}".rstrip()
