"""Split service, on days worked out by hand. H is the depot:  H -10- P -10- Q -10- R."""

import csv
import json

import pytest

import byway
from byway.sim.audit.audit import audit
from helpers.tiny import POLICIES, event, records, road, run, scenario, task

every_policy = pytest.mark.parametrize("policy", POLICIES)


def large(demand=15, place="P", **more):
    return task(place, demand, split=True, **more)


def calls(day):
    return [(record["task"], record["amount"]) for record in records(day, "serve")]


def fleet(*vehicles):
    return [{"depot": "H", **vehicle} for vehicle in vehicles]


def test_each_call_pays_the_whole_service_and_the_task_counts_once():
    day = run(scenario([large(25, service_cost=3, service_time=2)]))
    assert sorted(calls(day)) == [("p", 5), ("p", 10), ("p", 10)]
    assert [record.get("partial") for record in records(day, "serve")] == [True, True, None]
    assert (day.summary["cost"], day.summary["finish_time"], day.summary["served"]) == (69, 66, 1)
    assert list(day.tasks["status"]) == ["served"]
    assert list(day.vehicles["served"]) == [1]


def test_a_route_sheet_gives_each_calls_share(tmp_path):
    byway.solve(scenario([large()])).save(tmp_path)
    sheets = "".join(path.read_text() for path in tmp_path.rglob("*sheet*.html"))
    assert "collect 10 of 15" in sheets
    assert "collect 5 of 15" in sheets


def test_each_call_at_a_road_task_drives_the_road():
    assert run(scenario([large(15, "PQ")])).summary["cost"] == 2 * 40


@pytest.mark.parametrize(("service_cost", "cost"), [(0, 44), (5, 64), (20, 120)])
def test_a_task_that_fits_is_split_only_if_that_pays(service_cost, cost):
    roads = [*(road(f"H{n}") for n in "PQR"), *(road(ends, 2) for ends in ("PQ", "QR", "PR"))]
    tasks = [large(2, node, service_cost=service_cost) for node in "PQR"]
    assert run(scenario(tasks, roads=roads, capacity=3)).summary["cost"] == cost


def test_decimal_amounts_leave_no_sliver():
    assert calls(run(scenario([large(3.0)], capacity=0.3))) == [("p", 0.3)] * 10


def test_every_call_keeps_the_window():
    given = scenario([large(window=[0, 15])])
    summary = run(given).summary
    assert (summary["cost"], summary["unserved"]) == (0, {"p": "window_missed"})
    day = run(given | {"fleet": fleet({"count": 2, "capacity": 10})})
    assert [record["start"] for record in records(day, "serve")] == [10, 10]


def test_vehicles_for_different_goods_share_a_task():
    given = scenario([large([3, 4])]) | {"fleet": fleet({"capacity": [5, 0]}, {"capacity": [0, 5]})}
    assert sorted(calls(run(given))) == [("p", [0, 4]), ("p", [3, 0])]
    assert run(given | {"fleet": given["fleet"][:1]}).summary["unserved"] == {"p": "too_large"}


def test_a_pickup_is_shared_too():
    day = run(scenario([large(12, pickup=25)], cargo="bulk"))
    assert day.summary["cost"] == 60
    assert sum(record.get("pickup", 0) for record in records(day, "serve")) == 25


@every_policy
@pytest.mark.parametrize("cargo", ["collect", "bulk"])
def test_a_driver_takes_what_fits_and_comes_back(policy, cargo):
    more = event(None, "demand_changed", task="q", demand=15, notice="door")
    given = scenario([task("P", 3), large(5, "Q")], [more], cargo=cargo, plan={"v1": ["p", "q"]})
    day = run(given, policy)
    assert [record.get("amount") for record in records(day, "serve")] == [None, 7, 8]
    assert (day.summary["cost"], day.summary["served"]) == (80, 2)


@every_policy
def test_parcels_aboard_are_delivered_and_only_the_rest_is_fetched(policy):
    more = event(None, "demand_changed", task="p", demand=8, notice="door")
    day = run(scenario([large(5)], [more], cargo="parcels"), policy)
    assert calls(day) == [("p", 5), ("p", 3)]
    assert [record["amounts"] for record in records(day, "loaded")] == [{"p": 5}, {"p": 3}]


@pytest.mark.parametrize(("demand", "amounts"), [(9, [9]), (15, [7, 8])])
def test_a_driver_who_is_warned_unloads_first_unless_that_costs_a_trip(demand, amounts):
    more = event(None, "demand_changed", task="q", demand=demand, notice="previous_stop")
    day = run(scenario([task("P", 3), large(5, "Q")], [more], plan={"v1": ["p", "q"]}), "stick")
    assert [record["amount"] for record in records(day, "serve")[1:]] == amounts


@every_policy
def test_a_task_left_part_done_is_unserved_and_says_how_much(policy, tmp_path):
    more = event(None, "demand_changed", task="p", demand=15, notice="door")
    day = run(
        scenario([large(5)], [more]) | {"fleet": fleet({"capacity": 10, "max_trips": 1})}, policy
    )
    assert (day.summary["served"], day.summary["unserved"]) == (0, {"p": "no_vehicle"})
    assert day.summary["part_done"] == {"p": {"amount": 10}}
    assert "Part done p (10 served)" in day.lines()
    day.save(tmp_path)
    rows = csv.DictReader((tmp_path / "stop-times.csv").read_text().splitlines())
    assert [(r["status"], r["amount"]) for r in rows] == [("part served", "10.0"), ("unserved", "")]
    assert "p (10 served)" in (tmp_path / "report.html").read_text()


@every_policy
def test_a_cancellation_is_of_the_calls_not_begun(policy):
    day = run(
        scenario([large(20, service_time=4)], [event(12, "task_cancelled", task="p")]), policy
    )
    assert (day.summary["cost"], day.summary["served"], day.summary["cancelled"]) == (20, 0, 1)
    assert day.summary["part_done"] == {"p": {"amount": 10}}


@every_policy
def test_a_demand_that_falls_to_what_is_done_serves_the_task(policy):
    day = run(scenario([large(20)], [event(15, "demand_changed", task="p", demand=8)]), policy)
    assert (day.summary["cost"], day.summary["served"]) == (20, 1)
    assert records(day, "completed") == [{"t": 15, "type": "completed", "task": "p"}]


@every_policy
def test_a_small_vehicle_takes_over_in_loads_of_its_own(policy):
    given = scenario([large(10)], [event(0, "breakdown", vehicle="v1")])
    day = run(given | {"fleet": fleet({"capacity": 10}, {"capacity": 4})}, policy)
    assert sorted(calls(day)) == [("p", 2), ("p", 4), ("p", 4)]
    assert day.summary["reassigned"] == 1


@pytest.mark.parametrize("policy", [*POLICIES, "reoptimize:latency=3"])
def test_a_new_task_larger_than_any_vehicle_is_served(policy):
    day = run(scenario([], [event(5, "task_added", task=large(25))]), policy)
    assert (day.summary["cost"], day.summary["served"]) == (60, 1)


def test_a_given_plan_may_name_a_split_task_for_several_trips():
    tasks = [large(6), large(8, "Q"), large(6, "R")]
    day = run(scenario(tasks, plan={"v1": [["p", "q"], ["q", "r"]]}), "stick")
    assert calls(day) == [("p", 6), ("q", 4), ("q", 4), ("r", 6)]
    with pytest.raises(byway.InputError, match="task 'p'; it is over capacity"):
        byway.load(scenario([large(25)], plan={"v1": [["p"], ["p"]]}))
    with pytest.raises(byway.InputError, match=r"no vehicle has task 'p'$"):
        byway.load(scenario([large(25), task("Q")], plan={"v1": ["q"]}))


def test_a_stops_table_has_a_split_column(tmp_path):
    (tmp_path / "stops.csv").write_text("id,node,demand,Can split\np,P,15,yes\nq,Q,15,\n")
    summary = run(scenario([{"file": str(tmp_path / "stops.csv")}])).summary
    assert (summary["served"], summary["unserved"]) == (1, {"q": "too_large"})


@pytest.mark.parametrize("solver", ["exact", "path-scanning", "fireworks", "greedy", "fuzzy"])
def test_other_solvers_refuse_before_the_day(solver):
    with pytest.raises(byway.InputError, match="does not handle split"):
        byway.run(scenario([large()]), solver=solver)


def test_too_many_loads_are_refused():
    with pytest.raises(byway.InputError, match="task 'p': has 2,000 loads"):
        byway.load(scenario([large(5)], [event(1, "demand_changed", task="p", demand=20_000)]))


def test_a_saved_instance_is_solved_under_the_tasks_own_names(tmp_path):
    byway.run(
        scenario([large(25)], [event(1, "task_added", task=task("Q"))]), save_instances=tmp_path
    )
    [path] = (p for p in tmp_path.glob("*.json") if "instance_format" in json.loads(p.read_text()))
    stops = byway.solve(path).stops
    assert set(stops["task"]) == {"p", "q"}
    assert stops["amount"].sum() == 25


def test_a_trace_alone_is_replayed_with_its_calls(tmp_path):
    run(scenario([large(25)])).save(tmp_path)
    replayed = byway.replay(tmp_path / "trace.jsonl", "reoptimize").summary
    for side in (replayed["as_driven"], *replayed["policies"]):
        assert (side["cost"], side["served"]) == (60, 1)


@pytest.mark.parametrize(
    ("call", "changes", "problem"),
    [
        (1, {"amount": 4, "load": 4}, "it is not finished: 14 of 15"),
        (1, {"amount": 6, "load": 6}, "more than the task has"),
        (0, {"partial": False}, "settled 2 times"),
        (1, {"partial": True}, "is not served"),
        (0, {"amount": None}, "needs an 'amount'"),
        (0, {"amount": 11, "load": 11}, "over the capacity"),
    ],
)
def test_the_audit_adds_up_the_calls(call, changes, problem):
    given = byway.load(scenario([large()], plan={"v1": [["p"], ["p"]]}))
    day = run(given)
    records(day, "serve")[call].update(changes)
    assert any(problem in each for each in audit(given.model, day.trace))


def test_the_audit_refuses_a_call_at_a_task_that_is_not_split():
    trace = run(scenario([large()])).trace
    problems = audit(byway.load(scenario([task("P", 15)])).model, trace)
    assert any("may not be split" in each for each in problems)


def test_the_audit_refuses_to_leave_a_split_task_as_too_large():
    trace = run(scenario([task("P", 15)])).trace
    [problem] = audit(byway.load(scenario([large()])).model, trace)
    assert "'too_large' is not true" in problem
