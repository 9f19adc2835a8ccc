"""Fuel, as the length that it lasts for (Maji et al.). The depot and some tasks fill the tank.

A plan keeps the reserve. A vehicle that events have caught out may burn it, to go straight home,
or to a first task with a pump when the depot is too far.
"""

from math import inf

from byway.solvers.rules.rule import FEASIBLE, NO_FUEL, Leg, Record, Rule, Violation
from byway.solvers.rules.tolerances import Tolerance
from byway.support.jit import shared_step

RULE = Rule(
    features=("fuel",),
    keys={"fuel": "fuel_range", "tank": "fuel_range", "reserve": "fuel_reserve"},
    vehicle={"fuel": inf, "tank": inf, "reserve": 0.0},
    task={"refuels": False},
    # Since it was resumed: whether it has burnt nothing, and whether the depot is too far.
    route={"is_unmoved": False, "is_short": False},
    violations={
        NO_FUEL: Violation("the fuel range", "has too little fuel to go on to", "unreachable")
    },
    is_rare=True,
)


@shared_step
def resume(vehicle: Record, way_to_depot: Leg, tolerance: Tolerance) -> None:
    """Begin a route from wherever a vehicle under way is."""
    vehicle.is_unmoved = True
    vehicle.is_short = not _lasts(vehicle, way_to_depot.length + vehicle.reserve, tolerance)


@shared_step
def drive(vehicle: Record, leg: Leg) -> None:
    vehicle.fuel -= leg.length
    vehicle.is_unmoved = vehicle.is_unmoved and leg.length == 0


@shared_step
def serve(vehicle: Record, task: Record, service: Leg, tolerance: Tolerance) -> int:
    drive(vehicle, service)
    kept = 0.0 if vehicle.is_short and task.refuels else vehicle.reserve
    is_feasible = vehicle.is_unmoved or _lasts(vehicle, kept, tolerance)
    vehicle.fuel, vehicle.is_short = vehicle.tank if task.refuels else vehicle.fuel, False
    return FEASIBLE if is_feasible else NO_FUEL


@shared_step
def check_return(vehicle: Record, way_home: Leg, tolerance: Tolerance) -> int:
    kept = 0.0 if vehicle.is_unmoved else vehicle.reserve
    return FEASIBLE if _lasts(vehicle, way_home.length + kept, tolerance) else NO_FUEL


@shared_step
def end_trip(vehicle: Record) -> None:
    vehicle.fuel, vehicle.is_unmoved, vehicle.is_short = vehicle.tank, False, False


@shared_step
def _lasts(vehicle: Record, length: float, tolerance: Tolerance) -> bool:
    return bool(length <= vehicle.fuel + tolerance.absolute)
