"""Parcels, windows and mixed fleets, each on a network small enough to check by hand."""

import copy

import pytest

import byway
from byway.sim.audit.audit import audit
from helpers.tiny import LOOP, POLICIES, event, outcome, records, road, run, scenario, served, task

every_policy = pytest.mark.parametrize("policy", POLICIES)


def with_fleet(given, *vehicles):
    return given | {"fleet": [{"capacity": 10, "depot": "H"} | vehicle for vehicle in vehicles]}


@every_policy
def test_a_parcel_changes_vehicle_only_at_the_depot(policy):
    lost = event(12, "breakdown", vehicle="v1")
    plan = {"v1": ["r"], "v2": ["q"]}
    day = run(
        scenario([task("Q"), task("R")], [lost], vehicles=2, cargo="parcels", plan=plan), policy
    )
    loadings = [record["t"] for record in records(day, "loaded") if "r" in record["tasks"]]
    assert (loadings, day.summary["served"]) == ([0, 40], 2)


def test_a_parcel_on_a_van_that_cannot_be_towed_is_out_of_reach():
    roads = [road("HP"), road("PQ"), road("HR")]
    events = [event(5, "road_closed", road="HP"), event(5, "breakdown", vehicle="v1")]
    given = scenario(
        [task("P"), task("R")], events, roads=roads, vehicles=2, plan={"v1": ["p", "r"]}
    )
    assert run(given).summary["unserved"] == {"p": "unreachable"}
    assert run(given | {"cargo": "parcels"}).summary["unserved"].keys() == {"p", "r"}


@every_policy
def test_a_parcel_that_grows_has_to_be_fetched_again(policy):
    grown = event(None, "demand_changed", task="p", demand=2, notice="door")
    assert run(scenario([task("P")], [grown], cargo="parcels"), policy).summary["cost"] == 40


@pytest.mark.parametrize("cargo", ["parcels", "bulk"])
def test_a_delivery_makes_room_for_a_pickup(cargo):
    day = run(scenario([task("P", 0, pickup=8), task("Q", 9, pickup=2)], cargo=cargo))
    assert (day.summary["cost"], served(day)) == (40, [("v1", "q"), ("v1", "p")])


def test_a_bulk_vehicle_leaves_room_for_its_pickups():
    day = run(scenario([task("P", 1, pickup=4)], cargo="bulk"))
    assert [record["load"] for record in day.trace if "load" in record] == [7, 10]


def test_each_compartment_has_its_own_room():
    tasks = [task("P", [6, 1]), task("Q", [1, 6]), task("R", [1, 6])]
    assert run(scenario(tasks, capacity=[10, 10])).summary["cost"] == 60 + 40


def test_windows_decide_the_order_and_an_early_vehicle_waits():
    day = run(scenario([task("P", window=[70, 80]), task("R", window=[0, 30])]))
    assert outcome(day) == (60, 80)
    assert [(wait["start"], wait["t"]) for wait in records(day, "wait")] == [(50, 70)]


@pytest.mark.parametrize(("price", "cost", "late"), [(0.5, 60 + 5, 1), (3, 60 + 20, 0)])
def test_lateness_is_bought_only_when_it_is_cheaper_than_another_vehicle(price, cost, late):
    tasks = [
        task("P", window=[10, 10], service_time=10),
        task("R", window=[0, 30], late_price=price),
    ]
    summary = run(scenario(tasks, vehicles=2)).summary
    assert (summary["cost"], summary["served_late"], summary["lateness"]) == (cost, late, 10 * late)


def test_with_a_price_for_earliness_a_vehicle_serves_on_arrival():
    assert outcome(run(scenario([task("P", window=[14, 20], early_price=2)]))) == (28, 20)


@every_policy
def test_a_window_that_a_detour_misses_is_given_up(policy):
    closed = event(5, "road_closed", road="PQ")
    summary = run(scenario([task("R", window=[0, 44])], [closed], roads=LOOP), policy).summary
    assert (summary["cost"], summary["unserved"]) == (20, {"r": "window_missed"})


@every_policy
def test_a_second_attempt_comes_after_the_time_asked_for(policy):
    later = event(None, "refusal", task="p", retry_after=50)
    day = run(scenario([task("P")], [later], cargo="parcels"), policy)
    assert [record["start"] for record in records(day, "serve")] == [60]
    assert (day.summary["served"], day.summary["refused"]) == (1, 0)


def test_a_second_attempt_can_be_refused_too():
    refusals = [event(None, "refusal", task="p", retry_after=50), event(None, "refusal", task="p")]
    day = run(scenario([task("P")], refusals))
    assert ([r["t"] for r in records(day, "refusal")], day.summary["refused"]) == ([10, 60], 1)


def test_prices_speed_and_fixed_cost_add_up():
    vehicle = {"speed_factor": 2, "cost_per_km": 3, "cost_per_hour": 120, "fixed_cost": 7}
    given = scenario([task("P", service_time=4, window=[8, 9])], roads=[road("HP", length=2)])
    assert outcome(run(with_fleet(given, vehicle))) == (7 + 3 * 4 + 2 * (10 + 4), 17)


def test_waiting_is_paid_on_the_road_but_not_before_setting_out():
    tasks = [task("P", window=[100, 100]), task("Q", window=[115, 120])]
    day = run(with_fleet(scenario(tasks), {"cost_per_hour": 60}))
    assert (*outcome(day), records(day, "drive")[0]["start"]) == (45, 135, 90)


def test_parcels_towed_to_another_depot_are_out_of_reach():
    given = scenario([task("Q")], [event(5, "breakdown", vehicle="v1")], cargo="parcels")
    day = run(with_fleet(given, {}, {"depot": "R"}) | {"plan": {"v1": ["q"]}})
    assert day.summary["unserved"] == {"q": "unreachable"}


def test_each_vehicle_takes_the_path_that_is_cheapest_for_it():
    roads = [road("HP", 10, time=30), road("HP", 15, time=10, id="bypass")]
    day = run(with_fleet(scenario([task("P")], roads=roads), {"cost_per_hour": 60}))
    assert {record["road"] for record in records(day, "drive")} == {"bypass"}


@pytest.mark.parametrize(("fixed_cost", "vehicle", "cost"), [(39, "v2", 99), (41, "v1", 100)])
def test_a_large_vehicle_is_used_only_if_it_pays(fixed_cost, vehicle, cost):
    large = {"capacity": 20, "fixed_cost": fixed_cost}
    day = run(with_fleet(scenario([task("Q", 8), task("R", 8)]), {}, large))
    assert ({v for v, _ in served(day)}, day.summary["cost"]) == ({vehicle}, cost)


def test_a_shift_and_the_reloading_limit_the_day():
    vehicle = {"shift": ["1:00", "2:05"], "reload_time": 5}
    day = run(with_fleet(scenario([task("P", 9), task("Q", 9), task("R", 9)]), vehicle))
    assert (*outcome(day), day.summary["unserved"]) == (60, 125, {"r": "shift_over"})
    assert "Finish    02:05" in str(day)


@every_policy
def test_with_no_trip_left_a_task_goes_on_this_one_or_not_at_all(policy):
    def added(at):
        given = scenario([task("R")], [event(at, "task_added", task=task("Q"))])
        return run(with_fleet(given, {"max_trips": 1}), policy).summary

    assert (added(5)["cost"], added(5)["served"]) == (60, 2)
    assert added(70)["unserved"] == {"q": "no_vehicle"}


@pytest.mark.parametrize(
    ("vehicle", "cargo", "cost"),
    [
        ({"depot": "R"}, "collect", 20),
        ({"start": "R"}, "collect", 30),
        ({"start": "R"}, "parcels", 70),
        ({"end": "R"}, "collect", 30),
        ({"open_end": True}, "collect", 20),
    ],
)
def test_routes_start_and_end_where_they_are_told(vehicle, cargo, cost):
    assert run(with_fleet(scenario([task("Q")], cargo=cargo), vehicle)).summary["cost"] == cost


def test_a_vehicle_with_no_work_stays_where_it_is():
    day = run(with_fleet(scenario([task("P")]), {}, {"start": "R", "end": "Q", "fixed_cost": 50}))
    assert (day.summary["cost"], day.summary["stranded"]) == (20, [])


@every_policy
def test_another_depot_takes_over_what_a_closure_cuts_off(policy):
    given = scenario([task("Q")], [event(0, "road_closed", road="PQ")], plan={"v1": ["q"]})
    assert served(run(with_fleet(given, {}, {"depot": "R"}), policy)) == [("v2", "q")]


TRIANGLE = {"direct": True, "roads": [road("HP", 1), road("PQ", 1), road("HQ", 10)]}


def test_on_a_direct_network_a_vehicle_never_passes_through_a_node():
    assert run(scenario([task("Q")]) | {"network": TRIANGLE}).summary["cost"] == 20


@pytest.mark.parametrize(("policy", "cost"), [("reoptimize", 6), ("return-first", 8), ("stick", 8)])
def test_on_a_direct_network_a_closure_changes_the_order(policy, cost):
    square = [road(ends, 1) for ends in ("HP", "PQ", "QR", "RH")] + [road("HQ", 2), road("PR", 2)]
    closed = event(0.5, "road_closed", road="PQ")
    given = scenario([task(n) for n in "PQR"], [closed], plan={"v1": list("pqr")})
    summary = run(given | {"network": {"direct": True, "roads": square}}, policy).summary
    assert (summary["served"], summary["cost"]) == (3, cost)


DELIVERY = with_fleet(
    scenario(
        [task("P", 6, window=[20, 30]), task("Q", 6)], cargo="parcels", plan={"v1": [["p"], ["q"]]}
    ),
    {"fixed_cost": 5, "cost_per_hour": 60, "reload_time": 3, "shift": [2, 100], "max_trips": 2},
)


@pytest.mark.parametrize(
    ("vehicle", "complaint"),
    [
        ({"fixed_cost": 6}, "it costs 6, not 5"),
        ({"cost_per_hour": 30}, "it costs 5, not 10"),
        ({"reload_time": 4}, "keeps it in until 34"),
        ({"shift": [11, 100]}, "keeps it in until 11"),
        ({"shift": [2, 50]}, "shift is over"),
        ({"max_trips": 1}, "may make only 1"),
        ({"capacity": 5}, "over the capacity of 5"),
        ({"end": "R"}, "does not go home"),
    ],
)
def test_the_audit_holds_a_trace_to_its_vehicles(vehicle, complaint):
    stricter = DELIVERY | {"fleet": [DELIVERY["fleet"][0] | vehicle], "plan": None}
    assert complaint in "\n".join(audit(byway.load(stricter).model, run(DELIVERY).trace))


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"tasks": [task("P", 6, window=[21, 30]), task("Q", 6)]}, "outside the task's window"),
        (
            {"tasks": [task("P", 6, window=[0, 15], late_price=1), task("Q", 6)]},
            "it costs 5, not 0",
        ),
        (
            {"events": [event(None, "refusal", task="q", retry_after=5)]},
            "asked for a later attempt",
        ),
    ],
)
def test_the_audit_holds_a_trace_to_its_tasks(changes, complaint):
    stricter = byway.load(DELIVERY | changes | {"plan": None})
    assert complaint in "\n".join(audit(stricter.model, run(DELIVERY).trace))


def test_the_audit_follows_each_parcel():
    given = scenario(
        [task("P"), task("R")], vehicles=2, cargo="parcels", plan={"v1": ["p"], "v2": ["r"]}
    )
    model, trace = byway.load(given).model, run(given).trace
    for tasks, complaint in ((["p"], "still on a vehicle"), ([], "does not have the goods")):
        spoilt = copy.deepcopy(trace)
        [_, second] = (record for record in spoilt if record["type"] == "loaded")
        second["tasks"] = tasks
        assert complaint in "\n".join(audit(model, spoilt))
