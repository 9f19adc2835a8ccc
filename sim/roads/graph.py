"""A road network as the kernels search it, in both directions."""

from typing import NamedTuple

import numpy as np

from byway.sim.roads.dijkstra import COST, SCALE, Graph, new_graph, tree
from byway.sim.roads.network import Network
from byway.support.arrays import Floats, Ints


class Trees(NamedTuple):
    """The shortest-path trees into and out of one node, each (nodes, 2) scaled cost and time."""

    into: Floats
    out_of: Floats


class RoadGraph:
    """A network's forward and backward graphs, which are one if every road is two-way.

    They share `weights`, the (roads, 2) scaled costs and times, which may be changed in place.
    """

    def __init__(self, network: Network, weights: Floats, like: "RoadGraph | None" = None) -> None:
        """Passing `like`, a graph of the same network, saves sorting the arcs again."""
        self.network = network
        self.weights = weights
        if like:
            self.forward: Graph = new_graph(*like.forward[:2], weights)
        else:
            self.forward = self._sorted(network.arcs)
        self.backward: Graph = self.forward
        if len(network.arcs) < 2 * len(network.roads):
            reverse = network.arcs[:, [1, 0, 2]]
            self.backward = (
                new_graph(*like.backward[:2], weights) if like else self._sorted(reverse)
            )

    def weighted(self, weights: Floats) -> "RoadGraph":
        return RoadGraph(self.network, weights.copy(), self)

    def with_load(self, load_cost_rate: float) -> "RoadGraph":
        """Return a copy with `load_cost_rate` added to the cost of each unit of length."""
        other = self.weighted(self.weights)
        other.weights[:, COST] += np.rint(load_cost_rate * self.network.road_figures[2] * SCALE)
        return other

    def out_of(self, node: int) -> Floats:
        """Return (nodes, 2): the scaled cost and time to each node."""
        return tree(self.forward, node)

    def into(self, node: int) -> Floats:
        return tree(self.backward, node)

    def both_ways(self, node: int) -> Trees:
        into = self.into(node)
        return Trees(into, into if self.backward is self.forward else self.out_of(node))

    def _sorted(self, arcs: Ints) -> Graph:
        arcs = arcs[np.argsort(arcs[:, 0], kind="stable")]
        first_arc = np.searchsorted(arcs[:, 0], np.arange(len(self.network.node_ids) + 1))
        return new_graph(first_arc.astype(np.uint32), arcs.astype(np.uint32, "C"), self.weights)
