"""Cheapest paths on the roads as they are at a given time, by SciPy."""

from collections.abc import Sequence
from functools import lru_cache
from math import inf

import numpy as np

from byway.sim.audit.pricing import price_drive, price_roads
from byway.sim.audit.road_history import RoadHistory
from byway.sim.fleet import Profile
from byway.sim.roads.network import Network
from byway.sim.roads.sparse import SparseGraph
from byway.support.arrays import Floats


class AuditPaths:
    """Cheapest paths for one vehicle profile. The last roads are cached, so ask in time order.

    A `load_cost_rate` is what the load adds to the cost of a unit of length.
    """

    def __init__(self, network: Network, history: RoadHistory, profile: Profile) -> None:
        self._network = network
        self._history = history
        self._profile = profile
        self._state = -1, 0.0  # the roads' version, and the load cost rate
        self._tree = lru_cache(64)(self._search)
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
        """Return the cost from each source to its target; inf with no path, or past `limit`."""
        if self._network.direct:
            return [self._single_road(*pair, time, load_cost_rate)[0] for pair in ends]
        self._update(time, load_cost_rate)
        rows = self._graph.out_of_each([source for source, _ in ends], limit)
        return [float(row[target]) for row, (_, target) in zip(rows, ends, strict=True)]

    def cost_and_time(
        self, source: int, target: int, time: float, rate: float = 0.0, *, inward: bool = False
    ) -> tuple[float, float]:
        """Return those of the quickest among the cheapest paths, at a load cost `rate`.

        The search from the source is cached; or, if `inward`, that from the target.
        """
        if self._network.direct:
            return self._single_road(source, target, time, rate)[:2]
        root, leaf = (target, source) if inward else (source, target)
        self._update(time, rate)
        costs, times = self._tree(root, inward, self._state)
        return float(costs[leaf]), float(times[leaf])

    def length_bound(self, source: int, target: int, time: float, load_cost_rate: float) -> float:
        """Return a length that no cheapest path exceeds: that of all the roads on any of them."""
        if self._network.direct or source == target:
            return self._single_road(source, target, time, load_cost_rate)[2]
        self._update(time, load_cost_rate)
        there, onward = self._graph.out_of(source), self._graph.into(target)
        start, end, road = self._network.arcs.T
        is_on = there[start] + self._weights[road] + onward[end] <= there[target] * (1 + 1e-9)
        return float(self._network.road_figures[2][road[is_on]].sum())

    def _search(self, root: int, inward: bool, _state: object) -> tuple[Floats, Floats]:
        costs = self._graph.into(root) if inward else self._graph.out_of(root)
        arcs = self._network.arcs[:, [1, 0, 2]] if inward else self._network.arcs
        start, end, road = arcs.T
        most = costs[end] * (1 + 1e-15) + 4e-10
        cheapest = arcs[(costs[start] + self._weights[road] <= most) & np.isfinite(most)]
        return costs, SparseGraph(len(costs), cheapest, self._times).out_of(root)

    def _single_road(
        self, source: int, target: int, time: float, load_cost_rate: float
    ) -> tuple[float, float, float]:
        """Return the cost, time and length of the best road straight from source to target."""
        if source == target:
            return 0.0, 0.0, 0.0
        best = inf, inf, inf
        for road in self._network.between(source, target):
            (cost, duration), length = self._price(road, time), self._network.roads[road].length
            best = min(best, (cost + load_cost_rate * length, duration, length))
        return best

    def _update(self, time: float, load_cost_rate: float) -> None:
        if self._state != (state := (self._history.version(time), load_cost_rate)):
            for road in self._history.affected_roads() if state[0] != self._state[0] else ():
                self._costs[road], self._times[road] = self._price(road, time)
            self._weights = self._costs + load_cost_rate * self._network.road_figures[2]
            self._graph.weigh(self._weights)
            self._state = state

    def _price(self, road: int, time: float) -> tuple[float, float]:
        if self._history.is_closed(road, time):
            return inf, inf
        cost, duration = price_drive(self._profile, self._network.roads[road])
        factor = self._history.factor(road, time)
        return cost * factor, duration * factor
