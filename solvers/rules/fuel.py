"""The load and the fuel along a day, which are followed only where lengths matter."""

from typing import NamedTuple

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData, starting_place
from byway.solvers.routes.packed import is_depot, task_of
from byway.solvers.rules.capacity import load_at_start, load_gained
from byway.solvers.rules.load_rates import Leg, drive, load_cost_rate
from byway.support.arrays import Indices
from byway.support.jit import step

FUEL_SLACK = 1e-7


class Aboard(NamedTuple):
    load: float  # in all, as expected
    per_length: float  # what that load costs
    fuel: float  # above the reserve
    is_unmoved: bool  # whether it is under way, and has burnt nothing yet


@step
def has_fuel_for_home(fleet: RouteData, vehicle: int, leg: Leg, aboard: Aboard) -> bool:
    """Only a vehicle that goes straight there may burn its reserve."""
    reserve = fleet.vehicle_terms[vehicle]["reserve"] * aboard.is_unmoved
    return bool(leg.length <= aboard.fuel + reserve + FUEL_SLACK)


@step
def aboard_afresh(fleet: RouteData, vehicle: int, rest: Indices) -> Aboard:
    load, terms = load_at_start(fleet, vehicle, rest), fleet.vehicle_terms[vehicle]
    return Aboard(
        load, load_cost_rate(fleet, vehicle, load), terms["tank"] - terms["reserve"], False
    )


@step
def aboard_at_first(fleet: RouteData, vehicle: int, day: Indices) -> Aboard:
    """The reserve may also take it to a pump, if the depot is too far to keep it."""
    if fleet.vehicles.virtual[vehicle] == NO_INDEX:
        return aboard_afresh(fleet, vehicle, day)
    load, terms = 0.0, fleet.vehicle_terms[vehicle]
    for amount in fleet.vehicles.load[vehicle]:  # `sum` would import SciPy, which is slow
        load += amount
    aboard = Aboard(
        load, load_cost_rate(fleet, vehicle, load), terms["fuel"] - terms["reserve"], True
    )
    if len(day) == 0 or is_depot(fleet.problem, day[0]):
        return aboard
    is_short = not can_turn_back(fleet, vehicle, starting_place(fleet, vehicle), aboard)
    if is_short and fleet.task_terms[task_of(day[0])]["refuels"]:
        return Aboard(load, aboard.per_length, terms["fuel"], False)
    return aboard


@step
def aboard_after(fleet: RouteData, vehicle: int, task: int, aboard: Aboard, leg: Leg) -> Aboard:
    """Once a task is driven to and served."""
    own, terms = fleet.task_terms[task], fleet.vehicle_terms[vehicle]
    load, burnt = aboard.load + load_gained(fleet, task), leg.length + own["length"]
    fuel, is_unmoved = aboard.fuel - burnt, aboard.is_unmoved and burnt == 0
    if own["refuels"] and (fuel >= -FUEL_SLACK or is_unmoved):
        fuel = terms["tank"] - terms["reserve"]
    return Aboard(load, load_cost_rate(fleet, vehicle, load), fuel, is_unmoved)


@step
def can_turn_back(fleet: RouteData, vehicle: int, place: int, aboard: Aboard) -> bool:
    if aboard.fuel == np.inf:
        return True
    cars = fleet.vehicles
    leg = drive(fleet, cars.profile[vehicle], place, cars.depot[vehicle], aboard.per_length)
    return bool(leg.length <= aboard.fuel + FUEL_SLACK)
