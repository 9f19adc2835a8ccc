"""A road network as the kernels search it, in both directions."""

from typing import NamedTuple

import numpy as np

from byway.sim.roads.dijkstra import COST, SCALE, Graph, new_graph, tree
from byway.sim.roads.network import Network
from byway.support.arrays import Floats, Ints


class Trees(NamedTuple):
    into: Floats
    out_of: Floats


class Streets:
    """`weights` may be changed in place. `backward` is `forward` if every road is two-way."""

    def __init__(self, network: Network, weights: Floats, like: "Streets | None" = None) -> None:
        """`like` is of the same network, and saves sorting its arcs again."""
        self.network = network
        self.weights = weights
        if like:
            self.forward: Graph = new_graph(*like.forward[:2], weights)
        else:
            self.forward = self._graph(network.arcs)
        self.backward: Graph = self.forward
        if len(network.arcs) < 2 * len(network.roads):
            reverse = network.arcs[:, [1, 0, 2]]
            self.backward = new_graph(*like.backward[:2], weights) if like else self._graph(reverse)

    def weighted(self, weights: Floats) -> "Streets":
        return Streets(self.network, weights.copy(), self)

    def with_load(self, load_cost_rate: float) -> "Streets":
        """With `load_cost_rate` added to the cost of each unit of length."""
        other = self.weighted(self.weights)
        other.weights[:, COST] += np.rint(load_cost_rate * self.network.road_figures[2] * SCALE)
        return other

    def out_of(self, node: int) -> Floats:
        """(nodes, 2) the scaled cost and time to each node."""
        return tree(self.forward, node)

    def into(self, node: int) -> Floats:
        return tree(self.backward, node)

    def both_ways(self, node: int) -> Trees:
        into = self.into(node)
        return Trees(into, into if self.backward is self.forward else self.out_of(node))

    def _graph(self, arcs: Ints) -> Graph:
        arcs = arcs[np.argsort(arcs[:, 0], kind="stable")]
        first_arc = np.searchsorted(arcs[:, 0], np.arange(len(self.network.node_ids) + 1))
        return new_graph(first_arc.astype(np.uint32), arcs.astype(np.uint32, "C"), self.weights)
