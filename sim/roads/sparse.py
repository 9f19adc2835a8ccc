"""Distances by SciPy, for questions that are not asked by a moving vehicle."""

from collections.abc import Iterable, Sequence
from math import inf

import numpy as np

from byway.support.arrays import Floats


class SparseGraph:
    def __init__(
        self, nodes: int, arcs: Iterable[tuple[int, int, int]], weights: Sequence[float]
    ) -> None:
        """`arcs` are (from node, to node, road); a road of infinite weight is left out."""
        from scipy.sparse import csgraph, csr_array  # slow to import, and not always needed

        # A sparse matrix would add parallel roads up, so only the lightest goes in.
        lightest: dict[tuple[int, int], float] = {}
        for start, end, road in arcs:
            if weights[road] < lightest.get((start, end), inf):
                lightest[start, end] = weights[road]
        starts, ends = np.array(list(lightest), dtype=np.int32).reshape(-1, 2).T
        values = np.array(list(lightest.values()), dtype=np.float64)
        self._matrix = csr_array((values, (starts, ends)), shape=(nodes, nodes))
        self._dijkstra = csgraph.dijkstra

    def out_of(self, node: int, limit: float = inf) -> Floats:
        """The distance from `node` to each node; infinite past `limit`."""
        return self._dijkstra(self._matrix, indices=[node], limit=limit).ravel()

    def into(self, node: int) -> Floats:
        return self._dijkstra(self._matrix.T, indices=[node]).ravel()

    def around(self, node: int) -> Floats:
        """Distances that ignore which way the roads run."""
        return self._dijkstra(self._matrix, indices=[node], directed=False).ravel()
