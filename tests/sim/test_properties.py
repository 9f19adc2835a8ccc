"""What must hold of any day, under any policy."""

import random
from math import inf

import pytest

import byway
from byway.events.trace import format_trace
from helpers import random_days
from helpers.random_crews import random_crew
from helpers.random_days import EVERY_POLICY
from helpers.random_deliveries import random_delivery
from helpers.random_splits import random_splits
from helpers.random_terms import random_terms
from helpers.tiny import records, run

CLOSING = ("unserved", "stranded", "end")

every_policy = pytest.mark.parametrize(
    ("random_scenario", "policy"),
    [
        *((random_days.random_scenario, policy) for policy in EVERY_POLICY),
        *((random_delivery, policy) for policy in EVERY_POLICY if "path-scanning" not in policy),
        *((random_terms, policy) for policy in EVERY_POLICY if "path-scanning" not in policy),
        *((random_splits, policy) for policy in EVERY_POLICY if "path-scanning" not in policy),
        *((random_crew, policy) for policy in EVERY_POLICY if "path-scanning" not in policy),
    ],
)


def seeds(policy, count=20):
    """Each policy has days of its own, so that the same time covers more days."""
    first = 20 * EVERY_POLICY.index(policy)
    return range(first, first + count)


@every_policy
def test_the_day_ends_legally_with_every_task_accounted_for(random_scenario, policy):
    for seed in seeds(policy):
        given = random_scenario(seed)
        day = run(given, policy, seed=seed)
        summary = day.summary
        settled = summary["served"] + summary["refused"] + summary["cancelled"]
        tasks = len(given["tasks"]) + len(records(day, "task_added"))
        assert settled + len(summary["unserved"]) == tasks
        called = {record["task"] for record in records(day, "serve")}
        assert summary["served"] == len(called - summary.get("part_done", {}).keys())


@pytest.mark.parametrize("policy", EVERY_POLICY)
def test_the_cost_of_a_day_is_that_of_the_roads_and_tasks_in_its_scenario(policy):
    for seed in seeds(policy):
        given = random_days.random_scenario(seed)
        repricing = ("traffic", "demand_changed", "breakdown")
        given |= {
            "hazards": [],
            "events": [e for e in given["events"] if e["type"] not in repricing],
        }
        road_costs = {road["id"]: road["cost"] for road in given["network"]["roads"]}
        added = [event["task"] for event in given["events"] if event["type"] == "task_added"]
        service_costs = {
            task["id"]: task.get("service_cost", road_costs.get(task.get("road"), 0))
            for task in given["tasks"] + added
        }
        day = run(given, policy, seed=seed)
        driving = sum(road_costs[record["road"]] for record in records(day, "drive"))
        serving = sum(service_costs[record["task"]] for record in records(day, "serve"))
        assert day.summary["cost"] == pytest.approx(driving + serving)


@every_policy
def test_one_seed_gives_one_trace(random_scenario, policy):
    for seed in seeds(policy, 8):
        first, second = (byway.run(random_scenario(seed), policy=policy, seed=seed) for _ in "12")
        assert format_trace(first.trace) == format_trace(second.trace)


@every_policy
def test_later_events_never_change_the_earlier_trace(random_scenario, policy):
    compared, enough = 0, 10 * len(seeds(policy))
    for seed in seeds(policy, 40):
        if seed not in seeds(policy) and compared > enough:
            break  # further days only make up for early cuts
        whole = random_scenario(seed)
        cut = random.Random(seed).choice([event["at"] for event in whole["events"]] or [0])
        shorter = {**whole, "events": [_until(e, cut) for e in whole["events"] if e["at"] < cut]}
        before = [
            [r for r in run(given, policy).trace if r["t"] < cut and r["type"] not in CLOSING]
            for given in (whole, shorter)
        ]
        assert before[0] == before[1]
        compared += len(before[0])
    assert compared > enough


def _until(event, cut):
    """The event as it could be for all that anyone knows before the cut."""
    return {k: v for k, v in event.items() if k != "until" or v < cut}


@every_policy
def test_an_undisturbed_day_goes_as_planned(random_scenario, policy):
    for seed in seeds(policy, 8):
        calm = {"events": [], "hazards": [], "rules.chance": False, "rules.expect_refusals": False}
        summary = run(byway.load(random_scenario(seed), overrides=calm), policy).summary
        assert summary["cost"] == pytest.approx(summary["planned_cost"])
        assert summary["finish_time"] == pytest.approx(summary["planned_finish"])
        assert summary["replans"] == summary["reassigned"] == 0


def test_after_a_single_event_reoptimize_is_never_worse_than_rr1():
    gains = []
    for seed in range(200):
        given = random_days.random_scenario(seed)
        kinds = ("task_added", "breakdown")
        given |= {"hazards": [], "events": [e for e in given["events"] if e["type"] in kinds][:1]}
        rr1, solved = (run(given, p).summary["cost"] for p in ("rr1", "reoptimize:iterations=100"))
        gains.append(rr1 - solved)
    assert min(gains) > -1e-9
    assert 0 < max(gains) < inf
