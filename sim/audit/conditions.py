"""What each road is like at each time, worked out from the day's events alone."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from math import inf

from byway.events.types import Event, RoadClosed, RoadEvent, RoadOpened, Traffic
from byway.sim.roads.network import Network
from byway.sim.roads.sparse import SparseGraph


class Conditions:
    def __init__(self, network: Network, events: Iterable[Event]) -> None:
        self._network = network
        self._arcs = network.arcs()
        self._by_road: defaultdict[int, list[RoadEvent]] = defaultdict(list)
        changes = set()
        for event in events:
            if isinstance(event, RoadEvent):
                self._by_road[event.road].append(event)
                changes.add(event.at)
            if isinstance(event, RoadClosed | Traffic) and event.until is not None:
                changes.add(event.until)
        self._changes = sorted(changes)
        self._graph: tuple[int, SparseGraph] | None = None

    def is_closed(self, road: int, time: float) -> bool:
        for event in self._latest_first(road, time):
            if isinstance(event, RoadOpened):
                return False
            if isinstance(event, RoadClosed) and _lasts(event, time):
                return True
        return False

    def factor(self, road: int, time: float) -> float:
        for event in self._latest_first(road, time):
            if isinstance(event, Traffic):
                return event.factor if _lasts(event, time) else 1.0
        return 1.0

    def lapses(self) -> set[tuple[str, int, float]]:
        """Each closure or jam that ends at its `until`, as a record's type, road and time."""
        ended = set()
        for road, events in self._by_road.items():
            for position, event in enumerate(events):
                if not isinstance(event, RoadClosed | Traffic) or event.until is None:
                    continue
                meanwhile = {type(e) for e in events[position + 1 :] if e.at <= event.until}
                if isinstance(event, Traffic):
                    if Traffic not in meanwhile:
                        ended.add((Traffic.type, road, event.until))
                elif RoadOpened not in meanwhile and not self.is_closed(road, event.until):
                    ended.add((RoadOpened.type, road, event.until))
        return ended

    def graph(self, time: float) -> SparseGraph:
        """The open roads at their costs. The last one is kept, so ask in time order."""
        era = bisect_right(self._changes, time)
        if self._graph is None or self._graph[0] != era:
            nodes = len(self._network.node_ids)
            self._graph = era, SparseGraph(nodes, self._arcs, self._costs(time))
        return self._graph[1]

    def cheapest_path(self, source: int, target: int, time: float) -> tuple[float, float]:
        """The cost of the cheapest path, and the time of the quickest that costs so little."""
        costs, reach = self._costs(time), self.graph(time).out_of(source)
        on_a_cheapest = [
            (start, end, road)
            for start, end, road in self._arcs
            if reach[start] + costs[road] == reach[end] < inf
        ]
        times = [road.time * self.factor(n, time) for n, road in enumerate(self._network.roads)]
        quickest = SparseGraph(len(reach), on_a_cheapest, times).out_of(source)
        return float(reach[target]), float(quickest[target])

    def _costs(self, time: float) -> list[float]:
        costs = [road.cost for road in self._network.roads]
        for road in self._by_road:
            costs[road] = (
                inf if self.is_closed(road, time) else costs[road] * self.factor(road, time)
            )
        return costs

    def _latest_first(self, road: int, time: float) -> list[RoadEvent]:
        return [event for event in reversed(self._by_road.get(road, ())) if event.at <= time]


def _lasts(event: RoadClosed | Traffic, time: float) -> bool:
    return event.until is None or time < event.until
