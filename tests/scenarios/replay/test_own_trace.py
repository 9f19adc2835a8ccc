"""A day's own trace as a log."""

import json

import pytest

import byway
from byway.events.trace import format_trace
from helpers.random_crews import random_crew
from helpers.random_days import random_scenario
from helpers.random_deliveries import random_delivery
from helpers.random_terms import random_terms
from helpers.tiny import event, scenario, task
from helpers.tipping import tipping_day

FIGURES = ("cost", "finish_time", "served", "lateness")


def saved(folder, given, policy, seed=0):
    (folder / "day.json").write_text(json.dumps(given))
    day = byway.run(folder / "day.json", policy=policy, seed=seed)
    (folder / "trace.jsonl").write_text(format_trace(day.trace))
    return day


def figures(summary):
    return pytest.approx([summary[key] for key in FIGURES], abs=1e-5)


@pytest.mark.parametrize("make", [random_scenario, random_delivery, random_terms, random_crew])
def test_with_its_scenario_the_same_policy_gives_the_same_day(tmp_path, make):
    for seed in range(12):
        day = saved(tmp_path, make(seed), "rr1", seed)
        replayed = byway.replay(tmp_path, "rr1", network=tmp_path / "day.json").summary
        for side in (replayed["as_driven"], *replayed["policies"]):
            assert [side[key] for key in FIGURES] == figures(day.summary)


@pytest.mark.parametrize("make", [random_scenario, random_delivery, random_crew])
def test_a_trace_alone_makes_a_legal_scenario(tmp_path, make):
    for seed in range(30):
        day = saved(tmp_path, make(seed), "rr1", seed)
        on_roads = day.moves[day.moves["road"].notna()]
        if len(on_roads) and {*day.moves["to"]} <= {*on_roads["from"], *on_roads["to"]}:
            replayed = byway.replay(tmp_path, ["stick", "rr1"]).summary
            assert [replayed["as_driven"][key] for key in FIGURES] == figures(day.summary)
            assert [policy["problems"] for policy in replayed["policies"]] == [[], []]


@pytest.mark.parametrize("name", ["sweeping", "gritting", "waste"])
def test_an_undisrupted_day_is_simulated_again_from_its_trace_alone(tmp_path, name):
    # A plan cannot say how much each call at a split task takes.
    whole = {"tasks.market-hall.demand": 2, "tasks.market-hall.split": False}
    overrides = {"events": [], "hazards": [], **(whole if name == "waste" else {})}
    day = byway.run(byway.load(name, overrides=overrides))
    day.save(tmp_path)
    [again] = byway.replay(tmp_path / "trace.jsonl", "stick").summary["policies"]
    assert [again[key] for key in FIGURES] == figures(day.summary)


def test_calls_queues_breaks_and_closures_are_recovered_from_a_trace_alone(tmp_path):
    saved(tmp_path, tipping_day(event(1, "facility_closed", facility="tip", until=5)), "stick")
    [again] = byway.replay(tmp_path / "trace.jsonl", "stick").summary["policies"]
    assert [again[key] for key in FIGURES] == pytest.approx([94, 57, 2, 0], abs=1e-5)


def test_a_trace_that_was_tampered_with_is_refused(tmp_path):
    day = saved(
        tmp_path, scenario([task("Q")], [event(1, "traffic", road="HP", factor=2)]), "stick"
    )
    next(record for record in day.trace if record["type"] == "drive")["cost"] -= 1
    (tmp_path / "trace.jsonl").write_text(format_trace(day.trace))
    with pytest.raises(byway.InputError, match=r"is not a day of day: .* it costs"):
        byway.replay(tmp_path, network=tmp_path / "day.json")


def test_a_trace_alone_does_not_take_the_cost_of_a_load_for_distance(tmp_path):
    given = scenario([task("P", 2)], cargo="parcels")
    given["fleet"][0]["load_rates"] = [{"up_to": 100, "rate": 1}]
    assert saved(tmp_path, given, "stick").summary["cost"] == 40
    assert byway.replay(tmp_path).summary["as_driven"]["distance_km"] == 20


def test_a_trace_alone_is_refused_if_it_serves_a_place_on_no_road_driven(tmp_path):
    given = scenario([task("P"), task("R")], plan={"v1": ["p"], "v2": ["r"]})
    given["fleet"].append({"count": 1, "capacity": 10, "depot": "R"})
    saved(tmp_path, given, "stick")
    with pytest.raises(byway.InputError, match="no road was driven to or from 'R'"):
        byway.replay(tmp_path)


def test_the_prices_of_turns_are_recovered_from_a_trace_alone(tmp_path):
    given = scenario([task("Q"), task("PQ")])
    given["network"]["turns"] = [{"from": "HP", "to": "PQ", "cost": 2, "time": 3}]
    saved(tmp_path, given, "stick")
    [again] = byway.replay(tmp_path / "trace.jsonl", "stick").summary["policies"]
    assert [again[key] for key in FIGURES] == [42, 43, 2, 0]
