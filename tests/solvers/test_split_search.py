"""Split deliveries: the search against brute force, plans with amounts, and the file format."""

import random
from functools import cache
from itertools import pairwise, permutations, product
from math import dist, floor

import pytest

import byway
from byway.sim.planning.subproblem import Subproblem
from byway.sim.snapshot import Snapshot
from helpers.tiny import scenario, task


def least_cost(points, demands, capacity):
    """By trying every load that a first trip could take, and every order of its calls."""

    def tour(order):
        return sum(floor(dist(points[a], points[b]) + 0.5) for a, b in pairwise((0, *order, 0)))

    trip = cache(lambda stops: min(map(tour, permutations(stops))))

    @cache
    def best(left):
        loads = (t for t in product(*(range(n + 1) for n in left)) if 0 < sum(t) <= capacity)
        return min(
            (
                trip(tuple(stop for stop, amount in enumerate(load, 1) if amount))
                + best(tuple(n - amount for n, amount in zip(left, load, strict=True)))
                for load in loads
            ),
            default=0,
        )

    return best(tuple(demands))


@pytest.mark.parametrize("seed", range(12))
def test_the_search_matches_brute_force(seed, tmp_path):
    rng = random.Random(seed)
    points = [(0, 0), *((rng.randint(-30, 60), rng.randint(40, 90)) for _ in range(4))]
    demands, capacity = [rng.randint(1, 5) for _ in range(4)], rng.randint(3, 5)
    rows = [(4, capacity), demands, *points]
    (tmp_path / "a.sd").write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    solution = byway.solve(tmp_path / "a.sd", iterations=3000)
    assert solution.summary["cost"] == least_cost(points, demands, capacity)
    stops = solution.stops
    assert list(stops.groupby("task")["amount"].sum()) == demands
    assert stops.groupby("route")["amount"].sum().max() <= capacity
    assert not (stops["amount"] % 1).any()


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (
            "2 10\n3 4\n0 0\n1 1\n",
            "needs 8 numbers after its first line, but has 6; is the file cut",
        ),
        ("2 10\n3 -4\n0 0\n1 1\n2 2\n", "line 2: a demand must not be negative"),
        ("2 10\n3 4\n0 0\n1 x\n2 2\n", "line 4: x or y must be a number"),
        ("2 0\n3 4\n0 0\n1 1\n2 2\n", "line 1: the capacity must be more than 0"),
    ],
)
def test_a_bad_file_is_refused(text, problem, tmp_path):
    (tmp_path / "a.txt").write_text(text)
    with pytest.raises(byway.InputError, match=problem):
        byway.load(tmp_path / "a.txt")


def test_a_plan_has_to_give_amounts_that_add_up():
    given = scenario([task("P", 15, split=True, service_cost=1), task("Q", 2)])
    instance = Subproblem(Snapshot.initial(byway.load(given).model)).instance

    def evaluated(*amounts):
        goods = [None if amount is None else [(0, amount)] for amount in amounts]
        return byway.evaluate(instance, byway.Plan([[0], [0, 1]], vehicles=[0, 0], amounts=goods))

    assert (evaluated(10, 5, None).cost, evaluated(10, 5, None).problems) == (62, ())
    assert "do not add up" in evaluated(10, 4, None).problems[0]
    assert "no room" in evaluated(6, 9, None).problems[0]
    assert "'q' cannot be split" in evaluated(10, 5, 2).problems[0]
    assert "0 or more" in evaluated(16, -1, None).problems[0]
    assert "each visit needs an entry" in evaluated(10, 5).problems[0]
    assert "served 2 times" in evaluated(None, None, None).problems[0]
