"""Cheapest paths and reach under the conditions of the time, by SciPy."""

from collections.abc import Sequence
from math import inf

import numpy as np

from byway.sim.audit.pricing import price_drive, price_roads
from byway.sim.audit.road_history import RoadHistory
from byway.sim.fleet import Profile
from byway.sim.roads.network import Network
from byway.sim.roads.sparse import SparseGraph


class AuditPaths:
    """For one profile of vehicle. The last era's roads are kept, so ask in time order."""

    def __init__(self, network: Network, conditions: RoadHistory, profile: Profile) -> None:
        self._network = network
        self._conditions = conditions
        self._profile = profile
        self._state = -1, 0.0  # the era, and the haulage
        if not network.direct:
            self._costs, self._times = price_roads(profile, *network.road_figures)
            self._weights = self._costs
            self._graph = SparseGraph(len(network.node_ids), network.arcs, self._costs)

    def costs(
        self,
        ends: Sequence[tuple[int, int]],
        time: float,
        limit: float = inf,
        load_cost_rate: float = 0.0,
    ) -> list[float]:
        """From each source to its target: infinite with no path, and perhaps past `limit`."""
        if self._network.direct:
            return [self._single_road(*pair, time, load_cost_rate)[0] for pair in ends]
        self._move_to(time, load_cost_rate)
        reach = self._graph.out_of_each([source for source, _ in ends], limit)
        return [float(row[target]) for row, (_, target) in zip(reach, ends, strict=True)]

    def cost_and_time(self, source: int, target: int, time: float) -> tuple[float, float]:
        """Of the quickest among the cheapest paths."""
        if self._network.direct:
            return self._single_road(source, target, time, 0.0)[:2]
        self._move_to(time, 0.0)
        reach, arcs = self._graph.out_of(source), self._network.arcs
        start, end, road = arcs.T
        most = reach[end] * (1 + 1e-15) + 4e-10
        on_a_cheapest = arcs[(reach[start] + self._costs[road] <= most) & np.isfinite(most)]
        quickest = SparseGraph(len(reach), on_a_cheapest, self._times).out_of(source)
        return float(reach[target]), float(quickest[target])

    def most_length(self, source: int, target: int, time: float, load_cost_rate: float) -> float:
        """Of all the roads on cheapest paths, so that no one such path is longer."""
        if self._network.direct:
            return self._single_road(source, target, time, load_cost_rate)[2]
        self._move_to(time, load_cost_rate)
        there, onward = self._graph.out_of(source), self._graph.into(target)
        start, end, road = self._network.arcs.T
        is_on = there[start] + self._weights[road] + onward[end] <= there[target] * (1 + 1e-9)
        return float(self._network.road_figures[2][road[is_on]].sum())

    def _single_road(
        self, source: int, target: int, time: float, load_cost_rate: float
    ) -> tuple[float, float, float]:
        """Its cost, time and length."""
        roads = [
            (cost + load_cost_rate * length, duration, length)
            for road in self._network.between(source, target)
            for (cost, duration), length in [
                (self._priced(road, time), self._network.roads[road].length)
            ]
        ]
        return (0.0, 0.0, 0.0) if source == target else min(roads, default=(inf, inf, inf))

    def _move_to(self, time: float, load_cost_rate: float) -> None:
        if self._state != (state := (self._conditions.era(time), load_cost_rate)):
            for road in self._conditions.affected_roads():
                self._costs[road], self._times[road] = self._priced(road, time)
            self._weights = self._costs + load_cost_rate * self._network.road_figures[2]
            self._graph.weigh(self._weights)
            self._state = state

    def _priced(self, road: int, time: float) -> tuple[float, float]:
        cost, duration = price_drive(self._profile, self._network.roads[road])
        factor = self._conditions.factor(road, time)
        return inf if self._conditions.is_closed(road, time) else cost * factor, duration * factor
