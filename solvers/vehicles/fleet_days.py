"""Plans for an instance with details, as one day for each vehicle."""

from collections.abc import Iterable, Sequence
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from byway.solvers.details import NOBODY
from byway.solvers.instance import Instance
from byway.solvers.kernels.days.edits import inserted, mended
from byway.solvers.kernels.days.fleet import pack_fleet
from byway.solvers.kernels.days.walk import STRANDED, Walked, follow
from byway.solvers.kernels.problem import pack
from byway.solvers.plan import Plan, Route, Visit
from byway.support.arrays import Floats, Indices

Day = list[Route]  # a vehicle's trips, without its virtual task; see `FleetDays.blank`


_IN_USE: "WeakValueDictionary[Instance, FleetDays]" = WeakValueDictionary()


def fleet_days(instance: Instance) -> "FleetDays":
    """Shared by the planner, the solver and the evaluator, which take turns on one instance."""
    fleet = _IN_USE.get(instance)
    if fleet is None:
        fleet = _IN_USE[instance] = FleetDays(instance)
    return fleet


class FleetDays:
    def __init__(self, instance: Instance) -> None:
        if instance.details is None:
            raise ValueError("the instance has no details")
        self.instance = instance
        self.details = details = instance.details
        self.fleet = pack_fleet(pack(instance), details)
        self.vehicles = range(len(details.vehicle_ids))
        # A replan asks about the same days many times over, and each call of a kernel is dear.
        self._walks: dict[tuple[object, ...], Walked] = {}

    def is_under_way(self, vehicle: int) -> bool:
        return bool(self.details.vehicles.virtual[vehicle] != NOBODY)

    def blank(self, vehicle: int) -> Day:
        """A day with no work. A vehicle under way always has that trip, even if it is empty."""
        return [()] if self.is_under_way(vehicle) else []

    def follow(self, vehicle: int, day: Day) -> Walked:
        return self._walks.get((vehicle, *day)) or self.follow_all([(vehicle, day)])[0]

    def follow_all(self, days: Iterable[tuple[int, Day]]) -> list[Walked]:
        """For pairs of a vehicle and its day."""
        keys: list[tuple[Any, ...]] = [(vehicle, *day) for vehicle, day in days]
        if new := [key for key in keys if key not in self._walks]:
            figures = self._walk([(vehicle, day) for vehicle, *day in new])[0].tolist()
            for key, (cost, objective, finish, fault, at) in zip(new, figures, strict=True):
                self._walks[key] = Walked(cost, objective, finish, int(fault), int(at))
        return [self._walks[key] for key in keys]

    def service_starts(self, vehicle: int, day: Day) -> dict[int, float]:
        """Of each task in a legal day."""
        durations = self.details.travel.service_time[self.details.vehicles.profile[vehicle]]
        tasks, left_at = self.to_ways(day) >> 1, self._walk([(vehicle, day)])[1]
        pairs = zip(tasks.tolist(), left_at.tolist(), strict=True)
        return {task: at - float(durations[task]) for task, at in pairs if task < len(durations)}

    def _walk(self, days: Sequence[tuple[int, Day]]) -> tuple[Floats, Floats]:
        """The figures of each day, and the time of leaving each of their positions."""
        ways: list[int] = []
        rows = []
        for vehicle, day in days:
            ways += self._ways(day)
            rows.append((vehicle, len(ways)))
        figures, left_at = np.empty((len(days), len(Walked._fields))), np.empty(len(ways))
        follow(self.fleet, np.array(rows), np.array(ways, dtype=np.uint32), left_at, figures)
        return figures, left_at

    def is_legal(self, vehicle: int, day: Day) -> bool:
        return self.follow(vehicle, day).fault <= STRANDED

    def mended(self, vehicle: int, day: Day) -> Day:
        """What a driver would make of a day: extra calls at the depot, and tasks skipped."""
        if not day or (all(day[self.is_under_way(vehicle) :]) and self.is_legal(vehicle, day)):
            return day or self.blank(vehicle)
        return self.to_day(vehicle, mended(self.fleet, vehicle, self.to_ways(day)))

    def inserted(self, vehicle: int, day: Day, trip: int, task: int) -> Day | None:
        """The day with a task at its cheapest legal place and direction in one of its trips."""
        first = sum(len(route) + 1 for route in day[:trip])
        ways = inserted(self.fleet, vehicle, self.to_ways(day), first, first + len(day[trip]), task)
        return self.to_day(vehicle, ways) if len(ways) else None

    def to_ways(self, day: Day) -> Indices:
        return np.array(self._ways(day), dtype=np.uint32)

    def _ways(self, day: Day) -> list[int]:
        ways = []
        for route in day:
            ways += [2 * self.instance.size, *[2 * task + reverse for task, reverse in route]]
        return ways[1:]

    def to_day(self, vehicle: int, ways: Indices) -> Day:
        if not len(ways):
            return self.blank(vehicle)
        trips: list[list[Visit]] = [[]]
        for way in ways.tolist():
            if way >> 1 == self.instance.size:
                trips.append([])
            else:
                trips[-1].append(
                    Visit(way >> 1, bool(way & 1 and self.instance.reversible[way >> 1]))
                )
        return [tuple(trip) for trip in trips]

    def to_plan(self, days: Sequence[Day]) -> Plan:
        routes, vehicles = [], []
        for vehicle, day in enumerate(days):
            for number, route in enumerate(day):
                continues = number == 0 and self.is_under_way(vehicle)
                head = (Visit(int(self.details.vehicles.virtual[vehicle])),) if continues else ()
                routes.append((*head, *route))
                vehicles.append(vehicle)
        return Plan(routes, vehicles=vehicles)

    def to_days(self, plan: Plan) -> list[Day]:
        """For a plan that names its vehicles, and has each virtual task first of all in its day."""
        days: list[Day] = [[] for _ in self.vehicles]
        for vehicle, route in zip(plan.vehicles or (), plan.routes, strict=True):
            days[vehicle].append(route[route[0].task < self.instance.virtual_tasks :])
        return days
