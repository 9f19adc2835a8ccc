from dataclasses import replace
from threading import get_ident

import numpy as np
import pytest

import byway
from byway import Plan, evaluate
from byway.solvers.budget import Budget
from byway.solvers.common.neighbours import nearest_tasks
from byway.solvers.common.orient import oriented
from byway.solvers.common.split import split
from byway.solvers.registry import BUILT_IN
from byway.solvers.routes.packed import from_tour, pack, to_plan
from byway.solvers.sisr.annealing import Batch
from byway.solvers.sisr.plain.search import PlainSearch
from byway.solvers.sisr.solver import SISR
from byway.support.threads import on_cores, side_by_side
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
    visits = oriented(pack(instance), np.arange(0, 16, 2, dtype=np.uint32))
    best = min(evaluate(instance, Plan([tour])).cost for tour in directions(instance, range(8)))
    assert evaluate(instance, to_plan(instance, [visits])).cost == best


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("virtual", [0, 2])
def test_the_exact_solver_proves_the_brute_force_optimum(seed, virtual, monkeypatch):
    # With a poor plan to beat, the answer has to come from the MILP.
    monkeypatch.setattr(SISR, "solve", lambda _, i, *rest: Plan([t] for t in range(i.size)))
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


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize(("virtual", "move_price"), [(0, 0), (4, 0), (3, 2)])
def test_the_search_tracks_its_cost_exactly(threads, virtual, move_price):
    instance = random_instance(2, tasks=200, virtual=virtual, move_price=move_price, places=60)
    instance = replace(instance, capacity=60)
    with side_by_side(threads) as spread:
        search, costs = PlainSearch(instance, None, np.random.default_rng(0), threads, spread), []
        assert search.partitions == threads
        for temperature in (1, 0.3, 0.1, 0.03, 0.01):
            search.run(Batch(400, temperature, 1.0 if temperature < 0.1 else 0.4))
            found = evaluate(instance, search.best_plan())
            assert found.feasible
            # A vote among a route's holders may overstate the price of moves.
            assert (
                found.objective <= search.best_cost
                if move_price
                else found.cost == search.best_cost
            )
            costs.append(found.objective)
    assert costs[-1] < costs[0]


@pytest.mark.parametrize(
    "source", [random_instance(0, tasks=20), random_instance(0, 200), "parcels"]
)
def test_threads_give_the_same_plan_however_many_cores_they_get(source):
    def routes(cores):
        with on_cores(cores):
            solved = byway.solve(source, solver="ruin-recreate:threads=2", iterations=3000)
        return solved.summary["routes"]

    assert routes(2) == routes(2) == routes(1)


def test_with_one_core_no_thread_is_started():
    with on_cores(1), side_by_side(4) as spread:
        assert spread(lambda _: get_ident(), range(4)) == [get_ident()] * 4


@pytest.mark.parametrize("seed", range(5))
def test_neighbours_are_the_nearest(seed):
    instance = random_instance(seed, tasks=60, places=40)
    ends = np.column_stack([instance.start, instance.end])
    either_way = np.minimum(instance.cost, instance.cost.T)
    for task, near in enumerate(nearest_tasks(pack(instance), 10)):
        apart = [either_way[np.ix_(ends[task], other)].min() for other in ends]
        assert near[0] == task
        assert [apart[other] for other in near] == sorted(apart)[:10]


def test_threads_cope_with_one_route_that_has_nearly_every_task():
    instance = random_instance(0, tasks=260, places=60)
    instance = replace(instance, capacity=240, demand=[1] * 240 + [240] * 20)
    found = byway.solve(instance, solver="ruin-recreate:threads=4", iterations=8000).summary
    trips = [[task["id"] for task in route["tasks"]] for route in found["routes"]]
    assert found["feasible"]
    assert sorted(task for trip in trips for task in trip) == sorted(instance.task_ids)
    assert sorted(map(len, trips))[:20] == [1] * 20  # each of the large tasks fills a vehicle
    assert max(map(len, trips)) > 200


def test_loads_in_tenths_do_not_drift():
    instance = random_instance(0, tasks=40)
    instance = replace(instance, capacity=1, demand=(instance.demand % 3 + 1) / 10)
    with side_by_side(1) as spread:
        search = PlainSearch(instance, None, np.random.default_rng(0), 1, spread)
        for _ in range(250):
            search.run(Batch(200, 1.0, 0.4))
    [state] = search._states
    loads = np.bincount(state.links["route"][:40], instance.demand, len(state.routes))
    assert state.routes["load"][:-1] == pytest.approx(loads[:-1], abs=2e-14, rel=0)
