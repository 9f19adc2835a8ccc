"""What each policy does about an event."""

import numpy as np
import pytest

import byway
from helpers.tiny import LOOP, event, outcome, records, road, run, scenario, served, task

NEW_ON_THE_WAY = scenario([task("R")], [event(4, "task_added", task=task("Q"))])


@pytest.mark.parametrize(
    ("policy", "cost"), [("stick", 100), ("rr1", 60), ("return-first", 80), ("reoptimize", 60)]
)
def test_a_new_task_on_the_way(policy, cost):
    assert run(NEW_ON_THE_WAY, policy).summary["cost"] == cost


def test_stick_keeps_a_blocked_task_in_its_place_if_the_road_reopens_in_time():
    closed = event(1, "road_closed", road="QR", until=5)
    day = run(scenario([task("P"), task("R")], [closed], plan={"v1": ["p", "r"]}), "stick")
    assert (day.summary["cost"], day.summary["replans"]) == (60, 0)


@pytest.mark.parametrize("policy", ["stick", "rr1"])
@pytest.mark.parametrize(("at", "finish"), [(0, 81), (12, 80)])
def test_a_moments_closure_at_the_depot_leaves_every_trip_with_its_vehicle(policy, at, finish):
    closed = event(at, "road_closed", road="HP", until=at + 1)
    plan = {"v1": [["r"], ["p"]], "v2": ["q"]}
    day = run(scenario([task(n, 6) for n in "PQR"], [closed], vehicles=2, plan=plan), policy)
    assert (*outcome(day), day.summary["reassigned"]) == (120, finish, 0)


def test_stick_unloads_when_the_next_task_does_not_fit_and_rr1_moves_the_grown_one():
    grown = event(1, "demand_changed", task="p", demand=8)
    given = scenario([task("P", 2), task("Q", 2), task("R", 2)], [grown], plan={"v1": list("pqr")})
    assert run(given, "stick").summary["cost"] == 40 + 60
    assert run(given, "rr1").summary["cost"] == 60 + 20


@pytest.mark.parametrize(("repair_time", "vehicle"), [(39, "v2"), (41, "v1")])
def test_an_extra_trip_goes_to_the_first_vehicle_to_be_free(repair_time, vehicle):
    events = [
        event(1, "breakdown", vehicle="v2", repair_time=repair_time),
        event(2, "task_added", task=task("Q")),
    ]
    given = scenario([task("P"), task("R")], events, vehicles=2, plan={"v1": ["r"], "v2": ["p"]})
    assert (vehicle, "q") in served(run(given, "stick"))


def test_rr1_prefers_a_new_trip_on_a_tie():
    star = [road("HP"), road("HQ")]
    given = scenario([task("P")], [event(1, "task_added", task=task("Q"))], roads=star, vehicles=2)
    assert outcome(run(given, "rr1")) == (40, 21)


@pytest.mark.parametrize(("capacity", "cost"), [(7, 20 + 60), (6, 20 + 60 + 40)])
def test_rr1_moves_a_lost_vehicles_tasks_together_or_not_at_all(capacity, cost):
    tasks = [task("P", 2), task("Q", 2), task("R", 3)]
    plan = {"v1": ["q", "p"], "v2": ["r"]}
    lost = event(5, "breakdown", vehicle="v1")
    day = run(scenario(tasks, [lost], vehicles=2, capacity=capacity, plan=plan), "rr1")
    assert day.summary["cost"] == cost


def test_the_virtual_task_stands_for_the_vehicle():
    seen = []
    jam = event(15, "traffic", road="QR", factor=2)
    given = scenario([task("P", 4), task("QR", 3)], [jam], vehicles=2, plan={"v1": ["p", "qr"]})
    run(given, on_instance=lambda *call: seen.append(call))
    [(time, instance, start)] = seen
    assert (time, instance.task_ids, instance.virtual_tasks) == (15, ("@v1", "qr"), 1)
    assert [instance.place_ids[p] for p in (instance.start[0], instance.end[0])] == ["H", "Q"]
    assert instance.demand.tolist() == [4, 3]
    assert byway.evaluate(instance, start).cost == 20 + 20 + 20
    with pytest.raises(ValueError, match="read-only"):
        instance.cost[0, 0] = 1


def test_an_instance_is_finite_when_no_road_leads_to_a_vehicle():
    roads = [road("HP", oneway=True), road("PQ", oneway=True), road("QH")]
    seen = []
    given = scenario([task("P"), task("Q")], [event(5, "road_closed", road="HP")], roads=roads)
    day = run(given, on_instance=lambda _, instance, __: seen.append(instance))
    [instance] = seen
    assert np.isfinite(instance.cost).all()
    assert instance.place_ids == ("H", "P", "Q")
    assert instance.cost[1].tolist() == [20, 0, 10]  # from the vehicle, the true costs
    assert (served(day), outcome(day)) == ([("v1", "p"), ("v1", "q")], (30, 30))


def wasteful(*events):
    """Two vehicles go down one lane, and v2 could leave its task to v1 and save 20."""
    plan = {"v1": ["r"], "v2": ["q"]}
    return scenario([task("Q"), task("R")], events, roads=LOOP, vehicles=2, plan=plan)


HARMLESS = event(5, "traffic", road="PL", factor=2)


def test_every_event_triggers_by_default():
    summary = run(wasteful(HARMLESS)).summary
    assert (summary["cost"], summary["reassigned"]) == (80, 1)


def test_the_broken_trigger_waits_until_the_plan_cannot_be_driven():
    assert run(wasteful(HARMLESS), "reoptimize:trigger=broken").summary["cost"] == 100
    new = event(5, "task_added", task=task("P"))
    assert run(wasteful(new), "reoptimize:trigger=broken").summary["cost"] == 80


def test_the_periodic_trigger_gathers_news_until_its_next_turn():
    events = [event(at, "traffic", road="PL", factor=at) for at in (2, 3, 25)]
    day = run(wasteful(*events), "reoptimize:period=8")
    assert [record["t"] for record in records(day, "replan")] == [8, 32]


@pytest.mark.parametrize(("drift", "cost"), [(0.24, 100), (0.26, 120)])
def test_the_drift_trigger_fires_on_a_share_of_the_remaining_cost(drift, cost):
    # 80 remains at time 5, and the jam adds 20 to it.
    jam = event(5, "traffic", road="QR", factor=2)
    assert run(wasteful(jam), f"reoptimize:drift={drift}").summary["cost"] == cost


def test_below_the_drift_a_new_task_is_still_given_a_place():
    day = run(wasteful(event(5, "task_added", task=task("P"))), "reoptimize:drift=0.5")
    assert (day.summary["cost"], day.summary["served"]) == (100, 3)


@pytest.mark.parametrize(("latency", "cost"), [(5, 80), (6, 100)])
def test_vehicles_drive_on_while_the_solver_thinks(latency, cost):
    day = run(wasteful(HARMLESS), f"reoptimize:latency={latency}")
    assert [(r["start"], r["t"]) for r in records(day, "replan")] == [(5, 5 + latency)]
    assert day.summary["cost"] == cost


def test_news_during_the_wait_gets_a_replan_of_its_own():
    day = run(wasteful(HARMLESS, event(7, "task_added", task=task("P"))), "reoptimize:latency=4")
    assert [(r["start"], r["t"]) for r in records(day, "replan")] == [(5, 9), (9, 13)]


@pytest.mark.parametrize(("price", "cost", "moved"), [(19, 80, 1), (21, 100, 0)])
def test_a_task_moves_only_if_that_saves_more_than_its_price(price, cost, moved):
    summary = run(wasteful(HARMLESS), f"reoptimize:move_price={price}").summary
    assert (summary["cost"], summary["reassigned"]) == (cost, moved)


def test_a_scenario_names_policies_whose_options_can_be_overridden():
    given = wasteful(HARMLESS) | {"policies": {"calm": {"move_price": 21}}}
    assert run(given, "calm").summary["cost"] == 100
    assert run(given, "calm:move_price=1").summary["cost"] == 80


def test_a_waiting_trip_is_taken_from_a_vehicle_with_a_long_repair():
    plan = {"v1": [["p"], ["r"]], "v2": ["q"]}
    slow = event(1, "breakdown", vehicle="v1", repair_time=500)
    tasks = [task("P", 9), task("Q", 9), task("R", 9)]
    assert ("v2", "r") in served(run(scenario(tasks, [slow], vehicles=2, plan=plan)))


def test_the_morning_plan_is_the_same_for_every_seed_and_policy():
    days = [byway.run("waste", policy=p, seed=s) for p, s in (("stick", 1), ("rr1", 2))]
    assert days[0].trace[0]["trips"] == days[1].trace[0]["trips"]
