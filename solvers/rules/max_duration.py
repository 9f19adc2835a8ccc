"""The longest working day, from first setting out to getting home.

A vehicle puts off setting out until its first task's window needs it, and no further.
"""

from math import inf

from byway.solvers.rules.rule import FEASIBLE, TOO_LONG, Leg, Record, Rule, Violation
from byway.solvers.rules.tolerances import Tolerance
from byway.support.jit import shared_step

RULE = Rule(
    features=("max_duration",),
    keys={"max_duration": "max_duration"},
    vehicle={"max_duration": inf, "set_out_at": inf},
    violations={
        TOO_LONG: Violation("the longest working day", "would be out too long after", "shift_over")
    },
    is_rare=True,
)


@shared_step
def drive(vehicle: Record, departure: float, leg: Leg) -> None:
    if vehicle.has_left or leg.time > 0:
        vehicle.set_out_at = min(vehicle.set_out_at, departure)


@shared_step
def latest_return(vehicle: Record) -> float:
    return float(vehicle.set_out_at + vehicle.max_duration)


@shared_step
def check_return(vehicle: Record, home_at: float, tolerance: Tolerance) -> int:
    return TOO_LONG if home_at - latest_return(vehicle) > tolerance.absolute else FEASIBLE


@shared_step
def delays_departure(vehicle: Record) -> bool:
    """Return whether leaving later would leave more of the day for work."""
    return bool(vehicle.max_duration < inf and vehicle.set_out_at == inf)
