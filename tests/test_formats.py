"""What a release has stored opens, whole, in every later one. Never rewrite these samples."""

import json
import shutil
from math import inf
from pathlib import Path

import pytest

import byway
from byway.scenarios.load import load_to_solve

FORMATS = Path(__file__).parent / "formats"
SAMPLES = sorted(path.parent for path in FORMATS.glob("*/scenario.toml"))  # 2 has only instances


@pytest.fixture(params=SAMPLES, ids=lambda folder: f"format {folder.name}")
def sample(request, tmp_path):
    return Path(shutil.copytree(request.param, tmp_path / "sample"))


def stored(path):
    return json.loads(path.read_text())


def test_the_scenario_still_means_what_its_trace_shows(sample):
    verdict = byway.check(sample / "scenario.toml", trace=sample / "day" / "trace.jsonl").summary
    assert (verdict["problems"], verdict["audited"]) == ([], True)
    assert [verdict[key] for key in ("roads", "tasks", "vehicles", "events")] == [6, 4, 2, 8]


STORED_COSTS = {
    "day": ("summary.json", lambda day: day["cost"]),
    "study": ("results.json", lambda study: study["policies"][0]["mean_cost"]),
    "stress": ("results.json", lambda stress: stress["findings"][0]["cost"]),
    "solution": ("solution.json", lambda solution: solution["cost"]),
    "front": ("front.json", lambda front: front["designs"][0]["cost"]),
}


@pytest.mark.parametrize("result", STORED_COSTS)
def test_each_result_makes_a_report_with_its_stored_cost(sample, result):
    file, cost_in = STORED_COSTS[result]
    page = byway.report(sample / result).read_text()
    assert "<h1>scenario</h1>" in page
    assert f">{round(cost_in(stored(sample / result / file)), 2):g}</span> <small>pounds" in page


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
    van = (13.5 + 3.6) + (0.8 + 0.2 + 6) + 0.01 * (5 * 11 + 4 * 4 + 2 * 3)  # roads, tasks, load
    bike = 3 + 0.2 + 3
    assert found["cost"] == found["warm_start_cost"] == pytest.approx(van + bike)
    routes = {
        route["vehicle"]: [task["id"] for task in route["tasks"]] for route in found["routes"]
    }
    assert routes == {"van": ["b", "c", "CD"], "bike": ["e"]}


# In both, the roads are H -10- P -10- Q -10- R, and the one vehicle is about to reach P from H.
@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("crew", (20 + 5) + (10 + 10 + 5) + 30),  # the tip at R; Q and the tip again; home
        ("split", 10 + (10 + 10 + 20)),  # home with a full load; the rest of P, and Q
    ],
)
def test_an_instance_of_format_2_is_solved_from_its_warm_start(name, cost):
    path = FORMATS / "2" / f"{name}-instance.json"
    found = byway.solve(path, iterations=20).summary
    assert stored(path)["instance_format"] == 2
    assert (found["cost"], found["warm_start_cost"], found["feasible"]) == (cost, cost, True)


def test_an_instance_of_format_2_keeps_its_rules():
    crew, split = (
        load_to_solve(FORMATS / "2" / f"{name}-instance.json")[1].instance
        for name in ("crew", "split")
    )
    assert crew.features == {"facilities", "breaks", "max_duration"}
    tip, rules = crew.details.facilities, crew.details.rules.vehicles
    assert [*tip.cost, *tip.service_time, *tip.opens, *tip.closes] == [5, 2, 0, inf]
    assert crew.details.breaks.windows.tolist() == [[[15, 25, 7]]]
    assert [*rules["max_duration"], *rules["rest_after"], *rules["rest_time"]] == [200, 45, 9]
    assert split.features == {"split"}
    assert split.demand[split.splitting.group >= 0].sum() == 15
