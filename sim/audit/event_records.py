"""Whether the trace tells of the scenario's events, and of no others."""

from collections import Counter
from collections.abc import Iterator, Sequence

from byway.events.trace import Record
from byway.events.types import (
    EVENT_TYPES,
    Breakdown,
    Event,
    RoadClosed,
    RoadEvent,
    RoadOpened,
    TaskAdded,
    TaskEvent,
    Traffic,
)
from byway.sim.audit.facts import Facts, about


def check_event_records(facts: Facts, trace: Sequence[Record], *, complete: bool) -> Iterator[str]:
    due: Counter[tuple[str, str, float]] = Counter()
    lapses: set[tuple[str, str, float]] = set()
    secret_since: dict[tuple[str, str], float] = {}
    for event in facts.events:
        subject = _subject(facts, event)
        if isinstance(event, TaskEvent) and event.notice != "start":
            secret_since.setdefault((event.type, subject), event.at)
        elif isinstance(event, TaskEvent):
            due[event.type, subject, max(event.at, facts.added_at[subject])] += 1
        else:
            due[event.type, subject, event.at] += 1
        if isinstance(event, RoadClosed | Traffic) and event.until is not None:
            ending = RoadOpened.type if isinstance(event, RoadClosed) else Traffic.type
            lapses.add((ending, subject, event.until))

    for record in (record for record in trace if record["type"] in EVENT_TYPES):
        subject = next(record[key] for key in ("vehicle", "task", "road") if key in record)
        key = (record["type"], str(subject), record["t"])
        if due[key]:
            due[key] -= 1
        elif key not in lapses and not secret_since.get(key[:2], float("inf")) <= record["t"]:
            yield f"{about(record)}: the scenario has no such event"
    if complete:
        for kind, subject, time in +due:
            yield f"at {time:.10g}, {kind} {subject}: the event is not in the trace"


def _subject(facts: Facts, event: Event) -> str:
    match event:
        case RoadEvent():
            return facts.model.network.road_ids[event.road]
        case Breakdown():
            return event.vehicle
        case TaskAdded():
            return event.task.id
        case TaskEvent():
            return event.task
    raise TypeError(event)
