"""The multi-trip search, against brute force."""

from itertools import permutations, product

import pytest

import byway
from byway.sim.planning.subproblem import Subproblem
from byway.sim.snapshot import Snapshot
from helpers.instances import directions, splits
from helpers.random_deliveries import random_delivery


def best_route_cost(evaluator, vehicle, tasks):
    """Return the cost of a vehicle's cheapest feasible route with just these tasks."""
    if not tasks:
        return evaluator.evaluate(vehicle, evaluator.empty_route(vehicle)).cost
    tours = (
        tour for order in permutations(tasks) for tour in directions(evaluator.instance, order)
    )
    routes = [list(plan.routes) for tour in tours for plan in splits(tour)]
    routes += [[(), *route] for route in routes if evaluator.is_under_way(vehicle)]
    feasible = (route for route in routes if evaluator.is_feasible(vehicle, route))
    return min(
        (evaluator.evaluate(vehicle, route).cost for route in feasible), default=float("inf")
    )


@pytest.mark.parametrize("solver", ["ruin-recreate", "pyvrp"])
def test_it_never_beats_brute_force_and_nearly_always_matches_it(solver):
    without = ["direct"] + (
        ["soft", "cost_per_hour", "start", "max_duration"] if solver == "pyvrp" else []
    )
    hits = []
    for seed in range(40):
        given = random_delivery(seed, without)
        given |= {
            "tasks": given["tasks"][:3],
            "fleet": given["fleet"][:2],
            "events": [],
            "hazards": [],
        }
        evaluator = Subproblem(Snapshot.initial(byway.load(given).model)).evaluator
        tasks = range(evaluator.instance.virtual_tasks, evaluator.instance.size)
        plans = [
            (
                owners.count(None),
                sum(
                    best_route_cost(evaluator, v, own(tasks, owners, v)) for v in evaluator.vehicles
                ),
            )
            for owners in product([None, *evaluator.vehicles], repeat=len(tasks))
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
