"""Lu and Wang: cabins, fuzzy travel times, satisfaction and the firefly algorithm."""

from statistics import fmean, pvariance

import numpy as np
import pytest

import byway
from byway.sim.audit.audit import audit
from byway.sim.planning.subproblem import Subproblem
from byway.sim.snapshot import Snapshot
from byway.solvers.budget import Budget
from byway.solvers.published.firefly.operators import repair
from byway.solvers.published.firefly.solver import find_clusters, insertions_between
from byway.solvers.published.fleet_tour.context import FleetTourContext
from byway.solvers.rules.satisfaction import dissatisfaction
from helpers.tiny import LOOP, POLICIES, event, records, road, run, scenario, task


def with_cabins(tasks, events=(), count=3, **more):
    given = scenario(tasks, events, **more)
    given["fleet"] = [{"depot": "H", "cabins": {"count": count, "size": 5, "kinds": 2}}]
    return given


def on_a_line(places, **terms):
    return {
        "network": {"direct": True},
        "fleet": [{"capacity": 1, "depot": {"x": 0, "y": 0}, "max_trips": 1}],
        "tasks": [{"id": x, "x": x, "y": 0, **terms} for x in places],
    }


def context_of(given):
    instance = Subproblem(Snapshot.initial(byway.load(given).model)).instance
    return FleetTourContext(instance, Budget(), np.random.default_rng(0))


@pytest.mark.parametrize("cargo", ["collect", "bulk", "parcels"])
def test_the_plan_chooses_the_cabins(cargo):
    given = with_cabins([task("P", [6, 0]), task("Q", [3, 5])], cargo=cargo)
    day = run(given)
    assert [record["cabins"] for record in records(day, "loaded")] == [[2, 1]]
    assert day.summary["cost"] == 40
    assert byway.solve(given).summary["routes"][0]["cabins"] == [2, 1]


def test_goods_of_two_kinds_never_share_a_cabin():
    # 12 would fit in 15, but 6 and 6 need four cabins.
    day = run(with_cabins([task("P", [6, 0]), task("Q", [0, 6])]))
    assert (day.summary["cost"], len(records(day, "depot"))) == (60, 2)
    assert run(with_cabins([task("P", [6, 6])])).summary["unserved"] == {"p": "too_large"}


@pytest.mark.parametrize("policy", POLICIES)
def test_cabins_are_fixed_once_the_vehicle_has_left(policy):
    # It leaves with two for the first kind and one for the second, and 8 would need two.
    events = [event(5, "task_cancelled", task="q"), event(5, "task_added", task=task("R", [0, 8]))]
    day = run(with_cabins([task("P", [2, 0]), task("Q", [7, 1])], events), policy)
    assert [record["cabins"] for record in records(day, "loaded")] == [[2, 1], [1, 2]]
    assert day.summary["cost"] == 20 + 60
    assert "v1 2+1 then 1+2" in repr(day)
    assert "v1 2+1 then 1+2" in day._repr_html_()


def test_the_audit_counts_the_cabins():
    given = byway.load(with_cabins([task("P", [6, 5])]))
    trace = run(given).trace
    for cabins, problem in (([2, 2], "it takes 3 cabins"), ([1, 2], "over the capacity")):
        forged = [r | {"cabins": cabins} if r["type"] == "loaded" else r for r in trace]
        assert problem in " ".join(audit(given.model, forged))


def test_plans_take_the_graded_mean_and_days_draw_the_triangle():
    roads = [road("HP", time={"triangular": [6, 9, 18]})]
    given = byway.load(scenario([task("P")], roads=roads))
    assert run(given).summary["planned_finish"] == 2 * (6 + 4 * 9 + 18) / 6
    days = [run(given, "stick", seed=seed).summary for seed in range(300)]
    times = [day["finish_time"] / 2 for day in days]
    assert {day["cost"] for day in days} == {20}
    assert 6 < min(times) < max(times) < 18
    assert (fmean(times), pvariance(times)) == pytest.approx((11, 6.5), rel=0.12)


def test_the_z_shaped_curve():
    levels = [1 - dissatisfaction(2, 6, time) for time in (0, 2, 3, 4, 5, 6, 9)]
    assert levels == [1, 1, 0.875, 0.5, 0.125, 0, 0]
    assert [dissatisfaction(2, 2, time) for time in (2, 2.1)] == [0, 1]


def test_satisfaction_is_a_figure_of_any_day():
    tasks = [task("P"), task("Q"), task("R", 99)]
    day = run(scenario(tasks, plan={"v1": ["p", "q"]}, rules={"satisfaction": [0, 40]}))
    assert day.tasks["satisfaction"].tolist() == [0.875, 0.5, 0]
    assert day.summary["customer_satisfaction"] == pytest.approx(1.375 / 3)
    assert run(scenario(tasks)).summary["customer_satisfaction"] is None


@pytest.mark.parametrize("solver", ["ruin-recreate", "firefly", "fireworks"])
@pytest.mark.parametrize(
    ("rules", "cost", "satisfaction"),
    [
        ({}, 40, 0.5),
        ({"objective": "satisfaction"}, 60, 1),
        ({"satisfaction_price": 19}, 40, 0.5),
        ({"satisfaction_price": 21}, 60, 1),
    ],
)
def test_satisfaction_as_an_objective(solver, rules, cost, satisfaction):
    # One van satisfies only the first of the two; a second costs 20 more.
    tasks = [task(place, service_time=50, satisfaction=[20, 30]) for place in "PQ"]
    found = byway.solve(scenario(tasks, vehicles=2, rules=rules), solver=solver).summary
    assert (found["cost"], found["customer_satisfaction"]) == (cost, satisfaction)


def test_the_distance_between_fireflies_takes_absolute_values():
    assert insertions_between(np.array([10.0, 80]), np.array([70.0, 20]), 50) == 3


def test_greedy_goes_to_the_nearest():
    found = byway.solve(on_a_line([1, -2, 5, -11]), solver="greedy")
    assert found.stops["task"].tolist() == ["1", "-2", "5", "-11"]


def test_clusters_are_groups_of_nearby_tasks():
    clusters = find_clusters(context_of(on_a_line([1, 50, 2, -40, 51, 3])), 3)
    groups = np.split(clusters.members, clusters.first[1:-1])
    assert sorted(group.tolist() for group in groups) == [[0, 2, 5], [1, 4], [3]]


def test_repair_takes_customers_past_satisfying_nearest_first():
    given = on_a_line([1, 30, 10, 20], satisfaction=[2, 3]) | {
        "rules": {"objective": "satisfaction"}
    }
    context = context_of(given)
    tour = context.blank()
    tour[1:6] = 0, 2, 4, 6, tour[0]
    repair(context.data, context.state, tour, np.zeros(4))
    assert (tour[1:5] >> 1).tolist() == [0, 2, 3, 1]


@pytest.mark.parametrize("population", ["structured", "random"])
def test_firefly_beats_greedy(population):
    given = byway.generate("cold-chain", tasks=30, cabins=[5, 5], seed=2)
    greedy, firefly = (
        byway.solve(given, solver=solver, iterations=20).summary
        for solver in ("greedy", f"firefly:population={population}")
    )
    assert firefly["feasible"]
    assert firefly["customer_satisfaction"] > greedy["customer_satisfaction"]


def test_the_generator_follows_the_recipe(tmp_path):
    made = byway.generate("cold-chain", tasks=900, seed=1, out=tmp_path / "made.toml")
    tasks = byway.load(tmp_path / "made.toml").model.tasks
    assert tasks == made.model.tasks != byway.generate("cold-chain", tasks=900).model.tasks
    curves = np.array([each.terms.satisfaction for each in tasks.values()])
    assert [*curves.mean(axis=0), *curves.var(axis=0)] == pytest.approx(
        [150, 360, 900, 900], rel=0.12
    )
    demands = np.array([each.demand for each in tasks.values()])
    assert demands.max(axis=0) == pytest.approx([5, 8, 10, 15, 10], abs=0.2)
    with pytest.raises(byway.InputError, match="cabins: 5 are too few for 90 tasks"):
        byway.generate("cold-chain", tasks=90, cabins=[5])


def test_a_stress_test_covers_satisfaction():
    given = scenario([task("Q", satisfaction=[20, 40])], roads=LOOP)
    found = byway.stress(given, "each-road", policy="stick", jobs=1)
    assert found.findings.set_index("road").loc["PQ", "customer_satisfaction"] == 0.125
    assert "12.5%" in found._repr_html_()


def test_a_comparison_covers_satisfaction():
    given = scenario([task("P", satisfaction=[0, 40])], uncertainty={"time": {"between": [1, 2]}})
    found = byway.compare(given, ["stick", "rr1"], runs=5, jobs=1)
    mean = found.summary["policies"][0]["customer_satisfaction"]["mean"]
    assert 0.5 < mean < 0.875
    assert f"Customer satisfaction stick {mean:.2%}" in " ".join(repr(found).split())
    assert "Customer satisfaction" in found._repr_html_()
