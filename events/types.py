"""The events of a day. Roads are indices into the network; all else is named by its id."""

from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, Literal, Self, get_args

from byway.events.task import Load, Task

EventType = Literal[
    "road_closed",
    "road_opened",
    "traffic",
    "facility_closed",
    "facility_opened",
    "breakdown",
    "task_added",
    "task_cancelled",
    "refusal",
    "demand_changed",
]
Subject = Literal["road", "facility", "vehicle", "task"]
# When a customer's event is revealed: at once, on setting out towards them, or on arrival.
Notice = Literal["start", "previous_stop", "door"]


@dataclass(frozen=True, kw_only=True)
class _BaseEvent:
    type: ClassVar[EventType]
    subject: ClassVar[Subject]  # the field that names what it affects
    revealed: ClassVar[tuple[str, ...]] = ()  # the other fields that policies and the trace get

    at: float
    hazard: str | None = None  # the name of the hazard that drew it, unless it is scripted

    def as_revealed(self) -> Self:
        """Return a copy in which the fields that nobody is told have their defaults."""
        told = ("at", "hazard", self.subject, *self.revealed)
        hidden: dict[str, Any] = {f.name: f.default for f in fields(self) if f.name not in told}
        return replace(self, **hidden)


@dataclass(frozen=True, kw_only=True)
class RoadClosed(_BaseEvent):
    """A road closes in both directions, for good unless `until` is given."""

    type, subject = "road_closed", "road"
    road: int
    until: float | None = None


@dataclass(frozen=True, kw_only=True)
class RoadOpened(_BaseEvent):
    """All closures of a road end."""

    type, subject = "road_opened", "road"
    road: int


@dataclass(frozen=True, kw_only=True)
class Traffic(_BaseEvent):
    """A road's cost and time become `factor` times its own."""

    type, subject, revealed = "traffic", "road", ("factor",)
    road: int
    factor: float
    until: float | None = None


@dataclass(frozen=True, kw_only=True)
class FacilityClosed(_BaseEvent):
    """A facility takes no more vehicles, for good unless `until` is given."""

    type, subject = "facility_closed", "facility"
    facility: str
    until: float | None = None


@dataclass(frozen=True, kw_only=True)
class FacilityOpened(_BaseEvent):
    """All closures of a facility end."""

    type, subject = "facility_opened", "facility"
    facility: str


@dataclass(frozen=True, kw_only=True)
class Breakdown(_BaseEvent):
    """A vehicle stands for `repair_time`; with none, it is towed home and out for the day."""

    type, subject, revealed = "breakdown", "vehicle", ("repair_time",)
    vehicle: str
    repair_time: float | None = None


@dataclass(frozen=True, kw_only=True)
class TaskAdded(_BaseEvent):
    """A new task appears."""

    type, subject = "task_added", "task"
    task: Task


@dataclass(frozen=True, kw_only=True)
class TaskCancelled(_BaseEvent):
    """A task is withdrawn."""

    type, subject = "task_cancelled", "task"
    task: str
    notice: Notice = "start"


@dataclass(frozen=True, kw_only=True)
class Refusal(_BaseEvent):
    """A customer refuses service: for good, or until `retry_after` has passed."""

    type, subject, revealed = "refusal", "task", ("notice", "retry_after")
    task: str
    notice: Notice = "start"
    retry_after: float | None = None


@dataclass(frozen=True, kw_only=True)
class DemandChanged(_BaseEvent):
    """A task gets a new demand, and perhaps a new service cost."""

    type, subject, revealed = "demand_changed", "task", ("demand", "service_cost", "notice")
    task: str
    demand: Load
    service_cost: float | None = None
    notice: Notice = "start"


RoadEvent = RoadClosed | RoadOpened | Traffic
FacilityEvent = FacilityClosed | FacilityOpened
LastingEvent = RoadClosed | Traffic | FacilityClosed  # these may have an `until`
TaskEvent = TaskCancelled | Refusal | DemandChanged  # these are revealed as their `notice` says
# A closed union: every `match` on it ends in `assert_never`, so mypy lists what a new type needs.
Event = RoadEvent | FacilityEvent | Breakdown | TaskAdded | TaskEvent

EVENT_SUBJECTS: dict[str, str] = {kind.type: kind.subject for kind in get_args(Event)}
EVENT_TYPES = frozenset(EVENT_SUBJECTS)


def round_time(time: float) -> float:
    """Return a time as the clock keeps it, so that 0.1 + 0.2 and 0.3 are the same instant."""
    return time if time % 1 == 0 else round(time, 9)
