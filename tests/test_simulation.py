"""A day that is stepped, and the Gymnasium environment on it."""

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import byway
from byway.gym import DispatchEnv
from helpers.random_days import random_scenario
from helpers.tiny import LOOP, event, outcome, scenario, task

ORDER = event(5, "task_added", task=task("Q"))
DAY = scenario([task("P")], [ORDER], roads=LOOP)


def at_the_order():
    day = byway.Simulation(DAY, policy="rr1")
    assert [day.advance().time, day.advance().time] == [0, 5]
    return day


@pytest.mark.parametrize("policy", ["rr1", "reoptimize:iterations=10,latency=3"])
def test_left_to_its_policy_it_and_its_fork_give_the_day_that_run_does(policy):
    for seed in range(5):
        given = byway.load(random_scenario(seed))
        day = byway.Simulation(given, policy=policy, seed=seed)
        for _ in range(3):
            if view := day.advance():
                view.solve("reoptimize:iterations=5")  # which must change nothing
        fork = day.fork()
        assert fork.finish().trace == day.finish().trace
        assert day.finish().trace == byway.run(given, policy=policy, seed=seed).trace


def test_hindsight_cannot_be_consulted():
    with pytest.raises(byway.InputError, match="a view has no future"):
        at_the_order().view.solve("hindsight")


def test_forks_take_different_routes():
    day = at_the_order()
    fork = day.fork()
    fork.apply({"v1": [["p"], ["q"]]})
    assert outcome(fork.fork().finish()) == outcome(fork.finish()) == (60, 60)
    assert outcome(day.finish()) == (40, 40)
    assert day.advance() is None


def test_illegal_routes_change_nothing():
    day = at_the_order()
    day.apply({"v1": [["p"], ["q"]]})
    with pytest.raises(byway.PolicyError, match="'x' is not an open task"):
        day.apply({"v1": ["x"]})
    assert outcome(day.finish()) == (60, 60)
    with pytest.raises(byway.InputError, match="the day is over"):
        day.apply({})


def test_an_injected_event_is_as_a_scripted_one_and_its_trace_can_be_checked(tmp_path):
    day, closure = at_the_order(), {"type": "road_closed", "road": "PQ"}
    untouched = day.fork()
    day.inject(closure)
    assert day.view.closed_roads == {"PQ"}
    result = day.finish()
    assert (outcome(result), result.summary["problems"]) == ((70, 70), [])
    assert result.summary["injected"] == [closure | {"at": 5}]
    scripted = byway.run(DAY | {"events": [ORDER, closure | {"at": 5}]}, policy="rr1")
    assert result.trace[1:] == scripted.trace[1:]
    result.save(tmp_path)
    assert byway.check(DAY, trace=tmp_path / "trace.jsonl").summary["ok"]
    assert outcome(untouched.finish()) == (40, 40)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("road_closed", "must be a dictionary"),
        ({"type": "road_closed", "road": "XY"}, "road: unknown road 'XY'"),
        ({"type": "breakdown", "vehicle": "v1", "at": 2}, "at: 2 is in the past"),
        ({"type": "breakdown", "vehicle": "v1"}, "routes were already chosen at 5"),
        (ORDER, "task: duplicate task id 'q'"),
    ],
)
def test_a_bad_event_changes_nothing(given, cause):
    day = at_the_order()
    day.apply({"v1": [["p"], ["q"]]})
    with pytest.raises(byway.InputError, match=f"^inject: {cause}"):
        day.inject(given)
    day.inject(event(25, "task_added", task=task("R")))
    assert outcome(day.finish()) == (20 + 60, 80)


def test_the_environment_passes_gymnasiums_checker():
    hazards = [{"type": "task_added", "count": 3, "between": [0, 50]}]
    given = DAY | {"hazards": hazards}
    check_env(gymnasium.make("byway/Dispatch-v0", scenario=given, policy="rr1").unwrapped)


@pytest.mark.parametrize(("send", "total"), [(1, -40), (0, -2 * 500)])
def test_the_rewards_add_up_to_the_cost_and_the_price_of_unserved_tasks(send, total):
    env = DispatchEnv(DAY, policy="rr1", max_tasks=3, unserved_price=500)
    observation, info = env.reset(seed=0)
    assert (info["tasks"], observation["mask"].tolist()) == (["p"], [1, 0, 0])
    assert observation["tasks"][0].tolist() == [0, 0, 10, 10, 1, 0, 1e9, 0, 1]
    rewards, is_over = [], False
    while not is_over:
        _, reward, is_over, _, _ = env.step(np.full(3, send, np.int8))
        rewards.append(reward)
    assert (sum(rewards), env.day.summary["problems"]) == (total, [])
