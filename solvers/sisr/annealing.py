"""How the temperature and the price of overloads change as a search goes on."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from byway.solvers.budget import Budget

BATCH = 200  # iterations between looks at the clock, the temperature and the penalty
SHARED_BATCH = 1500  # longer, since threads wait for each other after every one
# A small instance settles long before its budget is spent, and gains more from being reheated.
CYCLE_PER_SQUARED_TASK = 10
CYCLE_GROWTH = 1.5  # from the third on: what short cycles have missed, slower cooling may find
# Tight instances need overloads to get anywhere; others get stuck on plans that nearly fit.
LEGAL_SHARES = (0.4, 1.0, 0.15, 0.4, 0.15)  # for each cycle in turn
# A price of overloads that swings works like heat. A whole cycle gains by that, but a hurried one
# has no time to settle, so there the steps shrink as it cools.
HOT_PENALTY_STEP, COLD_PENALTY_STEP = 0.2, 0.01
LONGEST_STRING, MEAN_REMOVED = 10.0, 10.0  # tasks, in one string and in one whole ruin


class Temperatures(NamedTuple):
    """Temperatures, as shares of the mean cost of a task."""

    coolest_start: float
    hottest_start: float
    coldest_end: float
    iterations_per_task: float  # that it takes to afford a start of 1
    most_cooling: float = 15  # as a factor: after a hot start, the best plan comes before the cold

    def for_local_share(self, share: float) -> "Temperatures":
        """Heat has to move whole routes at first, but in the end only to sort out their details."""
        return self._replace(
            coldest_end=self.coldest_end * share, most_cooling=self.most_cooling / share
        )


ROUTE_HEATS = Temperatures(0.25, 0.7, 0.018, 2500)
WARM_HEATS = Temperatures(0.05, 0.7, 0.018, 2500)
DAY_HEATS = Temperatures(0.1, 1.5, 0.03, 300, 40)


@dataclass(frozen=True)
class Batch:
    iterations: int  # for each thread
    heat: float
    legal_share: float  # of iterations that should end with no route overloaded
    penalty_step: float = HOT_PENALTY_STEP  # as a share of the price of overloads


def batches(
    budget: Budget, usual_iterations: int, size: int, heats: Temperatures, sharers: int
) -> Iterator[Batch]:
    """Cooling cycles until the budget is spent. The last is hurried, so that it ends cold.

    `sharers` is how many threads divide the instance's tasks, and the iterations, between them.
    """
    total = -(-budget.iterations_or(round(usual_iterations * budget.effort)) // sharers)
    tasks = size / sharers
    cycle_length = max(CYCLE_PER_SQUARED_TASK * tasks**2, 10 * BATCH)
    most, began = BATCH if sharers == 1 else SHARED_BATCH, budget.elapsed()
    done, cycle, cycle_start, spent_before_cycle = 0, 0, 0, 0.0
    while True:
        if budget.seconds is None:
            spent, iterations = done / total if total else 1.0, min(most, total - done)
        else:
            spent = (budget.elapsed() - began) / max(budget.seconds - began, 1e-9)
            iterations = min(most, 10 + int(done * min(1.0, (1 - spent) / max(spent, 1e-9) / 2)))
        if spent >= 1:
            return
        if done >= cycle_start + cycle_length:
            cycle, cycle_start, spent_before_cycle = cycle + 1, done, spent
            cycle_length *= CYCLE_GROWTH if cycle > 1 else 1
        unhurried = (done - cycle_start) / cycle_length
        cooled = max(unhurried, (spent - spent_before_cycle) / (1 - spent_before_cycle))
        # A short search has no time to rebuild what great heat would melt.
        needed = min(tasks * heats.iterations_per_task, CYCLE_PER_SQUARED_TASK * tasks**2)
        affordable = done / spent / needed if spent else 0.0
        hot = min(heats.hottest_start, max(heats.coolest_start, affordable))
        heat = hot * max(heats.coldest_end / hot, 1 / heats.most_cooling) ** cooled
        calmed = cooled if cooled > unhurried else 0.0
        step = HOT_PENALTY_STEP * (COLD_PENALTY_STEP / HOT_PENALTY_STEP) ** calmed
        yield Batch(iterations, heat, LEGAL_SHARES[cycle % len(LEGAL_SHARES)], step)
        done += iterations


class Penalty:
    """The price of a unit of overload, steered towards a share of legal plans."""

    def __init__(self, initial: float) -> None:
        self._adaptive = initial
        self._lowest, self._highest = initial * 1e-3, initial * 1e6

    def aiming_at(self, legal_share: float) -> float:
        return self._highest if legal_share == 1 else self._adaptive

    def learn(self, batch: Batch, achieved: float) -> None:
        if batch.legal_share < 1:
            factor = 1 + batch.penalty_step
            self._adaptive *= factor if achieved < batch.legal_share else 1 / factor
            self._adaptive = min(max(self._adaptive, self._lowest), self._highest)
