"""How the temperature and the price of overloads change as a search goes on."""

from collections.abc import Iterator
from dataclasses import dataclass

from byway.solvers.budget import Budget

BATCH = 200  # iterations between looks at the clock, the temperature and the penalty

# Temperatures are shares of the mean cost of a task.
HOTTEST, COOLEST_START, COLDEST = 1.0, 0.1, 0.03
ITERATIONS_PER_TASK_FOR_HOTTEST = 450
# A small instance settles long before its budget is spent, and gains more from being reheated.
CYCLE_PER_SQUARED_TASK = 10
# Tight instances need overloads to get anywhere; others get stuck on plans that nearly fit.
LEGAL_SHARES = (0.6, 1.0)
PENALTY_STEP = 1.2


@dataclass(frozen=True)
class Batch:
    iterations: int
    heat: float  # the temperature, as a share of the mean cost of a task
    legal_share: float  # of iterations that should end with no route overloaded


def batches(budget: Budget, default_iterations: int, tasks: int) -> Iterator[Batch]:
    """Cooling cycles until the budget is spent. The last is hurried, so that it ends cold."""
    total = budget.iterations_or(round(default_iterations * budget.effort))
    cycle_length = max(CYCLE_PER_SQUARED_TASK * tasks**2, 10 * BATCH)
    done, cycle, spent_before_cycle = 0, 0, 0.0
    while True:
        if budget.seconds is None:
            spent, iterations = done / total if total else 1.0, min(BATCH, total - done)
        else:
            spent, iterations = budget.elapsed() / budget.seconds, min(BATCH, 10 + done)
        if spent >= 1:
            return
        if done >= (cycle + 1) * cycle_length:
            cycle, spent_before_cycle = cycle + 1, spent
        cooled = max(
            done / cycle_length - cycle, (spent - spent_before_cycle) / (1 - spent_before_cycle)
        )
        # A short search has no time to rebuild what great heat would melt.
        affordable = done / spent / tasks / ITERATIONS_PER_TASK_FOR_HOTTEST if done else 0.0
        hot = min(HOTTEST, max(COOLEST_START, affordable))
        heat = hot * (COLDEST / hot) ** cooled
        yield Batch(iterations, heat, LEGAL_SHARES[cycle % len(LEGAL_SHARES)])
        done += iterations


class Penalty:
    """The price of a unit of overload, steered towards a share of legal plans."""

    def __init__(self, initial: float) -> None:
        self._adaptive = initial
        self._lowest, self._highest = initial * 1e-3, initial * 1e6

    def aiming_at(self, legal_share: float) -> float:
        return self._highest if legal_share == 1 else self._adaptive

    def learn(self, legal_share: float, achieved: float) -> None:
        if legal_share < 1:
            self._adaptive *= PENALTY_STEP if achieved < legal_share else 1 / PENALTY_STEP
            self._adaptive = min(max(self._adaptive, self._lowest), self._highest)
