"""Policies that users write: what they see, what they may answer, and when they fail."""

import random
import sys
from dataclasses import replace
from pathlib import Path

import cloudpickle
import pytest

import byway
from byway.sim.audit.audit import audit
from byway.sim.engine import dispatcher
from helpers.random_days import random_scenario
from helpers.random_deliveries import random_delivery
from helpers.tiny import LOOP, event, outcome, records, run, scenario, served, task

BATCHES = f"{Path(__file__).parents[2]}/docs/examples/batches.py:Batches"
# With nothing to do until then, p is ordered at 5 and q at 12.
ORDERS = scenario([], [event(t, "task_added", task=task(at)) for t, at in ((5, "P"), (12, "Q"))])
TWO = scenario([task("P", 6), task("Q", 6)], vehicles=2, plan={"v1": ["p"], "v2": ["q"]})


def at_dawn(answer):
    return lambda view: answer if view.time == 0 else None


def first_view(given):
    return byway.Simulation(given).advance()


def test_the_view_is_in_ids_and_plain_numbers():
    events = [event(4, "road_closed", road="PQ", until=50)]
    events += [event(4, "task_added", task=task("QR", 2, window=[0, 90]))]
    views = []
    run(
        scenario([task("P", 3), task("Q")], events, roads=LOOP, plan={"v1": ["p", "q"]}),
        lambda view: views.append(view),
    )
    view = views[1]
    assert (view.time, view.spent, view.closed_roads, view.unplanned) == (4, 10, {"PQ"}, ["qr"])
    assert view.events[0] == {"type": "road_closed", "at": 4, "road": "PQ"}
    assert view.tasks["qr"][:6] == ("Q", "R", "QR", 2, 0, (0, 90))
    assert (view.tasks["p"].vehicle, view.tasks["qr"].vehicle) == ("v1", None)
    assert view.vehicles["v1"][:6] == ("P", 10, True, 0, 10, "H")
    assert view.vehicles["v1"].trips == view.routes.trips["v1"] == [["p", "q"]]
    assert view.travel("P", "Q") == (25, 25)
    assert view.evaluate(view.routes) == (25 + 35, 70, {"p": 10, "q": 35}, None)
    assert view.evaluate(view.insert(["qr"])).cost == 25 + 10 + 45


def test_a_sampled_future_comes_from_the_hazards_and_not_from_the_script():
    hazard = {"type": "road_closed", "road": "QR", "probability": 1, "between": [7, 7]}
    view = first_view(ORDERS | {"hazards": [hazard]})
    assert [(e["type"], e["at"], e["road"]) for e in view.sample_future()] == [
        ("road_closed", 7, "QR")
    ]


def test_a_direction_is_chosen_unless_it_is_given():
    view = first_view(scenario([task("PQ"), task("R")]))
    assert view.evaluate({"v1": ["pq", "r"]}).cost == 60
    assert view.evaluate({"v1": [[("pq", "Q"), "r"]]}).cost == 20 + 10 + 20 + 30


def test_a_vehicle_that_is_not_named_keeps_the_tasks_that_no_other_is_given():
    assert served(run(TWO, at_dawn({"v1": ["p"]}))) == [("v1", "p"), ("v2", "q")]
    assert served(run(TWO, at_dawn({"v1": [["p"], ["q"]]}))) == [("v1", "p"), ("v1", "q")]


def test_the_example_holds_orders_and_sends_them_out_together():
    day = run(ORDERS, BATCHES)
    assert outcome(day) == (40, 5 + 15 + 40)
    assert [(r["t"], r["tasks"]) for r in records(day, "held")] == [(5, ["p"]), (12, ["q"])]
    assert outcome(run(ORDERS, f"{BATCHES}:wait=30")) == (40, 75)


def test_a_trip_leaves_at_its_time():
    day = run(TWO, at_dawn(byway.Routes({}, leave_at={"q": 7})))
    assert [record["t"] for record in records(day, "serve")] == [10, 27]


def test_a_held_task_is_offered_again_when_a_vehicle_runs_out_of_work():
    def one_by_one(view):
        return {"v1": list(view.tasks)[:1], "v2": []}

    day = run(TWO, one_by_one)
    assert (served(day), outcome(day)) == ([("v1", "p"), ("v1", "q")], (60, 60))


def test_a_task_that_is_never_sent_out_is_no_fault_unless_the_trace_hides_that():
    day, model = run(TWO, at_dawn({"v2": []})), byway.load(TWO).model
    assert (day.summary["unserved"], day.summary["cost"]) == ({"q": "held"}, 20)
    assert "'held' is not true" in audit(model, [r for r in day.trace if r["type"] != "held"])[0]


def test_a_task_with_no_room_is_not_said_to_be_held():
    late = event(5, "task_added", task=task("R", window=[0, 20]))
    day = run(scenario([], [late]), lambda view: None)
    assert day.summary["unserved"] == {"r": "window_missed"}


def test_solving_a_subset_with_departure_times():
    routes = first_view(TWO).solve("reoptimize:iterations=20", tasks=["q"], leave_at={"q": 9})
    assert [trip for own in routes.trips.values() for trip in own if trip] == [["q"]]
    assert routes.leave_at == {"q": 9}


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ([["p"]], "is not a dictionary of each vehicle's trips"),
        ({"v1": "p"}, "v1: 'p' is not a list of lists"),
        ({"v1": [[3]]}, "v1: 3 is not a task's id"),
        ({"v9": []}, "unknown vehicle 'v9'"),
        ({"v1": ["x"]}, "v1: 'x' is not an open task"),
        ({"v1": ["p"], "v2": ["p"]}, "v2: task 'p' is planned twice"),
        ({"v1": ["p", "q"]}, "v1 .* task 'q'"),
        ({"v1": [[("p", "Q")]]}, "task 'p' begins at 'P', not 'Q'"),
        (byway.Routes({}, {"x": 5}), "leave_at: task 'x' is in no trip"),
        (byway.Routes({}, {"p": float("nan")}), "nan is not a time"),
        (byway.Routes({}, ask_again_at=0), "ask_again_at: 0 is not later than now"),
    ],
)
def test_an_illegal_answer_is_contained(answer, cause, caplog):
    day = run(TWO, at_dawn(answer))
    assert outcome(day) == (60, 40)
    [reason] = day.summary["policy_failures"]
    assert reason == records(day, "policy_failed")[0]["reason"]
    assert reason in caplog.text
    with pytest.raises(byway.PolicyError, match=f"^at 0: .*illegal answer: .*{cause}"):
        byway.run(TWO, policy=at_dawn(answer), strict=True)


def test_a_trip_under_way_cannot_be_held():
    given = scenario([task("Q")], [event(5, "road_closed", road="QR")])
    day = run(given, lambda view: byway.Routes({}, {"q": 30}) if view.time else None)
    assert "cannot hold the trip with task 'q', which is under way" in str(day)


def test_after_an_exception_the_plan_is_repaired():
    day = run(ORDERS, lambda view: 1 / 0)
    assert outcome(day) == outcome(run(ORDERS, "rr1")) == (40, 45)
    assert "raised ZeroDivisionError" in day.summary["policy_failures"][0]
    with pytest.raises(byway.PolicyError, match="ZeroDivisionError"):
        byway.run(ORDERS, policy=lambda view: 1 / 0, strict=True)


def test_a_policy_cannot_put_off_its_work_for_ever(monkeypatch):
    monkeypatch.setattr(dispatcher, "MOST_STALLED", 5)

    def later(view):
        return byway.Routes({"v1": []}, ask_again_at=view.time + 1)

    day = run(scenario([task("P")]), later)
    assert (outcome(day), len(day.summary["policy_failures"])) == ((20, 26), 1)


def test_nobody_is_asked_again_when_there_is_nothing_to_decide():
    day = run(TWO, lambda view: replace(view.routes, ask_again_at=view.time + 1))
    assert (day.trace[-1]["t"], day.summary["policy_failures"]) == (40, [])


class Counting:
    """Fails from its fourth decision, which no day of ORDERS has."""

    def __init__(self):
        self.times = []

    def decide(self, view):
        self.times.append(view.time)
        assert len(self.times) <= 3
        return view.solve("rr1")


def test_each_day_of_a_study_has_an_instance_or_a_copy_of_its_own():
    given = Counting()
    result = byway.compare(ORDERS, [given, Counting, BATCHES], runs=2, jobs=1)
    assert list(result.runs["policy"][:3]) == ["Counting", "Counting#2", BATCHES]
    assert (set(result.runs["cost"]), given.times) == ({40}, [])
    assert "policy failed" not in str(result)


def test_a_study_says_that_a_policy_failed(caplog):
    assert "A policy failed on 2 days" in str(byway.compare(TWO, [lambda v: 3], runs=2, jobs=1))
    byway.stress(TWO, "each-vehicle", policy=lambda view: 4, jobs=1)
    assert "4 is not a dictionary" in caplog.text


def test_a_study_does_not_resume_with_other_code(tmp_path):
    file, policy = tmp_path / "mine.py", f"{tmp_path}/mine.py:mine"
    file.write_text("def mine(view): return None")
    for _ in range(2):
        byway.compare(TWO, [policy], runs=1, jobs=1, out=tmp_path / "study")
    file.write_text("def mine(view): return {}")
    with pytest.raises(byway.InputError, match="not the same: policy_code"):
        byway.compare(TWO, [policy], runs=1, jobs=1, out=tmp_path / "study")


def test_a_worker_needs_no_copy_of_a_policys_file(tmp_path):
    (file := tmp_path / "idle.py").write_text("def idle(view): return {'v1': []}")
    given, [name] = byway.load(TWO).with_policies([f"{file}:idle"])
    payload = cloudpickle.dumps(given)
    file.unlink()
    assert run(cloudpickle.loads(payload), name).summary["unserved"] == {"p": "held"}


def test_a_module_and_an_entry_point(tmp_path, monkeypatch):
    (tmp_path / "idle_fleet.py").write_text("def idle(view): return {'v1': [], 'v2': []}")
    (info := tmp_path / "idle_fleet-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: idle-fleet\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[byway.policies]\nidle = idle_fleet:idle\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert [run(TWO, name).summary["served"] for name in ("idle_fleet:idle", "idle")] == [0, 0]
    del sys.modules["idle_fleet"]


def test_a_scenario_runs_its_own_policy_only_if_allowed():
    given = ORDERS | {"policies": {"slow": {"base": BATCHES, "wait": 30}}}
    assert byway.check(given).summary["code"] == [BATCHES]
    with pytest.raises(byway.InputError, match="--allow-code"):
        byway.run(given, policy="slow")
    trusted = byway.load(given, allow_code=True)
    assert [outcome(run(trusted, name))[1] for name in ("slow", "slow:wait=10")] == [75, 55]


@pytest.mark.parametrize(
    ("policy", "cause"),
    [
        ("mine.py", "say which name in the file"),
        ("nowhere.py:Mine", "nowhere.py: "),
        (f"{BATCHES}s", "AttributeError"),
        (f"{BATCHES}:wiat=3", "unknown option 'wiat'; did you mean 'wait'"),
        ("math:pi", "must be a function, or have a method named decide"),
    ],
)
def test_a_policy_that_cannot_be_made_is_bad_input(policy, cause):
    with pytest.raises(byway.InputError, match=cause):
        byway.run(TWO, policy=policy)


def test_delegating_gives_the_built_in_policys_day():
    for seed in range(8):
        given = byway.load(random_scenario(seed))
        own = run(given, lambda view: view.solve("rr1"), seed=seed)
        assert outcome(own) == outcome(run(given, "rr1", seed=seed))


def erratic(view):
    """Uses all that a view offers, to hold tasks and trips at random."""
    share = 1 / (2 + len(view.sample_future()))
    routes = view.solve("rr1", tasks=[name for name in view.tasks if view.rng.random() > share / 2])
    later = replace(routes, leave_at=dict.fromkeys(routes.trips.get("v1", [[]])[-1], view.time + 3))
    routes = routes if view.evaluate(later).problem else later
    return replace(routes, ask_again_at=view.time + 9 if view.time < 60 else None)


@pytest.mark.parametrize("policy", [erratic, "lookahead:iterations=10"])
def test_days_that_agree_up_to_a_time_have_the_same_trace_up_to_it(policy):
    compared = 0
    for seed in range(16):
        given = (random_scenario, random_delivery)[seed % 2](seed)
        given["hazards"] = [{"type": "task_added", "count": 1, "between": [0, 60]}]
        cut = random.Random(seed).choice([each["at"] for each in given["events"]] or [0])
        past = (each for each in given["events"] if each["at"] < cut)
        events = [{k: v for k, v in e.items() if k != "until" or v < cut} for e in past]
        days = [run(each, policy, seed=seed) for each in (given, given | {"events": events})]
        assert not any(day.summary["policy_failures"] for day in days)
        closing = ("unserved", "stranded", "end")  # these have the time of the day's last record
        one, other = (
            [r for r in day.trace if r["t"] < cut and r["type"] not in closing] for day in days
        )
        assert one == other
        compared += sum(record["type"] == "replan" for record in one)
    assert compared > 10
