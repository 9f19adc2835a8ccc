"""The reference that knows the whole day."""

import pytest

import byway
from byway.support.errors import InputError
from helpers.random_days import random_scenario
from helpers.tiny import event, run, scenario, task

LATE_ORDER = scenario([task("R")], [event(35, "task_added", task=task("Q"))], cargo="parcels")


@pytest.mark.parametrize(
    ("given", "usual", "least"),
    [
        (LATE_ORDER, 100, 60),  # it waits for the order
        (
            scenario(
                [task("P"), task("R")],
                [event(25, "task_cancelled", task="r")],
                plan={"v1": ["p", "r"]},
            ),
            60,
            20,
        ),
        (
            scenario(
                [task("R", 4)],
                [event(25, "breakdown", vehicle="v1")],
                vehicles=2,
                plan={"v1": ["r"]},
            ),
            120,
            60,
        ),
    ],
)
def test_it_uses_what_it_knows(given, usual, least):
    assert run(given).summary["cost"] == usual
    summary = run(given, "hindsight").summary
    assert summary["cost"] == least
    assert "no dispatcher could follow" in summary["reference"]


@pytest.mark.parametrize("seed", range(4))
def test_it_is_never_worse_than_reoptimize(seed):
    given = byway.load(random_scenario(seed))
    days = (run(given, f"{name}:iterations=20").summary for name in ("hindsight", "reoptimize"))
    own, other = ((len(day["unserved"]), len(day["stranded"]), day["cost"]) for day in days)
    assert own <= other


def test_a_comparison_gives_gaps_and_never_names_it_best():
    result = byway.compare(LATE_ORDER, ["hindsight", "stick", "reoptimize"], runs=8, jobs=1)
    summary = result.summary
    gap = {"cost": 40, "interval": [40, 40], "share": pytest.approx(2 / 3), "more_unserved": 0}
    assert [policy.get("gap") for policy in summary["policies"]] == [None, gap, gap]
    assert summary["cases"][0]["winner"] is None
    assert [pair["baseline"] for pair in summary["differences"]] == ["stick"]
    assert "stick +66.7% and reoptimize +66.7%" in summary["verdict"]
    assert "Gap to hindsight" in str(result)


def test_it_cannot_be_stepped_or_go_by_another_name():
    with pytest.raises(InputError, match="hindsight plans a whole day at once"):
        byway.Simulation(LATE_ORDER, policy="hindsight")
    with pytest.raises(InputError, match="hindsight keeps its own name"):
        byway.load(LATE_ORDER | {"policies": {"mine": {"base": "hindsight"}}})
