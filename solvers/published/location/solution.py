"""A design, and its two objectives."""

from typing import NamedTuple

import numpy as np

from byway.solvers.routes.data import RouteData
from byway.solvers.routes.evaluation import evaluate_route
from byway.solvers.routes.packed import task_of
from byway.solvers.rules.rule import FEASIBLE
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import large_step, step

ROOM = 1 + 1e-10  # of a capacity, for rounding


class LocationData(NamedTuple):
    """The fleet has each vehicle at each depot in each traffic scenario; see `stand_in`."""

    size: Floats  # (tasks,) what each draws from its depot
    opening_cost: Floats  # (depots,)
    depot_capacity: Floats
    unit_cost: Floats  # (factories,)
    factory_capacity: Floats
    probability: Floats  # (scenarios,) of which the first is the undisturbed day
    kind: Ints  # (vehicles,) the first vehicle that is just like it
    risk_weight: float
    dawn: float  # from when service times count


class LocationSolution(NamedTuple):
    visits: Indices  # (vehicles, tasks), of which each row's first `length` count
    length: Ints  # (vehicles,)
    depot: Ints  # (vehicles,)
    factory: Ints  # (depots,)
    figures: Floats  # (vehicles, 2 + scenarios): cost, load, then each sum of service times


COST, LOAD, TIMES = range(3)


def new_design(supply: LocationData) -> LocationSolution:
    vehicles, scenarios = len(supply.kind), len(supply.probability)
    length, depot = np.zeros((2, vehicles), np.int64)
    visits = np.zeros((vehicles, len(supply.size) + 1), np.uint32)
    factory = np.zeros(len(supply.opening_cost), np.int64)
    return LocationSolution(visits, length, depot, factory, np.zeros((vehicles, TIMES + scenarios)))


@step
def stand_in(supply: LocationData, scenario: int, vehicle: int, depot: int) -> int:
    return (scenario * len(supply.kind) + vehicle) * len(supply.opening_cost) + depot


@large_step
def measure(
    fleet: RouteData,
    supply: LocationData,
    based: tuple[int, int],
    route: Indices,
    into: tuple[Floats, Floats],
) -> tuple[int, int]:
    """A route's figures, for a vehicle at a depot. Returns its first fault, and the position.

    `into` is where the figures go, and scratch for the times.
    """
    (vehicle, depot), (figures, left_at) = based, into
    figures[LOAD] = 0.0
    for visit in route:
        figures[LOAD] += supply.size[task_of(visit)]
    for scenario in range(len(supply.probability)):
        number = stand_in(supply, scenario, vehicle, depot)
        result = evaluate_route(fleet, number, route, left_at)
        if result.violation != FEASIBLE:
            return result.violation, result.at
        figures[COST] = result.cost if scenario == 0 else figures[COST]
        durations, total = fleet.travel.service_time[fleet.vehicles[number].profile], 0.0
        for at in range(len(route)):
            total += left_at[at] - durations[task_of(route[at])] - supply.dawn
        figures[TIMES + scenario] = total
    return FEASIBLE, 0


@step
def robust_measure(supply: LocationData, totals: Floats) -> float:
    """Mulvey's: the mean, plus the risk weight times the mean distance from it."""
    mean = deviation = 0.0
    for scenario in range(len(totals)):
        mean += supply.probability[scenario] * totals[scenario]
    for scenario in range(len(totals)):
        deviation += supply.probability[scenario] * abs(totals[scenario] - mean)
    return mean + supply.risk_weight * deviation


@step
def spare_supply(supply: LocationData, design: LocationSolution, depot: int) -> float:
    """What more a depot can give out, as far as it and its factory allow."""
    factory = design.factory[depot]
    at_depot, at_factory = (
        supply.depot_capacity[depot] * ROOM,
        supply.factory_capacity[factory] * ROOM,
    )
    for vehicle in range(len(design.depot)):
        load = design.figures[vehicle, LOAD]
        at_depot -= load * (design.depot[vehicle] == depot)
        at_factory -= load * (design.factory[design.depot[vehicle]] == factory)
    return float(min(at_depot, at_factory))


@step
def is_open(design: LocationSolution, depot: int) -> bool:
    found = False
    for vehicle in range(len(design.depot)):
        found |= design.depot[vehicle] == depot and design.length[vehicle] > 0
    return found


@large_step
def objectives(
    supply: LocationData, design: LocationSolution, totals: Floats
) -> tuple[float, float]:
    """The cost and the robust measure. `totals` is filled in with each scenario's times."""
    cost = 0.0
    for depot in range(len(design.factory)):
        cost += supply.opening_cost[depot] * is_open(design, depot)
    for scenario in range(len(totals)):
        totals[scenario] = design.figures[:, TIMES + scenario].sum()
    for vehicle in range(len(design.depot)):
        unit_cost = supply.unit_cost[design.factory[design.depot[vehicle]]]
        cost += design.figures[vehicle, COST] + unit_cost * design.figures[vehicle, LOAD]
    return cost, robust_measure(supply, totals)
