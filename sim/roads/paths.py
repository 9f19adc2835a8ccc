"""The interface for cheapest-path queries, on any kind of network."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple, Self

from byway.sim.fleet import Profile
from byway.sim.roads.network import Network
from byway.support.arrays import Floats, Indices, Ints

MOST_LOAD_RATES = 64


@dataclass
class RoadState:
    """What is closed, and the traffic factor of each road that has one."""

    closed: set[int] = field(default_factory=set)
    factors: dict[int, float] = field(default_factory=dict)  # of traffic
    closed_facilities: frozenset[str] = frozenset()


@dataclass(frozen=True)
class TravelMatrix:
    """Cost and time of the cheapest path between each two of some nodes."""

    index: dict[int, int]  # a node's row and column
    cost: Floats
    time: Floats  # may share its memory with `cost`


class PathTrees(NamedTuple):
    """The cheapest paths into some places. The fields are as in the solvers' `Speeds`."""

    origin: Ints
    next_arc: Indices
    arcs: Floats


class Paths(ABC):
    """Cheapest paths for one vehicle profile. With no path, cost and time are infinite.

    They lead between places: nodes or, where there are turn rules, those of `turn_graph.py`.
    """

    def __init__(self, network: Network, state: RoadState, profile: Profile) -> None:
        self.network = network
        self._state = state
        self._profile = profile
        self._load_cost_rate = 0.0
        self._with_load: dict[float, Self] = {}

    def with_load(self, load_cost_rate: float) -> Self:
        """Return the paths when a unit of length costs this much more, until a road changes."""
        if load_cost_rate and load_cost_rate not in self._with_load:
            if len(self._with_load) == MOST_LOAD_RATES:
                self._with_load.clear()
            self._with_load[load_cost_rate] = self._with_load_cost_rate(load_cost_rate)
        return self._with_load[load_cost_rate] if load_cost_rate else self

    def length(self, source: int, target: int) -> float:
        """Return the length of the cheapest path, or 0 if there is none."""
        return sum(self.network.roads[road].length for road, _ in self.path(source, target))

    def priced(self, road: int) -> tuple[float, float]:
        """Return the cost and time of entering a road now, without the cost of the load."""
        cost, time = self._profile.driving(self.network.roads[road])
        factor = self._state.factors.get(road, 1.0)
        return cost * factor if self.is_passable(road) else inf, time * factor

    def is_passable(self, road: int | None) -> bool:
        """Return whether a road is open, and the vehicle within its limits; True for no road."""
        if road is None or road in self._state.closed:
            return road is None
        size = self._profile.size
        return not any(size) or size.fits(self.network.roads[road].limits)

    def turn(self, place: int, road: int | None) -> tuple[float, float]:
        """Return the cost and time of turning into a road."""
        return 0.0, 0.0

    def is_at(self, place: int, target: int) -> bool:
        """Return whether the cheapest way from one place to another is along no road."""
        return place == target

    def costs_from(self, source: int, targets: Sequence[int]) -> list[float]:
        return [self.leg(source, target)[0] for target in targets]

    def changed(self, road: int) -> None:
        """Drop whatever was cached about a road whose state has changed."""
        self._with_load.clear()

    @abstractmethod
    def _with_load_cost_rate(self, load_cost_rate: float) -> Self: ...

    @abstractmethod
    def choices(self, nodes: Sequence[int], max_load_cost_rate: float) -> Floats:
        """Return (nodes, nodes, choices, 3): cost, time and length of each load's best path."""

    @abstractmethod
    def reached_from(self, node: int) -> Sequence[bool]:
        """Return, for every node, whether a path leads to it from `node`."""

    @abstractmethod
    def reaching(self, node: int) -> Sequence[bool]:
        """Return, for every node, whether a path leads from it to `node`."""

    @abstractmethod
    def leg(self, source: int, target: int) -> tuple[float, float]:
        """Return the cheapest path's cost, including that of the load, and its time."""

    @abstractmethod
    def path(self, source: int, target: int) -> list[tuple[int, int]]:
        """Return each road of the cheapest path with the place that it leads to; or none."""

    @abstractmethod
    def trees(self, nodes: Sequence[int]) -> PathTrees:
        """Return the paths between `nodes` road by road, for a network with speeds."""

    @abstractmethod
    def table(self, nodes: Sequence[int]) -> TravelMatrix:
        """Return the travel matrix between `nodes`, which must be distinct."""
