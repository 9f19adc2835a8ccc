from dataclasses import replace
from statistics import fmean, pstdev, variance

import pytest

import byway
from helpers.tiny import LANE, LOOP, records, run, scenario, task

SEEDS = range(2000)
CLOSURES = {"type": "road_closed", "count": 3, "between": [20, 50], "duration": [5, 10]}


def model(*hazards, **more):
    given = scenario([task("P", 2), task("R", 4)], roads=LOOP, vehicles=2, hazards=list(hazards))
    return byway.load(given | more).model


def days(*hazards, seeds=SEEDS, **more):
    hazardous = model(*hazards, **more)
    return [hazardous.draw_events(seed, day_end=100) for seed in seeds]


def test_a_count_is_the_mean_of_a_poisson_number():
    counts = [len(events) for events in days(CLOSURES)]
    assert fmean(counts) == pytest.approx(3, abs=0.15)
    assert variance(counts) == pytest.approx(3, abs=0.4)


def test_times_and_durations_fill_their_ranges():
    events = [event for day in days(CLOSURES) for event in day]
    for values, low, high in (
        ([event.at for event in events], 20, 50),
        ([event.until - event.at for event in events], 5, 10),
    ):
        assert low <= min(values) < low + 0.1
        assert high - 0.1 < max(values) <= high
    assert {event.road for event in events} == set(range(5))


def test_a_probability_holds_for_each_subject_by_itself():
    lost = [{e.vehicle for e in day} for day in days({"type": "breakdown", "probability": 0.3})]
    assert fmean("v1" in day for day in lost) == pytest.approx(0.3, abs=0.04)
    assert fmean(len(day) == 2 for day in lost) == pytest.approx(0.09, abs=0.025)


@pytest.mark.parametrize("other", [{"type": "breakdown", "count": 2}, {**CLOSURES, "count": 9}])
def test_adding_a_hazard_leaves_the_draws_of_the_others_alone(other):
    def unnamed(day):
        return {replace(event, hazard=None) for event in day}

    alone, together = days(CLOSURES, seeds=range(30)), days(other, CLOSURES, seeds=range(30))
    assert all(unnamed(few) <= unnamed(more) for few, more in zip(alone, together, strict=True))
    assert sum(map(len, together)) > sum(map(len, alone)) > 0


def test_raising_a_named_hazard_only_adds_to_its_events():
    mild, severe = (days({**CLOSURES, "name": "works", "count": n}, seeds=[7])[0] for n in (3, 20))
    assert set() < set(mild) < set(severe)


STORM = {"type": "traffic", "probability": 1, "around": "R", "radius": 10, "factor": [2, 4]}


def test_an_area_is_struck_at_once_and_alike():
    [events] = days(STORM, seeds=[0])
    assert {LOOP[event.road]["id"] for event in events} == {"PQ", "QR", "LQ"}
    assert len({(event.at, event.factor) for event in events}) == 1


def test_an_area_is_a_circle_where_nodes_have_coordinates():
    places = {"H": (0, 0), "P": (50, 0), "Q": (50, 50), "R": (0, 9)}
    nodes = [{"id": name, "x": x, "y": y} for name, (x, y) in places.items()]
    [events] = days(STORM, seeds=[0], network={"roads": LANE, "nodes": nodes})
    assert {LANE[event.road]["id"] for event in events} == {"HP", "QR"}


def test_a_share_of_an_area_is_struck():
    struck = days({**STORM, "share": 0.25}, seeds=range(400))
    assert fmean(map(len, struck)) == pytest.approx(0.75, abs=0.12)


def test_new_tasks_are_like_the_mornings():
    tasks = [e.task for day in days({"type": "task_added", "count": 1}) for e in day]
    assert {(task.road, task.demand) for task in tasks} == {(None, (2,)), (None, (4,))}


def test_demand_is_scaled_from_the_mornings():
    [events] = days({"type": "demand_changed", "probability": 1, "factor": 1.5}, seeds=[0])
    assert {event.task: event.demand for event in events} == {"p": (3,), "r": (6,)}


TRAVEL = {"type": "travel_time", "spread": 0.3}


def test_travel_times_have_mean_one_and_the_stated_spread():
    hazardous = model(TRAVEL)
    factors = [hazardous.delay(seed, 0, 0) for seed in SEEDS]
    assert fmean(factors) == pytest.approx(1, abs=0.025)
    assert pstdev(factors) == pytest.approx(0.3, abs=0.025)


def test_travel_times_change_only_with_their_period():
    hazardous = model({**TRAVEL, "period": 10})
    assert hazardous.delay(0, 0, 1) == hazardous.delay(0, 0, 9) != hazardous.delay(0, 0, 10)


def test_travel_times_move_the_finish_but_not_the_cost_or_the_plan():
    summary = run(scenario([task("R")], hazards=[TRAVEL])).summary
    assert (summary["cost"], summary["planned_finish"], summary["replans"]) == (60, 60, 0)
    assert summary["finish_time"] != 60


def test_every_policy_meets_the_same_day():
    given = scenario([task("R")], roads=LOOP, hazards=[{**CLOSURES, "count": 8}])
    stick, solved = (records(run(given, p, seed=3), "road_closed") for p in ("stick", "reoptimize"))
    assert stick == solved != []
