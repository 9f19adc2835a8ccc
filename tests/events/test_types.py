"""Every type of event goes all the way from a scenario to the report."""

from typing import get_args

import pytest

import byway
from byway.events.trace import read_trace
from byway.events.types import EVENT_TYPES, EventType
from helpers.tiny import LOOP, event, records, run, scenario, task

# For each type: its keys, the day's cost by hand, and the words that the day's summary has for it.
# Undisturbed, the one vehicle drives H-P-Q and back for 40.
EXAMPLES = {
    "road_closed": ({"road": "PQ"}, 70, "closed: PQ"),
    "road_opened": ({"road": "PQ"}, 40, "reopened: PQ"),
    "traffic": ({"road": "PQ", "factor": 2}, 60, "driving takes 2 times as long"),
    "breakdown": ({"vehicle": "v1"}, 20, "v1 breaks down"),
    "task_added": ({"task": task("R")}, 60, "new task: r"),
    "task_cancelled": ({"task": "q"}, 20, "cancelled: q"),
    "refusal": ({"task": "q"}, 20, "refused: q"),
    "demand_changed": ({"task": "q", "demand": 2, "service_cost": 3}, 43, "amount for q is now 2"),
    "facility_closed": ({"facility": "near"}, 60, "closed: near"),
    "facility_opened": ({"facility": "near"}, 40, "reopened: near"),
}


def day_for(kind, events=(), **more):
    """A day of facility events has a tip on the way home, at P, and another at R."""
    given = scenario([task("Q")], events, roads=LOOP, **more)
    if kind.startswith("facility"):
        given["facilities"] = [{"id": "near", "node": "P"}, {"id": "far", "node": "R"}]
        given["fleet"][0]["facilities"] = ["near", "far"]
    return given


def test_every_type_has_an_example():
    assert EXAMPLES.keys() == EVENT_TYPES == set(get_args(EventType))


@pytest.mark.parametrize("kind", EXAMPLES)
def test_a_scripted_event_is_applied_recorded_audited_and_shown(kind, tmp_path):
    keys, cost, words = EXAMPLES[kind]
    day = run(day_for(kind, [event(5, kind, **keys)]))
    day.save(tmp_path)
    assert (day.summary["cost"], day.summary["events"]) == (cost, 1)
    assert day.events[["t", "type"]].to_numpy().tolist() == [[5, kind]]
    assert read_trace(tmp_path / "trace.jsonl") == day.trace
    assert words in str(day)
    assert words.lower() in byway.report(tmp_path).read_text().lower()


@pytest.mark.parametrize("kind", EXAMPLES)
def test_a_hazard_draws_events_of_its_own_type(kind):
    hazard = {"type": kind, "name": "risk", "probability": 1, "between": [5, 5]}
    day = run(day_for(kind, hazards=[hazard]), "stick")
    drawn = [record for record in day.trace if record.get("hazard") == "risk"]
    assert drawn == records(day, kind) != []
