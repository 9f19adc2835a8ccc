"""What every solver must do, built in or plugged in."""

import sys
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import byway
from byway import Plan, evaluate
from byway.scenarios.solve import solve_initial
from byway.sim.planning.solver_runner import SolverConfig
from byway.solvers.budget import Budget
from byway.solvers.protocol import run_solver
from byway.solvers.registry import BUILT_IN, Request, make_solver
from helpers.instances import random_instance
from helpers.random_crews import random_crew
from helpers.random_days import random_scenario
from helpers.random_deliveries import random_delivery
from helpers.random_terms import random_terms
from helpers.tiny import run, scenario, task

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
REQUESTS = {name: Request(name) for name in BUILT_IN} | {
    "python": Request(f"{EXAMPLES / 'nearest.py'}:Nearest"),
    "program": Request("program", {"command": [sys.executable, str(EXAMPLES / "in_order.py")]}),
}


def directed(instance):
    return replace(instance, reversible=np.zeros(instance.size, bool))


def scaled(instance, cost, load):
    costs = {"cost": instance.cost * cost, "service_cost": instance.service_cost * cost}
    return replace(instance, demand=instance.demand * load, capacity=10 * load, **costs)


INSTANCES = {
    "mixed": random_instance(1, tasks=12),
    "directed": directed(random_instance(2, tasks=12)),
    "virtual": random_instance(3, tasks=12, virtual=4),
    "larger": random_instance(4, tasks=70, virtual=5, places=30),
    "one task": random_instance(5, tasks=1),
    "one real task": random_instance(6, tasks=3, virtual=2),
    "decimal": scaled(random_instance(7, tasks=10, virtual=1), 1 / 3, 0.1),
    "huge": scaled(random_instance(7, tasks=10), 1e12, 1e9),
    "free": scaled(random_instance(8, tasks=8), 0, 1),
    "weightless": replace(random_instance(9, tasks=8), demand=np.zeros(8)),
    "full loads": replace(random_instance(10, tasks=8, virtual=2), demand=np.full(8, 10)),
}


@pytest.fixture(params=REQUESTS)
def solver(request):
    return make_solver(REQUESTS[request.param])


def solve(solver, instance, start=None, seed=0, **budget):
    return solver.solve(instance, Budget(**budget), np.random.default_rng(seed), start)


@pytest.mark.parametrize("kind", INSTANCES)
def test_its_plan_is_feasible_with_or_without_a_warm_start(solver, kind):
    instance = INSTANCES[kind]
    for start in (None, Plan([each] for each in range(instance.size))):
        assert evaluate(instance, solve(solver, instance, start, iterations=5)).problems == ()


@pytest.mark.parametrize("budget", [{"iterations": 0}, {"seconds": 1e-6}])
def test_it_has_a_plan_however_small_the_budget(solver, budget):
    assert evaluate(INSTANCES["virtual"], solve(solver, INSTANCES["virtual"], **budget)).feasible


def test_one_seed_gives_one_plan(solver):
    first, second = (solve(solver, INSTANCES["larger"], seed=3, iterations=5) for _ in "12")
    assert first == second


def test_its_progress_only_improves_and_ends_at_its_cost(solver):
    instance = INSTANCES["larger"]
    start = Plan([each] for each in range(instance.size))
    solved = run_solver(solver, instance, Budget(iterations=8), np.random.default_rng(0), start)
    assert solved.progress[0][1] == evaluate(instance, start).cost
    assert solved.progress[-1][1] == evaluate(instance, solved.plan).cost < solved.progress[0][1]
    assert all(a[0] <= b[0] and a[1] > b[1] for a, b in pairwise(solved.progress))


@pytest.mark.parametrize("name", BUILT_IN)
def test_it_reroutes_random_days(name):
    for seed in range(8):
        day = run(random_scenario(seed), f"reoptimize:solver={name},iterations=3", strict=True)
        assert day.summary["solver_failures"] == []


@pytest.mark.parametrize("name", BUILT_IN)
def test_it_handles_the_features_that_it_claims_and_refuses_the_rest_by_name(name):
    for seed in range(40):
        loaded = byway.load((random_terms if seed % 2 else random_delivery)(seed))
        policy = f"reoptimize:solver={name},iterations=10"
        if lacking := loaded.model.features - BUILT_IN[name]().features:
            with pytest.raises(byway.InputError, match=f"does not handle {min(lacking)}"):
                byway.run(loaded, policy=policy)
        else:
            run(loaded, policy, strict=True)


@pytest.mark.parametrize("name", BUILT_IN)
def test_it_keeps_facilities_and_breaks_or_refuses_them_by_name(name):
    for seed in range(12):
        loaded = byway.load(random_crew(seed))
        policy = f"reoptimize:solver={name},iterations=5"
        if lacking := loaded.model.features - BUILT_IN[name]().features:
            with pytest.raises(byway.InputError, match=f"handle {', '.join(sorted(lacking))}$"):
                byway.run(loaded, policy=policy)
        else:
            assert run(loaded, policy, strict=True).summary["solver_failures"] == []


@pytest.mark.parametrize("name", REQUESTS)
def test_it_goes_by_the_tip_and_stops_for_lunch_or_says_that_it_cannot(name):
    given = scenario([task("P", 6), task("Q", 6)], facilities=[{"id": "tip", "node": "R"}])
    given["fleet"][0] |= {"facilities": ["tip"], "breaks": [{"window": [15, 25], "duration": 7}]}
    solver, model = make_solver(REQUESTS[name]), byway.load(given).model
    config = SolverConfig(solver, Budget(iterations=5))
    if name in ("ruin-recreate", "fireworks", "firefly", "greedy", "fuzzy"):
        found = solve_initial(model, config, 0)
        driving = (10 + 20) + (10 + 10) + 30  # by P to the tip, by Q and back, and home
        assert (found.solved.evaluation.cost, found.finish_time) == (driving, driving + 7)
    else:
        with pytest.raises(byway.InputError, match="does not handle breaks, facilities"):
            solve_initial(model, config, 0)


def test_every_listed_solver_is_under_contract():
    listed = {solver["name"] for solver in byway.list_solvers().summary["solvers"]}
    assert listed <= set(REQUESTS)
