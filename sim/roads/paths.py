"""The questions that are asked of the roads, whatever kind of network they make."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Self

from byway.sim.fleet import Profile
from byway.sim.roads.network import Network
from byway.support.arrays import Floats

MOST_LADEN = 64


@dataclass
class RoadState:
    closed: set[int] = field(default_factory=set)
    factors: dict[int, float] = field(default_factory=dict)  # of traffic


@dataclass(frozen=True)
class TravelMatrix:
    """Cost and time of the cheapest path between each two of some nodes."""

    index: dict[int, int]  # a node's row and column
    cost: Floats
    time: Floats  # may share its memory with `cost`


class Paths(ABC):
    """The cheapest ways for one profile of vehicle. With no way, cost and time are infinite."""

    def __init__(self, network: Network, state: RoadState, profile: Profile) -> None:
        self.network = network
        self._state = state
        self._profile = profile
        self._load_cost_rate = 0.0
        self._with_load: dict[float, Self] = {}

    def with_load(self, load_cost_rate: float) -> Self:
        """The cheapest ways when a unit of length costs this much more, until a road changes."""
        if load_cost_rate and load_cost_rate not in self._with_load:
            if len(self._with_load) == MOST_LADEN:
                self._with_load.clear()
            self._with_load[load_cost_rate] = self._with_load_cost_rate(load_cost_rate)
        return self._with_load[load_cost_rate] if load_cost_rate else self

    def length(self, source: int, target: int) -> float:
        """Of the cheapest path; 0 if there is none."""
        return sum(self.network.roads[road].length for road, _ in self.path(source, target))

    def priced(self, road: int) -> tuple[float, float]:
        """The cost and time of entering a road now, without the haulage."""
        cost, time = self._profile.driving(self.network.roads[road])
        factor = self._state.factors.get(road, 1.0)
        return inf if road in self._state.closed else cost * factor, time * factor

    def costs_from(self, source: int, targets: Sequence[int]) -> list[float]:
        return [self.leg(source, target)[0] for target in targets]

    def changed(self, road: int) -> None:
        """Take note that a road's state is not what it was."""
        self._with_load.clear()

    @abstractmethod
    def _with_load_cost_rate(self, load_cost_rate: float) -> Self: ...

    @abstractmethod
    def choices(self, nodes: Sequence[int], max_load_cost_rate: float) -> Floats:
        """(nodes, nodes, choices, 3) the cost, time and length of paths that a load may prefer."""

    @abstractmethod
    def reached_from(self, node: int) -> Sequence[bool]:
        """For every node, whether it can be got to from `node`."""

    @abstractmethod
    def reaching(self, node: int) -> Sequence[bool]:
        """For every node, whether `node` can be got to from it."""

    @abstractmethod
    def leg(self, source: int, target: int) -> tuple[float, float]:
        """The cost, with the haulage, and the time."""

    @abstractmethod
    def path(self, source: int, target: int) -> list[tuple[int, int]]:
        """Each road, with the node that it leads to; empty if there is no path."""

    @abstractmethod
    def table(self, nodes: Sequence[int]) -> TravelMatrix:
        """For distinct `nodes`."""
