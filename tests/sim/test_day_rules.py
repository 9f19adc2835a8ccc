"""The rules of a day, each on a network small enough to check by hand."""

import pytest

from helpers.tiny import LOOP, POLICIES, event, outcome, records, road, run, scenario, served, task

every_policy = pytest.mark.parametrize("policy", POLICIES)
# These leave a vehicle to get on with its route when a road changes.
onward_policies = pytest.mark.parametrize("policy", ["stick", "rr1", "reoptimize"])


def test_a_road_task_is_driven_at_its_service_cost_and_time():
    day = run(scenario([task("PQ", service_cost=25, service_time=40)]))
    assert outcome(day) == (10 + 25 + 20, 10 + 40 + 20)
    assert day.summary["deadhead_share"] == pytest.approx(30 / 55)


def test_the_cheapest_path_is_taken_and_of_equals_the_quickest():
    roads = [
        road("HP", 10, id="slow", time=9),
        road("HP", 10, id="quick", time=4),
        road("HP", 11, id="toll", time=1),
    ]
    assert outcome(run(scenario([task("P")], roads=roads))) == (20, 8)


def test_a_one_way_road_is_served_and_driven_one_way():
    ring = [road("HP", 1, oneway=True), road("PQ", 2, oneway=True), road("QH", 30, oneway=True)]
    assert outcome(run(scenario([task("HP")], roads=ring))) == (33, 33)


def test_free_roads_and_loops_are_roads():
    roads = [road("HP", 0), road("PP", 7)]
    assert outcome(run(scenario([task("PP")], roads=roads))) == (7, 7)


@pytest.mark.parametrize(("cargo", "aboard"), [("collect", [7, 6]), ("bulk", [3, 4])])
def test_a_vehicle_makes_as_many_trips_as_it_needs(cargo, aboard):
    day = run(scenario([task("P", 7), task("Q", 6)], cargo=cargo, plan={"v1": [["p"], ["q"]]}))
    assert outcome(day) == (60, 60)
    assert [record["t"] for record in records(day, "depot")] == [20, 60]
    assert [record["load"] for record in records(day, "serve")] == aboard


def test_decimal_demands_that_add_up_to_the_capacity_fit():
    assert outcome(run(scenario([task("P", 0.1), task("Q", 0.2)], capacity=0.3))) == (40, 40)


@onward_policies
@pytest.mark.parametrize(("at", "cost"), [(9, 90), (10, 90), (11, 75), (41, 60)])
def test_a_closure_reaches_a_vehicle_at_its_next_junction(policy, at, cost):
    closed = event(at, "road_closed", road="PQ")
    assert run(scenario([task("R")], [closed], roads=LOOP), policy).summary["cost"] == cost


def test_times_that_differ_only_by_rounding_are_one_instant():
    roads = [road("HP", 0.7), road("PQ", 0.1), road("QR", 1), road("QR", 5, id="long")]
    day = run(scenario([task("R")], [event(0.8, "road_closed", road="QR")], roads=roads))
    assert day.summary["cost"] == 11.6


def test_events_at_one_instant_get_one_replan():
    events = [event(5, "road_closed", road="PQ"), event(5, "traffic", road="QR", factor=2)]
    assert run(scenario([task("R")], events, roads=LOOP)).summary["replans"] == 1


def test_overlapping_closures_last_until_the_last_is_over():
    events = [
        event(0, "road_closed", road="HP", until=50),
        event(10, "road_closed", road="HP", until=20),
    ]
    assert outcome(run(scenario([task("P")], events))) == (20, 70)


def test_a_lifted_closure_does_not_end_a_later_one():
    events = [
        event(0, "road_closed", road="HP", until=50),
        event(1, "road_opened", road="HP"),
        event(1, "road_closed", road="HP"),
    ]
    assert run(scenario([task("P")], events)).summary["unserved"] == {"p": "unreachable"}


def test_traffic_replaces_traffic_and_is_fixed_on_entry():
    events = [
        event(0, "traffic", road="HP", factor=2, until=10),
        event(5, "traffic", road="HP", factor=3),
    ]
    assert outcome(run(scenario([task("P")], events))) == (20 + 30, 50)


def test_traffic_multiplies_service_too():
    jam = event(0, "traffic", road="PQ", factor=2, until=15)
    day = run(scenario([task("PQ", service_cost=15)], [jam]), "stick")
    assert outcome(day) == (10 + 30 + 20, 10 + 20 + 20)


@onward_policies
def test_a_repair_begins_at_the_next_junction(policy):
    day = run(scenario([task("Q")], [event(3, "breakdown", vehicle="v1", repair_time=7)]), policy)
    assert outcome(day) == (40, 47)
    assert [(repair["start"], repair["t"]) for repair in records(day, "repair")] == [(10, 17)]


@every_policy
def test_a_lost_vehicle_finishes_its_service_and_is_towed(policy):
    lost = event(12, "breakdown", vehicle="v1")
    day = run(
        scenario([task("PQ"), task("R")], [lost], vehicles=2, plan={"v1": ["pq", "r"]}), policy
    )
    assert served(day) == [("v1", "pq"), ("v2", "r")]
    assert outcome(day) == (20 + 20 + 60, 12 + 60)
    assert day.summary["reassigned"] == 1


def test_a_tow_waits_for_an_open_path():
    events = [event(5, "road_closed", road="HP", until=80), event(5, "breakdown", vehicle="v1")]
    day = run(scenario([task("R")], events))
    assert outcome(day) == (20, 90)
    assert (day.summary["unserved"], day.summary["stranded"]) == ({"r": "no_vehicle"}, [])


def test_rewinding_puts_a_vehicle_back_uncharged_and_its_task_with_it():
    grown = event(15, "demand_changed", task="pq", demand=2, service_cost=13)
    day = run(scenario([task("PQ")], [grown], rules={"mid_road": "rewind"}), "stick")
    assert outcome(day) == (10 + 13 + 20, 15 + 10 + 20)


@pytest.mark.parametrize(
    "late",
    [
        event(15, "task_cancelled", task="pq"),
        event(20, "demand_changed", task="pq", demand=99),
        event(25, "refusal", task="pq", notice="door"),
    ],
)
def test_an_event_that_comes_too_late_is_recorded_and_changes_nothing(late):
    day = run(scenario([task("PQ")], [late]))
    assert [record["late"] for record in records(day, late["type"])] == [True]
    assert (day.summary["cost"], day.summary["served"], day.summary["replans"]) == (40, 1, 0)


@onward_policies
@pytest.mark.parametrize(
    ("notice", "learned", "cost"), [("start", 0, 20), ("previous_stop", 10, 20), ("door", 30, 60)]
)
def test_a_refusal_is_learned_when_its_notice_says(policy, notice, learned, cost):
    refusal = event(None, "refusal", task="r", notice=notice)
    day = run(scenario([task("P"), task("R")], [refusal], plan={"v1": ["p", "r"]}), policy)
    assert [record["t"] for record in records(day, "refusal")] == [learned]
    assert (day.summary["cost"], day.summary["refused"]) == (cost, 1)


@every_policy
def test_demand_found_at_the_door_can_be_too_large(policy):
    found = event(None, "demand_changed", task="q", demand=11, notice="door")
    day = run(scenario([task("Q")], [found]), policy)
    assert (day.summary["cost"], day.summary["unserved"]) == (40, {"q": "too_large"})


@every_policy
def test_a_task_that_shrinks_to_fit_is_taken_up(policy):
    shrunk = event(100, "demand_changed", task="p", demand=10)
    assert outcome(run(scenario([task("P", 11)], [shrunk]), policy)) == (20, 120)


@every_policy
def test_nobody_drives_into_a_one_way_dead_end(policy):
    roads = [road("HP"), road("PQ", oneway=True), road("RP", oneway=True)]
    summary = run(scenario([task("P"), task("Q"), task("R")], roads=roads), policy).summary
    assert summary["unserved"] == {"q": "unreachable", "r": "unreachable"}
    assert (summary["cost"], summary["stranded"]) == (20, [])


@every_policy
def test_a_cut_off_vehicle_serves_what_it_can_reach_even_of_another(policy):
    plan = {"v1": ["q"], "v2": [["p"], ["r"]]}
    given = scenario([task("P"), task("Q"), task("R")], [event(15, "road_closed", road="PQ")])
    day = run(given | {"plan": plan, "fleet": [{"count": 2, "capacity": 9, "depot": "H"}]}, policy)
    assert served(day) == [("v2", "p"), ("v1", "q"), ("v1", "r")]
    assert day.summary["stranded"] == ["v1"]


@every_policy
def test_a_vehicle_past_a_closure_serves_what_only_it_can_before_leaving(policy):
    roads = [road("HP", oneway=True), road("PQ"), road("PR", oneway=True)]
    roads += [road("RH", oneway=True), road("HR", 50, oneway=True)]
    closed = event(5, "road_closed", road="HP")
    day = run(
        scenario([task("Q"), task("R")], [closed], roads=roads, plan={"v1": ["r", "q"]}), policy
    )
    assert [name for _, name in served(day)] == ["q", "r"]


@every_policy
def test_a_vehicle_past_a_closure_takes_one_way_streets_in_the_order_that_loses_nothing(policy):
    arcs = {"HP": 5, "PQ": 3, "QR": 1, "PR": 1, "RH": 1}
    roads = [road(ends, cost, oneway=True) for ends, cost in arcs.items()]
    events = [event(1, "road_closed", road="HP"), event(2, "task_added", task=task("Q"))]
    summary = run(scenario([task("R")], events, roads=roads), policy).summary
    assert (summary["cost"], summary["served"]) == (10, 2)


def test_back_to_back_closures_leave_no_opening():
    events = [event(at, "road_closed", road="HP", until=at + 20) for at in (0, 20)]
    assert [r["t"] for r in records(run(scenario([task("P")], events)), "road_opened")] == [40]


def test_a_plan_is_driven_as_given_but_open_directions_are_chosen():
    ring = [road("HP", 1), road("PQ", 5), road("QR", 1), road("RH", 6)]
    tasks = [task("PQ"), task("R")]
    assert outcome(run(scenario(tasks, roads=ring, plan={"v1": ["r", "pq"]}))) == (13, 13)
    forced = {"v1": ["r", {"task": "pq", "from": "P"}]}
    assert outcome(run(scenario(tasks, roads=ring, plan=forced))) == (23, 23)


def test_a_day_with_nothing_to_do_costs_nothing():
    assert outcome(run(scenario([]))) == (0, 0)
