"""Fuzzy numbers, and the ways to defuzzify them."""

from math import sqrt
from statistics import NormalDist
from typing import Literal, NamedTuple

Shape = Literal["triangular", "gaussian", "between"]

SPREADS = 3  # at which a Gaussian is cut off


class FuzzyNumber(NamedTuple):
    """A triangular, Gaussian or interval fuzzy number that is never negative."""

    shape: Shape
    points: tuple[float, ...]  # (low, likely, high), (mean, spread) or (low, high)

    @property
    def mean(self) -> float:
        """The graded mean: Lu and Wang, equation 7."""
        if self.shape == "triangular":
            low, likely, high = self.points
            return (low + 4 * likely + high) / 6
        return self.points[0] if self.shape == "gaussian" else sum(self.points) / 2

    @property
    def bounds(self) -> tuple[float, float]:
        if self.shape != "gaussian":
            return self.points[0], self.points[-1]
        mean, spread = self.points
        return max(0.0, mean - SPREADS * spread), mean + SPREADS * spread

    def at_degree(self, degree: float) -> float:
        """Return the value that is this share of the way from its lower bound to its upper."""
        low, high = self.bounds
        return low + degree * (high - low)

    def quantile(self, share: float) -> float:
        """Return where cumulative membership reaches `share`: Figueroa-García et al., eq. 13."""
        low, high = self.bounds
        if self.shape == "between" or low == high or share in (0, 1):
            return self.at_degree(share)
        if self.shape == "gaussian":
            return min(high, max(low, NormalDist(*self.points).inv_cdf(share)))
        rising, falling, width = self.points[1] - low, high - self.points[1], high - low
        if share * width <= rising:
            return low + sqrt(share * width * rising)
        return high - sqrt((1 - share) * width * falling)

    def scaled(self, factor: float) -> "FuzzyNumber":
        return FuzzyNumber(self.shape, tuple(point * factor for point in self.points))

    def relative(self) -> "FuzzyNumber | None":
        """Return it as a factor on its own mean, or None if the mean is 0."""
        return self.scaled(1 / self.mean) if self.mean else None
