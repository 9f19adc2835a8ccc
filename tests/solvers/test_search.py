import numpy as np
import pytest

import byway
from byway import Plan, evaluate
from byway.solvers.kernels.orient import oriented
from byway.solvers.kernels.problem import pack, to_plan
from byway.solvers.kernels.split import split_tour
from byway.solvers.protocol import Budget, run_solver
from byway.solvers.registry import find_solver
from byway.support.errors import SolverError
from helpers.instances import best_of, directions, optimum, random_instance, splits


def solve(name, instance, iterations=2000, start=None):
    return find_solver(name).solve(instance, Budget(iterations), np.random.default_rng(0), start)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("virtual", "move_price"), [(0, 0), (2, 0), (2, 6)])
def test_the_default_solver_finds_the_brute_force_optimum(seed, virtual, move_price):
    instance = random_instance(seed, virtual=virtual, move_price=move_price)
    assert best_of(instance, [solve("ruin-recreate", instance)]) == optimum(instance)


@pytest.mark.parametrize("name", ["ruin-recreate", "path-scanning"])
def test_plans_are_legal_and_repeatable(name):
    for seed in range(20):
        instance = random_instance(seed, tasks=40, virtual=seed % 5, places=20)
        plan = solve(name, instance, 300)
        assert evaluate(instance, plan).feasible
        assert plan == solve(name, instance, 300)


def test_a_warm_start_is_where_the_search_begins():
    instance = random_instance(1, tasks=60, places=30)
    good = solve("ruin-recreate", instance, 20_000)
    cold, warm = (solve("ruin-recreate", instance, 5, start) for start in (None, good))
    costs = [evaluate(instance, plan).cost for plan in (warm, good, cold)]
    assert costs[0] <= costs[1] < costs[2]


@pytest.mark.parametrize("seed", range(10))
def test_splitting_is_optimal(seed):
    instance = random_instance(seed, tasks=8)
    trips = split_tour(pack(instance), np.arange(0, 16, 2, dtype=np.uint32))
    best = best_of(instance, splits([(task, False) for task in range(8)]))
    assert best_of(instance, [to_plan(instance, trips)]) == best


@pytest.mark.parametrize("seed", range(10))
def test_orientation_is_optimal(seed):
    instance = random_instance(seed, tasks=8)
    ways = oriented(pack(instance), np.arange(0, 16, 2, dtype=np.uint32))
    best = min(evaluate(instance, Plan([tour])).cost for tour in directions(instance, range(8)))
    assert evaluate(instance, to_plan(instance, [ways])).cost == best


class Careless:
    name, features = "careless", frozenset()

    def solve(self, instance, budget, rng, start):
        return Plan([[(0, False)]])


def test_an_illegal_answer_gives_way_to_the_plan_in_hand():
    instance, rng = random_instance(0), np.random.default_rng(0)
    in_hand = Plan([(task, False)] for task in range(instance.size))
    assert run_solver(Careless(), instance, Budget(), rng, in_hand).plan == in_hand
    with pytest.raises(SolverError, match="'careless' gave an illegal plan"):
        run_solver(Careless(), instance, Budget(), rng)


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
