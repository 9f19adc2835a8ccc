"""Distances by SciPy, for questions that are not asked by a moving vehicle."""

from math import inf

import numpy as np
from numpy.typing import ArrayLike

from byway.support.arrays import Floats


class SparseGraph:
    """A road graph as a sparse matrix, for SciPy's shortest-path routine."""

    def __init__(self, nodes: int, arcs: ArrayLike, weights: ArrayLike) -> None:
        """`arcs` are rows of (from node, to node, road), and `weights` are those of the roads."""
        from scipy.sparse import csgraph, csr_array  # slow to import, and not always needed

        # A sparse matrix would add parallel roads up, so each pair of nodes gets one entry.
        start, end, road = np.asarray(arcs, dtype=np.int64).reshape(-1, 3).T
        order = np.argsort(start * nodes + end, kind="stable")
        pairs, self._first_arc = np.unique((start * nodes + end)[order], return_index=True)
        self._road = road[order]
        first_pair = np.searchsorted(pairs, np.arange(nodes + 1) * nodes)
        columns = (pairs % nodes).astype(np.int32)
        entries = np.zeros(len(pairs)), columns, first_pair.astype(np.int32)
        self._matrix = csr_array(entries, shape=(nodes, nodes))
        self._dijkstra = csgraph.dijkstra
        self.weigh(weights)

    def weigh(self, weights: ArrayLike) -> None:
        """Give the roads new weights. One of infinite weight leads nowhere."""
        of_arcs = np.asarray(weights, dtype=np.float64)[self._road]
        self._matrix.data[:] = np.minimum.reduceat(of_arcs, self._first_arc)

    def out_of(self, node: int) -> Floats:
        """Return the distance from `node` to each node."""
        return self.out_of_each([node]).ravel()

    def out_of_each(self, nodes: list[int], limit: float = inf) -> Floats:
        """Return a row of distances for each of `nodes`; infinite past `limit`."""
        return self._dijkstra(self._matrix, indices=nodes, limit=limit)

    def into(self, node: int) -> Floats:
        return self._dijkstra(self._matrix.T, indices=[node]).ravel()

    def around(self, node: int) -> Floats:
        """Return the distance from `node` to each node, ignoring one-way restrictions."""
        return self._dijkstra(self._matrix, indices=[node], directed=False).ravel()
