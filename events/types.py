"""The things that can happen in a day. Roads are positions; tasks and vehicles are ids."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from byway.events.task import Load, Task

# When a customer's news is learned: at once, on setting out towards them, or on arrival.
Notice = Literal["start", "previous_stop", "door"]


@dataclass(frozen=True, kw_only=True)
class Event:
    type: ClassVar[str]
    at: float
    hazard: str | None = None  # the name of the hazard that drew it, unless it is scripted


@dataclass(frozen=True, kw_only=True)
class RoadEvent(Event):
    road: int


@dataclass(frozen=True, kw_only=True)
class RoadClosed(RoadEvent):
    type = "road_closed"
    until: float | None = None


@dataclass(frozen=True, kw_only=True)
class RoadOpened(RoadEvent):
    type = "road_opened"


@dataclass(frozen=True, kw_only=True)
class Traffic(RoadEvent):
    type = "traffic"
    factor: float
    until: float | None = None


@dataclass(frozen=True, kw_only=True)
class Breakdown(Event):
    type = "breakdown"
    vehicle: str
    repair_time: float | None = None  # with none, the vehicle is lost for the day


@dataclass(frozen=True, kw_only=True)
class TaskAdded(Event):
    type = "task_added"
    task: Task


@dataclass(frozen=True, kw_only=True)
class TaskEvent(Event):
    task: str
    notice: Notice = "start"


@dataclass(frozen=True, kw_only=True)
class TaskCancelled(TaskEvent):
    type = "task_cancelled"


@dataclass(frozen=True, kw_only=True)
class Refusal(TaskEvent):
    type = "refusal"
    retry_after: float | None = None  # with one, there may be a second attempt after this long


@dataclass(frozen=True, kw_only=True)
class DemandChanged(TaskEvent):
    type = "demand_changed"
    demand: Load
    service_cost: float | None = None


EVENT_TYPES = frozenset(
    kind.type
    for kind in (
        RoadClosed,
        RoadOpened,
        Traffic,
        Breakdown,
        TaskAdded,
        TaskCancelled,
        Refusal,
        DemandChanged,
    )
)


def round_time(time: float) -> float:
    """A time as the clock keeps it: rounded, so that 0.1 + 0.2 and 0.3 are the same instant."""
    return time if time % 1 == 0 else round(time, 9)
