"""The rest of the day as a static problem, between vehicles' schedules and a solver's plans."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, count
from math import fsum

import numpy as np

from byway.events.types import round_time
from byway.sim.parts import Division
from byway.sim.planning.build_instance import build_instance
from byway.sim.planning.calls import parts_of_plan
from byway.sim.schedule import Schedule, Stop, Trip
from byway.sim.snapshot import Snapshot
from byway.solvers.details import MOVE_PRICE, NO_INDEX
from byway.solvers.instance import TURNS, Instance, MovePrice
from byway.solvers.plan import Plan, Route, Visit
from byway.solvers.routes.assignment import assign_routes
from byway.solvers.routes.evaluator import VehicleRoute, route_evaluator
from byway.solvers.routes.makespan import reduce_makespan
from byway.solvers.routes.overlap import neighbouring_pairs
from byway.solvers.splitting import whole_id
from byway.support.arrays import Ints


class Subproblem:
    """A snapshot's instance and evaluator. `instance` has details only if it has features."""

    def __init__(self, snapshot: Snapshot, move_price: float = 0.0) -> None:
        self.snapshot, self._move_price = snapshot, move_price
        self._following: Subproblem | None = None
        self.vehicles = list(snapshot.connected)  # in the order of their numbers
        full = build_instance(snapshot)
        virtual = full.virtual_tasks
        self.index = dict(zip(full.task_ids[virtual:], count(virtual)))
        if move_price:
            full = replace(full, move_price=MovePrice(move_price, self._assignments(full)))
        self._repaired: dict[tuple[object, ...], VehicleRoute] = {}  # most are asked for often
        self.evaluator = route_evaluator(full)
        is_plain = not (full.features - {MOVE_PRICE, TURNS} or _has_gaps(full))
        self.instance = full.outline() if is_plain else full

    def following(self, divisions: Sequence[Division]) -> "Subproblem":
        """Return the subproblem after a schedule's divisions, which begin with its own."""
        if not (more := divisions[len(self.snapshot.schedule.divisions) :]):
            return self
        if not self._following or self._following.snapshot.schedule.divisions != divisions:
            self._following = Subproblem(self.snapshot.divided(more), self._move_price)
        return self._following

    def divided(self, plan: Plan, instance: Instance) -> tuple["Subproblem", Plan]:
        """Return the subproblem with a part for each call of a plan, and the plan of that."""
        divisions, routes = parts_of_plan(self.snapshot, instance, plan)
        other = self.following((*self.snapshot.schedule.divisions, *divisions))
        number = {name: task for task, name in enumerate(other.instance.task_ids)}
        visits = ([(number[name], reverse) for name, reverse in trip] for trip in routes)
        return other, Plan(visits, vehicles=plan.vehicles)

    def as_given(self, vehicle: int, trips: list[Trip]) -> VehicleRoute:
        """Return a vehicle's trips as a route, without the stops that nobody can serve now."""
        index = self.index
        if self.instance.modes:
            trips = [
                [self._numbered(stop) for stop in trip if stop.task in index] for trip in trips
            ]
        route = [tuple([Visit(index[t], way) for t, way in trip if t in index]) for trip in trips]
        continues = self.evaluator.is_under_way(vehicle)
        return [*route[:continues], *filter(None, route[continues:])]

    def to_vehicle_routes(self, schedule: Schedule) -> list[VehicleRoute]:
        """Return what drivers would make of a schedule: skipping tasks, and unloading when full."""
        held = [schedule.trips[name] for name in self.vehicles]
        keys = [(vehicle, *map(tuple, trips)) for vehicle, trips in enumerate(held)]
        new = {v: self.as_given(v, held[v]) for v, k in enumerate(keys) if k not in self._repaired}
        self.evaluator.evaluate_all(new.items())  # in one call; the results are kept
        self._repaired |= {keys[v]: self.evaluator.repaired(v, route) for v, route in new.items()}
        return [list(self._repaired[key]) for key in keys]

    def to_plan(self, schedule: Schedule) -> Plan:
        """Return a plan, which is feasible if the schedule has every task that it must."""
        plan = self.evaluator.to_plan(self.to_vehicle_routes(schedule))
        return plan if self.instance.details else Plan(plan.routes)

    def to_schedule(self, plan: Plan) -> Schedule:
        """Return a plan with its trips assigned to vehicles, so that the day ends early."""
        if plan.amounts:
            other, by_calls = self.divided(plan, self.instance)
            return other.to_schedule(by_calls)
        snapshot = self.snapshot
        # Tasks beyond the depot's reach stay with vehicles that are cut off with them.
        schedule = snapshot.schedule.keeping(lambda stop: not snapshot.is_servable(stop))
        schedule.departures = snapshot.releases
        for name, route in zip(self.vehicles, self._assigned(plan), strict=True):
            vehicle = snapshot.fleet[name]
            in_reach = snapshot.roads.paths(vehicle.profile).reached_from(vehicle.depot)
            kept = [] if in_reach[snapshot.vehicles[name].place] else schedule.trips[name][0]
            first, *later = self.to_trips(route)
            schedule.trips[name] = [kept + first, *later]
        return schedule

    def to_trips(self, route: VehicleRoute) -> list[Trip]:
        ids = self.instance.task_ids
        trips = [[Stop(ids[task], reverse) for task, reverse in trip] for trip in route] or [[]]
        if self.instance.modes:
            return [[Stop(t, self.snapshot.modes[t][mode]) for t, mode in trip] for trip in trips]
        return trips

    def forecast(self, schedule: Schedule) -> tuple[float, float]:
        """Return what is still to pay, and when the last vehicle is home, with no more events."""
        if (other := self.following(schedule.divisions)) is not self:
            return other.forecast(schedule)
        routes = self.to_vehicle_routes(schedule)
        results = self.evaluator.evaluate_all(enumerate(routes))
        finishes = (results[vehicle].finish for vehicle, route in enumerate(routes) if any(route))
        return fsum(result.cost for result in results), max(finishes, default=0.0)

    def neighbours(self) -> tuple[tuple[str, str], ...]:
        """Return the pairs of neighbouring tasks."""
        names = list(map(whole_id, self.instance.task_ids))
        pairs = neighbouring_pairs(self.evaluator.data.problem).tolist()
        return tuple((names[one], names[other]) for one, other in pairs)

    def with_timing(self, schedule: Schedule) -> Schedule:
        """Return a schedule that tells drivers when to set out, and where they have to hurry."""
        if (other := self.following(schedule.divisions)) is not self:
            return other.with_timing(schedule)
        if "flexible_start" in self.instance.features:
            departures = dict(schedule.departures)
            for vehicle, route in enumerate(self.to_vehicle_routes(schedule)):
                if any(route) and self.evaluator.data.vehicles["flexible_start"][vehicle]:
                    time, releases = (
                        self.evaluator.departure(vehicle, route),
                        self.snapshot.releases,
                    )
                    for task, _ in self.to_trips(route)[0]:
                        departures[task] = max(round_time(time or 0.0), releases.get(task, 0.0))
            schedule = replace(schedule, departures=departures)
        details, names, hurried = self.evaluator.details, self.instance.task_ids, set()
        if not (details.facilities or details.breaks):
            return schedule
        for vehicle, route in enumerate(self.to_vehicle_routes(schedule)):
            tasks, here = self.evaluator.choices(vehicle, route)[1], f"@{self.vehicles[vehicle]}"
            hurried |= {names[task] if task < len(names) else here for task in tasks}
        return replace(schedule, hurried=frozenset(hurried))

    def _numbered(self, stop: Stop) -> Stop:
        """Return a stop with its mode as the instance numbers those in reach; else the first."""
        usable = self.snapshot.modes[stop.task]
        return Stop(stop.task, usable.index(stop.mode) if stop.mode in usable else 0)

    def _assigned(self, plan: Plan) -> list[VehicleRoute]:
        if self.instance.details:
            return reduce_makespan(self.evaluator, self.evaluator.to_vehicle_routes(plan))
        free_at = [status.time for status in self.snapshot.connected.values()]
        holders = self._assignments(self.instance)
        routes = assign_routes(self.instance, plan, free_at, holders, self._duration)
        vehicles = [vehicle for vehicle, trips in enumerate(routes) for _ in trips]
        return self.evaluator.to_vehicle_routes(Plan(chain(*routes), vehicles=vehicles))

    def _assignments(self, instance: Instance) -> Ints:
        """Return the number of each task's vehicle."""
        number: dict[str | None, int] = {name: n for n, name in enumerate(self.vehicles)}
        own = (name[1:] for name in instance.task_ids[: instance.virtual_tasks])
        names = (*own, *map(self.snapshot.assignments.get, self.index))
        return np.array([number.get(name, NO_INDEX) for name in names], dtype=np.int64)

    def _duration(self, trip: Route) -> float:
        """Return the time of one trip of a plain instance, with the reloading after it."""
        details = self.evaluator.details
        visits, problem = self.evaluator.to_visits([trip]), self.evaluator.data.problem
        tasks = [task for task, _ in trip]
        legs = np.append(0, problem.end[visits]), np.append(problem.start[visits], 0)
        busy = details.travel.time[0][legs].sum() + details.travel.service_time[0, tasks].sum()
        return float(busy + details.vehicles.reload_time[0])


def _has_gaps(instance: Instance) -> bool:
    """Return whether turn rules leave some leg with no path, which only the details can say."""
    if not (instance.modes and instance.details):
        return False
    cost, real = instance.details.travel.cost[0], slice(instance.virtual_tasks, None)
    if cost.max() < np.inf:
        return False
    ends, starts = np.unique(instance.modes.end), np.unique(instance.modes.start[real])
    return bool(cost[np.ix_(ends, starts)].max(initial=0) == np.inf)
