"""The search over whole days, against brute force."""

from itertools import permutations, product

import pytest

import byway
from byway.sim.planning.subproblem import Subproblem
from byway.sim.snapshot import Snapshot
from helpers.instances import directions, splits
from helpers.random_deliveries import random_delivery


def best_days(fleet, vehicle, tasks):
    """The cost of a vehicle's cheapest legal day with just these tasks."""
    if not tasks:
        return fleet.evaluate(vehicle, fleet.blank(vehicle)).cost
    tours = (tour for order in permutations(tasks) for tour in directions(fleet.instance, order))
    days = [list(plan.routes) for tour in tours for plan in splits(tour)]
    days += [[(), *day] for day in days if fleet.is_under_way(vehicle)]
    legal = (day for day in days if fleet.is_feasible(vehicle, day))
    return min((fleet.evaluate(vehicle, day).cost for day in legal), default=float("inf"))


@pytest.mark.parametrize("solver", ["ruin-recreate", "pyvrp"])
def test_it_never_beats_brute_force_and_nearly_always_matches_it(solver):
    without = ["direct"] + (["soft", "cost_per_hour", "start"] if solver == "pyvrp" else [])
    hits = []
    for seed in range(40):
        given = random_delivery(seed, without)
        given |= {
            "tasks": given["tasks"][:3],
            "fleet": given["fleet"][:2],
            "events": [],
            "hazards": [],
        }
        fleet = Subproblem(Snapshot.initial(byway.load(given).model)).evaluator
        tasks = range(fleet.instance.virtual_tasks, fleet.instance.size)
        plans = [
            (
                owners.count(None),
                sum(best_days(fleet, v, own(tasks, owners, v)) for v in fleet.vehicles),
            )
            for owners in product([None, *fleet.vehicles], repeat=len(tasks))
        ]
        left_out, cost = min(plan for plan in plans if plan[1] < float("inf"))
        found = byway.solve(given, solver=solver, iterations=300).summary
        served = sum(len(route["tasks"]) for route in found["routes"])
        assert (len(tasks) - served, found["cost"]) >= (left_out, cost - 1e-6)
        hits.append((len(tasks) - served, found["cost"]) == (left_out, pytest.approx(cost)))
    assert sum(hits) >= (38 if solver == "ruin-recreate" else 36)


def own(tasks, owners, vehicle):
    return [task for task, owner in zip(tasks, owners, strict=True) if owner == vehicle]


@pytest.mark.parametrize(
    ("file", "published"),
    [("vrp/E-n13-k4.vrp", 247), ("vrp/C101.txt", 827.3), ("tsp/gr17.tsp", 2085)],
)
def test_published_optima_are_reached(data, file, published):
    assert byway.solve(data / file, iterations=5000).summary["cost"] == pytest.approx(published)
