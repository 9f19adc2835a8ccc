"""The location-routing problem, its designs as plain data, and the front that they make."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from byway.solvers.evaluate import evaluate
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan, Route
from byway.solvers.published.location.solution import LocationData, LocationSolution
from byway.solvers.routes.evaluator import RouteEvaluator, route_evaluator
from byway.support.errors import SolverError

ROUNDING = 1e-9


class Trip(NamedTuple):
    vehicle: int
    depot: int
    route: Route


class ParetoPoint(NamedTuple):
    cost: float
    robust_time: float
    trips: tuple[Trip, ...]
    factories: tuple[int, ...]  # of each depot


class Checked(NamedTuple):
    """A point's figures, as the evaluator has them."""

    cost: float
    robust_time: float
    trip_costs: list[float]
    drawn: dict[int, float]  # from each open depot
    opening_cost: float
    supply_cost: float
    times: list[float]  # the sum of the starts of service, in each traffic scenario


@dataclass(frozen=True, eq=False)
class LocationProblem:
    """The instance's vehicles are the real ones, at each depot, in each traffic scenario."""

    instance: Instance
    supply: LocationData
    vehicle_ids: tuple[str, ...]
    depot_ids: tuple[str, ...]
    factory_ids: tuple[str, ...]  # none, where goods cost nothing and never run out
    traffic: tuple[float, ...]  # each scenario's factor

    @cached_property
    def days(self) -> RouteEvaluator:
        return route_evaluator(self.instance)

    def stand_in(self, scenario: int, vehicle: int, depot: int) -> int:
        return (scenario * len(self.vehicle_ids) + vehicle) * len(self.depot_ids) + depot

    def point_of(self, design: LocationSolution, cost: float, robust_time: float) -> ParetoPoint:
        trips = (
            Trip(
                vehicle,
                int(design.depot[vehicle]),
                self.days.to_vehicle_route(0, design.visits[vehicle, :length])[0],
            )
            for vehicle, length in enumerate(design.length.tolist())
            if length
        )
        return ParetoPoint(cost, robust_time, tuple(trips), tuple(design.factory.tolist()))

    def checked(self, point: ParetoPoint) -> Checked:
        """Trusting nothing that a search said. Raises SolverError if the design is illegal."""
        supply, times = self.supply, []
        if len({trip.vehicle for trip in point.trips}) < len(point.trips):
            raise SolverError("a design is illegal: a vehicle has two trips")
        for scenario in range(len(supply.probability)):
            vehicles = [self.stand_in(scenario, *trip[:2]) for trip in point.trips]
            evaluation = evaluate(
                self.instance, Plan((t.route for t in point.trips), vehicles=vehicles)
            )
            if faults := evaluation.problems or ["a task is left out"] * len(evaluation.left_out):
                raise SolverError(f"a design is illegal: {faults[0]}")
            starts = (
                self.days.service_starts(v, [t.route])
                for v, t in zip(vehicles, point.trips, strict=True)
            )
            times.append(sum(start - supply.dawn for each in starts for start in each.values()))
        drawn = np.zeros(len(self.depot_ids))
        for trip in point.trips:
            drawn[trip.depot] += supply.size[[task for task, _ in trip.route]].sum()
        made = np.bincount(point.factories, drawn, len(supply.unit_cost))
        for amounts, capacities in (
            (drawn, supply.depot_capacity),
            (made, supply.factory_capacity),
        ):
            if (amounts > capacities * (1 + ROUNDING)).any():
                raise SolverError("a design is illegal: a depot or a factory is over its capacity")
        costs = [self.days.evaluate(self.stand_in(0, *t[:2]), [t.route]).cost for t in point.trips]
        opened = sorted({trip.depot for trip in point.trips})
        opening, supplying = (
            float(supply.opening_cost[opened].sum()),
            float(made @ supply.unit_cost),
        )
        mean = supply.probability @ times
        robust = mean + supply.risk_weight * supply.probability @ abs(times - mean)
        from_depots = {depot: float(drawn[depot]) for depot in opened}
        return Checked(
            sum(costs) + opening + supplying,
            float(robust),
            costs,
            from_depots,
            opening,
            supplying,
            times,
        )


class ParetoSet:
    """The points that no other beats, cheapest first."""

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
        """The two ends stay. Of the rest, whichever alone covers least goes first."""
        points = list(self.points)
        while len(points) > most:
            cost, time = np.array([point[:2] for point in points]).T
            del points[1 + int((np.diff(cost)[1:] * -np.diff(time)[:-1]).argmin())]
        return points


def _is_as_good(point: ParetoPoint, cost: float, robust_time: float) -> bool:
    pairs = ((point.cost, cost), (point.robust_time, robust_time))
    return all(own <= other + ROUNDING * abs(other) for own, other in pairs)
