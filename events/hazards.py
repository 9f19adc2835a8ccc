"""Hazards: random sources of events."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from math import log
from typing import Any, Protocol

from byway.events.streams import Span, Stream
from byway.events.task import Task
from byway.events.types import (
    Breakdown,
    DemandChanged,
    Event,
    Notice,
    Refusal,
    RoadClosed,
    RoadOpened,
    TaskAdded,
    TaskCancelled,
    Traffic,
    instant,
)


class Terrain(Protocol):
    """What hazards need to know of a network."""

    road_ids: tuple[str, ...]
    road_index: dict[str, int]
    node_index: dict[str, int]

    def roads_near(self, node: int, radius: float) -> list[int]: ...
    def task_at_node(self, task_id: str, node: int, demand: float) -> Task: ...
    def task_on_road(self, task_id: str, road: int, demand: float) -> Task: ...


@dataclass(frozen=True)
class Area:
    """Makes one occurrence strike many roads: `share` of those within `radius` of a centre."""

    radius: float
    centres: tuple[str, ...]
    share: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Hazard:
    type: str  # of the events that it draws
    name: str
    key: str  # of its random stream
    subjects: tuple[str, ...]  # the roads, tasks, vehicles or nodes that it can strike
    count: float | None = None  # expected in a day, or else:
    probability: float = 0.0  # for each subject; with an area, for the day
    between: Span | None = None  # by default, the length of the morning plan
    area: Area | None = None
    duration: Span | None = None
    factor: Span = Span(1, 1)  # noqa: RUF009
    demand: Span | None = None
    notice: Notice = "start"
    on_roads: bool = False  # whether new tasks are on roads, not at nodes


@dataclass(frozen=True)
class Draw:
    """The circumstances of one random day."""

    seed: int
    terrain: Terrain
    tasks: Mapping[str, Task]
    day_length: float

    def events(self, hazard: Hazard) -> Iterator[Event]:
        between = hazard.between or Span(0, self.day_length)
        for label, stream, subjects in self._occurrences(hazard):
            at = instant(stream.within("at", between))
            for subject in subjects:
                yield self._event(hazard, f"{hazard.name}/{label}", stream, subject, at)

    def _occurrences(self, hazard: Hazard) -> Iterator[tuple[str, Stream, Sequence[str]]]:
        """Each time that the hazard strikes: a label, a stream of its own, and what is struck."""
        root = Stream(f"{self.seed}\0{hazard.key}")
        if hazard.count is not None:
            labels = [str(number) for number in _poisson_arrivals(root, hazard.count)]
        else:
            candidates = ("area",) if hazard.area else hazard.subjects
            labels = [name for name in candidates if root.uniform(name) < hazard.probability]
        for label in labels if hazard.subjects else ():
            stream = root.branch(label)
            if hazard.area:
                yield label, stream, self._roads_struck(hazard, hazard.area, stream)
            elif hazard.count is not None:
                yield label, stream, [stream.choice("subject", hazard.subjects)]
            else:
                yield label, stream, [label]

    def _roads_struck(self, hazard: Hazard, area: Area, stream: Stream) -> list[str]:
        centre = self.terrain.node_index[stream.choice("centre", area.centres)]
        near = (self.terrain.road_ids[r] for r in self.terrain.roads_near(centre, area.radius))
        exposed, hits = set(hazard.subjects), stream.branch("hit")
        return [road for road in near if road in exposed and hits.uniform(road) < area.share]

    def _event(self, hazard: Hazard, label: str, stream: Stream, subject: str, at: float) -> Event:
        when: dict[str, Any] = {"at": at, "hazard": hazard.name}
        duration = instant(stream.within("duration", hazard.duration)) if hazard.duration else None
        until = None if duration is None else instant(at + duration)
        factor = stream.within("factor", hazard.factor)
        demand = stream.within("demand", hazard.demand) if hazard.demand else None
        roads = self.terrain.road_index
        match hazard.type:
            case RoadClosed.type:
                return RoadClosed(road=roads[subject], until=until, **when)
            case RoadOpened.type:
                return RoadOpened(road=roads[subject], **when)
            case Traffic.type:
                return Traffic(road=roads[subject], factor=factor, until=until, **when)
            case Breakdown.type:
                return Breakdown(vehicle=subject, repair_time=duration, **when)
            case TaskCancelled.type:
                return TaskCancelled(task=subject, **when)
            case Refusal.type:
                return Refusal(task=subject, notice=hazard.notice, **when)
            case DemandChanged.type:
                demand = self.tasks[subject].demand * factor if demand is None else demand
                return DemandChanged(task=subject, demand=demand, notice=hazard.notice, **when)
        if demand is None:
            demand = stream.choice("like", list(self.tasks.values())).demand
        if hazard.on_roads:
            return TaskAdded(task=self.terrain.task_on_road(label, roads[subject], demand), **when)
        node = self.terrain.node_index[subject]
        return TaskAdded(task=self.terrain.task_at_node(label, node, demand), **when)


def _poisson_arrivals(stream: Stream, mean: float) -> Iterator[int]:
    """1, 2, ... up to a Poisson number. A higher mean only ever adds to the same occurrences."""
    elapsed = 0.0
    for number in count(1):
        elapsed -= log(stream.uniform(number))
        if elapsed > mean:
            return
        yield number
