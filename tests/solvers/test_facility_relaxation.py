"""Days with facilities that are large enough for the plain search to shape their trips."""

import random

import pytest

from helpers.tiny import run, scenario

HOUSES = 30


def ring(**fleet):
    """A one-way ring of 30 streets, each with a unit of waste, and a tip after every tenth."""
    nodes = ["H", *(f"n{number}" for number in range(1, HOUSES)), "H"]
    roads = [
        {"id": f"r{n}", "from": nodes[n], "to": nodes[n + 1], "cost": 1, "oneway": True}
        for n in range(HOUSES)
    ]
    tips = [{"id": f"tip{n}", "node": nodes[n], "cost": 2} for n in (10, 20, 30)]
    vehicles = {"capacity": 10, "depot": "H", "facilities": [tip["id"] for tip in tips]} | fleet
    tasks = [{"road": road["id"], "demand": 1} for road in roads]
    return scenario(tasks, roads=roads) | {"facilities": tips, "fleet": [vehicles]}


@pytest.mark.parametrize("fleet", [{}, {"count": 3}, {"count": 3, "shift": [0, 100]}])
def test_one_vehicle_goes_round_once_and_pays_three_fees(fleet):
    summary = run(ring(**fleet)).summary
    assert (summary["served"], summary["cost"]) == (HOUSES, HOUSES + 3 * 2)


def test_trips_pass_to_other_vehicles_when_a_shift_has_time_for_one_only():
    # A lap takes 30, and serving a street 1 more: a shift of 40 has time for ten of them.
    given = ring(count=3, shift=[0, 40])
    given["tasks"] = [task | {"service_time": 2} for task in given["tasks"]]
    summary = run(given).summary
    assert (summary["served"], summary["cost"]) == (HOUSES, 3 * (HOUSES + 2))


@pytest.mark.parametrize("seed", range(6))
def test_a_day_with_events_ends_legally_with_every_task_served(seed):
    rng = random.Random(seed)
    lunch = {"shift": [0, 400], "breaks": [{"window": [10, 30], "duration": 5}]}
    given = ring(count=3, **(lunch if seed % 2 else {}))
    given["events"] = [
        {"type": "facility_closed", "facility": "tip20", "at": rng.randint(1, 15), "until": 50},
        {"type": "demand_changed", "task": f"r{rng.randint(20, 29)}", "demand": 4, "at": 2},
    ]
    summary = run(given, "reoptimize", seed=seed).summary
    assert (summary["served"], summary["problems"]) == (HOUSES, [])
