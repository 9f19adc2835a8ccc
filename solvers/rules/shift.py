"""Shifts: a vehicle takes on a task only if it can then be home by the end of its shift."""

from math import inf

from byway.solvers.rules.rule import FEASIBLE, SHIFT_OVER, Record, Rule, Violation
from byway.solvers.rules.tolerances import Tolerance
from byway.support.jit import shared_step

RULE = Rule(
    features=("shifts",),
    vehicle={"shift_end": inf},
    violations={
        SHIFT_OVER: Violation("the working day", "cannot end its shift in time after", "shift_over")
    },
)


@shared_step
def check_return(vehicle: Record, home_at: float, tolerance: Tolerance) -> int:
    return SHIFT_OVER if home_at - vehicle.shift_end > tolerance.absolute else FEASIBLE
