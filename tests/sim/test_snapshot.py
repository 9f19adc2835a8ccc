"""A policy can reach nothing of the future."""

import gc
import random
from types import FunctionType, ModuleType

import pytest

import byway
from byway.sim.engine.simulation import Engine
from byway.sim.engine.world import World
from byway.sim.model import Model
from byway.sim.policies.policy import Policy
from byway.sim.roads.state import LiveNetwork
from helpers.random_days import random_scenario
from helpers.random_deliveries import random_delivery
from helpers.random_terms import random_terms
from helpers.tiny import LOOP, event, road, scenario, task

SEED = 987_654_321


class Watching(Policy):
    """Another policy, which shows each snapshot and the solver runner to `look`."""

    def __init__(self, policy, look):
        self.policy, self.look = policy, look

    def decide(self, snapshot, runner):
        self.look(snapshot, runner)
        return self.policy.decide(snapshot, runner)


def watch(given, look, policy="rr1", seed=SEED):
    loaded = byway.load(given)
    Engine(loaded.model, loaded.initial_plan, Watching(loaded.policy(policy), look), seed).run()


def snapshots(given, policy="rr1", seed=SEED):
    kept = []
    watch(given, lambda snapshot, _: kept.append(snapshot), policy, seed)
    return kept


def with_other_future(given, cut):
    """The same up to the cut. After it nothing happens, and what was to end goes on."""
    past = (each for each in given["events"] if each["at"] < cut)
    return given | {
        "events": [{k: v for k, v in e.items() if k != "until" or v < cut} for e in past]
    }


@pytest.mark.parametrize("policy", ["stick", "rr1", "reoptimize:iterations=20"])
@pytest.mark.parametrize("make", [random_scenario, random_delivery, random_terms])
def test_scenarios_that_agree_up_to_a_time_give_equal_snapshots_up_to_it(make, policy):
    compared = 0
    for seed in range(40):
        given = make(seed)
        cut = random.Random(seed).choice([each["at"] for each in given["events"]] or [0])
        one, other = (
            [snapshot for snapshot in snapshots(each, policy, seed) if snapshot.time < cut]
            for each in (given, with_other_future(given, cut))
        )
        assert one == other
        compared += len(one)
    assert compared > 40


@pytest.mark.parametrize(
    "uncertain",
    [
        {"roads": [road("HP", {"between": [2, 18]}, time=10), road("HX")]},
        {"roads": [road("HP"), road("HX")], "hazards": [{"type": "travel_time", "spread": 0.3}]},
    ],
)
def test_a_move_under_way_counts_as_expected_whatever_was_drawn(uncertain):
    given = scenario([task("P")], [event(1, "road_closed", road="HX")], **uncertain)
    given["fleet"][0] |= {"cost_per_hour": 60} if "hazards" in given else {}
    first = [snapshots(given, seed=seed)[0] for seed in range(4)]
    assert (first[0].spent, first[0].vehicles["v1"].time) == (10, 10)
    assert all(snapshot == first[0] for snapshot in first)
    assert len({byway.run(given, seed=seed).summary["cost"] for seed in range(4)}) == 4


def test_a_kept_snapshot_still_has_the_roads_of_its_time():
    given = scenario([task("R")], [event(1, "road_closed", road="PQ", until=5)], roads=LOOP)
    closed, reopened = snapshots(given)
    nodes, profile = closed.roads.network.node_index, closed.fleet["v1"].profile
    legs = [each.roads.paths(profile).leg(nodes["P"], nodes["Q"]) for each in (closed, reopened)]
    assert legs == [(25, 25), (10, 10)]
    assert (closed.roads.any_closed(), reopened.roads.any_closed()) == (True, False)
    assert not hasattr(closed.roads, "set_closed")


def reachable_from(*roots):
    seen, waiting = {}, list(roots)
    while waiting:
        item = waiting.pop()
        if id(item) not in seen and not isinstance(item, type | ModuleType | FunctionType):
            seen[id(item)] = item
            waiting += gc.get_referents(item)
    return list(seen.values())


def test_no_chain_of_references_leads_to_the_seed_the_engine_or_an_end_time():
    until, later = 77.125, 88.625
    events = [
        event(1, "road_closed", road="PQ", until=until),
        event(2, "traffic", road="QR", factor=2, until=until),
        event(later, "task_cancelled", task="r"),
    ]
    found = []

    def look(snapshot, runner):
        found.extend(reachable_from(snapshot, runner) if snapshot.time < until else ())

    watch(scenario([task("R")], events, roads=LOOP), look, "reoptimize:iterations=20")
    numbers = {item for item in found if type(item) in (int, float)}
    assert 2 in numbers  # the factor, which is revealed
    assert numbers.isdisjoint({SEED, until, later})
    assert not any(isinstance(item, World | Model | LiveNetwork) for item in found)
