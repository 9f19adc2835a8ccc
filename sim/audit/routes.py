"""Cheapest paths and reach under the conditions of the time, by SciPy."""

from math import inf

from byway.sim.audit.conditions import Conditions
from byway.sim.fleet import Profile
from byway.sim.roads.network import Network
from byway.sim.roads.sparse import SparseGraph


class Routes:
    """For one profile of vehicle. The last graph is kept, so ask in time order."""

    def __init__(self, network: Network, conditions: Conditions, profile: Profile) -> None:
        self._network = network
        self._conditions = conditions
        self._profile = profile
        self._arcs = [] if network.direct else network.arcs()
        self._usual = [] if network.direct else [profile.driving(road) for road in network.roads]
        self._last: tuple[int, SparseGraph] | None = None

    def cost(self, source: int, target: int, time: float, limit: float = inf) -> float:
        """Infinite if there is no path, and perhaps if it costs more than `limit`."""
        if self._network.direct:
            return self._single_road(source, target, time)[0]
        return float(self._graph(time).out_of(source, limit)[target])

    def cost_and_time(self, source: int, target: int, time: float) -> tuple[float, float]:
        """Of the quickest among the cheapest paths."""
        if self._network.direct:
            return self._single_road(source, target, time)
        figures, reach = self._figures(time), self._graph(time).out_of(source)
        on_a_cheapest = [
            (start, end, road)
            for start, end, road in self._arcs
            if reach[start] + figures[road][0] <= reach[end] * (1 + 1e-15) + 4e-10 < inf
        ]
        times = [time for _, time in figures]
        quickest = SparseGraph(len(reach), on_a_cheapest, times).out_of(source)
        return float(reach[target]), float(quickest[target])

    def _single_road(self, source: int, target: int, time: float) -> tuple[float, float]:
        roads = (self._priced(road, time) for road in self._network.between(source, target))
        return (0.0, 0.0) if source == target else min(roads, default=(inf, inf))

    def _graph(self, time: float) -> SparseGraph:
        era = self._conditions.era(time)
        if self._last is None or self._last[0] != era:
            costs = [cost for cost, _ in self._figures(time)]
            self._last = era, SparseGraph(len(self._network.node_ids), self._arcs, costs)
        return self._last[1]

    def _figures(self, time: float) -> list[tuple[float, float]]:
        figures = list(self._usual)
        for road in self._conditions.affected_roads():
            figures[road] = self._priced(road, time)
        return figures

    def _priced(self, road: int, time: float) -> tuple[float, float]:
        cost, duration = self._profile.driving(self._network.roads[road])
        factor = self._conditions.factor(road, time)
        return inf if self._conditions.is_closed(road, time) else cost * factor, duration * factor
