"""Inserting tasks into a schedule, while moving nothing that is already there."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from byway.sim.planning.subproblem import Subproblem
from byway.sim.schedule import Schedule, Stop
from byway.solvers.plan import Route, Visit
from byway.solvers.routes.evaluator import VehicleRoute
from byway.solvers.rules.max_trips import may_insert_trip
from byway.solvers.rules.rule import OVERLOAD, STRANDED
from byway.solvers.rules.tolerances import ROUNDING


class Insertion(NamedTuple):
    """A vehicle's route with some tasks inserted, and the cost that they add."""

    added: float
    vehicle: int
    route: VehicleRoute


class Inserter:
    """Inserts tasks into a copy of a schedule, on new trips or by cheapest insertion.

    Those already there keep their order. Each stop must pass `Snapshot.is_servable`.
    """

    def __init__(self, subproblem: Subproblem, schedule: Schedule) -> None:
        self.schedule = schedule.copy()
        self._subproblem = subproblem
        self._evaluator = subproblem.evaluator
        self._routes = subproblem.to_vehicle_routes(schedule)

    def fork(self) -> "Inserter":
        """Return a copy, in which to try something else."""
        other = copy(self)
        trips = {name: list(own) for name, own in self.schedule.trips.items()}
        other.schedule = replace(self.schedule, trips=trips)
        other._routes = list(self._routes)
        return other

    def insert_all(self, stops: Sequence[Stop]) -> None:
        """Put stops on extra trips, or else wherever they fit. What fits nowhere stays out."""
        left = self.add_extra_trips(stops)[1]
        for stop in left:
            if insertion := self.cheapest_insertion([stop]):
                self.insert(insertion)

    def add_extra_trips(self, stops: Sequence[Stop]) -> tuple[float, list[Stop]]:
        """Add trips that serve the stops in order, each to the first free vehicle that can.

        Returns the cost added, and the stops that no such trip could take.
        """
        added, left = 0.0, list(stops)
        while found := next(self._extra_trips(left), None):
            vehicle, trip = found
            longer = [*self._routes[vehicle], trip]
            added += self._cost(vehicle, longer) - self._cost(vehicle, self._routes[vehicle])
            self._routes[vehicle] = longer
            [placed] = self._subproblem.to_trips([trip])
            self.schedule.trips[self._subproblem.vehicles[vehicle]].append(placed)
            names = {stop.task for stop in placed}
            left = [stop for stop in left if stop.task not in names]
        return added, left

    def cheapest_insertion(self, stops: Sequence[Stop]) -> Insertion | None:
        """Return the cheapest way to insert all of the stops, one by one, into a single trip."""
        best = None
        for vehicle, route in enumerate(self._routes):
            for trip in range(len(route)):
                longer = route
                for stop in stops:
                    task = self._subproblem.index[stop.task]
                    longer = longer and self._evaluator.inserted(vehicle, longer, trip, task)
                if longer:
                    added = self._cost(vehicle, longer) - self._cost(vehicle, route)
                    if best is None or is_cheaper(added, best.added):
                        best = Insertion(added, vehicle, longer)
        return best

    def insert(self, insertion: Insertion) -> None:
        """Apply an insertion. Stops that the vehicle would have skipped go on a last trip."""
        name = self._subproblem.vehicles[insertion.vehicle]
        trips = self._subproblem.to_trips(insertion.route)
        driven = {stop.task for trip in trips for stop in trip}
        skipped = [s for trip in self.schedule.trips[name] for s in trip if s.task not in driven]
        self.schedule.trips[name] = [*trips, skipped] if skipped else trips
        self._routes[insertion.vehicle] = insertion.route

    def _extra_trips(self, stops: Sequence[Stop]) -> Iterator[tuple[int, Route]]:
        def free_at(vehicle: int) -> float:
            return self._evaluator.evaluate(vehicle, self._routes[vehicle]).finish

        statuses = enumerate(self._subproblem.snapshot.connected.values() if stops else ())
        able = [v for v, status in statuses if may_insert_trip(status.resources.record, False)]
        for vehicle in sorted(able, key=free_at):
            if trip := self._longest_trip(vehicle, stops):
                yield vehicle, trip

    def _longest_trip(self, vehicle: int, stops: Iterable[Stop]) -> Route:
        """Return a new trip up to the first stop that overloads it, without infeasible stops."""
        trip: Route = ()
        for stop in stops:
            tries = [(*trip, visit) for visit in self._visits(stop)]
            routes = [(vehicle, [*self._routes[vehicle], each]) for each in tries]
            results = self._evaluator.evaluate_all(routes)
            pairs = zip(results, tries, strict=True)
            if feasible := [(r.objective, each) for r, each in pairs if r.violation <= STRANDED]:
                trip = min(feasible)[1]
            elif trip and results[0].violation == OVERLOAD:
                break
        return trip

    def _visits(self, stop: Stop) -> list[Visit]:
        """Return the visits to try. A task that was never in a trip has no direction yet."""
        snapshot, task = self._subproblem.snapshot, self._subproblem.index[stop.task]
        is_new = stop.task not in snapshot.assignments
        if modes := self._subproblem.instance.modes:  # an old heading is no guide on a new trip
            return [Visit(task, mode) for mode in range(modes.count[task])]
        directions = snapshot.tasks[stop.task].directions if is_new else (stop.mode,)
        return [Visit(task, reverse) for reverse in directions]

    def _cost(self, vehicle: int, route: VehicleRoute) -> float:
        return self._evaluator.evaluate(vehicle, route).objective


def is_cheaper(cost: float, other: float) -> bool:
    return cost < other - 1e-9 - abs(other) * ROUNDING
