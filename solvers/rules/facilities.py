"""Facilities: tips and barns, at which a vehicle ends its trips in place of its depot.

A vehicle that collects must also call at one before it goes home. `routes/itinerary.py` chooses
the facility for each call.
"""

from math import inf

from byway.solvers.rules.rule import NO_FACILITY, Record, Rule, Violation
from byway.support.jit import shared_step

RULE = Rule(
    features=("facilities",),
    # A given plan may name the facility that follows a task, by its `number`; 0 is none.
    vehicle={"has_facilities": False, "ends_empty": False, "named_facility": 0},
    task={"then_facility": 0},
    # Bounds by which the evaluator sees at once that the way home from a task is in time.
    route={"longest_way_home": inf, "last_opening": 0.0, "first_closing": inf},
    violations={
        NO_FACILITY: Violation(
            "the facilities", "cannot get to an open facility before or after", "no_facility"
        )
    },
)
FACILITY_FIELDS = {"number": 0, "place": 0, "cost": 0.0, "service_time": 0.0}
FACILITY_FIELDS |= {"opens": 0.0, "closes": inf, "is_closed": False}
FACILITY_FIELDS |= {"price": 0.0}  # of counting on it while it is closed: weighed, but never paid
NOTHING = 1e-12  # of a capacity
LEGS_PER_CLOSED_CALL = 10  # its price, in the costliest legs, so that other vehicles get the work


@shared_step
def is_empty(vehicle: Record, cargo: Record) -> bool:
    """Return whether a vehicle that collects has nothing aboard."""
    for part in cargo:
        if (part.load if vehicle.under_way else part.picked_up) > part.capacity * NOTHING:
            return False
    return bool(vehicle.ends_empty)


@shared_step
def needs_last_call(vehicle: Record, cargo: Record) -> bool:
    return bool(vehicle.ends_empty) and not is_empty(vehicle, cargo)


@shared_step
def skips_call(vehicle: Record, cargo: Record, picks_up_next: bool) -> bool:
    """Return whether a call would change nothing, so that two trips are driven as one.

    A vehicle that leaves full has to call before a trip with pickups, to make room for them.
    """
    if vehicle.cabins or not vehicle.leaves_full:
        return is_empty(vehicle, cargo) and not vehicle.cabins
    for part in cargo:
        used = part.capacity - part.stock if vehicle.under_way else part.delivered + part.picked_up
        if used > part.capacity * NOTHING:
            return False
    return not picks_up_next


@shared_step
def cost_of_call(vehicle: Record, facility: Record, arrival: float) -> float:
    """Return the fee, and the price of the time spent there."""
    time = max(0.0, facility.opens - arrival) + facility.service_time
    return float(facility.cost + time * vehicle.waiting_price)
