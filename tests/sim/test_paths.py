import random
from itertools import product
from math import inf

import pytest

import byway
from byway.sim.fleet import Profile
from byway.sim.roads.state import LiveNetwork
from helpers.random_days import random_scenario


def floyd_warshall(roads):
    """On a direct network, no path goes by way of another node."""
    network = roads.network
    nodes = range(len(network.node_ids))
    cost = {(a, b): 0 if a == b else inf for a, b in product(nodes, nodes)}
    for start, end, road in network.arcs.tolist():
        if not roads.is_closed(road):
            cost[start, end] = min(cost[start, end], network.roads[road].cost * roads.factor(road))
    chained = dict(cost)
    for via, a, b in product(nodes, nodes, nodes):
        chained[a, b] = min(chained[a, b], chained[a, via] + chained[via, b])
    return cost if network.direct else chained, chained


def network_of(seed, kind):
    given, rng = (
        random_scenario(seed) | {"events": [], "hazards": [], "tasks": []},
        random.Random(seed),
    )
    given["network"]["direct"] = kind != "streets"
    if kind == "points":
        nodes = [{"id": f"n{n}", "x": rng.random(), "y": rng.random()} for n in range(4)]
        given["network"] = {"direct": True, "nodes": nodes}
    return byway.load(given).model.network


@pytest.mark.parametrize("kind", ["streets", "direct", "points"])
@pytest.mark.parametrize("seed", range(15))
def test_every_answer_agrees_with_floyd_warshall_as_roads_change(seed, kind):
    rng, roads = random.Random(seed), LiveNetwork(network_of(seed, kind))
    paths, count = roads.paths(Profile()), len(roads.network.roads)
    nodes = range(len(roads.network.node_ids))
    for _ in range(6):
        roads.set_closed(rng.randrange(count), rng.random() < 0.7)
        roads.set_factor(rng.randrange(count), rng.choice([0.5, 1, 3]))
        truth, chained = floyd_warshall(roads)
        for _ in range(2):
            places = rng.sample(nodes, rng.randint(1, len(nodes)))
            table = paths.table(places)
            for a, b in product(places, places):
                assert table.cost[table.index[a], table.index[b]] == pytest.approx(truth[a, b])
        for a, b in product(nodes, nodes):
            assert paths.leg(a, b)[0] == pytest.approx(truth[a, b])
            assert paths.reached_from(a)[b] == paths.reaching(b)[a] == (chained[a, b] < inf)
            driven = sum(paths.priced(road)[0] for road, _ in paths.path(a, b))
            assert driven == pytest.approx(truth[a, b] if truth[a, b] < inf else 0)
