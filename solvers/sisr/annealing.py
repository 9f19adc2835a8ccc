"""The cooling schedule, and the adaptive penalty for overloads."""

from collections.abc import Iterator
from typing import NamedTuple

from byway.solvers.budget import Budget

BATCH = 200  # iterations between looks at the clock, the temperature and the penalty
PARTITIONED_BATCH = 1500  # longer, since threads wait for each other after every one
# A small instance converges long before its budget is spent, and gains more from being reheated.
CYCLE_PER_SQUARED_TASK = 10
CYCLE_GROWTH = 1.5  # from the third on: what short cycles have missed, slower cooling may find
# Tight instances need overloads to get anywhere; others get stuck on plans that nearly fit.
FEASIBLE_SHARES = (0.4, 1.0, 0.15, 0.4, 0.15)  # for each cycle in turn
# An oscillating penalty diversifies as temperature does. A whole cycle gains by that, but a
# shortened one has no time to converge, so there the steps shrink as it cools.
FIRST_PENALTY_STEP, LAST_PENALTY_STEP = 0.2, 0.01


class Temperatures(NamedTuple):
    """The bounds of a cooling cycle, as shares of the mean cost of a task."""

    min_start: float
    max_start: float
    min_end: float
    iterations_per_task: float  # needed to justify a starting temperature of 1
    max_cooling: float  # as a factor: after a hot start, the best plan comes before the cold


class Batch(NamedTuple):
    """A run of iterations at one temperature."""

    iterations: int  # for each thread
    temperature: float
    feasible_share: float  # of iterations that should end with no route overloaded
    penalty_step: float = FIRST_PENALTY_STEP  # as a share of the penalty


def batches(
    budget: Budget, planned: int, size: int, temperatures: Temperatures, partitions: int
) -> Iterator[Batch]:
    """Yield cooling cycles until the budget's seconds, or else `planned` iterations, are spent.

    The last is shortened, to end cold. `partitions` is how many threads divide the instance's
    tasks, and the iterations, between them.
    """
    total = -(-planned // partitions)
    tasks = size / partitions
    cycle_length = max(CYCLE_PER_SQUARED_TASK * tasks**2, 10 * BATCH)
    most, began = BATCH if partitions == 1 else PARTITIONED_BATCH, budget.elapsed()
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
        cycle_progress = (done - cycle_start) / cycle_length
        progress = max(cycle_progress, (spent - spent_before_cycle) / (1 - spent_before_cycle))
        # A short search has no time to recover from a high temperature.
        needed = min(tasks * temperatures.iterations_per_task, CYCLE_PER_SQUARED_TASK * tasks**2)
        affordable = done / spent / needed if spent else 0.0
        initial = min(temperatures.max_start, max(temperatures.min_start, affordable))
        cooling = max(temperatures.min_end / initial, 1 / temperatures.max_cooling)
        damping = progress if progress > cycle_progress else 0.0
        step = FIRST_PENALTY_STEP * (LAST_PENALTY_STEP / FIRST_PENALTY_STEP) ** damping
        feasible_share = FEASIBLE_SHARES[cycle % len(FEASIBLE_SHARES)]
        yield Batch(iterations, initial * cooling**progress, feasible_share, step)
        done += iterations


class PenaltyManager:
    """The penalty for a unit of overload, adapted towards a target share of feasible plans."""

    def __init__(self, initial: float) -> None:
        self._adaptive = initial
        self._lowest, self._highest = initial * 1e-3, initial * 1e6

    def for_target(self, feasible_share: float) -> float:
        return self._highest if feasible_share == 1 else self._adaptive

    def update(self, batch: Batch, achieved: float) -> None:
        if batch.feasible_share < 1:
            factor = 1 + batch.penalty_step
            self._adaptive *= factor if achieved < batch.feasible_share else 1 / factor
            self._adaptive = min(max(self._adaptive, self._lowest), self._highest)
