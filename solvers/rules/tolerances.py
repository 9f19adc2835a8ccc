"""How much rounding error the rules forgive."""

from typing import NamedTuple


class Tolerance(NamedTuple):
    """The amounts by which a limit may be passed."""

    absolute: float  # of a time, or of fuel as a length
    relative: float  # of a capacity


PLANNING = Tolerance(1e-7, 5e-13)
# Looser, so that a driver never rejects a feasible plan for having added it up in another order.
DRIVING = Tolerance(5e-7, 1e-12)

ROUNDING = 1e-12  # relative: costs that differ by less are equal
SOONER = 1e-9  # relative: a finishing time is better only if it is sooner by this much
