"""The luck of a morning plan is not passed off as a difference between cases."""

import json
import shlex

import numpy as np
import pytest
from scipy.stats import binom

import byway
from byway.reports.studies.cases import Case, case_names
from byway.reports.studies.comparison import comparison_of
from byway.reports.studies.statistics import describe, paired
from helpers.command import command
from helpers.tiny import event, road, scenario, task

# Two rings from H, each one vehicle's load, so a third vehicle stays at home. Either way round
# costs 40, but one way begins on a road that is often jammed first thing.
RINGS = scenario(
    [task(node) for node in "ABCPQR"],
    roads=[road(ends) for ends in ("HA", "AB", "BC", "CH", "HP", "PQ", "QR", "RH")],
    vehicles=2,
    capacity=3,
    hazards=[
        event(None, "traffic", road=["HA", "HP"], probability=0.8, factor=[2, 4], between=0)
        | {"duration": 15}
    ],
    morning={"iterations": 50},
)
RINGS["fleet"][0]["max_trips"] = 1
FLEETS = {"fleet.count": [2, 3]}


def compare(given=RINGS, **more):
    return byway.compare(given, "stick", **{"vary": FLEETS, "runs": 12, "jobs": 1, **more})


def is_declared_different(result):
    return "is better than" in result.summary["verdict"]


def test_two_equivalent_fleets_are_declared_different_no_more_often_than_the_level():
    def fleet(count, seed):
        return byway.load(RINGS, overrides={"fleet.count": count, "morning.seed": seed})

    studies = 30
    pairs = [[fleet(2, 100 * n), fleet(3, 100 * n + 50)] for n in range(studies)]
    several, one = (
        sum(is_declared_different(compare(pair, vary={}, plans=plans)) for pair in pairs)
        for plans in (None, 1)
    )
    assert several <= binom.ppf(0.95, studies, 0.05) < studies / 4 < one


def test_the_level_holds_when_both_cost_and_service_have_the_luck_of_a_plan():
    rng, plan_of_day = np.random.default_rng(0), np.arange(50) % 20
    units = {"clock": False, "cost": None}
    cases = [Case(name, {}, "", True, units, frozenset()) for name in "ab"]
    about = {"plans_differ": True, "failures": [], "moved": []}
    rest = dict.fromkeys(("unserved", "stranded", "lateness", "finish_time", "reassigned"), 0)
    false = 0
    for _ in range(200):
        luck = 3 * rng.normal(size=(2, 20, 2))[:, plan_of_day] + rng.normal(size=(2, 50, 2))
        rows = [
            {"case": case, "policy": "p", "run": run, "seed": run, **rest}
            | {"cost": 100 + cost, "service_level": 0.8 + service / 100}
            | {"morning_plan": plan_of_day[run], "morning_seed": None}
            for case in range(2)
            for run, (cost, service) in enumerate(luck[case])
        ]
        false += is_declared_different(comparison_of(rows, cases, ["p"], about))
    assert 0 < false <= 0.05 * 200


def test_each_plan_counts_once_however_many_days_it_has():
    # The plans' means are 1, 2 and 6: the standard error is (7 / 3) ** 0.5, and t is 4.3027.
    values, plans = np.array([0.0, 2, 6, 2, 2, 6]) + 10, np.array([0, 1, 2, 0, 1, 2])
    found = paired(values, np.full(6, 10.0), plans=plans)
    assert found["interval"] == pytest.approx([3 - 6.5724, 3 + 6.5724], abs=1e-3)
    assert (found["p"], found["wins"], found["losses"]) == (0.25, 0, 5)
    assert describe(values, plans=plans)["interval"] == pytest.approx([6.4276, 19.5724], abs=1e-3)


def test_a_real_difference_is_still_found():
    summary = compare(vary={"fleet.fixed_cost": [0, 50]}, plans=12, runs=24).summary
    assert summary["plans"] == 12
    assert summary["verdict"].startswith("fixed cost = 0 is better than fixed cost = 50")


def test_a_verdict_on_one_plan_each_says_so():
    given = [RINGS | {"plan": {"v1": list(order), "v2": list("pqr")}} for order in ("abc", "cba")]
    for each in given:
        del each["morning"]
    summary = compare(given, vary={}).summary
    assert (summary["plans"], summary["plans_differ"]) == (1, True)
    headline = summary["verdict"].splitlines()[0]
    assert headline.startswith("scenario#2 is better than scenario:")
    assert "one morning plan in each case" in headline


def test_cases_that_share_their_plan_draw_no_others():
    summary = compare(vary={"hazards.probability": [0.2, 0.9]}).summary
    assert (summary["plans"], summary["plans_differ"]) == (1, False)


def test_a_day_with_a_drawn_plan_is_repeated_by_its_command_and_on_any_cores(tmp_path):
    (source := tmp_path / "rings.json").write_text(json.dumps(RINGS))
    runs = compare(source, plans=6, seed=3).runs
    assert runs["morning_plan"].tolist() == [run % 6 for run in runs["run"]]
    row = runs[runs["command"].str.contains("morning.seed")].iloc[-1]
    again = json.loads(command(*shlex.split(row["command"])[1:], "--json").stdout)
    assert again["cost"] == row["cost"]
    assert compare(source, plans=6, seed=3, jobs=2).runs.equals(runs)


@pytest.mark.parametrize("plans", [1, 5])
def test_a_stored_study_goes_on_with_the_plans_that_it_began_with(tmp_path, plans):
    compare(plans=plans, runs=3, out=tmp_path)
    assert ("plans" in json.loads((tmp_path / "study.json").read_text())) == (plans > 1)
    assert compare(out=tmp_path).summary == compare(plans=plans).summary
    assert (tmp_path / "days.jsonl").read_text().count("\n") == 24
    with pytest.raises(byway.InputError, match="not the same: plans"):
        compare(plans=2, out=tmp_path)


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        ({"fleet.count": 1}, "1 vehicle"),
        ({"fleet.lorry.count": 2, "fleet.big.count": 3}, "2 lorries, 3 big vehicles"),
        ({"rules.refusal_notice": "door"}, "refusal notice = door"),
        ({"hazards.jam.factor": [2, 3]}, "jam factor = [2, 3]"),
        ({"fleet.1.count": 2}, "fleet[1] count = 2"),
        ({}, "day"),
    ],
)
def test_a_case_is_named_by_what_sets_it_apart(settings, name):
    day, night = (Case(each, settings, "", True, {}, frozenset()) for each in ("day", "night"))
    assert case_names([day]) == [name]
    assert case_names([day, night])[1] == (f"night with {name}" if settings else "night")
