"""A solver's stopping rule, and the record of its progress."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from math import inf
from time import perf_counter


@dataclass(frozen=True)
class Budget:
    """A limit on a search, in iterations or in seconds.

    `seconds` replaces every other stopping rule, and is not repeatable. The clock starts when the
    budget is made, and each solve gets a fresh copy.
    """

    iterations: int | None = None
    seconds: float | None = None
    effort: float = 1.0  # for the default solver: scales its own number of iterations
    progress: list[tuple[float, float]] = field(default_factory=list, init=False, compare=False)
    _started: float = field(default_factory=perf_counter, init=False, compare=False, repr=False)

    def elapsed(self) -> float:
        return perf_counter() - self._started

    def out_of_time(self) -> bool:
        return self.seconds is not None and self.elapsed() >= self.seconds

    def iterations_or(self, default: int) -> int:
        return default if self.iterations is None else self.iterations

    def steps(self, default: int) -> Iterator[int]:
        """Yield 0, 1, 2, ... until the budget is spent, or `default` times if it has no limit."""
        for step in count() if self.seconds is not None else range(self.iterations_or(default)):
            if self.out_of_time():
                return
            yield step

    def share_spent(self, step: int, default: int) -> float:
        """Return the share of the budget, from 0 to 1, that is spent at one of `steps`."""
        spent = self.elapsed() if self.seconds else step
        return min(1.0, spent / (self.seconds or self.iterations_or(default)))

    def record(self, cost: float, at: float | None = None) -> None:
        """Record a feasible plan's cost, if it is the best yet, with the seconds so far."""
        cost = float(cost)
        last_at, last_cost = self.progress[-1] if self.progress else (0.0, inf)
        if 0 <= cost < last_cost * (1 - 1e-12):
            now = self.elapsed()
            self.progress.append((now if at is None else max(last_at, min(now, at)), cost))
