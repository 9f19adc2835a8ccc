"""Balanced rounds: a price on the time at which the last vehicle finishes. It is never paid."""

from byway.solvers.rules.rule import Record, Rule
from byway.support.jit import shared_step

RULE = Rule(features=("finish_price",), vehicle={"finish_price": 0.0})


@shared_step
def price_of_finish(vehicle: Record, has_tasks: bool, finish: float) -> float:
    """Return what a plan is charged if this route is the last to finish."""
    return float(vehicle.finish_price * finish) if has_tasks or vehicle.under_way else 0.0
