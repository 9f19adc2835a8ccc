"""Time windows, hard and soft, on the start of service."""

from math import inf

from byway.solvers.rules.rule import FEASIBLE, TOO_LATE, Record, Rule, Violation
from byway.solvers.rules.tolerances import Tolerance
from byway.support.jit import shared_step

RULE = Rule(
    features=("windows", "soft_windows"),
    # An infinite price makes that end of the window hard. The last two hold whatever the price.
    task={"opens": 0.0, "closes": inf, "early_price": inf, "late_price": inf}
    | {"not_before": 0.0, "not_after": inf},
    violations={TOO_LATE: Violation("the hard window", "misses the window of", "window_missed")},
)


@shared_step
def start_of_service(task: Record, arrival: float) -> float:
    """Return when service begins: an early vehicle waits, unless being early has a price."""
    begin = max(arrival, task.not_before)
    return float(task.opens if begin < task.opens and task.early_price == inf else begin)


@shared_step
def check_window(task: Record, begin: float, tolerance: Tolerance) -> int:
    if begin <= task.closes + tolerance.absolute:
        return FEASIBLE
    is_missed = task.late_price == inf or begin > task.not_after + tolerance.absolute
    return TOO_LATE if is_missed else FEASIBLE


@shared_step
def window_penalty(task: Record, begin: float) -> float:
    """Return the price of beginning service outside a soft window."""
    if begin < task.opens:
        return float((task.opens - begin) * task.early_price)
    if begin > task.closes and task.late_price < inf:
        return float((begin - task.closes) * task.late_price)
    return 0.0
