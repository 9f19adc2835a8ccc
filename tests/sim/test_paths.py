import random
from itertools import product
from math import inf

import pytest

import byway
from byway.sim.roads.paths import Paths
from helpers.random_days import random_scenario


def floyd_warshall(paths):
    network = paths.network
    nodes = range(len(network.node_ids))
    cost = {(a, b): 0 if a == b else inf for a, b in product(nodes, nodes)}
    for start, end, road in network.arcs():
        if not paths.is_closed(road):
            cost[start, end] = min(cost[start, end], network.roads[road].cost * paths.factor(road))
    for via, a, b in product(nodes, nodes, nodes):
        cost[a, b] = min(cost[a, b], cost[a, via] + cost[via, b])
    return cost


@pytest.mark.parametrize("seed", range(25))
def test_every_answer_agrees_with_floyd_warshall_as_roads_change(seed):
    rng = random.Random(seed)
    paths = Paths(byway.load(random_scenario(seed)).model.network)
    roads, nodes = paths.network.roads, range(len(paths.network.node_ids))
    for _ in range(6):
        paths.set_closed(rng.randrange(len(roads)), rng.random() < 0.5)
        paths.set_factor(rng.randrange(len(roads)), rng.choice([0.5, 1, 3]))
        truth = floyd_warshall(paths)
        for _ in range(2):
            places = rng.sample(nodes, rng.randint(1, len(nodes)))
            table = paths.table(places)
            for a, b in product(places, places):
                assert table.cost[table.index[a], table.index[b]] == pytest.approx(truth[a, b])
        for a, b in product(nodes, nodes):
            assert paths.costs_from(a)[b] == pytest.approx(truth[a, b])
            assert paths.costs_to(b)[a] == pytest.approx(truth[a, b])
            driven = sum(roads[road].cost * paths.factor(road) for road, _ in paths.path(a, b))
            assert driven == pytest.approx(truth[a, b] if truth[a, b] < inf else 0)
