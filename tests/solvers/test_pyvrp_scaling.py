"""PyVRP's answers do not depend on the units of costs, loads and times."""

import pytest

import byway
from helpers.tiny import road, scenario, task


def solved(given, **fleet):
    given["fleet"][0] |= fleet
    summary = byway.solve(given, solver="pyvrp", iterations=300).summary
    assert summary["feasible"]
    return summary["cost"]


@pytest.mark.parametrize("fixed", [0.5, 1e6, 1e6 + 0.25, 1e11])
@pytest.mark.parametrize("leg", [0.05, 1 / 30])
def test_a_fixed_cost_does_not_drown_the_roads(fixed, leg):
    ring = "HAEBFCGH"
    roads = [road(ring[n : n + 2], leg) for n in range(7)]
    given = scenario([task(node) for node in "ABCEFG"], roads=roads, vehicles=2)
    assert solved(given, fixed_cost=fixed) - fixed == pytest.approx(7 * leg, abs=1e-3)


@pytest.mark.parametrize("grams", [8e5, 8e9])
@pytest.mark.parametrize(("volume", "cost"), [(1.2, 60), (0.8, 80), (0.79, 120)])
def test_each_compartment_has_its_own_scale(grams, volume, cost):
    given = scenario([task(node, [grams / 4, 0.4]) for node in "PQR"])
    assert solved(given, capacity=[grams, volume]) == cost


def test_a_huge_capacity_does_not_coarsen_a_small_one():
    given = scenario([task(node, 0.4) for node in "PQR"], capacity=1.2)
    given["fleet"].append({"capacity": 1e9, "depot": "H", "fixed_cost": 500})
    assert solved(given) == 60


def test_a_window_may_be_finer_than_the_roads():
    tasks = [task("P", window=[10.2, 10.4]), task("Q", window=[20.2, 20.5])]
    assert solved(scenario(tasks, vehicles=2)) == 40
