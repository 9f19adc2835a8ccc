"""Points with a direct road between every two. The roads are made only when asked for."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import isqrt
from typing import Any, TypeVar

import numpy as np

from byway.sim.roads.network import Network, Road
from byway.support.arrays import Floats, Ints

Item = TypeVar("Item")
Lengths = Callable[[Ints, Ints], Floats]  # from nodes to nodes, broadcast against each other


class PointNetwork(Network):
    """A complete graph with cost and time in proportion to length; two-way if symmetric."""

    def __init__(
        self,
        nodes: Sequence[str],
        lengths: Lengths,
        coordinates: Mapping[str, tuple[float, float]] | None = None,
        *,
        symmetric: bool = True,
        pace: float = 1.0,
        geographic: bool = False,
    ) -> None:
        """`pace` is the time that a unit of length takes."""
        super().__init__((), nodes, coordinates, geographic=geographic, direct=True)
        self._lengths = lengths
        self._unit = Road(id="", start="", end="", cost=1.0, time=pace, length=1.0)
        self._per_pair = 1 if symmetric else 2
        count = len(nodes) * (len(nodes) - 1) // 2 * self._per_pair
        self.roads = _LazySequence(count, self._road)
        self.road_ids = _LazySequence(count, self._id)
        self.road_ends = _LazySequence(count, self._ends)
        self.road_index = _RoadIndex(self)

    def revised(self, revise: Callable[[Road], Road]) -> "PointNetwork":
        points = dict(zip(self.node_ids, self.coordinates or (), strict=False))
        symmetric = self._per_pair == 1
        other = PointNetwork(
            self.node_ids, self._lengths, points, symmetric=symmetric, geographic=self.geographic
        )
        other._unit = revise(self._unit)
        return other

    def between(self, start: int, end: int) -> Sequence[int]:
        low, high = sorted((start, end))
        pair = (high * (high - 1) // 2 + low) * self._per_pair
        return [] if start == end else [pair + (start > end) % self._per_pair]

    def measures(self, starts: Ints, ends: Ints) -> tuple[Floats, Floats, Floats]:
        """Return the cost, time and length of the road from each start to each end."""
        length = np.where(starts == ends, 0.0, self._lengths(starts, ends))
        rates = self._unit.cost, self._unit.time
        cost, time = (length if rate == 1 else length * rate for rate in rates)
        return cost, time, length

    def _ends(self, road: int) -> tuple[int, int]:
        pair, backwards = divmod(road, self._per_pair)
        high = (1 + isqrt(1 + 8 * pair)) // 2
        low = pair - high * (high - 1) // 2
        return (high, low) if backwards else (low, high)

    def _id(self, road: int) -> str:
        return "-".join(self.node_ids[node] for node in self._ends(road))

    def _road(self, road: int) -> Road:
        start, end = self._ends(road)
        cost, time, length = map(float, self.measures(np.array(start), np.array(end)))
        return Road(
            id=self._id(road),
            start=self.node_ids[start],
            end=self.node_ids[end],
            cost=cost,
            time=time,
            length=length,
            oneway=self._per_pair == 2,
        )


class _LazySequence(Sequence[Item]):
    def __init__(self, count: int, make: Callable[[int], Item]) -> None:
        self._range = range(count)
        self._make = make

    def __len__(self) -> int:
        return len(self._range)

    def __getitem__(self, index: Any) -> Any:
        chosen = self._range[index]
        return [*map(self._make, chosen)] if isinstance(chosen, range) else self._make(chosen)


class _RoadIndex(Mapping[str, int]):
    def __init__(self, network: PointNetwork) -> None:
        self._network = network

    def __len__(self) -> int:
        return len(self._network.road_ids)

    def __iter__(self) -> Iterator[str]:
        return iter(self._network.road_ids)

    def __getitem__(self, name: str) -> int:
        # A node's own id may hold a hyphen.
        node = self._network.node_index
        for at in (at for at, letter in enumerate(name) if letter == "-"):
            if (start := name[:at]) in node and (end := name[at + 1 :]) in node and start != end:
                return self._network.between(node[start], node[end])[0]
        raise KeyError(name)
