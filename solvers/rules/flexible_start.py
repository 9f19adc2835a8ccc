"""A start that may be put off: a vehicle first sets out when that makes its day shortest.

`routes/departure.py` finds that time for a route, and the plan tells the driver.
"""

from math import inf

from byway.solvers.rules.rule import Record, Rule
from byway.support.jit import shared_step

RULE = Rule(
    features=("flexible_start",),
    keys={"flexible_start": "flexible_start"},
    vehicle={"flexible_start": False},
    route={"leaves_at": inf},  # for its first trip, as the route was evaluated
)


@shared_step
def may_put_off(vehicle: Record) -> bool:
    return bool(vehicle.flexible_start and not (vehicle.used or vehicle.under_way))
