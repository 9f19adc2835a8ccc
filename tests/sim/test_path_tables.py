"""A table that is repaired as roads change equals one that is worked out afresh."""

import random

import numpy as np
import pytest

from byway.sim.fleet import Profile
from byway.sim.roads import tables
from byway.sim.roads.network import Network, Road
from byway.sim.roads.sparse import SparseGraph
from byway.sim.roads.state import LiveNetwork

TIME_WEIGHT = 2**-14  # so small that it only breaks ties, and adds up exactly


def grid(rng, side, one_way_share):
    """With many ties, and some roads missing, free, parallel or loops."""
    cells = [(x, y) for x in range(side) for y in range(side)]
    pairs = [((x, y), to) for x, y in cells for to in ((x + 1, y), (x, y + 1)) if to in cells]
    pairs = [*rng.sample(pairs, len(pairs) * 4 // 5), *rng.sample(pairs, 5), (cells[0], cells[0])]
    return Network(
        Road(
            id=str(number),
            start=str(start),
            end=str(end),
            cost=rng.choice([0, 1, 1, 2, 3]),
            time=rng.choice([0, 1, 2]),
            length=1,
            oneway=rng.random() < one_way_share,
        )
        for number, (start, end) in enumerate(rng.sample(pair, 2) for pair in pairs)
    )


@pytest.mark.parametrize("one_way_share", [0, 0.3])
@pytest.mark.parametrize("seed", range(10))
def test_repairs_agree_with_scipy(seed, one_way_share, monkeypatch):
    monkeypatch.setattr(tables, "SEARCHES_PER_REPAIR", 0)  # never start afresh
    monkeypatch.setattr(tables, "ROWS_AT_ONCE", 7)
    rng = random.Random(seed)
    roads = LiveNetwork(network := grid(rng, 9, one_way_share))
    paths, nodes = roads.paths(Profile()), range(len(network.node_ids))
    troubled = rng.sample(range(len(network.roads)), 25)
    for _ in range(30):
        for road in rng.sample(troubled, rng.randint(1, 3)):
            if rng.random() < 0.6:
                roads.set_closed(road, not roads.is_closed(road))
            else:
                roads.set_factor(road, rng.choice([0.5, 1, 4]))
        places = rng.sample(nodes, len(nodes) - 8)
        table = paths.table(places)
        weights = [
            np.inf if roads.is_closed(n) else roads.factor(n) * (r.cost + TIME_WEIGHT * r.time)
            for n, r in enumerate(network.roads)
        ]
        truth = SparseGraph(len(nodes), network.arcs, weights).out_of_each(places)[:, places]
        assert np.array_equal(table.cost + TIME_WEIGHT * table.time, truth)
        del table  # so that the next may use it up


def test_a_table_that_is_still_in_use_is_not_changed(monkeypatch):
    monkeypatch.setattr(tables, "SEARCHES_PER_REPAIR", 0)
    monkeypatch.setattr(tables, "ROWS_AT_ONCE", 7)
    roads = LiveNetwork(network := grid(random.Random(0), 9, 0))
    paths, places = roads.paths(Profile()), range(len(network.node_ids))
    first = paths.table(places).cost[None].view()[0]
    kept = first.copy()
    roads.set_closed(3, True)
    roads.set_closed(4, True)
    assert not np.array_equal(paths.table(places).cost, kept)
    assert np.array_equal(first, kept)
    assert first.base.base.obj.shape == kept.shape
    assert np.array_equal(LiveNetwork(network).paths(Profile()).table(places).cost, kept)
