"""Finding places for tasks in a schedule, while moving nothing that is already there."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from typing import NamedTuple

from byway.sim.planning.subproblem import Subproblem
from byway.sim.schedule import Schedule, Stop
from byway.solvers.plan import Route, Visit
from byway.solvers.routes.evaluation import OVERLOAD, STRANDED
from byway.solvers.routes.evaluator import VehicleRoute

ROUNDING = 1e-12


class Insertion(NamedTuple):
    added: float
    vehicle: int
    day: VehicleRoute


class Inserter:
    """Every stop given to it must be servable."""

    def __init__(self, subproblem: Subproblem, schedule: Schedule) -> None:
        self.schedule = schedule.copy()
        self._subproblem = subproblem
        self._fleet = subproblem.fleet
        self._days = subproblem.to_vehicle_routes(schedule)

    def fork(self) -> "Inserter":
        """A copy, in which to try something else."""
        other = copy(self)
        other.schedule = Schedule({name: list(own) for name, own in self.schedule.trips.items()})
        other._days = list(self._days)
        return other

    def place_anyhow(self, stops: Sequence[Stop]) -> None:
        """On extra trips; failing that, wherever there is room. What fits nowhere stays out."""
        left = self.add_extra_trips(stops)[1]
        for stop in left:
            if insertion := self.cheapest_insertion([stop]):
                self.insert(insertion)

    def add_extra_trips(self, stops: Sequence[Stop]) -> tuple[float, list[Stop]]:
        """Trips that serve the stops in order, each for the first vehicle to be free that can.

        Returns the cost added, and the stops that no such trip could take.
        """
        added, left = 0.0, list(stops)
        while found := next(self._extra_trips(left), None):
            vehicle, route = found
            longer = [*self._days[vehicle], route]
            added += self._cost(vehicle, longer) - self._cost(vehicle, self._days[vehicle])
            self._days[vehicle] = longer
            [trip] = self._subproblem.to_trips([route])
            self.schedule.trips[self._subproblem.vehicles[vehicle]].append(trip)
            placed = {stop.task for stop in trip}
            left = [stop for stop in left if stop.task not in placed]
        return added, left

    def cheapest_insertion(self, stops: Sequence[Stop]) -> Insertion | None:
        """The trip that takes all of the stops, each in turn at its cheapest place, for least."""
        best = None
        for vehicle, day in enumerate(self._days):
            for trip in range(len(day)):
                longer: VehicleRoute | None = day
                for stop in stops:
                    task = self._subproblem.index[stop.task]
                    longer = longer and self._fleet.inserted(vehicle, longer, trip, task)
                if longer:
                    added = self._cost(vehicle, longer) - self._cost(vehicle, day)
                    if best is None or is_cheaper(added, best.added):
                        best = Insertion(added, vehicle, longer)
        return best

    def insert(self, insertion: Insertion) -> None:
        """Stops that the vehicle would have skipped are put off until a last trip."""
        name, trips = (
            self._subproblem.vehicles[insertion.vehicle],
            self._subproblem.to_trips(insertion.day),
        )
        driven = {stop.task for trip in trips for stop in trip}
        put_off = [s for trip in self.schedule.trips[name] for s in trip if s.task not in driven]
        self.schedule.trips[name] = [*trips, put_off] if put_off else trips
        self._days[insertion.vehicle] = insertion.day

    def _extra_trips(self, stops: Sequence[Stop]) -> Iterator[tuple[int, Route]]:
        def free_at(vehicle: int) -> float:
            return self._fleet.evaluate(vehicle, self._days[vehicle]).finish

        trips_left = self._fleet.details.vehicles.trips_left
        able = [vehicle for vehicle in self._fleet.vehicles if stops and trips_left[vehicle]]
        for vehicle in sorted(able, key=free_at):
            if route := self._longest_trip(vehicle, stops):
                yield vehicle, route

    def _longest_trip(self, vehicle: int, stops: Iterable[Stop]) -> Route:
        """It ends at the first stop that does not fit; one that is impossible is passed over."""
        route: Route = ()
        for stop in stops:
            tries = [(*route, visit) for visit in self._ways(stop)]
            results = [
                self._fleet.evaluate(vehicle, [*self._days[vehicle], each]) for each in tries
            ]
            legal = [
                (w.objective, each)
                for w, each in zip(results, tries, strict=True)
                if w.violation <= STRANDED
            ]
            if legal:
                route = min(legal)[1]
            elif route and results[0].violation == OVERLOAD:
                break
        return route

    def _ways(self, stop: Stop) -> list[Visit]:
        """A task that was never in a trip has no direction yet."""
        snapshot, task = self._subproblem.snapshot, self._subproblem.index[stop.task]
        is_new = stop.task not in snapshot.assignments
        directions = snapshot.tasks[stop.task].directions if is_new else (stop.reverse,)
        return [Visit(task, reverse) for reverse in directions]

    def _cost(self, vehicle: int, day: VehicleRoute) -> float:
        return self._fleet.evaluate(vehicle, day).objective


def is_cheaper(cost: float, other: float) -> bool:
    return cost < other - 1e-9 - abs(other) * ROUNDING
