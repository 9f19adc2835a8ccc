"""What a release has stored opens, whole, in every later one. Never rewrite these samples."""

import json
import shutil
from pathlib import Path

import pytest

import byway

SAMPLES = sorted((Path(__file__).parent / "formats").iterdir())


@pytest.fixture(params=SAMPLES, ids=lambda folder: f"format {folder.name}")
def sample(request, tmp_path):
    return Path(shutil.copytree(request.param, tmp_path / "sample"))


def stored(path):
    return json.loads(path.read_text())


def test_the_scenario_still_means_what_its_trace_shows(sample):
    verdict = byway.check(sample / "scenario.toml", trace=sample / "day" / "trace.jsonl").summary
    assert (verdict["problems"], verdict["audited"]) == ([], True)
    assert [verdict[key] for key in ("roads", "tasks", "vehicles", "events")] == [6, 4, 2, 8]


@pytest.mark.parametrize("result", ["day", "study", "stress", "solution", "front"])
def test_each_result_makes_its_report(sample, result):
    assert "<h1>scenario</h1>" in byway.report(sample / result).read_text()


def test_the_study_goes_on_from_its_stored_days(sample):
    days = sample / "study" / "days.jsonl"
    rows = [json.loads(line) | {"cost": 12345.0} for line in days.read_text().splitlines()]
    days.write_text("".join(json.dumps(row) + "\n" for row in rows))
    found = byway.compare(
        sample / "scenario.toml", ["stick", "rr1"], runs=4, jobs=1, out=days.parent
    )
    assert (found.runs["cost"] == 12345).tolist() == [True] * 6 + [False] * 2


def test_the_saved_instance_is_solved_from_its_warm_start(sample):
    found = byway.solve(sample / "instance.json", iterations=0).summary
    assert found["cost"] == found["warm_start_cost"] > 0
