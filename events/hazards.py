"""Hazards: random sources of events."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from math import fsum, log
from typing import Any, Protocol, assert_never

from byway.events.streams import Span, Stream
from byway.events.task import Load, Task, TaskOptions
from byway.events.types import (
    Breakdown,
    DemandChanged,
    Event,
    EventType,
    FacilityClosed,
    FacilityOpened,
    Notice,
    Refusal,
    RoadClosed,
    RoadOpened,
    TaskAdded,
    TaskCancelled,
    Traffic,
    round_time,
)


class NetworkView(Protocol):
    """What hazards need to know of a network."""

    road_ids: Sequence[str]
    road_index: Mapping[str, int]
    node_index: dict[str, int]

    def roads_near(self, centre: int | tuple[float, float], radius: float) -> list[int]: ...
    def task_at_node(self, task_id: str, node: int, demand: Load) -> Task: ...
    def task_on_road(self, task_id: str, road: int, demand: Load) -> Task: ...


@dataclass(frozen=True)
class Area:
    """The extent of one occurrence: `share` of those within `radius` of a centre."""

    radius: float
    centres: Sequence[int | tuple[float, float]]  # nodes, or points
    share: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Hazard:
    """A random source of events of one type."""

    type: EventType  # of the events that it draws
    name: str
    key: str  # of its random stream
    subjects: Sequence[str]  # the roads, facilities, tasks, vehicles or nodes it can affect
    count: float | None = None  # expected in a day, or else:
    probability: float = 0.0  # for each subject; with an area, for the day
    chances: Mapping[str, float] = field(default_factory=dict)  # of subjects that have their own
    between: Span | None = None  # by default, the length of the morning plan
    area: Area | None = None
    duration: Span | None = None
    factor: Span = Span(1, 1)  # noqa: RUF009
    demand: Span | None = None
    notice: Notice = "start"
    retry_after: Span | None = None
    on_roads: bool = False  # whether new tasks are on roads, not at nodes
    once: bool = False  # occurs exactly once, whatever its rate

    @property
    def expected(self) -> float:
        """The expected number of occurrences in a day."""
        if self.count is not None:
            return self.count
        return self.probability if self.area else fsum(map(self.chance_of, self.subjects))

    def chance_of(self, subject: str) -> float:
        return self.chances.get(subject, self.probability)

    def scaled(self, level: float) -> "Hazard":
        """Return it at `level` times its rate: a probability becomes that of `level` trials."""
        if self.count is not None:
            return replace(self, count=self.count * level)
        if level == 1:
            return self
        chances = {subject: 1 - (1 - chance) ** level for subject, chance in self.chances.items()}
        return replace(self, probability=1 - (1 - self.probability) ** level, chances=chances)


@dataclass(frozen=True)
class EventSampler:
    """Draws the events of each hazard for one seed."""

    seed: int
    network: NetworkView
    tasks: Mapping[str, Task]
    working_day: Span
    compartments: int

    def events(self, hazard: Hazard) -> Iterator[Event]:
        between = hazard.between or self.working_day
        for label, stream, subjects in self._occurrences(hazard):
            at = round_time(stream.within("at", between))
            for subject in subjects:
                yield self._event(hazard, f"{hazard.name}/{label}", stream, subject, at)

    def _occurrences(self, hazard: Hazard) -> Iterator[tuple[str, Stream, Sequence[str]]]:
        """Yield each occurrence's label, its own random stream, and the subjects it affects."""
        root = Stream(f"{self.seed}\0{hazard.key}")
        if hazard.once:
            labels = ["once"]
        elif hazard.count is not None:
            labels = [str(number) for number in _poisson_arrivals(root, hazard.count)]
        else:
            candidates = ("area",) if hazard.area else hazard.subjects
            labels = [name for name in candidates if root.uniform(name) < hazard.chance_of(name)]
        for label in labels if hazard.subjects else ():
            stream = root.branch(label)
            if hazard.area:
                yield label, stream, self._roads_affected(hazard, hazard.area, stream)
            elif hazard.once or hazard.count is not None:
                yield label, stream, [stream.choice("subject", hazard.subjects)]
            else:
                yield label, stream, [label]

    def _roads_affected(self, hazard: Hazard, area: Area, stream: Stream) -> list[str]:
        centre = stream.choice("centre", area.centres)
        near = (self.network.road_ids[r] for r in self.network.roads_near(centre, area.radius))
        exposed, hits = set(hazard.subjects), stream.branch("hit")
        return [road for road in near if road in exposed and hits.uniform(road) < area.share]

    def _event(self, hazard: Hazard, label: str, stream: Stream, subject: str, at: float) -> Event:  # noqa: C901
        when: dict[str, Any] = {"at": at, "hazard": hazard.name}
        duration = (
            round_time(stream.within("duration", hazard.duration)) if hazard.duration else None
        )
        until = None if duration is None else round_time(at + duration)
        factor = stream.within("factor", hazard.factor)
        demand: Load | None = None
        if hazard.demand:
            demand = (stream.within("demand", hazard.demand),) * self.compartments
        roads = self.network.road_index
        match hazard.type:
            case "road_closed":
                return RoadClosed(road=roads[subject], until=until, **when)
            case "road_opened":
                return RoadOpened(road=roads[subject], **when)
            case "traffic":
                return Traffic(road=roads[subject], factor=factor, until=until, **when)
            case "facility_closed":
                return FacilityClosed(facility=subject, until=until, **when)
            case "facility_opened":
                return FacilityOpened(facility=subject, **when)
            case "breakdown":
                return Breakdown(vehicle=subject, repair_time=duration, **when)
            case "task_cancelled":
                return TaskCancelled(task=subject, **when)
            case "refusal":
                retry = hazard.retry_after and round_time(
                    stream.within("retry", hazard.retry_after)
                )
                return Refusal(task=subject, notice=hazard.notice, retry_after=retry, **when)
            case "demand_changed":
                demand = demand or tuple(part * factor for part in self.tasks[subject].demand)
                return DemandChanged(task=subject, demand=demand, notice=hazard.notice, **when)
            case "task_added":
                task = self._new_task(hazard, label, stream, subject, demand)
                return TaskAdded(task=task, **when)
            case _:
                assert_never(hazard.type)

    def _new_task(
        self, hazard: Hazard, name: str, stream: Stream, subject: str, demand: Load | None
    ) -> Task:
        """Return a task with the demand, service time and `split` of a random initial one."""
        like = stream.choice("like", list(self.tasks.values())) if self.tasks else None
        demand = demand or (like.demand if like else ())
        if hazard.on_roads:
            task = self.network.task_on_road(name, self.network.road_index[subject], demand)
        else:
            task = self.network.task_at_node(name, self.network.node_index[subject], demand)
            if like and like.road is None:
                task = replace(task, service_time=like.service_time)
        return replace(task, terms=TaskOptions(split=True)) if like and like.terms.split else task


def _poisson_arrivals(stream: Stream, mean: float) -> Iterator[int]:
    """Yield 1, 2, ... up to a Poisson number. A higher mean only adds to the same occurrences."""
    elapsed = 0.0
    for number in count(1):
        elapsed -= log(stream.uniform(number))
        if elapsed > mean:
            return
        yield number
