"""Figueroa-García et al.: fuzzy costs and demands, and the global satisfaction degree."""

from statistics import fmean

import pytest

import byway
from byway.sim.published.fuzzy.numbers import FuzzyNumber
from helpers.tiny import records, road, run, scenario, task

TRIANGLE = [road("HP"), road("PQ"), road("HQ")]


def two_ranges(low, high, **more):
    return scenario([task(p, {"between": [low, high]}) for p in "PQ"], roads=TRIANGLE, **more)


def solved(given, options=""):
    return byway.solve(given, solver=f"fuzzy:{options}" if options else "fuzzy").summary


def test_the_papers_defuzzified_figures():
    degree = 0.564429
    assert FuzzyNumber("triangular", (8, 14, 20)).quantile(1 - degree) == pytest.approx(
        13.60, abs=0.005
    )
    assert FuzzyNumber("triangular", (29, 33, 39)).quantile(1 - degree) == pytest.approx(
        33.18, abs=0.005
    )
    assert FuzzyNumber("gaussian", (21, 3.99)).quantile(1 - degree) == pytest.approx(
        20.35, abs=0.005
    )
    assert FuzzyNumber("between", (10, 24)).at_degree(degree) == pytest.approx(17.90, abs=0.005)


def test_a_gaussian_is_cut_off_at_three_spreads_and_at_zero():
    assert [*map(FuzzyNumber("gaussian", (2, 1)).quantile, (0, 1e-9, 0.5, 1))] == [0, 0, 2, 5]


@pytest.mark.parametrize("start", [0, 0.1, 0.5, 0.9, 1])
def test_the_papers_instance(data, start):
    path = data.parent / "cases" / "papers" / "figueroa-p-n16.toml"
    if not path.exists():
        pytest.skip("needs the acceptance cases beside the public data")
    found = solved(path, f"start={start}")
    last = found["iterations"][-1]
    assert (round(found["satisfaction"], 4), round(found["cost"], 2)) == (0.4978, 455.94)
    assert (round(last["low_cost"], 2), round(last["high_cost"], 2)) == (327.28, 583.46)
    assert (len(found["routes"]), found["settled"], found["inner"]) == (8, True, "exact")


@pytest.mark.parametrize("inner", ["exact", "ruin-recreate", "abc,colony=3", "fireworks"])
def test_the_degree_is_that_which_the_cheap_plan_carries(inner):
    # One trip costs 30 and carries 2 x (2 + 4 x degree) up to 0.75; two trips cost 40.
    found = solved(two_ranges(2, 6), f"inner={inner}")
    assert (found["satisfaction"], found["cost"]) == (pytest.approx(0.75), 30)
    assert [(each["low_cost"], each["high_cost"]) for each in found["iterations"]] == [(30, 40)] * 2


def test_costs_are_taken_at_the_degree():
    given = two_ranges(2, 6, uncertainty={"cost": {"between": [1, 3]}})
    assert solved(given)["cost"] == pytest.approx(30 * 1.5)


def test_road_tasks_are_fuzzy_too():
    tasks = [task(name, {"between": [2, 6]}) for name in ("HP", "HQ")]
    found = solved(scenario(tasks, roads=TRIANGLE, uncertainty={"cost": {"between": [1, 3]}}))
    assert (found["satisfaction"], found["cost"]) == pytest.approx((0.75, 45))


def test_it_says_when_the_fleet_cannot_carry_the_high_demands():
    given = two_ranges(2, 6)
    given["fleet"][0]["max_trips"] = 1
    for too_much in (given, scenario([task("P", {"between": [4, 12]})])):
        found = byway.solve(too_much, solver="fuzzy")
        assert found.summary["satisfaction"] == pytest.approx(0.75, abs=0.002)
        assert "The fleet cannot carry the high demands" in repr(found)


def test_it_says_when_even_the_low_demands_are_too_much():
    # Only P is served, and fits up to degree 0.5; Q would outgrow the vehicle at 0.25.
    given = scenario([task("P", {"between": [6, 14]}), task("Q", {"between": [8, 16]})])
    given["fleet"][0]["max_trips"] = 1
    found = solved(given)
    assert (found["satisfaction"], list(found["unserved"])) == (0.5, ["q"])
    assert "cannot serve 1 of the tasks even at the low demands" in found["warnings"][0]


def test_it_says_when_time_runs_out_or_demands_never_bind():
    hurried = byway.solve(two_ranges(2, 6), solver="fuzzy", time_limit=1e-6).summary
    assert "time ran out" in hurried["warnings"][0]
    assert "fuzzy costs are at their least" in solved(two_ranges(1, 2))["warnings"][0]


def test_solve_follows_a_scenario_that_plans_for_the_fuzzy_degree():
    given = two_ranges(2, 6, uncertainty={"plan_for": "fuzzy"})
    assert byway.solve(given).summary["satisfaction"] == pytest.approx(0.75)


def test_it_says_when_it_does_not_settle():
    found = solved(two_ranges(2, 6), "rounds=1")
    assert not found["settled"]
    assert found["warnings"][0].startswith("the degree did not settle")


def test_with_nothing_fuzzy_the_degree_is_one():
    found = solved(scenario([task("P")]))
    assert (found["satisfaction"], found["cost"]) == (1, 20)


def test_a_scenario_cannot_name_code_inside_it():
    with pytest.raises(byway.InputError, match="--allow-code"):
        byway.run(two_ranges(2, 6, morning={"solver": "fuzzy", "inner": "os:system"}))


@pytest.mark.parametrize(
    ("plan_for", "planned"), [("low", 30), ("middle", 30), ("fuzzy", 30), (0.8, 40), ("high", 40)]
)
def test_every_plan_meets_the_same_demands_at_the_door(plan_for, planned):
    day = run(two_ranges(2, 6, uncertainty={"plan_for": plan_for}), "stick", seed=3)
    usual = run(two_ranges(2, 6), "stick", seed=3)
    found, expected = (
        {r["task"]: r["demand"] for r in records(d, "demand_changed")} for d in (day, usual)
    )
    assert day.summary["planned_cost"] == planned
    assert found == expected
    assert len(found) == 2
    assert all(r["t"] >= 10 and r["notice"] == "door" for r in records(day, "demand_changed"))


def test_days_draw_the_costs_of_roads_and_services():
    roads = [road("HP", {"between": [10, 30]})]
    given = byway.load(
        scenario([task("HP"), task("P", service_cost={"gaussian": [5, 1]})], roads=roads)
    )
    costs = [run(given, "stick", seed=seed).summary["cost"] for seed in range(200)]
    assert 22 <= min(costs) < 30 < 60 < max(costs) <= 68
    assert fmean(costs) == pytest.approx(45, abs=2)
    assert run(byway.load(given, overrides={"rules.chance": False})).summary["cost"] == 45


def test_a_stress_tests_calm_day_draws_nothing():
    given = scenario([task("P")], uncertainty={"cost": {"between": [0.5, 1.5]}})
    assert byway.stress(given, "each-vehicle", jobs=1).summary["calm"]["cost"] == 20


@pytest.mark.parametrize(
    ("figure", "message"),
    [
        ({"triangular": [3, 2, 4]}, r"\[3, 2, 4\] is out of order"),
        ({"between": [2, 1]}, "out of order"),
        ({"triangular": [1, 2]}, r"must be \[low, likely, high\]"),
        ({"gaussian": [1, -1]}, "must not be negative"),
        ({"between": [1, 2], "gaussian": [1, 1]}, "give only one"),
        ({"triangle": [1, 2, 3]}, "did you mean 'triangular'"),
    ],
)
def test_bad_fuzzy_numbers_are_refused_by_key(figure, message):
    for key, place in (
        ("tasks.demand", r"tasks\[0\].demand"),
        ("network.roads.1.time", r"roads\[1\].time"),
    ):
        with pytest.raises(byway.InputError, match=f"{place}.*{message}"):
            byway.load(scenario([task("P")]), overrides={key: figure})


def test_the_parts_of_a_split_road_stay_fuzzy():
    given = {
        "network": {
            "nodes": [{"id": "H", "x": 0, "y": 0}, {"id": "P", "x": 10, "y": 0}],
            "roads": [{"from": "H", "to": "P", "cost": {"between": [10, 30]}}],
        },
        "fleet": [{"capacity": 1, "depot": "H"}],
        "tasks": [{"x": 5, "y": 0}],
    }
    costs = {run(given, "stick", seed=seed).summary["cost"] for seed in range(5)}
    assert len(costs) == 5
    assert 10 <= min(costs) < max(costs) <= 30
