"""The most trips that a vehicle may make. Only a trip that loads or serves counts."""

from math import inf

from byway.solvers.rules.rule import FEASIBLE, NO_TRIPS, Record, Rule, Violation
from byway.support.jit import shared_step

RULE = Rule(
    features=("max_trips",),
    keys={"trips_left": "max_trips"},
    # `counted` says that the current trip is already out of `trips_left`.
    vehicle={"trips_left": inf, "counted": False},
    violations={NO_TRIPS: Violation("the number of trips", "has no trip left for", "no_vehicle")},
)


@shared_step
def count_trip(vehicle: Record) -> int:
    """Count the current trip, unless it has been."""
    if not vehicle.counted:
        vehicle.trips_left, vehicle.counted = vehicle.trips_left - 1, True
    return NO_TRIPS if vehicle.trips_left < 0 else FEASIBLE


@shared_step
def end_trip(vehicle: Record) -> None:
    vehicle.counted = False


@shared_step
def may_insert_trip(vehicle: Record, has_visits: bool) -> bool:
    """Return False if a route surely has no trip to spare."""
    return bool(vehicle.trips_left > (has_visits and not vehicle.counted))
