"""Strongly connected components: within one, every node can be reached from every other."""

import numpy as np

from byway.sim.roads.network import Network
from byway.support.arrays import Ints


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
