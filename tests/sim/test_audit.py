"""Faults planted in a legal trace, each of which the audit must name."""

import copy
import random

import pytest

import byway
from byway.sim.audit.audit import audit
from byway.sim.fleet import Profile
from helpers.random_days import random_scenario
from helpers.tiny import LANE, LOOP, event, road, run, scenario, task

DAY = scenario(
    [task("PQ", 6), task("R", 6), task("L", 2), task("P", 99)],
    [
        event(1, "breakdown", vehicle="v1", repair_time=5),
        event(15, "breakdown", vehicle="v2"),
        event(500, "task_added", task=task("Q")),
    ],
    roads=[*LOOP, road("HP", 14, id="long")],
    vehicles=2,
    plan={"v1": [["pq"], ["r"]], "v2": ["l"]},
)


@pytest.fixture(scope="module")
def legal():
    return run(DAY, "stick").trace


def problems(trace, **changes):
    return "\n".join(audit(byway.load(DAY | changes).model, trace))


def first(trace, kind):
    return next(record for record in trace if record["type"] == kind)


@pytest.mark.parametrize(
    ("kind", "changes", "complaint"),
    [
        ("drive", {"cost": 9}, "it costs 10, not 9"),
        ("drive", {"start": 2}, "it takes 10, not 8"),
        ("drive", {"from": "Q"}, "the vehicle is at H"),
        ("drive", {"to": "nowhere"}, "no such node"),
        ("drive", {"road": "QR"}, "does not lead from H to P"),
        ("drive", {"road": "sky"}, "no such road"),
        ("drive", {"vehicle": "v9"}, "no such vehicle"),
        ("drive", {"t": 9999}, "out of time order"),
        ("serve", {"start": 5, "t": 15}, "before the vehicle is free"),
        ("serve", {"start": 10, "t": 20}, "under repair until 15"),
        ("serve", {"task": "r"}, "not where the task is"),
        ("serve", {"task": "r"}, "task r is settled 2 times"),
        ("serve", {"task": "q"}, "no such task at that time"),
        ("serve", {"vehicle": "v2"}, "the vehicle is lost"),
        ("serve", {"load": 999}, "it leaves 6.0 aboard, not 999"),
        ("tow", {"cost": 1}, "it costs 22, not 1"),
        ("tow", {"t": 45}, "it takes 22, not 23"),
        ("tow", {"to": "P"}, "does not end at the depot"),
        ("tow", {"vehicle": "v1"}, "the vehicle is not lost"),
        ("depot", {"t": 1}, "not at its depot"),
        ("depot", {"cost": 3}, "such a record has no cost"),
        ("unserved", {"reason": "unreachable"}, "'unreachable' is not true"),
        ("unserved", {"reason": "no_vehicle"}, "'no_vehicle' is not true"),
        ("breakdown", {"t": 2}, "the scenario has no such event"),
        ("end", {"type": "stranded", "vehicle": "v1"}, "v1 is home"),
    ],
)
def test_a_changed_record(legal, kind, changes, complaint):
    trace = copy.deepcopy(legal)
    first(trace, kind).update(changes)
    assert complaint in problems(trace)


@pytest.mark.parametrize(
    ("kind", "complaint"),
    [
        ("drive", "the vehicle is at H"),
        ("serve", "task pq is not served"),
        ("depot", "over the capacity of 10"),
        ("tow", "v2 does not go home"),
        ("unserved", "task p is not served"),
        ("task_added", "the event is not in the trace"),
        ("day", "begin with its one day record"),
        ("end", "close with its one end"),
    ],
)
def test_a_missing_record(legal, kind, complaint):
    assert complaint in problems([record for record in legal if record is not first(legal, kind)])


@pytest.mark.parametrize(
    ("ignored", "complaint"),
    [
        (event(0, "road_closed", road="HP", until=1), "road HP is closed"),
        (event(0, "traffic", road="PQ", factor=2), "it costs 20, not 10"),
        (event(2, "task_cancelled", task="r"), "no longer wanted"),
        (event(None, "refusal", task="r", notice="door"), "no longer wanted"),
        (event(None, "demand_changed", task="r", demand=11, notice="door"), "over the capacity"),
        (event(2, "demand_changed", task="p", demand=1), "'too_large' is not true"),
    ],
)
def test_an_event_that_the_vehicles_ignored(legal, ignored, complaint):
    assert complaint in problems(legal, events=[*DAY["events"], ignored])


def test_a_path_that_is_legal_but_not_the_cheapest(legal):
    roads = [*DAY["network"]["roads"], road("QR", 1, id="shortcut")]
    assert "where a path costs" in problems(legal, network={"roads": roads})


@pytest.mark.parametrize("notice", ["door", "previous_stop"])
def test_news_that_was_known_too_early(notice):
    def refused(**when):
        return scenario([task("Q"), task("R")], [event(None, "refusal", task="r", **when)])

    foresight = run(refused(notice="start") | {"events": [event(5, "refusal", task="r")]}).trace
    assert "too early" in audit(byway.load(refused(notice=notice)).model, foresight)[0]


def test_a_missing_reopening():
    given = scenario([task("P")], [event(1, "road_closed", road="QR", until=5)])
    trace = [record for record in run(given).trace if record["type"] != "road_opened"]
    assert audit(byway.load(given).model, trace) == [
        "at 5, road_opened QR: the event is not in the trace"
    ]


def test_a_one_way_road_driven_backwards():
    given = scenario([task("P")])
    one_way = byway.load(given | {"network": {"roads": [road("HP", oneway=True), *LANE[1:]]}})
    assert "does not lead from P to H" in audit(one_way.model, run(given).trace)[0]


def test_a_trace_of_the_fixed_records_alone_can_be_legal():
    given = scenario([task("Q")])
    bare = [record for record in run(given).trace if record["type"] in ("drive", "serve", "depot")]
    assert audit(byway.load(given).model, bare) == []


@pytest.mark.parametrize("field", ["cost", "t", "start", "to", "vehicle"])
def test_any_spoilt_move_of_a_random_day(field):
    spoilt = 0
    for seed in range(40):
        given = byway.load(random_scenario(seed))
        trace = run(given, "rr1", seed=seed).trace
        if moves := [r for r in trace if r["type"] in ("drive", "serve", "tow")]:
            move = random.Random(seed).choice(moves)
            move[field] += "x" if isinstance(move[field], str) else 0.01
            blamed = f"at {move['t']:.10g}, {move['type']} {move['vehicle']}"
            assert any(problem.startswith(blamed) for problem in audit(given.model, trace))
            spoilt += 1
    assert spoilt > 30


@pytest.mark.parametrize(
    ("method", "complaint"),
    [("priced", "drive v1: it costs 10, not 15"), ("serving", "serve v1 pq: it costs 10, not 15")],
)
def test_a_wrong_price_in_the_engine(monkeypatch, method, complaint):
    right = getattr(Profile, method)

    def overpriced(*arguments):
        cost, time = right(*arguments)
        return cost * 1.5, time

    monkeypatch.setattr(Profile, method, overpriced)
    assert complaint in byway.run(scenario([task("PQ")]), policy="stick").summary["problems"][0]


@pytest.mark.parametrize(
    ("limits", "complaint"),
    [
        ({"shift": [5, 99]}, "keeps it in until 5"),
        ({"shift": [0, 5]}, "at 10, serve v1 p: the vehicle's shift is over"),
        ({"shift": [0, 55]}, "at 60, drive v1: nothing has held the vehicle up"),
        ({"reload_time": 3}, "keeps it in until 23"),
        ({"max_trips": 1}, "it is on trip 2, but may make only 1"),
        ({"fuel_range": 35}, "at 60, drive v1: the vehicle has run dry"),
        ({"fuel_range": 45, "fuel_reserve": 10}, "fuel for 5, which is less than the reserve"),
    ],
)
def test_a_route_that_breaks_a_rule(limits, complaint):
    given = scenario([task("P"), task("Q")], plan={"v1": [["p"], ["q"]]})
    stricter = scenario(given["tasks"], fleet=[given["fleet"][0] | limits])
    assert complaint in "\n".join(audit(byway.load(stricter).model, run(given).trace))
