"""A trip costs the same wherever it is shown."""

import json

import pytest

import byway
from helpers.tiny import run, scenario, task


def with_fleet(tasks, **fleet):
    given = scenario(tasks)
    given["fleet"][0] |= fleet
    return given


def exported_costs(result, folder):
    result.save(folder)
    features = json.loads((folder / "routes.geojson").read_text())["features"]
    return [feature["properties"]["cost"] for feature in features]


HOURLY = {"cost_per_km": 1, "cost_per_hour": 60, "max_trips": 1}
CASES = {
    # 100 fixed, 40 of length, 40 minutes of driving and 30 of waiting.
    "fixed cost and waiting": (
        with_fleet(
            [task("P", window=[0, 10]), task("Q", window=[50, 60])], fixed_cost=100, **HOURLY
        ),
        [210],
    ),
    # To P and back, then to R, where the day ends.
    "an end of its own": (with_fleet([task("P", 9), task("R", 9)], end="R"), [20, 30]),
    # Reloading is unpaid, so going by the depot (20, then 40 and 10 of waiting)
    # beats waiting at P (100 + 20).
    "a call at the depot first": (
        with_fleet(
            [task("P", 0, window=[0, 90]), {**task("P", 0, window=[100, 110]), "id": "late"}],
            start="P",
            reload_time=70,
            **HOURLY,
        ),
        [20, 50],
    ),
}


@pytest.mark.parametrize(("given", "costs"), CASES.values(), ids=CASES)
def test_a_plan_and_its_day_agree_on_each_trip(given, costs, tmp_path):
    solution, day = byway.solve(given), run(given)
    assert [route["cost"] for route in solution.summary["routes"]] == costs
    assert exported_costs(solution, tmp_path / "plan") == costs
    assert exported_costs(day, tmp_path / "day") == costs
    trips = sum(bool(route["tasks"]) for route in solution.summary["routes"])
    assert day.vehicles["trips"]["v1"] == trips
    assert f"in {trips} trip" in str(solution)


def test_a_plan_with_no_trips_has_no_finish():
    assert "done by" in str(byway.solve(scenario([task("P", window=[0, 50])])))
    assert "done by" not in str(byway.solve(scenario([task("P", window=[0, 5])])))
