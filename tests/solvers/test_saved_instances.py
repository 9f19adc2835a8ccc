import json
from dataclasses import is_dataclass

import numpy as np
import pytest

import byway
from byway.scenarios.load import load_to_solve
from byway.solvers.instance_file import format_instance, parse_instance
from helpers.random_crews import random_crew
from helpers.random_splits import random_splits
from helpers.tiny import event, records, run, scenario, task

EVENTS = [event(4, "task_added", task=task("Q")), event(14, "traffic", road="QR", factor=1.5)]
DAY = scenario([task("R")], EVENTS)


@pytest.mark.parametrize("example", ["sweeping", "gritting", "parcels"])
def test_a_saved_instance_is_the_one_that_was_solved(tmp_path, example):
    seen = []
    policy = "reoptimize:iterations=50,move_price=1"
    day = run(example, policy, save_instances=tmp_path, on_instance=lambda *call: seen.append(call))
    assert len(seen) > 3
    assert [time for time, _, _ in seen] == [record["t"] for record in records(day, "replan")]
    for path, (_, instance, start) in zip(sorted(tmp_path.iterdir()), seen, strict=True):
        _, saved = load_to_solve(path)
        assert saved.warm_start == start
        assert saved.instance.task_ids == instance.task_ids
        for name in ("cost", "start", "end", "reversible", "demand", "service_cost"):
            assert getattr(saved.instance, name) == pytest.approx(getattr(instance, name))
        assert byway.evaluate(saved.instance, start) == byway.evaluate(instance, start)


def contents(value):
    """Every field, to any depth, in a form that can be compared exactly."""
    if is_dataclass(value):
        value = vars(value)
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {name: contents(part) for name, part in value.items()}
    return (value.dtype, value.tolist()) if isinstance(value, np.ndarray) else value


@pytest.mark.parametrize("make", [random_crew, random_splits])
def test_nothing_is_lost_in_saving_even_with_no_task_or_vehicle_left(make):
    seen = []
    for seed in (*range(30), *range(70, 100)):
        policy = "reoptimize:iterations=5"
        byway.run(make(seed), policy=policy, on_instance=lambda *call: seen.append(call))
    for _, instance, start in seen:
        text = format_instance(instance, start)
        saved = parse_instance(json.loads(text, parse_constant=pytest.fail))
        assert (contents(saved.instance), saved.warm_start) == (contents(instance), start)
    detailed = [instance for _, instance, _ in seen if instance.details]
    assert any(not instance.size and instance.details.vehicle_ids for instance in detailed)
    assert any(not instance.details.vehicle_ids for instance in detailed)


def test_solve_reads_one(tmp_path):
    run(DAY, save_instances=tmp_path)
    summary = byway.solve(tmp_path / "scenario-0-001.json", solver="exact").summary
    assert (summary["cost"], summary["warm_start_cost"], summary["optimal"]) == (50, 50, True)
    assert summary["routes"][0]["tasks"][0] == {"id": "@v1", "from": "H", "to": "P"}


def test_a_plan_worse_than_the_warm_start_is_reported_as_such(tmp_path):
    run(DAY, save_instances=tmp_path)
    solution = byway.solve(tmp_path / "scenario-0-001.json", solver=lambda *_: [[0], [1], [2]])
    assert (solution.summary["cost"], solution.summary["solver_cost"]) == (50, 110)
    assert "is kept: the solver's plan cost 110" in str(solution)


def test_a_day_run_again_replaces_its_own_files_and_no_others(tmp_path):
    run(DAY, save_instances=tmp_path)
    run(DAY, save_instances=tmp_path, seed=1)
    (tmp_path / "scenario-0-999.json").write_text("mine")
    run(DAY | {"events": EVENTS[:1]}, save_instances=tmp_path)
    left = sorted(path.stem.removeprefix("scenario-") for path in tmp_path.iterdir())
    assert left == ["0-001", "0-999", "1-001", "1-002"]


@pytest.mark.parametrize(
    ("changes", "inner", "message"),
    [
        ({"instance_format": 3}, {}, "instance_format: 3 is not one that this Byway reads"),
        ({"warm_start": [[0]]}, {}, "warm_start: task 'r' is served 0 times"),
        ({}, {"start": [0, 0.5, 1]}, "instance: start: must be an array of int64"),
        ({}, {"cost": [[0], [1, 2]]}, "instance: cost: must be an array"),
        ({}, {"capacity": "big"}, "instance: capacity: must be a finite number"),
        ({}, {"demands": []}, "did you mean 'demand'"),
    ],
)
def test_a_malformed_one_is_refused(tmp_path, changes, inner, message):
    run(DAY, save_instances=tmp_path)
    path = tmp_path / "scenario-0-001.json"
    document = json.loads(path.read_text()) | changes
    document["instance"] |= inner
    path.write_text(json.dumps(document))
    with pytest.raises(byway.InputError, match=message):
        byway.solve(path)
