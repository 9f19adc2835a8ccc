"""Paths of a single road, for networks where vehicles never pass through other nodes."""

from collections.abc import Sequence
from copy import copy
from math import inf
from typing import Self

import numpy as np

from byway.sim.fleet import Profile
from byway.sim.roads.network import Network
from byway.sim.roads.paths import Paths, PathTrees, RoadState, TravelMatrix
from byway.sim.roads.points import PointNetwork
from byway.solvers.details import CURVE, FREE_FLOW, HEAD
from byway.support.arrays import Floats


class DirectPaths(Paths):
    """One-road paths. A node is reachable if a chain of open roads leads there, stop by stop."""

    def __init__(self, network: Network, state: RoadState, profile: Profile) -> None:
        super().__init__(network, state, profile)
        self._reach: dict[tuple[int, bool], list[bool]] = {}

    def changed(self, road: int) -> None:
        super().changed(road)
        self._reach.clear()

    def reached_from(self, node: int) -> list[bool]:
        return self._flood_fill(node, outwards=True)

    def reaching(self, node: int) -> list[bool]:
        return self._flood_fill(node, outwards=False)

    def leg(self, source: int, target: int) -> tuple[float, float]:
        if source == target:
            return 0.0, 0.0
        road = self._best_road(source, target)
        return (inf, inf) if road is None else self._priced_with_load(road)

    def path(self, source: int, target: int) -> list[tuple[int, int]]:
        road = None if source == target else self._best_road(source, target)
        return [] if road is None else [(road, target)]

    def table(self, nodes: Sequence[int]) -> TravelMatrix:
        network, index = self.network, {node: row for row, node in enumerate(nodes)}
        if isinstance(network, PointNetwork):
            places = np.array(nodes, dtype=np.int64)
            cost, time = self._profile.priced(*network.measures(places[:, None], places))
            disturbed = [network.road_ends[r] for r in (*self._state.closed, *self._state.factors)]
        else:
            cost, time = self._undisturbed_table(nodes)
            disturbed = [network.road_ends[r] for r in (*self._state.closed, *self._state.factors)]
        for one, other in disturbed:
            if one in index and other in index:
                for start, end in ((one, other), (other, one)):
                    cell = index[start], index[end]
                    cost[cell], time[cell] = self.leg(start, end)
        return TravelMatrix(index, cost, time)

    def trees(self, nodes: Sequence[int]) -> PathTrees:
        count, table = len(nodes), self.table(nodes)
        next_arc = np.arange(1, count**2 + 1, dtype=np.uint32).reshape(count, count)
        np.fill_diagonal(next_arc, 0)
        arcs = np.zeros((count**2 + 1, 4))
        arcs[1:, HEAD], arcs[1:, FREE_FLOW] = np.arange(count).repeat(count), table.time.T.ravel()
        for road, curve in self.network.speeds.curve_of.items() if self.network.speeds else ():
            ends = self.network.road_ends[road]
            for start, end in (ends, ends[::-1]) if table.index.keys() >= set(ends) else ():
                if start != end and self._best_road(start, end) == road:
                    arcs[next_arc[table.index[end], table.index[start]], CURVE] = curve
        return PathTrees(np.arange(count), next_arc, arcs)

    def choices(self, nodes: Sequence[int], max_load_cost_rate: float) -> Floats:
        network, places = self.network, np.array(nodes, dtype=np.int64)
        if isinstance(network, PointNetwork):
            table, length = self.table(nodes), network.measures(places[:, None], places)[2]
            return np.stack([table.cost, table.time, length], axis=-1)[:, :, None]
        joining = {
            (row, column): network.between(start, end)
            for row, start in enumerate(nodes)
            for column, end in enumerate(nodes)
            if start != end
        }
        most = max([1, *map(len, joining.values())])
        choices = np.full((len(nodes), len(nodes), most, 3), (inf, inf, 0.0))
        choices[range(len(nodes)), range(len(nodes))] = 0.0
        for (row, column), roads in joining.items():
            usable = [road for road in roads if self.is_passable(road)]
            if network.speeds and usable:  # the load then has no say
                usable = [min(usable, key=self.priced)]
            for choice, road in enumerate(usable):
                choices[row, column, choice] = *self.priced(road), network.roads[road].length
        return choices

    def _undisturbed_table(self, nodes: Sequence[int]) -> tuple[Floats, Floats]:
        """Return the cost and time of the best listed road between each two nodes."""
        network, profile = self.network, self._profile
        row = np.full(len(network.node_ids), -1)
        row[list(nodes)] = np.arange(len(nodes))
        start, end, road = network.arcs[(row[network.arcs[:, :2]] >= 0).all(axis=1)].T
        costs, times = profile.priced(*(figures[road] for figures in network.road_figures))
        if any(profile.size):
            fits = [profile.size.fits(network.roads[each].limits) for each in road]
            costs, times = np.where(fits, costs, inf), np.where(fits, times, inf)
        order = np.lexsort((times, costs))
        cells, first = np.unique((row[start] * len(nodes) + row[end])[order], return_index=True)
        cost, time = np.full((2, len(nodes), len(nodes)), inf)
        for matrix, figures in ((cost, costs), (time, times)):
            matrix.flat[cells] = figures[order[first]]
            np.fill_diagonal(matrix, 0.0)
        return cost, time

    def _with_load_cost_rate(self, load_cost_rate: float) -> Self:
        other = copy(self)
        other._load_cost_rate = load_cost_rate
        return other

    def _priced_with_load(self, road: int) -> tuple[float, float]:
        cost, time = self.priced(road)
        if self._load_cost_rate:
            cost += self._load_cost_rate * self.network.roads[road].length
        return cost, time

    def _best_road(self, source: int, target: int) -> int | None:
        roads = [r for r in self.network.between(source, target) if self.is_passable(r)]
        price = self.priced if self.network.speeds else self._priced_with_load
        return min(roads, key=price) if len(roads) > 1 else next(iter(roads), None)

    def _flood_fill(self, origin: int, *, outwards: bool) -> list[bool]:
        if (origin, outwards) not in self._reach:
            unseen = set(range(len(self.network.node_ids))) - {origin}
            frontier = [origin]
            while frontier and unseen:
                node = frontier.pop()
                pairs = ((other, (node, other) if outwards else (other, node)) for other in unseen)
                found = [other for other, pair in pairs if self._best_road(*pair) is not None]
                unseen.difference_update(found)
                frontier += found
            nodes = range(len(self.network.node_ids))
            self._reach[origin, outwards] = [node not in unseen for node in nodes]
        return self._reach[origin, outwards]
