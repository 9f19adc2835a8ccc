"""A location-routing solution as arrays for kernels, and its two objectives."""

from typing import NamedTuple

import numpy as np

from byway.solvers.routes.data import RouteData
from byway.solvers.routes.evaluation import evaluate_route
from byway.solvers.routes.packed import task_of
from byway.solvers.rules.rule import FEASIBLE
from byway.support.arrays import Floats, Indices, Ints
from byway.support.jit import large_step, step

CAPACITY_TOLERANCE = 1 + 1e-10  # of a capacity, for rounding


class LocationData(NamedTuple):
    """Depots, factories and traffic scenarios, as arrays for kernels."""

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
    """Each vehicle's route and depot, and each depot's factory."""

    visits: Indices  # (vehicles, tasks), of which each row's first `length` count
    length: Ints  # (vehicles,)
    depot: Ints  # (vehicles,)
    factory: Ints  # (depots,)
    figures: Floats  # (vehicles, 2 + scenarios): cost, load, then each sum of service times


COST, LOAD, TIMES = range(3)


def new_solution(supply: LocationData) -> LocationSolution:
    vehicles, scenarios = len(supply.kind), len(supply.probability)
    length, depot = np.zeros((2, vehicles), np.int64)
    visits = np.zeros((vehicles, len(supply.size) + 1), np.uint32)
    factory = np.zeros(len(supply.opening_cost), np.int64)
    return LocationSolution(visits, length, depot, factory, np.zeros((vehicles, TIMES + scenarios)))


@step
def vehicle_index(supply: LocationData, scenario: int, vehicle: int, depot: int) -> int:
    """Return the instance's copy of a vehicle for a traffic scenario and a depot."""
    return (scenario * len(supply.kind) + vehicle) * len(supply.opening_cost) + depot


@large_step
def evaluate_scenarios(
    data: RouteData,
    supply: LocationData,
    base: tuple[int, int],
    route: Indices,
    into: tuple[Floats, Floats],
) -> tuple[int, int]:
    """Evaluate a route in all traffic. Return its first violation, and the position.

    `base` is a vehicle and its depot. `into` is where the figures go, and scratch for the times.
    """
    (vehicle, depot), (figures, departures) = base, into
    figures[LOAD] = 0.0
    for visit in route:
        figures[LOAD] += supply.size[task_of(visit)]
    for scenario in range(len(supply.probability)):
        number = vehicle_index(supply, scenario, vehicle, depot)
        result = evaluate_route(data, number, route, departures)
        if result.violation != FEASIBLE:
            return result.violation, result.at
        figures[COST] = result.cost if scenario == 0 else figures[COST]
        durations, total = data.travel.service_time[data.vehicles[number].profile], 0.0
        for pos in range(len(route)):
            total += departures[pos] - durations[task_of(route[pos])] - supply.dawn
        figures[TIMES + scenario] = total
    return FEASIBLE, 0


@step
def robust_measure(supply: LocationData, totals: Floats) -> float:
    """Return Mulvey's measure: the mean, plus the risk weight times the mean deviation."""
    mean = deviation = 0.0
    for scenario in range(len(totals)):
        mean += supply.probability[scenario] * totals[scenario]
    for scenario in range(len(totals)):
        deviation += supply.probability[scenario] * abs(totals[scenario] - mean)
    return mean + supply.risk_weight * deviation


@step
def spare_supply(supply: LocationData, solution: LocationSolution, depot: int) -> float:
    """Return how much more a depot can give out, as far as it and its factory allow."""
    factory = solution.factory[depot]
    at_depot = supply.depot_capacity[depot] * CAPACITY_TOLERANCE
    at_factory = supply.factory_capacity[factory] * CAPACITY_TOLERANCE
    for vehicle in range(len(solution.depot)):
        load = solution.figures[vehicle, LOAD]
        at_depot -= load * (solution.depot[vehicle] == depot)
        at_factory -= load * (solution.factory[solution.depot[vehicle]] == factory)
    return float(min(at_depot, at_factory))


@step
def is_open(solution: LocationSolution, depot: int) -> bool:
    found = False
    for vehicle in range(len(solution.depot)):
        found |= solution.depot[vehicle] == depot and solution.length[vehicle] > 0
    return found


@large_step
def objectives(
    supply: LocationData, solution: LocationSolution, totals: Floats
) -> tuple[float, float]:
    """Return the cost and the robust measure, and fill `totals` with each scenario's times."""
    cost = 0.0
    for depot in range(len(solution.factory)):
        cost += supply.opening_cost[depot] * is_open(solution, depot)
    for scenario in range(len(totals)):
        totals[scenario] = solution.figures[:, TIMES + scenario].sum()
    for vehicle in range(len(solution.depot)):
        unit_cost = supply.unit_cost[solution.factory[solution.depot[vehicle]]]
        cost += solution.figures[vehicle, COST] + unit_cost * solution.figures[vehicle, LOAD]
    return cost, robust_measure(supply, totals)
