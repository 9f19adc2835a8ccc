"""Vehicle routes in Python: evaluating and repairing them, and turning them into plans."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan, Route, Visit
from byway.solvers.routes.data import pack_route_data
from byway.solvers.routes.evaluation import (
    AT_EASE,
    FACILITY,
    HURRY,
    RouteResult,
    evaluate_routes,
)
from byway.solvers.routes.insertion import inserted
from byway.solvers.routes.packed import pack, task_of, to_route, visit_of
from byway.solvers.routes.repair import repaired_route
from byway.solvers.rules import balance, cabins, capacity
from byway.solvers.rules.rule import STRANDED
from byway.solvers.rules.tolerances import PLANNING
from byway.support.arrays import Floats, Indices

VehicleRoute = list[Route]  # all of one vehicle's trips, without its virtual task

_IN_USE: "WeakValueDictionary[Instance, RouteEvaluator]" = WeakValueDictionary()


def route_evaluator(instance: Instance) -> "RouteEvaluator":
    """Return the instance's one evaluator, which the policy, the solver and the checks share."""
    evaluator = _IN_USE.get(instance)
    if evaluator is None:
        evaluator = _IN_USE[instance] = RouteEvaluator(instance)
    return evaluator


class RouteEvaluator:
    """Evaluates vehicle routes for an instance with details, and remembers the results."""

    def __init__(self, instance: Instance) -> None:
        if instance.details is None:
            raise ValueError("the instance has no details")
        self.instance = instance
        self.details = details = instance.details
        self.data = pack_route_data(pack(instance), details)
        self.vehicles = range(len(details.vehicle_ids))
        # A replan asks about the same routes many times, and calling a kernel is slow.
        self._results: dict[tuple[object, ...], RouteResult] = {}

    def is_under_way(self, vehicle: int) -> bool:
        return bool(self.details.vehicles.virtual[vehicle] != NO_INDEX)

    def empty_route(self, vehicle: int) -> VehicleRoute:
        """Return a route with no visits. A vehicle under way always has that trip, if empty."""
        return [()] if self.is_under_way(vehicle) else []

    def evaluate(self, vehicle: int, route: VehicleRoute) -> RouteResult:
        return self._results.get((vehicle, *route)) or self.evaluate_all([(vehicle, route)])[0]

    def evaluate_all(self, routes: Iterable[tuple[int, VehicleRoute]]) -> list[RouteResult]:
        """Return the result for each pair of a vehicle and its route, from one call."""
        keys: list[tuple[Any, ...]] = [(vehicle, *route) for vehicle, route in routes]
        if new := [key for key in keys if key not in self._results]:
            results = self._run([(vehicle, route) for vehicle, *route in new])[0].tolist()
            for key, (cost, objective, finish, violation, at) in zip(new, results, strict=True):
                self._results[key] = RouteResult(cost, objective, finish, int(violation), int(at))
        return [self._results[key] for key in keys]

    def finish_price(self, routes: Sequence[VehicleRoute]) -> float:
        """Return what a plan with these routes is charged for the time at which it ends."""
        if not self.data.vehicles["finish_price"].any():
            return 0.0
        records, results = (
            self.data.vehicles.view(np.recarray),
            self.evaluate_all(enumerate(routes)),
        )
        figures = zip(records, map(any, routes), (r.finish for r in results), strict=True)
        return max(balance.price_of_finish(*each) for each in figures)

    def is_feasible(self, vehicle: int, route: VehicleRoute) -> bool:
        return self.evaluate(vehicle, route).violation <= STRANDED

    def service_starts(self, vehicle: int, route: VehicleRoute) -> dict[int, float]:
        """Return when service begins at each task of a feasible route."""
        durations = self.details.travel.service_time[self.details.vehicles.profile[vehicle]]
        tasks, departures = map(task_of, self._visits(route)), self._run([(vehicle, route)])[1]
        pairs = zip(tasks, departures.tolist(), strict=True)
        return {task: at - float(durations[task]) for task, at in pairs if task < len(durations)}

    def choices(self, vehicle: int, route: VehicleRoute) -> tuple[dict[int, int], set[int]]:
        """Return the facility's number after each task that has a call, and the hurried tasks.

        The instance's size stands for the start of the route.
        """
        choices, tasks = self.data.scratch_choices, (task for trip in route for task, _ in trip)
        choices[:, FACILITY], self.data.scratch_vehicle["is_hurried"] = NO_INDEX, False
        self._run([(vehicle, route)])
        called = np.flatnonzero(choices[:, FACILITY] != NO_INDEX)
        numbers = self.data.facilities["number"][choices[called, FACILITY]]
        hurried = (self.instance.size, *tasks) if self.data.scratch_vehicle["is_hurried"][0] else ()
        calls = dict(zip(called.tolist(), numbers.tolist(), strict=True))
        return calls, {task for task in hurried if choices[task, HURRY] != AT_EASE}

    def departure(self, vehicle: int, route: VehicleRoute) -> float | None:
        """Return when a vehicle first sets out on a route with tasks, if it puts that off."""
        self._run([(vehicle, route)])
        time = float(self.data.scratch_vehicle["leaves_at"][0])
        return time if time > self.data.vehicles["free_at"][vehicle] else None

    def held(self, vehicle: int, route: VehicleRoute, until: Mapping[int, float]) -> RouteResult:
        """Evaluate a route whose trips leave no earlier than the times given for their tasks."""
        tasks, rows = self.data.tasks.copy(), list(until)
        tasks["ready"][rows] = np.maximum(tasks["ready"][rows], list(until.values()))
        other = copy(self)
        other.data, other._results = self.data._replace(tasks=tasks), {}
        return other.evaluate(vehicle, route)

    def cabins(self, vehicle: int, trip: Route, *, is_first: bool) -> list[int]:
        """Return the cabins fitted for each kind of goods on a trip; none if it takes no cabins."""
        record = self.data.vehicles.view(np.recarray)[vehicle]
        cargo = self.data.cargo[vehicle].copy().view(np.recarray)
        if not record.cabins:
            return []
        if is_first and record.under_way:
            return [round(room / record.cabin_size) for room in cargo.capacity]
        for task, _ in trip:
            capacity.add_to_trip(cargo, self.data.flows[task].view(np.recarray), PLANNING)
        return cabins.choose_cabins(record, cargo, PLANNING)

    def repaired(self, vehicle: int, route: VehicleRoute) -> VehicleRoute:
        """Return the route that a driver would make: with depot calls added and tasks skipped."""
        has_empty_trips = not all(route[self.is_under_way(vehicle) :])
        if not route or (not has_empty_trips and self.is_feasible(vehicle, route)):
            return route or self.empty_route(vehicle)
        visits = repaired_route(self.data, vehicle, self.to_visits(route))
        return self.to_vehicle_route(vehicle, visits)

    def inserted(self, vehicle: int, route: VehicleRoute, trip: int, task: int) -> VehicleRoute:
        """Return the route after a task's cheapest feasible insertion in one trip; or else []."""
        first = sum(len(earlier) + 1 for earlier in route[:trip])
        last = first + len(route[trip])
        visits = inserted(self.data, vehicle, self.to_visits(route), first, last, task)
        return self.to_vehicle_route(vehicle, visits) if len(visits) else []

    def to_visits(self, route: VehicleRoute) -> Indices:
        return np.array(self._visits(route), dtype=np.uint32)

    def to_vehicle_route(self, vehicle: int, visits: Indices) -> VehicleRoute:
        trips: list[list[Visit]] = [[]]
        for visit in to_route(self.data.problem, visits):
            if visit.task == self.instance.size:
                trips.append([])
            else:
                trips[-1].append(visit)
        return [tuple(trip) for trip in trips] if len(visits) else self.empty_route(vehicle)

    def to_plan(self, routes: Sequence[VehicleRoute]) -> Plan:
        trips, vehicles = [], []
        for vehicle, route in enumerate(routes):
            for number, trip in enumerate(route):
                continues = number == 0 and self.is_under_way(vehicle)
                head = (Visit(int(self.details.vehicles.virtual[vehicle])),) if continues else ()
                trips.append((*head, *trip))
                vehicles.append(vehicle)
        return Plan(trips, vehicles=vehicles)

    def to_vehicle_routes(self, plan: Plan) -> list[VehicleRoute]:
        """Return each vehicle's route, for a plan that names vehicles and is otherwise checked."""
        routes: list[VehicleRoute] = [[] for _ in self.vehicles]
        for vehicle, trip in zip(plan.vehicles or (), plan.routes, strict=True):
            routes[vehicle].append(trip[trip[0].task < self.instance.virtual_tasks :])
        return routes

    def _visits(self, route: VehicleRoute) -> list[int]:
        visits = []
        for trip in route:
            visits += [2 * self.instance.size, *[visit_of(task, mode) for task, mode in trip]]
        return visits[1:]

    def _run(self, routes: Sequence[tuple[int, VehicleRoute]]) -> tuple[Floats, Floats]:
        """Return a row of results for each route, and the time of leaving each of their visits."""
        listed: list[int] = []
        rows = []
        for vehicle, route in routes:
            listed += self._visits(route)
            rows.append((vehicle, len(listed)))
        visits, departures = np.array(listed, dtype=np.uint32), np.empty(len(listed))
        results = np.empty((len(routes), len(RouteResult._fields)))
        evaluate_routes(self.data, np.array(rows), visits, departures, results)
        return results, departures
