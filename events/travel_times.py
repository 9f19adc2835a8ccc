"""Random travel times, which nobody knows until the road has been driven."""

from dataclasses import dataclass
from math import exp, log1p, sqrt
from statistics import NormalDist

from byway.events.streams import Stream


@dataclass(frozen=True, kw_only=True)
class TravelTimes:
    """Multiplies each road's time, but not its cost, by a lognormal factor with mean 1."""

    name: str
    key: str  # of its random stream
    roads: frozenset[str] | None  # with none, every road
    spread: float  # the factor's standard deviation
    period: float | None = None  # how often the factors are drawn afresh; by default, never

    def factor(self, seed: int, road: str, entered: float) -> float:
        """Depends on the road and the time alone, so every policy meets the same delays."""
        if self.roads is not None and road not in self.roads:
            return 1.0
        stream = Stream(f"{seed}\0{self.key}\0{road}")
        chance = stream.uniform(entered // self.period if self.period else 0)
        sigma = sqrt(log1p(self.spread**2))
        return exp(sigma * NormalDist().inv_cdf(chance) - sigma**2 / 2)
