"""The location-routing problem, its solutions as plain data, and their Pareto front."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from byway.solvers.evaluate import evaluate
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan, Route
from byway.solvers.published.location.solution import LocationData, LocationSolution
from byway.solvers.routes.evaluator import RouteEvaluator, route_evaluator
from byway.support.arrays import Floats
from byway.support.errors import SolverError

ROUNDING = 1e-9


class DepotTrip(NamedTuple):
    """A vehicle's one trip, and the depot that it is based at."""

    vehicle: int
    depot: int
    route: Route


class ParetoPoint(NamedTuple):
    """A solution with its two objectives."""

    cost: float
    robust_time: float
    trips: tuple[DepotTrip, ...]
    factories: tuple[int, ...]  # of each depot


class PointFigures(NamedTuple):
    """A point's costs, loads and times, as the evaluator has them."""

    cost: float
    robust_time: float
    trip_costs: list[float]
    drawn: dict[int, float]  # from each open depot
    opening_cost: float
    supply_cost: float
    times: list[float]  # the sum of the starts of service, in each traffic scenario


@dataclass(frozen=True, eq=False)
class LocationProblem:
    """The problem. Its instance has a copy of each vehicle for each depot and traffic scenario."""

    instance: Instance
    supply: LocationData
    vehicle_ids: tuple[str, ...]
    depot_ids: tuple[str, ...]
    factory_ids: tuple[str, ...]  # none, where goods cost nothing and never run out
    traffic: tuple[float, ...]  # each scenario's factor

    @cached_property
    def evaluator(self) -> RouteEvaluator:
        return route_evaluator(self.instance)

    def vehicle_index(self, scenario: int, vehicle: int, depot: int) -> int:
        return (scenario * len(self.vehicle_ids) + vehicle) * len(self.depot_ids) + depot

    def point_of(self, solution: LocationSolution, cost: float, robust_time: float) -> ParetoPoint:
        trips = []
        for vehicle in np.flatnonzero(solution.length).tolist():
            visits = solution.visits[vehicle, : solution.length[vehicle]]
            [route] = self.evaluator.to_vehicle_route(0, visits)
            trips.append(DepotTrip(vehicle, int(solution.depot[vehicle]), route))
        return ParetoPoint(cost, robust_time, tuple(trips), tuple(solution.factory.tolist()))

    def throughputs(self, point: ParetoPoint) -> tuple[Floats, Floats]:
        """Return the goods drawn from each depot, and those made at each factory."""
        drawn = np.zeros(len(self.depot_ids))
        for trip in point.trips:
            drawn[trip.depot] += self.supply.size[[task for task, _ in trip.route]].sum()
        made = np.bincount(point.factories, drawn, len(self.supply.unit_cost))
        return drawn, np.asarray(made, np.float64)

    def checked(self, point: ParetoPoint) -> PointFigures:
        """Return a point's figures, evaluated afresh. Raises SolverError if it is infeasible."""
        supply, routes, times = self.supply, [trip.route for trip in point.trips], []
        if len({trip.vehicle for trip in point.trips}) < len(point.trips):
            raise SolverError("a design is illegal: a vehicle has two trips")
        for scenario in range(len(supply.probability)):
            vehicles = [self.vehicle_index(scenario, *trip[:2]) for trip in point.trips]
            evaluation = evaluate(self.instance, Plan(routes, vehicles=vehicles))
            if problems := evaluation.problems or ["a task is left out"] * len(evaluation.left_out):
                raise SolverError(f"a design is illegal: {problems[0]}")
            starts = map(self.evaluator.service_starts, vehicles, ([route] for route in routes))
            times.append(sum(start - supply.dawn for each in starts for start in each.values()))
        drawn, made = self.throughputs(point)
        capacities = np.append(supply.depot_capacity, supply.factory_capacity)
        if (np.append(drawn, made) > capacities * (1 + ROUNDING)).any():
            raise SolverError("a design is illegal: a depot or a factory is over its capacity")
        undisturbed = ((self.vehicle_index(0, *trip[:2]), [trip.route]) for trip in point.trips)
        costs = [result.cost for result in self.evaluator.evaluate_all(undisturbed)]
        opened = sorted({trip.depot for trip in point.trips})
        opening, goods = float(supply.opening_cost[opened].sum()), float(made @ supply.unit_cost)
        mean = supply.probability @ times
        robust = float(mean + supply.risk_weight * supply.probability @ abs(times - mean))
        cost, loads = sum(costs) + opening + goods, {depot: float(drawn[depot]) for depot in opened}
        return PointFigures(cost, robust, costs, loads, opening, goods, times)


class ParetoSet:
    """The points that no other dominates, cheapest first."""

    def __init__(self) -> None:
        self.points: list[ParetoPoint] = []

    def would_take(self, cost: float, robust_time: float) -> bool:
        return not any(_is_as_good(point, cost, robust_time) for point in self.points)

    def add(self, point: ParetoPoint) -> bool:
        if is_new := self.would_take(point.cost, point.robust_time):
            kept = (p for p in self.points if not _is_as_good(point, p.cost, p.robust_time))
            self.points = sorted([*kept, point])
        return is_new

    def thinned(self, most: int) -> list[ParetoPoint]:
        """Return at most `most` points. The ends stay; the least hypervolume goes first."""
        points = list(self.points)
        while len(points) > most:
            cost, time = np.array([point[:2] for point in points]).T
            del points[1 + int((np.diff(cost)[1:] * -np.diff(time)[:-1]).argmin())]
        return points


def _is_as_good(point: ParetoPoint, cost: float, robust_time: float) -> bool:
    pairs = ((point.cost, cost), (point.robust_time, robust_time))
    return all(own <= other + ROUNDING * abs(other) for own, other in pairs)
