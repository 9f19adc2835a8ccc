"""The rest of the day: the way between vehicles' schedules and a solver's plans."""

from dataclasses import replace
from itertools import count
from math import fsum

import numpy as np

from byway.sim.planning.build_instance import build_instance
from byway.sim.schedule import Schedule, Stop, Trip
from byway.sim.snapshot import Snapshot
from byway.solvers.details import NO_INDEX
from byway.solvers.instance import Instance, MovePrice
from byway.solvers.plan import Plan, Route, Visit
from byway.solvers.routes.assignment import assign_routes
from byway.solvers.routes.evaluator import VehicleRoute, route_evaluator
from byway.solvers.routes.makespan import reduce_makespan
from byway.support.arrays import Ints


class Subproblem:
    """`instance` is what a solver gets: it has details only if some feature calls for them."""

    def __init__(self, snapshot: Snapshot, move_price: float = 0.0) -> None:
        self.snapshot = snapshot
        self.vehicles = list(snapshot.connected)  # in the order of their numbers
        full = build_instance(snapshot)
        virtual = full.virtual_tasks
        self.index = dict(zip(full.task_ids[virtual:], count(virtual)))
        if move_price:
            full = replace(full, move_price=MovePrice(move_price, self._assignments(full)))
        self._mended: dict[
            tuple[object, ...], VehicleRoute
        ] = {}  # most days are asked for many times
        self.fleet = route_evaluator(full)
        self.instance = full if self.fleet.details.features else full.outline()

    def as_given(self, vehicle: int, trips: list[Trip]) -> VehicleRoute:
        """A vehicle's trips, but for the stops that nobody can serve now."""
        index = self.index
        day = [tuple([Visit(index[t], way) for t, way in trip if t in index]) for trip in trips]
        continues = self.fleet.is_under_way(vehicle)
        return [*day[:continues], *filter(None, day[continues:])]

    def to_vehicle_routes(self, schedule: Schedule) -> list[VehicleRoute]:
        """What drivers holding `schedule` would do: skip the impossible, and unload when full."""
        held = [schedule.trips[name] for name in self.vehicles]
        keys = [(vehicle, *map(tuple, trips)) for vehicle, trips in enumerate(held)]
        new = {
            v: self.as_given(v, held[v]) for v, key in enumerate(keys) if key not in self._mended
        }
        self.fleet.evaluate_all(new.items())  # all at once, and the walks are kept
        self._mended |= {keys[v]: self.fleet.repaired(v, day) for v, day in new.items()}
        return [list(self._mended[key]) for key in keys]

    def to_plan(self, schedule: Schedule) -> Plan:
        """A legal plan, if the schedule has a place for every task that must have one."""
        plan = self.fleet.to_plan(self.to_vehicle_routes(schedule))
        return plan if self.instance.details else Plan(plan.routes)

    def to_schedule(self, plan: Plan) -> Schedule:
        """Share a plan's routes among the vehicles, so that the day ends early."""
        snapshot = self.snapshot
        # Tasks beyond the depot's reach stay with vehicles that are out there among them.
        schedule = snapshot.schedule.keeping(lambda stop: not snapshot.is_servable(stop))
        for name, day in zip(self.vehicles, self._shared(plan), strict=True):
            vehicle = snapshot.fleet[name]
            in_reach = snapshot.roads.paths(vehicle.profile).reached_from(vehicle.depot)
            errands = [] if in_reach[snapshot.vehicles[name].node] else schedule.trips[name][0]
            first, *later = self.to_trips(day)
            schedule.trips[name] = [errands + first, *later]
        return schedule

    def to_trips(self, day: VehicleRoute) -> list[Trip]:
        ids = self.instance.task_ids
        return [[Stop(ids[task], reverse) for task, reverse in route] for route in day] or [[]]

    def forecast(self, schedule: Schedule) -> tuple[float, float]:
        """What is still to pay, and when the last vehicle is home, if nothing else happens."""
        days = self.to_vehicle_routes(schedule)
        results = self.fleet.evaluate_all(enumerate(days))
        finishes = (result.finish for result, day in zip(results, days, strict=True) if any(day))
        return fsum(result.cost for result in results), max(finishes, default=0.0)

    def _shared(self, plan: Plan) -> list[VehicleRoute]:
        if self.instance.details:
            return reduce_makespan(self.fleet, self.fleet.to_vehicle_routes(plan))
        free_at = [position.time for position in self.snapshot.connected.values()]
        shares = assign_routes(
            self.instance, plan, free_at, self._assignments(self.instance), self._duration
        )
        vehicles = [vehicle for vehicle, routes in enumerate(shares) for _ in routes]
        return self.fleet.to_vehicle_routes(
            Plan((r for routes in shares for r in routes), vehicles=vehicles)
        )

    def _assignments(self, instance: Instance) -> Ints:
        """The number of each task's vehicle."""
        number: dict[str | None, int] = {name: n for n, name in enumerate(self.vehicles)}
        own = (name[1:] for name in instance.task_ids[: instance.virtual_tasks])
        names = (*own, *map(self.snapshot.assignments.get, self.index))
        return np.array([number.get(name, NO_INDEX) for name in names], dtype=np.int64)

    def _duration(self, route: Route) -> float:
        """Of one of a plain instance's routes, with the reloading after it."""
        details = self.fleet.details
        ways, problem = self.fleet.to_visits([route]), self.fleet.fleet.problem
        legs = np.append(0, problem.end[ways]), np.append(problem.start[ways], 0)
        busy = details.travel.time[0][legs].sum() + details.travel.service_time[0, ways >> 1].sum()
        return float(busy + details.vehicles.reload_time[0])
