"""Each fault gets one message, with the place and the cause."""

import json
import re

import pytest

import byway
from helpers.tiny import LANE, event, road, scenario, task

GOOD = scenario([task("P", 6), task("QR", 6)])


def refused(message):
    return pytest.raises(byway.InputError, match=re.escape(message))


def fleet(**changes):
    return {"fleet": [GOOD["fleet"][0] | changes]}


def events(*given):
    return {"events": list(given)}


def hazards(**hazard):
    return {"hazards": [hazard]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": 2, "hovercraft": 1}, "format: 2 is newer than this Byway reads"),
        ({"task": []}, "unknown key 'task'; did you mean 'tasks'?"),
        ({"cargo": "bulky"}, "cargo: must be 'collect', 'bulk' or 'parcels', not \"bulky\""),
        ({"fleet": []}, "needs a [[fleet]]"),
        ({"fleet": {"capacity": 1}}, "fleet: must be a list, not a table"),
        ({"fleet": [{"depot": "H"}]}, "fleet[0]: needs the key 'capacity'"),
        (fleet(capacity=0), "fleet[0]: 'capacity' must be more than 0"),
        (fleet(capacity="10"), 'fleet[0].capacity: must be a number, not "10"'),
        (fleet(count=True), "fleet[0].count: must be a whole number, not true"),
        (fleet(count=10**9), "fleet[0].count: must be at most 10000"),
        (fleet(depot="h"), "fleet[0].depot: unknown node 'h'; did you mean 'H'?"),
        ({"network": {}}, "network: needs one of 'file', 'roads'"),
        ({"network": {"file": "no.dat"}}, "network.file: no.dat: cannot be read"),
        ({"network": {"roads": [road("HP", -1)]}}, "network.roads[0].cost: must not be negative"),
        ({"network": {"roads": [*LANE, road("HP")]}}, "roads[3]: duplicate road id 'HP'"),
        ({"tasks": [task("P", float("nan"))]}, "tasks[0].demand: must be a finite number"),
        ({"tasks": [task("P", 10**400)]}, "tasks[0].demand: must be"),
        ({"tasks": [task("P"), task("P")]}, "tasks[1]: duplicate task id 'p'"),
        ({"tasks": [task("P", road="HP")]}, "tasks[0]: has both 'node' and 'road'"),
        ({"tasks": [task("P", id="a\x1b[2J")]}, "holds a control character"),
        ({"tasks": [{"kind": "main"}]}, "tasks[0]: kind: unknown kind of road 'main'"),
        (events({"at": 1}), "events[0]: needs the key 'type'"),
        (events(event(1, "road_close")), "unknown type 'road_close'; did you mean 'road_closed'?"),
        (events(event(1, "road_closed", road="QRR")), "unknown road 'QRR'; did you mean 'QR'?"),
        (events(event(9, "road_closed", road="HP", until=8)), "'until' (8) is before 'at' (9)"),
        (events(event(float("inf"), "breakdown", vehicle="v1")), "events[0].at: must be a finite"),
        (events(event(1, "breakdown", vehicle="v2")), "events[0]: vehicle: unknown vehicle 'v2'"),
        (events(event(1, "task_added", task=task("P"))), "events[0].task: duplicate task id 'p'"),
        (events(event(None, "demand_changed", task="p", demand=1)), "needs 'at' or 'notice'"),
        (
            events(event(1, "task_cancelled", task="r"), event(2, "task_added", task=task("R"))),
            "events[0]: task 'r' is not added until 2",
        ),
        (hazards(type="breakdown"), "hazards[0]: needs one of 'count', 'probability'"),
        (hazards(type="refusal", probability=2), "hazards[0].probability: must be at most 1"),
        (hazards(type="traffic", count=1, between=[5, 1]), "between: must be [low, high]"),
        (hazards(type="traffic", count=1, factor=-1), "hazards[0].factor: must be more than 0"),
        (hazards(type="refusal", count=1, radius=1), "hazards[0]: unknown key 'radius'"),
        (
            {"plan": {"v1": ["p", "qr"]}},
            "plan.v1: has no room for, or not the goods for, task 'qr'; it is over",
        ),
        ({"plan": {"v1": [["p"], ["p"]]}}, "plan.v1: duplicate task 'p'"),
        (fleet(shift=[9, 8]), "fleet[0].shift: ends before it starts"),
        (fleet(shift=["early", 5]), "fleet[0].shift[0]: must be a number, or a clock time"),
        (fleet(capacity=[5, 5]), "tasks[0]: demand: needs one amount for each compartment"),
        (fleet(depot={"lat": 1, "lon": 1}), "fleet[0].depot: the network has no coordinates"),
        (fleet(max_trips=1) | {"plan": {"v1": [["p"], ["qr"]]}}, "has no trip left for task 'qr'"),
        (fleet(shift=[0, 50]) | {"plan": {"v1": [["p"], ["qr"]]}}, "cannot end its shift in time"),
        ({"tasks": [task("P", window=[0, 5])], "plan": {"v1": ["p"]}}, "misses the window of"),
        ({"tasks": [{"lat": 91, "lon": 0}]}, "tasks[0].lat: must be at most 90"),
        ({"tasks": [{"street": "High St"}]}, "tasks[0]: street: unknown street 'High St'"),
        ({"plan": {"v1": ["p"]}}, "plan: no vehicle has task 'qr'"),
        ({"plan": {"v7": ["p"]}}, "plan.v7: unknown vehicle 'v7'; did you mean 'v1'?"),
        ({"plan": {"v1": ["qrs"]}}, "plan.v1: unknown task 'qrs'; did you mean 'qr'?"),
        ({"plan": {"v1": [{"task": "qr", "from": "H"}]}}, "does not touch node 'H'"),
        ({"policies": {"calm": {"latency": -1}}}, "policies.calm: latency: must not be negative"),
        ({"policies": {"stick": {}}}, "policies.stick: a name may not be that of a built-in"),
    ],
)
def test_a_fault_in_a_scenario(changes, message):
    with refused(message):
        byway.load(GOOD | changes)


@pytest.mark.parametrize(
    ("policy", "message"),
    [
        ("reoptimise", "unknown policy 'reoptimise'; did you mean 'reoptimize'?"),
        ("reoptimize:latancy=1", "unknown option 'latancy'; did you mean 'latency'?"),
        ("reoptimize:latency", "write options as reoptimize:key=value"),
        ("reoptimize:iterations=1.5", "iterations: must be a whole number"),
        ("reoptimize:trigger=periodic", "the periodic trigger needs 'period'"),
        ("reoptimize:period=1,drift=1", "'drift' is only for the drift trigger"),
        ("reoptimize:solver=magic", "unknown solver 'magic'"),
        ("reoptimize:solver=path-scanning,move_price=1", "does not handle move_price"),
        ("stick:latency=1", "stick takes no options"),
    ],
)
def test_a_fault_in_a_policy(policy, message):
    with refused(message):
        byway.run(GOOD, policy=policy)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.toml", b"format = 1\ncargo = bulk\n", "a.toml: line 2: not valid TOML"),
        ("a.toml", b"format = 1\nformat = 1\n", "a.toml: line 2: not valid TOML: a key is given"),
        ("a.toml", b"format = 1\n# caf\xe9\n", "a.toml: line 2: not UTF-8 text"),
        ("a.toml", b"a = " + b"[" * 5000, "too deeply nested"),
        ("a.json", b'{\n"format": 1,\n', "a.json: line 3: not valid JSON"),
        ("a.json", b'{"tasks": [], "tasks": []}', "a.json: duplicate key 'tasks'"),
        ("a.json", b"[]", "a.json: must be a table"),
        ("a.dat", b"", "a.dat: the file is empty"),
        ("a.dat", b"PK\x03\x04\x00\x00", "a.dat: not a text file"),
        ("a.txt", b"Dear diary", "a.txt: not a scenario"),
    ],
)
def test_a_fault_in_a_file(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with refused(message):
        byway.load(tmp_path / name)


def test_a_misspelt_example():
    with refused("did you mean 'gritting'?"):
        byway.load("griting")


def test_a_number_stands_for_its_digits(tmp_path):
    given = {
        "network": {"roads": [{"from": 1, "to": "2", "cost": 3}]},
        "fleet": [{"capacity": 1, "depot": "1"}],
        "tasks": [{"id": 7, "node": 2}],
        "plan": {"v1": ["7"]},
    }
    (tmp_path / "a.json").write_text(json.dumps(given), encoding="utf-16")
    assert byway.run(tmp_path / "a.json").summary["cost"] == 6


def test_a_plan_may_hold_or_omit_tasks_that_cannot_be_served():
    for plan in (["p"], ["p", "q"]):
        day = byway.run(scenario([task("P"), task("Q", 11)], plan={"v1": plan}))
        assert (day.summary["cost"], day.summary["unserved"]) == (20, {"q": "too_large"})
