"""A network as a graph whose arcs are legal turns, each with the road that follows it."""

from collections import defaultdict

import numpy as np

from byway.sim.audit.junctions import Junctions
from byway.sim.audit.turns import Heading, Turns
from byway.sim.roads.network import Network
from byway.sim.roads.restrictions import Size
from byway.support.arrays import Floats

NO_ROAD = -1


class AuditTurnGraph:
    """Its vertices are places: each node with no heading, each heading, and each node with any.

    The first are numbered as the nodes are. The last have no arcs out, and end a search.
    """

    def __init__(self, turns: Turns) -> None:
        self.turns, junctions = turns, turns.junctions
        nodes = len(junctions.network.node_ids)
        headings = [(way,) for way in junctions.ends] + sorted(turns.long_headings)
        self.place_of = {heading: nodes + number for number, heading in enumerate(headings)}
        self.first_arrival = nodes + len(headings)
        self.size = self.first_arrival + nodes
        self.headings_at: defaultdict[int, list[Heading]] = defaultdict(list)
        for heading in headings:
            self.headings_at[junctions.ends[heading[-1]][1]].append(heading)
        rows: list[tuple[int, int, int, float, float]] = []
        conditions: list[tuple[int, int]] = []
        for node in range(nodes):
            for heading in ((), *self.headings_at[node]):
                place = self.place_of.get(heading, node)
                rows.append((place, self.first_arrival + node, NO_ROAD, 0.0, 0.0))
                for way in junctions.ways_out[node]:
                    bar = turns.bar(heading, way)
                    if bar and not bar.ways_on:
                        continue
                    after, price = (
                        self.place_of[turns.after(heading, way)],
                        turns.price(heading, way),
                    )
                    for road in junctions.roads[way]:
                        if bar:
                            conditions += [(len(rows), other) for other in bar.ways_on]
                        rows.append((place, after, road, *price))
        table = np.array(rows, dtype=np.float64)
        self.arcs = np.column_stack([table[:, :2].astype(np.int64), np.arange(len(rows))])
        self.roads = table[:, 2].astype(np.int64)
        self.turn_costs, self.turn_times = table[:, 3].copy(), table[:, 4].copy()
        self._u_turns, self._ways_on = np.array(conditions, dtype=np.int64).reshape(-1, 2).T

    def of_arcs(self, figures: Floats) -> Floats:
        """Return the figure of each arc's road, or 0 where it has none."""
        return np.append(figures, 0.0)[self.roads]

    def weights(self, costs: Floats, per_time: float) -> Floats:
        """Return each arc's cost, given the roads'. A road that is not passable costs infinity."""
        weights = self.of_arcs(costs) + self.turn_costs + per_time * self.turn_times
        weights[self._u_turns[np.isfinite(costs[self._ways_on])]] = np.inf
        return weights


def turn_graph(network: Network, size: Size) -> AuditTurnGraph:
    """Return the graph for vehicles of one size, which the network keeps from day to day."""
    kept = network.kept
    if Junctions not in kept:
        kept[Junctions] = Junctions(network)
    if (AuditTurnGraph, size) not in kept:
        kept[AuditTurnGraph, size] = AuditTurnGraph(Turns(kept[Junctions], size))
    graph: AuditTurnGraph = kept[AuditTurnGraph, size]
    return graph
