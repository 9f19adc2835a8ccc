"""A road network as the kernels search it, in both directions."""

from typing import NamedTuple

import numpy as np

from byway.sim.roads.dijkstra import COST, SCALE, Graph, new_graph, tree
from byway.sim.roads.network import Network
from byway.support.arrays import Bools, Floats, Ints


class Topology(NamedTuple):
    """A graph's vertices and links. With no turn rules, they are the nodes and the roads."""

    arcs: Ints  # (arcs, 3) the vertex left, the vertex reached, and the link
    road: Ints  # (links,), as is the next; -1 for a turn
    length: Floats
    origin: Ints  # (vertices,), as is the next: where a path from each begins
    is_passed: Bools  # whether a search goes straight on from it, without queueing it

    @classmethod
    def of(cls, network: Network) -> "Topology":
        nodes, roads = len(network.node_ids), np.arange(len(network.roads))
        none = np.zeros(nodes, np.bool_)
        return cls(network.arcs, roads, network.road_figures[2], np.arange(nodes), none)


class Trees(NamedTuple):
    """The shortest-path trees into and out of one vertex: (vertices, 2) scaled cost and time."""

    into: Floats
    out_of: Floats


class RoadGraph:
    """A network's forward and backward graphs, which are one if every link is two-way.

    They share `weights`, the (links, 2) scaled costs and times, which may be changed in place.
    """

    def __init__(
        self, topology: Topology, weights: Floats, like: "RoadGraph | None" = None
    ) -> None:
        """Passing `like`, a graph of the same topology, saves sorting the arcs again."""
        self.topology = topology
        self.weights = weights
        self.forward: Graph = self._graph(like.forward if like else None, [0, 1, 2])
        self.backward: Graph = self.forward
        if len(topology.arcs) < 2 * len(weights):
            self.backward = self._graph(like.backward if like else None, [1, 0, 2])

    def weighted(self, weights: Floats) -> "RoadGraph":
        return RoadGraph(self.topology, weights.copy(), self)

    def with_load(self, load_cost_rate: float) -> "RoadGraph":
        """Return a copy with `load_cost_rate` added to the cost of each unit of length."""
        other = self.weighted(self.weights)
        other.weights[:, COST] += np.rint(load_cost_rate * self.topology.length * SCALE)
        return other

    def out_of(self, place: int) -> Floats:
        """Return (vertices, 2): the scaled cost and time to each vertex."""
        return tree(self.forward, int(self.topology.origin[place]))

    def into(self, place: int) -> Floats:
        return tree(self.backward, place)

    def both_ways(self, vertex: int) -> Trees:
        into = self.into(vertex)
        return Trees(into, into if self.backward is self.forward else tree(self.forward, vertex))

    def _graph(self, like: Graph | None, columns: list[int]) -> Graph:
        if like:
            return new_graph(like.first_arc, like.arcs, like.is_passed, self.weights)
        arcs, is_passed = self.topology.arcs[:, columns], self.topology.is_passed
        arcs = arcs[np.argsort(arcs[:, 0], kind="stable")]
        first_arc = np.searchsorted(arcs[:, 0], np.arange(len(is_passed) + 1)).astype(np.uint32)
        return new_graph(first_arc, arcs.astype(np.uint32, "C"), is_passed, self.weights)
