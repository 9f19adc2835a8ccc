"""Strongly connected components: within one, every node can be reached from every other."""

from collections import defaultdict

import numpy as np

from byway.sim.roads.network import Network
from byway.support.arrays import Ints

NAMED_STREETS = 3


def strong_components(network: Network) -> Ints:
    """Return each node's component. They are numbered by falling size, so 0 is the largest."""
    from scipy.sparse import csgraph, csr_array  # slow to import, and not always needed

    nodes = len(network.node_ids)
    starts, ends, _ = network.arcs.astype(np.int32).T
    graph = csr_array((np.ones(len(starts)), (starts, ends)), shape=(nodes, nodes))
    _, labels = csgraph.connected_components(graph, connection="strong")
    _, firsts, sizes = np.unique(labels, return_index=True, return_counts=True)
    ranks = np.argsort(np.lexsort((firsts, -sizes)))
    return ranks[labels].astype(np.int64)


def describe_unreachable(network: Network, depot: int) -> str | None:
    """Return a sentence on the roads that no round trip from node `depot` can drive, if any."""
    component = strong_components(network).tolist()
    ends = zip(network.roads, network.road_ends, strict=True)
    cut_off = [r for r, (a, b) in ends if not component[a] == component[b] == component[depot]]
    if not cut_off:
        return None
    streets: dict[str, float] = defaultdict(float)
    for road in cut_off:
        if road.name:
            streets[road.name] += road.length
    longest = sorted(streets, key=lambda name: -streets[name])
    examples = longest or [f"road {road.id}" for road in cut_off]
    return (
        f"{_counted(len(cut_off), 'road')} ({sum(road.length for road in cut_off):,.2f} km) "
        "cannot be reached from the depot, or have no way back to it, "
        f"such as {', '.join(examples[:NAMED_STREETS])}"
    )


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"
