"""Plans for an instance with details, as one day for each vehicle."""

from collections.abc import Iterable, Sequence
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan, Route, Visit
from byway.solvers.routes.data import pack_route_data
from byway.solvers.routes.evaluation import STRANDED, RouteResult, evaluate_routes
from byway.solvers.routes.packed import pack
from byway.solvers.routes.repair import inserted, repaired_route
from byway.support.arrays import Floats, Indices

VehicleRoute = list[
    Route
]  # a vehicle's trips, without its virtual task; see `RouteEvaluator.blank`


_IN_USE: "WeakValueDictionary[Instance, RouteEvaluator]" = WeakValueDictionary()


def route_evaluator(instance: Instance) -> "RouteEvaluator":
    """Shared by the planner, the solver and the evaluator, which take turns on one instance."""
    fleet = _IN_USE.get(instance)
    if fleet is None:
        fleet = _IN_USE[instance] = RouteEvaluator(instance)
    return fleet


class RouteEvaluator:
    def __init__(self, instance: Instance) -> None:
        if instance.details is None:
            raise ValueError("the instance has no details")
        self.instance = instance
        self.details = details = instance.details
        self.fleet = pack_route_data(pack(instance), details)
        self.vehicles = range(len(details.vehicle_ids))
        # A replan asks about the same days many times over, and each call of a kernel is dear.
        self._results: dict[tuple[object, ...], RouteResult] = {}

    def is_under_way(self, vehicle: int) -> bool:
        return bool(self.details.vehicles.virtual[vehicle] != NO_INDEX)

    def blank(self, vehicle: int) -> VehicleRoute:
        """A day with no work. A vehicle under way always has that trip, even if it is empty."""
        return [()] if self.is_under_way(vehicle) else []

    def evaluate(self, vehicle: int, day: VehicleRoute) -> RouteResult:
        return self._results.get((vehicle, *day)) or self.evaluate_all([(vehicle, day)])[0]

    def evaluate_all(self, days: Iterable[tuple[int, VehicleRoute]]) -> list[RouteResult]:
        """For pairs of a vehicle and its day."""
        keys: list[tuple[Any, ...]] = [(vehicle, *day) for vehicle, day in days]
        if new := [key for key in keys if key not in self._results]:
            figures = self._walk([(vehicle, day) for vehicle, *day in new])[0].tolist()
            for key, (cost, objective, finish, violation, at) in zip(new, figures, strict=True):
                self._results[key] = RouteResult(cost, objective, finish, int(violation), int(at))
        return [self._results[key] for key in keys]

    def service_starts(self, vehicle: int, day: VehicleRoute) -> dict[int, float]:
        """Of each task in a legal day."""
        durations = self.details.travel.service_time[self.details.vehicles.profile[vehicle]]
        tasks, left_at = self.to_visits(day) >> 1, self._walk([(vehicle, day)])[1]
        pairs = zip(tasks.tolist(), left_at.tolist(), strict=True)
        return {task: at - float(durations[task]) for task, at in pairs if task < len(durations)}

    def _walk(self, days: Sequence[tuple[int, VehicleRoute]]) -> tuple[Floats, Floats]:
        """The figures of each day, and the time of leaving each of their positions."""
        visits: list[int] = []
        rows = []
        for vehicle, day in days:
            visits += self._visits(day)
            rows.append((vehicle, len(visits)))
        figures, left_at = np.empty((len(days), len(RouteResult._fields))), np.empty(len(visits))
        evaluate_routes(
            self.fleet, np.array(rows), np.array(visits, dtype=np.uint32), left_at, figures
        )
        return figures, left_at

    def is_feasible(self, vehicle: int, day: VehicleRoute) -> bool:
        return self.evaluate(vehicle, day).violation <= STRANDED

    def repaired(self, vehicle: int, day: VehicleRoute) -> VehicleRoute:
        """What a driver would make of a day: extra calls at the depot, and tasks skipped."""
        if not day or (all(day[self.is_under_way(vehicle) :]) and self.is_feasible(vehicle, day)):
            return day or self.blank(vehicle)
        return self.to_vehicle_route(
            vehicle, repaired_route(self.fleet, vehicle, self.to_visits(day))
        )

    def inserted(
        self, vehicle: int, day: VehicleRoute, trip: int, task: int
    ) -> VehicleRoute | None:
        """The day with a task at its cheapest legal place and direction in one of its trips."""
        first = sum(len(route) + 1 for route in day[:trip])
        visits = inserted(
            self.fleet, vehicle, self.to_visits(day), first, first + len(day[trip]), task
        )
        return self.to_vehicle_route(vehicle, visits) if len(visits) else None

    def to_visits(self, day: VehicleRoute) -> Indices:
        return np.array(self._visits(day), dtype=np.uint32)

    def _visits(self, day: VehicleRoute) -> list[int]:
        visits = []
        for route in day:
            visits += [2 * self.instance.size, *[2 * task + reverse for task, reverse in route]]
        return visits[1:]

    def to_vehicle_route(self, vehicle: int, visits: Indices) -> VehicleRoute:
        if not len(visits):
            return self.blank(vehicle)
        trips: list[list[Visit]] = [[]]
        for visit in visits.tolist():
            if visit >> 1 == self.instance.size:
                trips.append([])
            else:
                trips[-1].append(
                    Visit(visit >> 1, bool(visit & 1 and self.instance.reversible[visit >> 1]))
                )
        return [tuple(trip) for trip in trips]

    def to_plan(self, days: Sequence[VehicleRoute]) -> Plan:
        routes, vehicles = [], []
        for vehicle, day in enumerate(days):
            for number, route in enumerate(day):
                continues = number == 0 and self.is_under_way(vehicle)
                head = (Visit(int(self.details.vehicles.virtual[vehicle])),) if continues else ()
                routes.append((*head, *route))
                vehicles.append(vehicle)
        return Plan(routes, vehicles=vehicles)

    def to_vehicle_routes(self, plan: Plan) -> list[VehicleRoute]:
        """For a plan that names its vehicles, and has each virtual task first of all in its day."""
        days: list[VehicleRoute] = [[] for _ in self.vehicles]
        for vehicle, route in zip(plan.vehicles or (), plan.routes, strict=True):
            days[vehicle].append(route[route[0].task < self.instance.virtual_tasks :])
        return days
