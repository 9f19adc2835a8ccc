"""Days on which a vehicle stood idle while a task went unserved."""

import json
from pathlib import Path

import pytest

import byway
from byway.sim.audit.audit import audit
from helpers.tiny import LOOP, event, records, run, scenario, task

FAR_JAM = event(3, "traffic", road="QR", factor=2)
# Random days, stored whole since a seed gives another day once the generator gains a rule.
STORED_DAYS = Path(__file__).with_name("seemingly_idle_days.jsonl")
SEEMINGLY_IDLE = list(map(json.loads, STORED_DAYS.read_text().splitlines()))


def given(tasks, events=(), cargo="collect", **vehicle):
    fleet = [{"capacity": 10, "depot": "H", **vehicle}]
    return scenario(tasks, events, roads=LOOP, fleet=fleet, cargo=cargo)


def written_off(document, name, reason="window_missed", inserted=()):
    """Audit the day as it goes without one task, which is then said to be unserved."""
    others = document | {"tasks": [t for t in document["tasks"] if t["id"] != name]}
    *day, _ = run(others, "stick").trace
    closing = [{"type": "unserved", "task": name, "reason": reason}, {"type": "end"}]
    trace = sorted([*day, *inserted], key=lambda record: record["t"])
    return audit(byway.load(document).model, trace + [{"t": 999, **r} for r in closing])


def blame(name, time, vehicle="v1"):
    return [
        f"at 999, unserved {name}: vehicle {vehicle} stood idle, "
        f"and could have left at {time} to serve it"
    ]


@pytest.mark.parametrize("cargo", ["collect", "bulk", "parcels"])
@pytest.mark.parametrize("events", [[], [FAR_JAM]])
@pytest.mark.parametrize("reason", ["shift_over", "window_missed", "no_vehicle", "unreachable"])
def test_a_day_on_which_nobody_moves(reason, events, cargo):
    document = given([task("P", window=[0, 400])], events, cargo, shift=[0, 480], max_trips=1)
    assert written_off(document, "p", reason) == blame("p", 0)


@pytest.mark.parametrize(
    ("closes", "vehicle", "leaves"),
    [
        # The vehicle is back from P at 20, and Q is 20 from the depot.
        (40, {}, 20),
        (39, {}, None),
        (45, {"reload_time": 5}, 25),
        (44, {"reload_time": 5}, None),
        (99, {"shift": [0, 60]}, 20),
        (99, {"shift": [0, 59]}, None),
        (99, {"max_trips": 2}, 20),
        (99, {"max_trips": 1}, None),
        (99, {"fuel_range": 45, "fuel_reserve": 5}, 20),
        (99, {"fuel_range": 45, "fuel_reserve": 6}, None),
        # With an open end it stops at P at 10; with its own, it is at R at 30. Q is 10 from each.
        (20, {"open_end": True, "max_trips": 1}, 10),
        (19, {"open_end": True}, None),
        (99, {"end": "R", "shift": [0, 50]}, 30),
        (99, {"end": "R", "shift": [0, 49]}, None),
    ],
)
def test_a_vehicle_that_serves_one_task_and_quits(closes, vehicle, leaves):
    document = given([task("P"), task("Q", window=[0, closes])], **vehicle)
    assert written_off(document, "q") == (blame("q", leaves) if leaves else [])


@pytest.mark.parametrize(
    ("cargo", "closes", "is_lazy"),
    [("collect", 10, True), ("collect", 9, False), ("parcels", 50, True), ("parcels", 49, False)],
)
def test_a_vehicle_that_starts_away_must_fetch_a_parcel(cargo, closes, is_lazy):
    document = given([task("Q", window=[0, closes])], cargo=cargo, start="R")
    assert written_off(document, "q") == blame("q", 0) * is_lazy


@pytest.mark.parametrize(("next_trip_at", "is_lazy"), [(40, True), (39, False)])
def test_a_gap_before_a_trip(next_trip_at, is_lazy):
    events = [event(next_trip_at, "task_added", task=task("R"))]
    assert written_off(given([task("Q", window=[0, 30])], events), "q") == blame("q", 0) * is_lazy


@pytest.mark.parametrize(
    ("obstacle", "leaves"),
    [
        (event(0, "road_closed", road="HP", until=30), 30),
        (event(0, "road_closed", road="HP", until=31), None),
        (event(0, "traffic", road="HP", factor=4), 0),
        (event(0, "traffic", road="HP", factor=5), None),
        (event(0, "breakdown", vehicle="v1", repair_time=30), 30),
        (event(0, "breakdown", vehicle="v1", repair_time=31), None),
        (event(0, "breakdown", vehicle="v1"), None),
        (event(1, "breakdown", vehicle="v1"), 0),
    ],
)
def test_an_event_that_keeps_the_vehicle_in(obstacle, leaves):
    problems = written_off(given([task("P", window=[0, 40])], [obstacle]), "p")
    assert problems == ([] if leaves is None else blame("p", leaves))


@pytest.mark.parametrize("policy", ["reoptimize:period=30", "reoptimize:latency=25"])
def test_a_late_plan_excuses_a_missed_window_but_no_plan_does_not(policy):
    document = given([], [event(5, "task_added", task=task("P", window=[0, 20]))])
    day = run(document, policy)
    assert day.summary["unserved"] == {"p": "window_missed"}
    unplanned = [record for record in day.trace if record not in records(day, "replan")]
    [problem] = audit(byway.load(document).model, unplanned)
    assert problem.endswith("vehicle v1 stood idle, and could have left at 5 to serve it")


def test_a_spare_vehicle_is_not_blamed_for_a_task_that_another_was_bringing():
    tasks, jam = [task("Q", window=[0, 25])], event(5, "traffic", road="PQ", factor=9)
    day = run(scenario(tasks, [jam], vehicles=2, plan={"v1": ["q"]}), "stick")
    assert day.summary["unserved"] == {"q": "window_missed"}


def test_setting_a_task_aside_is_no_excuse_on_an_undisturbed_day():
    excuse = {"t": 50, "type": "set_aside", "vehicle": "v1", "tasks": ["p"]}
    document = given([task("P", window=[0, 40])])
    assert written_off(document, "p", inserted=[excuse]) == blame("p", 0)


@pytest.mark.parametrize("day", SEEMINGLY_IDLE, ids=lambda day: day["name"])
def test_a_day_of_the_engine_on_which_a_vehicle_only_seems_idle(day):
    summary = byway.run(day["scenario"], policy=day["policy"], seed=day["seed"]).summary
    assert (summary["problems"], bool(summary["unserved"])) == ([], True)
