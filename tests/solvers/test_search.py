import numpy as np
import pytest

import byway
from byway import Plan, evaluate
from byway.solvers.algorithms.ruin_recreate import RuinRecreate
from byway.solvers.budget import Budget
from byway.solvers.kernels.orient import oriented
from byway.solvers.kernels.problem import from_tour, pack, to_plan
from byway.solvers.kernels.split import split
from byway.solvers.registry import BUILT_IN
from helpers.instances import best_of, directions, optimum, random_instance, splits


def solve(name, instance, iterations=2000, start=None):
    return BUILT_IN[name]().solve(instance, Budget(iterations), np.random.default_rng(0), start)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("virtual", "move_price"), [(0, 0), (2, 0), (2, 6)])
def test_the_default_solver_finds_the_brute_force_optimum(seed, virtual, move_price):
    instance = random_instance(seed, virtual=virtual, move_price=move_price)
    assert best_of(instance, [solve("ruin-recreate", instance)]) == optimum(instance)


def test_a_warm_start_is_where_the_search_begins():
    instance = random_instance(1, tasks=60, places=30)
    good = solve("ruin-recreate", instance, 20_000)
    cold, warm = (solve("ruin-recreate", instance, 5, start) for start in (None, good))
    costs = [evaluate(instance, plan).cost for plan in (warm, good, cold)]
    assert costs[0] <= costs[1] < costs[2]


@pytest.mark.parametrize("seed", range(10))
def test_splitting_is_optimal(seed):
    instance = random_instance(seed, tasks=8)
    tour = split(pack(instance), np.arange(0, 16, 2, dtype=np.uint32))
    best = best_of(instance, splits([(task, False) for task in range(8)]))
    assert best_of(instance, [from_tour(instance, tour)]) == best


@pytest.mark.parametrize("seed", range(10))
def test_orientation_is_optimal(seed):
    instance = random_instance(seed, tasks=8)
    ways = oriented(pack(instance), np.arange(0, 16, 2, dtype=np.uint32))
    best = min(evaluate(instance, Plan([tour])).cost for tour in directions(instance, range(8)))
    assert evaluate(instance, to_plan(instance, [ways])).cost == best


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("virtual", [0, 2])
def test_the_exact_solver_proves_the_brute_force_optimum(seed, virtual, monkeypatch):
    # With a poor plan to beat, the answer has to come from the MILP.
    monkeypatch.setattr(RuinRecreate, "solve", lambda _, i, *rest: Plan([t] for t in range(i.size)))
    instance = random_instance(seed, virtual=virtual)
    plan = solve("exact", instance)
    assert (best_of(instance, [plan]), plan.optimal) == (optimum(instance), True)


def test_the_exact_solver_claims_no_proof_of_a_large_instance():
    assert not solve("exact", random_instance(0, tasks=70)).optimal


@pytest.mark.parametrize("name", ["ruin-recreate", "abc", "hma", "pyvrp"])
def test_the_good_heuristics_match_the_exact_solver(name):
    for seed in range(5):
        instance = random_instance(seed, tasks=10, virtual=seed % 3)
        proven = solve("exact", instance)
        assert proven.optimal
        assert best_of(instance, [solve(name, instance, None)]) == best_of(instance, [proven])


@pytest.mark.parametrize(
    ("file", "published"),
    [
        ("carp/kshs1.dat", 14661),
        ("carp/gdb1.dat", 316),
        ("carp/val1A.dat", 173),
        ("carp/egl-e1-A.english.dat", 3548),
        ("nearp/mggdb_0.25_1.dat", 280),
        ("nearp/mgval_0.25_1A.dat", 177),
    ],
)
def test_published_optima_are_reached(data, file, published):
    assert byway.solve(data / file, iterations=50_000).summary["cost"] == published
