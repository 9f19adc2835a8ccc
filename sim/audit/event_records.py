"""Whether the trace records the scenario's events, and of no others."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import assert_never

from byway.events.trace import MOVE_TYPES, Record
from byway.events.types import (
    EVENT_SUBJECTS,
    Breakdown,
    DemandChanged,
    FacilityClosed,
    FacilityOpened,
    Refusal,
    RoadClosed,
    RoadOpened,
    TaskAdded,
    TaskCancelled,
    TaskEvent,
    Traffic,
)
from byway.sim.audit.ground_truth import GroundTruth, describe


def check_event_records(
    truth: GroundTruth, trace: Sequence[Record], *, complete: bool
) -> Iterator[str]:
    due = Counter(_announcements(truth))
    unrevealed = [e for e in truth.events if isinstance(e, TaskEvent) and e.notice != "start"]
    for record in (record for record in trace if record["type"] in EVENT_SUBJECTS):
        key = (record["type"], str(record[EVENT_SUBJECTS[record["type"]]]), record["t"])
        if due[key] and record.get("notice", "start") == "start":
            due[key] -= 1
            continue
        known = [e for e in unrevealed if (e.type, e.task) == key[:2] and e.at <= record["t"]]
        event = next((e for e in known if record.get("notice", e.notice) == e.notice), None)
        if not known:
            yield f"{describe(record)}: the scenario has no such event"
        elif event is None or not (record.get("late") or _could_learn(truth, trace, event, key[2])):
            yield f"{describe(record)}: it is known too early for its notice"
        else:
            unrevealed.remove(event)
    if complete:
        for kind, subject, time in +due:
            yield f"at {time:.10g}, {kind} {subject}: the event is not in the trace"


def _announcements(truth: GroundTruth) -> Iterator[tuple[str, str, float]]:
    """Yield the type, subject and time of each record that does not depend on what vehicles do."""
    road_ids = truth.model.network.road_ids
    for event in truth.events:
        match event:
            case RoadClosed() | RoadOpened() | Traffic():
                yield event.type, road_ids[event.road], event.at
            case FacilityClosed() | FacilityOpened():
                yield event.type, event.facility, event.at
            case Breakdown():
                yield event.type, event.vehicle, event.at
            case TaskAdded():
                yield event.type, event.task.id, event.at
            case TaskCancelled() | Refusal() | DemandChanged():
                if event.notice == "start":
                    yield event.type, event.task, max(event.at, truth.added_at[event.task])
            case _:
                assert_never(event)
    for kind, road, time in truth.roads.expiries():
        yield kind, road_ids[road], time
    for facility, time in truth.facilities.reopenings():
        yield FacilityOpened.type, facility, time


def _could_learn(
    truth: GroundTruth, trace: Sequence[Record], event: TaskEvent, time: float
) -> bool:
    """Return whether some vehicle was then at a junction; for a `door` notice, at the task's."""
    task, model = truth.tasks[event.task], truth.model
    nodes = model.network.node_ids
    locations = {name: nodes[vehicle.start] for name, vehicle in model.fleet.items()}
    visited = set()
    for move in (r for r in trace if r["type"] in MOVE_TYPES and r["start"] <= time):
        if move["start"] == time:
            visited.add(move["from"])
        locations[move["vehicle"]] = move["to"] if move["t"] <= time else ""
    visited |= set(filter(None, locations.values()))
    doors = {nodes[task.ends(reverse)[0]] for reverse in task.directions}
    return bool(visited & doors if event.notice == "door" else visited)
