"""Cheapest paths on the roads as they are at a given time, by SciPy."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple

import numpy as np

from byway.events.task import Task
from byway.sim.audit.clock_times import clock_time, worst_slowdown
from byway.sim.audit.pricing import price_drive, price_roads
from byway.sim.audit.road_history import RoadHistory
from byway.sim.audit.turn_graph import NO_ROAD, AuditTurnGraph
from byway.sim.audit.turns import FREE, Bar, Heading
from byway.sim.fleet import Profile
from byway.sim.roads.network import Network
from byway.sim.roads.restrictions import NO_LIMITS, TurnPrice
from byway.sim.roads.sparse import SparseGraph
from byway.support.arrays import Floats, Ints


class Approach(NamedTuple):
    """One way of serving a task."""

    reverse: bool
    before: int  # the place where the service begins
    after: int
    turn: TurnPrice = FREE  # onto the task's road


class _Tree(NamedTuple):
    costs: Floats
    times: Floats
    cheapest: Ints  # the arcs on cheapest paths, which point away from the root


class AuditPaths:
    """Cheapest paths for one vehicle profile. The last roads are cached, so ask in time order.

    Paths join places. A node is the place of a vehicle that is there with no heading, and is
    every place there on a day when headings do not matter.
    A `load_cost_rate` is what the load adds to the cost of a unit of length.
    """

    def __init__(
        self, network: Network, history: RoadHistory, profile: Profile, graph: AuditTurnGraph | None
    ) -> None:
        self._network = network
        self._history = history
        self._profile = profile
        self._turn_graph = graph
        self._state = -1, 0.0  # the roads' version, and the load cost rate
        self._tree = lru_cache(64)(self._search)
        self._only_arcs = lru_cache(64)(self._find_only_arcs)
        if not network.direct:
            self._costs, self._times = price_roads(profile, *network.road_figures)
            for index, road in enumerate(network.roads):
                if road.limits != NO_LIMITS and not profile.size.fits(road.limits):
                    self._costs[index] = self._times[index] = inf
            self._arcs = graph.arcs if graph else network.arcs
            lengths = network.road_figures[2]
            self._lengths = graph.of_arcs(lengths) if graph else lengths
            self._weights = self._durations = self._lengths  # until the first search
            places = graph.size if graph else len(network.node_ids)
            self._graph = SparseGraph(places, self._arcs, self._weights)

    def place(self, node: int, heading: Heading) -> int:
        return self._turn_graph.place_of[heading] if self._turn_graph and heading else node

    def arrival(self, node: int) -> int:
        """Return the place to make for when any heading at a node will do."""
        return self._turn_graph.first_arrival + node if self._turn_graph else node

    def is_passable(self, road: int, time: float) -> bool:
        fits = self._profile.size.fits(self._network.roads[road].limits)
        return fits and not self._history.is_closed(road, time)

    def holds(self, bar: Bar, time: float) -> bool:
        """Return whether a bar on a turn is in force, and not lifted for lack of a way on."""
        return not bar.ways_on or any(self.is_passable(road, time) for road in bar.ways_on)

    def approaches(self, task: Task, time: float) -> Iterator[Approach]:
        """Yield each legal way of serving a task, whether or not a vehicle could get there."""
        graph = self._turn_graph
        if task.road is not None and not self.is_passable(task.road, time):
            return
        for reverse in task.directions:
            first, last = task.ends(reverse)
            if not graph:
                yield Approach(reverse, first, last)
                continue
            turns = graph.turns
            way = None if task.road is None else turns.junctions.way_from(task.road, first)
            for heading in ((), *graph.headings_at[first]):
                place = self.place(first, heading)
                if way is None:
                    if turns.may_stop(heading, task):
                        yield Approach(reverse, place, place)
                elif not ((bar := turns.bar(heading, way)) and self.holds(bar, time)):
                    after = self.place(last, turns.after(heading, way))
                    yield Approach(reverse, place, after, turns.price(heading, way))

    def approaches_in_reach(self, task: Task, depot: int, time: float) -> list[Approach]:
        """Return those that a trip from a depot can get to and come back from."""
        found = [
            approach
            for approach in self.approaches(task, time)
            if self.leads(depot, approach.before, time)
            and self.leads(approach.after, self.arrival(depot), time, inward=True)
        ]
        # On a direct network, a task's reach goes by the direction in which its road is drawn.
        return [] if self._network.direct and all(a.reverse for a in found) else found

    def leads(self, source: int, target: int, time: float, *, inward: bool = False) -> bool:
        return self.cost_and_time(source, target, time, inward=inward)[0] < inf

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
        tree = self._tree(root, inward, self._state)
        return float(tree.costs[leaf]), float(tree.times[leaf])

    def clock_time_bound(
        self, source: int, target: int, time: float, start: float, *, inward: bool
    ) -> float:
        """Return the clock time of a leg begun at `start`; or, where paths tie, a bound on it."""
        speeds = self._network.speeds
        free_flow = self.cost_and_time(source, target, time, inward=inward)[1]
        if inf in (free_flow, start):
            return inf
        moves = self._only_path(source, target, time, inward)
        if moves is None:
            return free_flow * worst_slowdown(speeds)
        now = start
        for road, duration in moves:
            now += clock_time(speeds, road, now, duration)
        return now - start

    def length_bound(self, source: int, target: int, time: float, load_cost_rate: float) -> float:
        """Return a length that no cheapest path exceeds: that of all the roads on any of them."""
        if self._network.direct or source == target:
            return self._single_road(source, target, time, load_cost_rate)[2]
        self._update(time, load_cost_rate)
        there, onward = self._graph.out_of(source), self._graph.into(target)
        start, end, arc = self._arcs.T
        is_on = there[start] + self._weights[arc] + onward[end] <= there[target] * (1 + 1e-9)
        return float(self._lengths[arc[is_on]].sum())

    def _search(self, root: int, inward: bool, _state: object) -> _Tree:
        costs = self._graph.into(root) if inward else self._graph.out_of(root)
        arcs = self._arcs[:, [1, 0, 2]] if inward else self._arcs
        cheapest = _tight(arcs, costs, self._weights)
        times = SparseGraph(len(costs), cheapest, self._durations).out_of(root)
        return _Tree(costs, times, cheapest if self._network.speeds else cheapest[:0].copy())

    def _only_path(
        self, source: int, target: int, time: float, inward: bool
    ) -> list[tuple[int, float]] | None:
        """Return each road and free-flow time of the best path, or None if several are as good."""
        if self._network.direct:
            cost, duration, _ = self._single_road(source, target, time, 0.0)
            roads = self._network.between(source, target) if source != target else ()
            best = [(r, duration) for r in roads if self._price(r, time) == (cost, duration)]
            return best if len(best) <= 1 else None
        root, place = (target, source) if inward else (source, target)
        towards_root, moves = self._only_arcs(root, inward, self._state), []
        while place != root:
            place, arc = towards_root[place].tolist()
            if place < 0:
                return None
            road = int(self._turn_graph.roads[arc]) if self._turn_graph else arc
            if road != NO_ROAD:
                moves.append((road, float(self._durations[arc])))
        return moves if inward else moves[::-1]

    def _find_only_arcs(self, root: int, inward: bool, state: object) -> Ints:
        """Return for each place the next one towards the root, and the arc; -1 where paths tie."""
        tree = self._tree(root, inward, state)
        best = _tight(tree.cheapest, tree.times, self._durations)
        best = best[np.bincount(best[:, 1])[best[:, 1]] == 1]
        towards_root = np.full((len(tree.costs), 2), -1, dtype=np.int64)
        towards_root[best[:, 1]] = best[:, [0, 2]]
        return towards_root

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
            self._durations = self._times
            if graph := self._turn_graph:
                self._weights = graph.weights(self._weights, self._profile.per_time)
                self._durations = graph.of_arcs(self._times) + graph.turn_times
            self._graph.weigh(self._weights)
            self._state = state

    def _price(self, index: int, time: float) -> tuple[float, float]:
        road = self._network.roads[index]
        if self._history.is_closed(index, time) or not self._profile.size.fits(road.limits):
            return inf, inf
        cost, duration = price_drive(self._profile, road)
        factor = self._history.factor(index, time)
        return cost * factor, duration * factor


def _tight(arcs: Ints, distances: Floats, weights: Floats) -> Ints:
    """Return the arcs that lie on shortest paths from the root of these distances."""
    start, end, arc = arcs.T
    most = distances[end] * (1 + 1e-15) + 4e-10
    tight: Ints = arcs[(distances[start] + weights[arc] <= most) & np.isfinite(most)]
    return tight
