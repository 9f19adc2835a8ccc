"""The default solver beside brute force, on small random days with two tips."""

import random
from itertools import pairwise, permutations, product
from math import inf

import pytest

from helpers.tiny import run

NODES, CAPACITY = 7, 10


def random_day(seed):
    rng = random.Random(seed)
    ring = [(node, (node + 1) % NODES) for node in range(NODES)]
    chords = {tuple(sorted(rng.sample(range(NODES), 2))) for _ in range(3)}
    ends = ring + [pair for pair in sorted(chords) if pair not in ring and pair[::-1] not in ring]
    roads = [
        {"id": f"r{a}{b}", "from": a, "to": b, "cost": rng.randint(1, 20)}
        | {"oneway": rng.random() < 0.25}
        for a, b in ends
    ]
    places = [{"road": each["id"]} for each in rng.sample(roads, 3)]
    places += [{"node": node} for node in rng.sample(range(NODES), 2)]
    tips = [
        {"id": f"tip{node}", "node": node, "cost": rng.choice([0, 4, 15])}
        for node in rng.sample(range(1, NODES), 2)
    ]
    names = [tip["id"] for tip in tips]
    return {
        "cargo": ("collect", "bulk")[seed % 2],
        "network": {"roads": roads},
        "facilities": tips,
        "fleet": [
            {"count": 1 + seed % 3 // 2, "capacity": CAPACITY, "depot": 0, "facilities": names}
        ],
        "tasks": [{"id": f"t{n}", "demand": rng.randint(2, 8), **p} for n, p in enumerate(places)],
    }


def distances(roads):
    far = {(a, b): 0 if a == b else inf for a, b in product(range(NODES), repeat=2)}
    for road in roads:
        for a, b, cost in ways_along(road):
            far[a, b] = min(far[a, b], cost)
    for via, a, b in product(range(NODES), repeat=3):
        far[a, b] = min(far[a, b], far[a, via] + far[via, b])
    return far


def ways_along(road):
    forward = road["from"], road["to"], road["cost"]
    return [forward] if road["oneway"] else [forward, (road["to"], road["from"], road["cost"])]


def least_cost(day):
    """Try every order and every share of it, with every direction and every call at a tip."""
    roads = {road["id"]: road for road in day["network"]["roads"]}
    far, tips = distances(roads.values()), [(t["node"], t["cost"]) for t in day["facilities"]]

    def by_tip(here, there):
        return min(far[here, node] + fee + far[node, there] for node, fee in tips)

    def route_cost(tasks):
        costs = {(0, 0): 0}  # by place and load
        for task in tasks:
            ways = (
                ways_along(roads[task["road"]]) if "road" in task else [(task["node"],) * 2 + (0,)]
            )
            before, costs = costs, {}
            for ((here, load), so_far), (start, end, cost) in product(before.items(), ways):
                for aboard, way in (load, far[here, start]), (0, by_tip(here, start)):
                    if (state := (end, aboard + task["demand"]))[1] <= CAPACITY:
                        costs[state] = min(costs.get(state, inf), so_far + way + cost)
        must_empty = day["cargo"] == "collect"
        return min(
            cost + (by_tip(here, 0) if load and must_empty else far[here, 0])
            for (here, load), cost in costs.items()
        )

    size = len(day["tasks"])
    cuts = range(size) if day["fleet"][0]["count"] == 2 else [0]
    return min(
        sum(route_cost(order[a:b]) for a, b in pairwise((0, cut, size)))
        for order, cut in product(permutations(day["tasks"]), cuts)
    )


@pytest.mark.parametrize("seed", range(48))
def test_the_day_costs_what_brute_force_finds(seed):
    day = random_day(seed)
    summary = run(day).summary
    assert (summary["served"], summary["cost"]) == (5, pytest.approx(least_cost(day)))
