"""Instances with modes and speeds: other solvers, saved files, and the time of setting out."""

import json
from pathlib import Path

import pytest

import byway
from helpers.tiny import event, outcome, records, road, run, scenario, task

# H -10- P -10- Q -10- R, and P -12- L -13- Q. The road from P to Q may not follow that from H.
ROADS = [road("HP"), road("PQ"), road("QR"), road("PL", 12), road("LQ", 13)]
BAN = [{"from": "HP", "to": "PQ", "ban": True}]


def banned(tasks, events=(), **more):
    day = scenario(tasks, events, roads=ROADS, rules={"u_turns": "dead_ends"}, **more)
    day["network"]["turns"] = BAN
    return day


class InFileOrder:
    """A solver written before there were modes."""

    def __init__(self):
        self.given = []

    def solve(self, instance, budget, rng, start):
        self.given.append(instance)
        return byway.Plan([range(instance.size)])


def test_a_solver_that_knows_no_turns_gets_none_and_its_plan_keeps_them():
    solver = InFileOrder()
    found = byway.solve(banned([task("P"), task("Q")]), solver=solver).summary
    assert found["cost"] == 10 + (12 + 13) + (10 + 10)
    assert [(each.modes, each.features) for each in solver.given] == [(None, frozenset())]


@pytest.mark.parametrize("solver", ["exact", "path-scanning"])
def test_other_solvers_plan_a_day_with_turns(solver):
    day = banned([task("L"), task("R")], [event(1, "task_added", task=task("Q"))])
    assert run(day, f"reoptimize:solver={solver}").summary["cost"] == 10 + 12 + 13 + 10 + 30


def test_a_driver_comes_from_the_other_side_when_a_closure_cuts_off_the_planned_one():
    day = scenario([task("L")], [event(1, "road_closed", road="PL")], roads=ROADS)
    day |= {"rules": {"u_turns": "dead_ends"}}
    assert run(day, "stick").summary["cost"] == 2 * (10 + 10 + 13)


def test_a_turn_into_a_served_road_comes_before_its_window_opens():
    day = scenario([task("PQ", window=[30, 30])], roads=ROADS[:2])
    day["network"]["turns"] = [{"from": "HP", "to": "PQ", "cost": 1, "time": 4}]
    [service] = records(driven := run(day), "serve")
    assert (service["start"], service["t"], service["cost"]) == (26, 40, 11)
    assert outcome(driven) == (41, 60)


def test_a_flexible_start_leaves_once_the_jam_is_over():
    day = scenario([task("P")], speeds=[{"between": [0, 100], "factor": 0.5}])
    day["fleet"][0] |= {"cost_per_hour": 60, "shift": [0, 500]}
    assert outcome(run(day)) == (40, 40)
    day["fleet"][0]["flexible_start"] = True
    assert outcome(run(day)) == (20, 120)


def test_a_flexible_start_puts_off_a_wait_at_the_second_stop():
    day = scenario([task("P", window=[0, 50]), task("Q", window=[100, 100])])
    day["fleet"][0] |= {"max_duration": 80, "max_trips": 1, "flexible_start": True}
    driven = run(day)
    assert (records(driven, "drive")[0]["start"], *outcome(driven)) == (40, 40, 120)


def test_the_stored_instance_with_modes_and_speeds_is_solved_from_its_warm_start():
    path = Path(__file__).parents[1] / "formats/2/streets-instance.json"
    found = byway.solve(path, iterations=20).summary
    # The vehicle is about to reach P from H, so it goes to Q by L.
    assert found["cost"] == found["warm_start_cost"] == (12 + 13) + (10 + 10)


@pytest.mark.parametrize(
    ("part", "name", "value"),
    [
        ("modes", "count", [1, 9]),
        ("speeds", "origin", None),
        ("speeds", "curves", [[0, 99, 0]] * 2),
    ],
)
def test_a_saved_instance_with_a_wrong_index_is_refused(tmp_path, part, name, value):
    saved = json.loads((Path(__file__).parents[1] / "formats/2/streets-instance.json").read_text())
    table = (saved["instance"] | saved["instance"]["details"])[part]
    table[name] = value or [10**6] * len(table[name])
    (tmp_path / "wrong.json").write_text(json.dumps(saved))
    with pytest.raises(byway.InputError, match=name):
        byway.solve(tmp_path / "wrong.json")
