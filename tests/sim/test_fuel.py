"""Fuel, hard windows round soft ones, traffic scenarios and depots, in a simulated day."""

from collections import Counter

import pytest

import byway
from byway.sim.audit.audit import audit
from helpers.tiny import LOOP, POLICIES, event, records, road, run, scenario, served, task

every_policy = pytest.mark.parametrize("policy", POLICIES)


def fuelled(tasks, events=(), *, tank, reserve=0, **more):
    given = scenario(tasks, events, **more)
    given["fleet"][0] |= {"fuel_range": tank, "fuel_reserve": reserve}
    return given


@pytest.mark.parametrize(("reserve", "unserved"), [(0, {}), (1, {"q": "unreachable"})])
def test_a_trip_keeps_its_reserve(reserve, unserved):
    assert run(fuelled([task("Q")], tank=40, reserve=reserve)).summary["unserved"] == unserved


def test_a_marked_stop_fills_the_tank():
    day = run(fuelled([task("P", refuel=True), task("R")], tank=50))
    assert day.summary["cost"] == 60
    assert min(record["fuel"] for record in records(day, "drive")) == 0
    assert run(fuelled([task("P"), task("R")], tank=50)).summary["unserved"] == {"r": "unreachable"}


def test_the_depot_fills_the_tank():
    day = run(fuelled([task("P"), task("Q")], tank=25, roads=[road("HP"), road("PQ"), road("HQ")]))
    assert (day.summary["cost"], len(records(day, "depot"))) == (40, 2)


@every_policy
def test_a_detour_that_would_run_it_dry_forces_a_replan(policy):
    # The round of 30 becomes 40 when PQ closes, which the tank does not hold.
    roads, closure = [road("HP"), road("PQ"), road("HQ")], [event(5, "road_closed", road="PQ")]
    given = fuelled([task("P"), task("Q")], closure, tank=35, roads=roads, plan={"v1": ["p", "q"]})
    day = run(given, policy)
    assert (day.summary["cost"], day.summary["served"]) == (
        60 if policy == "return-first" else 40,
        2,
    )
    assert day.summary["replans"] >= 1
    assert bool(records(day, "low_fuel")) == (policy in ("stick", "rr1"))


@every_policy
@pytest.mark.parametrize(("tank", "stranded"), [(55, []), (54, ["v1"])])
def test_the_reserve_gets_it_home_or_else_it_is_stranded(policy, tank, stranded):
    closure = [event(15, "road_closed", road="PQ")]
    day = run(fuelled([task("Q")], closure, tank=tank, reserve=14, roads=LOOP), policy)
    assert day.summary["stranded"] == stranded


@every_policy
def test_a_stranded_vehicle_goes_home_when_the_short_way_opens(policy):
    closure = [event(15, "road_closed", road="PQ", until=100)]
    summary = run(fuelled([task("Q")], closure, tank=45, roads=LOOP), policy).summary
    assert (summary["stranded"], summary["unserved"], summary["finish_time"]) == ([], {}, 120)


def test_the_audit_sees_a_vehicle_run_dry():
    trace = run(scenario([task("Q")])).trace
    assert "run dry" in " ".join(audit(byway.load(fuelled([task("Q")], tank=39)).model, trace))
    thirsty = byway.load(fuelled([task("Q")], tank=40, reserve=21))
    assert "less than the reserve" in " ".join(audit(thirsty.model, trace))


@pytest.mark.parametrize(
    ("window", "hard_window", "cost", "start"),
    [
        ([30, 40], [15, 50], 20 + 15, 15),
        ([0, 4], [0, 10], 20 + 2 * 6, 10),
        ([0, 4], [0, 9], 0, None),
    ],
)
def test_a_hard_window_goes_round_a_soft_one(window, hard_window, cost, start):
    soft = task("P", window=window, hard_window=hard_window, early_price=1, late_price=2)
    day = run(scenario([soft]))
    assert day.summary["cost"] == day.summary["planned_cost"] == cost
    assert [record["start"] for record in records(day, "serve")] == [start] * (start is not None)


def test_a_day_has_one_traffic_scenario_for_all_roads():
    chances = [{"probability": 0.75, "factor": 1}, {"probability": 0.25, "factor": 2}]
    given = byway.load(
        scenario([task("Q")], hazards=[{"type": "travel_time", "scenarios": chances}])
    )
    finishes = Counter(run(given, "stick", seed=seed).summary["finish_time"] for seed in range(200))
    assert finishes.keys() == {40, 80}
    assert finishes[80] == pytest.approx(50, abs=15)


@every_policy
def test_depots_cost_their_opening_and_their_goods_and_keep_their_parcels(policy):
    given = scenario([task("Q", 4)], cargo="parcels")
    given["factories"] = [{"id": "dear", "unit_cost": 2}, {"id": "cheap", "unit_cost": 1}]
    given["depots"] = [
        {"id": "home", "node": "H", "opening_cost": 100, "tasks": ["q"]},
        {"id": "near", "node": "R", "opening_cost": 50, "factory": "cheap"},
        {"id": "shut", "node": "P", "opening_cost": 999},
    ]
    given["fleet"] = [{"capacity": 10, "depot": "home"}, {"capacity": 10, "depot": "near"}]
    day = run(given | {"events": [event(0, "traffic", road="QR", factor=0.5)]}, policy)
    assert (day.summary["cost"], served(day)) == (150 + 40 + 8, [("v1", "q")])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fleet.fuel_reserve": 5}, r"fleet\[0\]: 'fuel_reserve' needs a 'fuel_range'"),
        ({"tasks.hard_window": [0, 5]}, r"tasks\[0\]: 'hard_window' goes round a soft 'window'"),
        ({"tasks.hard_window": [0, 5], "tasks.window": [1, 6]}, "must hold the whole 'window'"),
        ({"depots": [{"id": "a", "node": "H", "factory": "f"}]}, r"depots\[0\]: unknown factory"),
        (
            {
                "hazards": [
                    {"type": "travel_time", "scenarios": [{"probability": 0.5, "factor": 2}]}
                ]
            },
            "add up to 0.5",
        ),
    ],
)
def test_bad_figures_are_refused_by_key(change, message):
    with pytest.raises(byway.InputError, match=message):
        byway.load(scenario([task("P")]), overrides=change)
