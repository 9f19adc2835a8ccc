"""Cheapest paths and reach under the conditions of the time, by SciPy."""

from collections.abc import Sequence
from math import inf

import numpy as np

from byway.sim.audit.conditions import Conditions
from byway.sim.fleet import Profile
from byway.sim.roads.network import Network
from byway.sim.roads.sparse import SparseGraph


class Routes:
    """For one profile of vehicle. The last era's roads are kept, so ask in time order."""

    def __init__(self, network: Network, conditions: Conditions, profile: Profile) -> None:
        self._network = network
        self._conditions = conditions
        self._profile = profile
        self._era = -1
        if not network.direct:
            self._costs, self._times = (f.copy() for f in profile.priced(*network.road_figures))
            self._graph = SparseGraph(len(network.node_ids), network.arcs, self._costs)

    def costs(
        self, ends: Sequence[tuple[int, int]], time: float, limit: float = inf
    ) -> list[float]:
        """From each source to its target: infinite with no path, and perhaps past `limit`."""
        if self._network.direct:
            return [self._single_road(source, target, time)[0] for source, target in ends]
        self._move_to(time)
        reach = self._graph.out_of_each([source for source, _ in ends], limit)
        return [float(row[target]) for row, (_, target) in zip(reach, ends, strict=True)]

    def cost_and_time(self, source: int, target: int, time: float) -> tuple[float, float]:
        """Of the quickest among the cheapest paths."""
        if self._network.direct:
            return self._single_road(source, target, time)
        self._move_to(time)
        reach, arcs = self._graph.out_of(source), self._network.arcs
        start, end, road = arcs.T
        most = reach[end] * (1 + 1e-15) + 4e-10
        on_a_cheapest = arcs[(reach[start] + self._costs[road] <= most) & np.isfinite(most)]
        quickest = SparseGraph(len(reach), on_a_cheapest, self._times).out_of(source)
        return float(reach[target]), float(quickest[target])

    def _single_road(self, source: int, target: int, time: float) -> tuple[float, float]:
        roads = (self._priced(road, time) for road in self._network.between(source, target))
        return (0.0, 0.0) if source == target else min(roads, default=(inf, inf))

    def _move_to(self, time: float) -> None:
        if self._era != (era := self._conditions.era(time)):
            for road in self._conditions.affected_roads():
                self._costs[road], self._times[road] = self._priced(road, time)
            self._graph.weigh(self._costs)
            self._era = era

    def _priced(self, road: int, time: float) -> tuple[float, float]:
        cost, duration = self._profile.driving(self._network.roads[road])
        factor = self._conditions.factor(road, time)
        return inf if self._conditions.is_closed(road, time) else cost * factor, duration * factor
