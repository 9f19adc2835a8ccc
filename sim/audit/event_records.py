"""Whether the trace tells of the scenario's events, and of no others."""

from collections import Counter
from collections.abc import Iterator, Sequence

from byway.events.trace import MOVE_TYPES, Record
from byway.events.types import (
    EVENT_TYPES,
    Breakdown,
    DemandChanged,
    Event,
    Refusal,
    RoadClosed,
    RoadOpened,
    TaskAdded,
    TaskCancelled,
    TaskEvent,
    Traffic,
)
from byway.sim.audit.ground_truth import GroundTruth, about


def check_event_records(
    truth: GroundTruth, trace: Sequence[Record], *, complete: bool
) -> Iterator[str]:
    due = Counter(_announcements(truth))
    secrets = [e for e in truth.events if isinstance(e, TaskEvent) and e.notice != "start"]
    for record in (record for record in trace if record["type"] in EVENT_TYPES):
        subject = next(record[key] for key in ("vehicle", "task", "road") if key in record)
        key = (record["type"], str(subject), record["t"])
        if due[key] and record.get("notice", "start") == "start":
            due[key] -= 1
            continue
        known = [e for e in secrets if (e.type, e.task) == key[:2] and e.at <= record["t"]]
        secret = next((e for e in known if record.get("notice", e.notice) == e.notice), None)
        if not known:
            yield f"{about(record)}: the scenario has no such event"
        elif secret is None or not (
            record.get("late") or _could_learn(truth, trace, secret, key[2])
        ):
            yield f"{about(record)}: it is known too early for its notice"
        else:
            secrets.remove(secret)
    if complete:
        for kind, subject, time in +due:
            yield f"at {time:.10g}, {kind} {subject}: the event is not in the trace"


def _announcements(truth: GroundTruth) -> Iterator[tuple[str, str, float]]:
    """The type, subject and time of every record that does not depend on what vehicles do."""
    for event in truth.events:
        subject = _subject(truth, event)
        if not isinstance(event, TaskEvent):
            yield event.type, subject, event.at
        elif event.notice == "start":
            yield event.type, subject, max(event.at, truth.added_at[subject])
    for kind, road, time in truth.roads.lapses():
        yield kind, truth.model.network.road_ids[road], time


def _could_learn(
    truth: GroundTruth, trace: Sequence[Record], secret: TaskEvent, time: float
) -> bool:
    """Whether some vehicle was then at a junction; for news at the door, at the task's."""
    task, model = truth.tasks[secret.task], truth.model
    nodes = model.network.node_ids
    places = {name: nodes[vehicle.start] for name, vehicle in model.fleet.items()}
    visited = set()
    for move in (r for r in trace if r["type"] in MOVE_TYPES and r["start"] <= time):
        if move["start"] == time:
            visited.add(move["from"])
        places[move["vehicle"]] = move["to"] if move["t"] <= time else ""
    visited |= set(filter(None, places.values()))
    doors = {nodes[task.ends(reverse)[0]] for reverse in task.directions}
    return bool(visited & doors if secret.notice == "door" else visited)


def _subject(truth: GroundTruth, event: Event) -> str:
    match event:
        case RoadClosed() | RoadOpened() | Traffic():
            return truth.model.network.road_ids[event.road]
        case Breakdown():
            return event.vehicle
        case TaskAdded():
            return event.task.id
        case Refusal() | TaskCancelled() | DemandChanged():
            return event.task
    raise TypeError(event)
