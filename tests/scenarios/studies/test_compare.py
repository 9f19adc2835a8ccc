import json
import shlex

import pandas as pd
import pytest

import byway
from helpers.command import command
from helpers.tiny import event, scenario, task

# A new task turns up ahead of the vehicle: rr1 takes it in passing, and stick pays 40 for a trip.
NEW_TASK = {"type": "task_added", "probability": 0.8, "node": "Q", "between": [0, 15]}
DAY = scenario([task("R")], hazards=[NEW_TASK])


def compare(given, *policies, **more):
    return byway.compare(given, policies, **{"runs": 30, "jobs": 1, **more})


def test_a_policy_against_itself_differs_by_nothing():
    summary = compare(DAY, "rr1", "rr1").summary
    [pair] = summary["differences"]
    for metric in ("cost", "service_level", "lateness", "finish_time", "reassigned"):
        assert pair[metric].items() >= {"difference": 0, "interval": [0, 0], "p_holm": 1}.items()
    assert "cannot tell" in summary["verdict"]
    assert summary["cases"][0]["winner"] is None


def test_the_cheaper_policy_wins_by_what_it_saves_on_the_same_days():
    result = compare(DAY, "stick", "rr1")
    costs = result.runs.pivot(index="run", columns="policy", values="cost")
    struck = (costs["stick"] == 100).sum()
    assert (set(costs["rr1"]), set(costs["stick"])) == ({60}, {60, 100})
    difference = result.summary["differences"][0]["cost"]
    assert (difference["difference"], difference["wins"]) == (
        pytest.approx(-40 * struck / 30),
        struck,
    )
    assert result.summary["verdict"].startswith("rr1 is better than stick")


def test_too_few_days_cannot_tell():
    assert (
        "cannot tell rr1 and stick apart" in compare(DAY, "stick", "rr1", runs=3).summary["verdict"]
    )


@pytest.mark.parametrize(("chance", "winner"), [(1, "rr1"), (0.1, None)])
def test_a_policy_never_wins_by_leaving_tasks_unserved(chance, winner):
    # Called home by the news, the vehicle can no longer meet the far window, and saves the drive.
    news = {"type": "traffic", "road": "HP", "probability": chance, "between": 5, "factor": 1.01}
    given = scenario([task("R", window=[0, 30])], hazards=[news])
    summary = compare(given, "rr1", "return-first").summary
    assert summary["policies"][1]["mean_cost"] < summary["policies"][0]["mean_cost"]
    assert summary["cases"][0]["winner"] == winner


def test_a_grid_over_several_scenarios_gives_rows_that_byway_run_repeats(tmp_path):
    for name in ("a b", "=c"):
        (tmp_path / f"{name}.json").write_text(json.dumps(DAY))
    words = ["--policy", "stick", "--runs", 2, "--seed", 5, "--jobs", 1, "--out", "out", "--json"]
    grid = ["--vary", "fleet.count=1,2", "--vary", "cargo=bulk,parcels"]
    done = command("compare", "a b.json", "=c.json", *words, *grid, cwd=tmp_path)
    assert len(json.loads(done.stdout)["policies"]) == 8
    runs = pd.read_csv(tmp_path / "out" / "runs.csv")
    assert (len(runs), set(runs["scenario"])) == (16, {"a b", "'=c"})
    row = runs.iloc[-1]
    again = json.loads(command(*shlex.split(row["command"])[1:], "--json", cwd=tmp_path).stdout)
    assert (again["cost"], again["finish_time"], again["seed"]) == (
        row["cost"],
        row["finish_time"],
        6,
    )


def test_a_benchmarks_fleet_can_be_varied(data):
    result = compare(data / "carp/gdb1.dat", "stick", runs=1, vary={"fleet.count": [1, 5]})
    assert result.runs["cost"].tolist() == [316, 316]
    assert result.runs["finish_time"][0] == 316 > result.runs["finish_time"][1]


def test_a_run_that_fails_is_recorded_with_its_seed_and_the_rest_go_on(monkeypatch):
    from byway.scenarios.studies import trials

    def flaky(scenarios, trial, simulate=trials.simulate_trial):
        return 1 / 0 if trial.seed == 2 else simulate(scenarios, trial)

    monkeypatch.setattr(trials, "simulate_trial", flaky)
    result = compare(DAY, "stick", runs=5)
    assert result.runs["error"].notna().tolist() == [False, False, True, False, False]
    assert "stick with seed 2 (ZeroDivisionError" in result.summary["verdict"]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"runs": 0}, "runs: must be at least 1"),
        ({"plans": 0}, "plans: must be at least 1"),
        ({"jobs": 0}, "jobs: must be at least 1"),
        ({"vary": {"fleet.cont": [1]}}, "unknown key 'cont'; did you mean 'count'"),
        ({"vary": {"tasks.7.demand": [1]}}, "setting tasks.7.demand: the list has 1 items"),
        ({"vary": {"fleet.count": [1, -1]}}, r"fleet\[0\].count: must not be negative"),
    ],
)
def test_bad_options(more, message):
    with pytest.raises(byway.InputError, match=message):
        compare(DAY, "stick", **more)


def test_a_scenario_with_no_hazards_is_said_to_be_one():
    given = scenario([task("R")], [event(4, "task_added", task=task("Q"))])
    assert "no hazards" in compare(given, "stick", "rr1", runs=8).summary["verdict"]


def test_each_policy_is_explained_on_screen_and_on_the_page():
    result = compare(DAY, "stick", "rr1", runs=2)
    for text in (repr(result), result._repr_html_()):
        assert "keeps the morning plan" in text
        assert "moves only the tasks that an event displaces" in text


def test_with_several_policies_the_verdict_begins_with_the_cases_by_name():
    given = scenario([task("P"), task("Q")], capacity=1)
    given["fleet"][0]["max_trips"] = 1
    result = compare(given, "stick", "rr1", runs=12, plans=1, vary={"fleet.count": [2, 1, 3]})
    headline, reason, *_ = result.summary["verdict"].splitlines()
    assert headline.startswith(
        "1 vehicle is clearly worse than 2 vehicles. "
        "3 vehicles is neither clearly better nor clearly worse than 2 vehicles."
    )
    assert reason.startswith("Under stick, 2 vehicles is better than 1 vehicle, which leaves 1 ")


def test_a_case_with_other_tasks_is_not_just_called_better():
    verdict = compare([DAY, scenario([task("P")])], "stick", runs=8, plans=1).summary["verdict"]
    assert "do not have the same tasks" in verdict
