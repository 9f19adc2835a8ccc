"""The longest working day, on days worked out by hand."""

import pytest

import byway
from helpers.tiny import POLICIES, event, outcome, records, road, run, scenario, task

every_policy = pytest.mark.parametrize("policy", POLICIES)


def limited(given, longest, **more):
    return given | {"fleet": [given["fleet"][0] | {"max_duration": longest, **more}]}


@pytest.mark.parametrize(("longest", "cost"), [(25, 25), (24, 40)])
def test_a_round_that_is_too_long_is_shared(longest, cost):
    given = scenario([task("P"), task("Q")], roads=[road("HP"), road("HQ"), road("PQ", 5)])
    assert run(limited(given, longest, count=2)).summary["cost"] == cost


def test_the_day_begins_on_setting_out():
    day = run(limited(scenario([task("P", window=[100, 110])]), 20))
    assert (records(day, "drive")[0]["start"], outcome(day)) == (90, (20, 110))


def test_reloading_counts():
    given = scenario([task("P", 10), task("P", 10, id="again")])
    assert run(limited(given, 45, reload_time=5)).summary["served"] == 2
    assert list(run(limited(given, 44, reload_time=5)).summary["unserved"].values()) == [
        "shift_over"
    ]


@every_policy
@pytest.mark.parametrize(("ordered", "served"), [(30, 2), (31, 1)])
def test_a_replan_remembers_when_the_vehicle_set_out(policy, ordered, served):
    given = scenario([task("P")], [event(ordered, "task_added", task=task("P", id="late"))])
    assert run(limited(given, 50), policy).summary["served"] == served


def test_a_solver_that_cannot_keep_it_says_so():
    with pytest.raises(byway.InputError, match="does not handle max_duration"):
        byway.solve(limited(scenario([task("P")]), 50), solver="path-scanning")
