"""Random travel times, which nobody knows until the road has been driven."""

from dataclasses import dataclass
from math import exp, log1p, sqrt
from statistics import NormalDist
from typing import NamedTuple

from byway.events.streams import Stream


class TrafficScenario(NamedTuple):
    """A factor on all of a day's travel times, and its probability."""

    probability: float
    factor: float


@dataclass(frozen=True)
class TravelTimes:
    """A random factor on each road's time, but not on its cost.

    The factor is lognormal with mean 1; or that of one of the `scenarios`, the same for all roads.
    """

    name: str
    key: str  # of its random stream
    roads: frozenset[str] | None  # with none, every road
    spread: float = 0.0  # the factor's standard deviation
    scenarios: tuple[TrafficScenario, ...] = ()
    period: float | None = None  # how often the factors are drawn afresh; by default, never

    def factor(self, seed: int, road: str, entered: float) -> float:
        """Return the factor by road and entry time alone, so all policies meet the same delays."""
        if self.roads is not None and road not in self.roads:
            return 1.0
        stream = Stream("\0".join((str(seed), self.key, "" if self.scenarios else road)))
        draw = stream.uniform(entered // self.period if self.period else 0)
        for scenario in self.scenarios:
            draw -= scenario.probability
            if draw < 0 or scenario is self.scenarios[-1]:
                return scenario.factor
        sigma = sqrt(log1p(self.spread**2))
        return exp(sigma * NormalDist().inv_cdf(draw) - sigma**2 / 2)
