"""What a plan would cost in each of some futures, with an estimate of the recourse that follows.

The evaluator gives the plan's own cost and times. What each future adds is worked out along the
routes, for all futures at once.
"""

from collections import defaultdict
from collections.abc import Sequence
from math import inf
from operator import sub
from typing import NamedTuple

import numpy as np

from byway.events.types import (
    Breakdown,
    DemandChanged,
    Event,
    Refusal,
    RoadClosed,
    TaskCancelled,
    Traffic,
)
from byway.sim.planning.road_effects import road_effects
from byway.sim.planning.subproblem import Subproblem
from byway.solvers.plan import Route
from byway.solvers.routes.evaluator import VehicleRoute
from byway.solvers.splitting import whole_id
from byway.support.arrays import Floats, Ints

DISRUPTIONS = (Breakdown, DemandChanged, Refusal, RoadClosed, TaskCancelled, Traffic)
_TOLERANCE = 1e-9


class Outcomes(NamedTuple):
    """A plan's figures in each future."""

    unserved: Floats
    cost: Floats  # the whole objective
    overloads: Floats  # the part of it that is for trips that no longer fit
    delay: Floats  # the longest that broke a window or a shift


class _Stops(NamedTuple):
    """A vehicle's route as arrays, with an item for each task."""

    tasks: Ints
    origin: Ints  # the place that it drives there from
    start: Ints
    end: Ints
    begins: Floats  # the time of service


class RecourseCosts:
    """Scores the plans of one subproblem on the same futures."""

    def __init__(self, subproblem: Subproblem, futures: Sequence[Sequence[Event]]) -> None:
        self._evaluator = evaluator = subproblem.evaluator
        self._data, self._count = evaluator.data, len(futures)
        self._is_parcels = subproblem.snapshot.cargo == "parcels"
        self._is_bulk = subproblem.snapshot.cargo == "bulk"
        work = evaluator.details.work
        self._planned = np.maximum(work.delivery, work.pickup)  # (tasks, compartments)
        self._loads = np.repeat(self._planned[None], len(futures), axis=0)  # in each future
        self._at_door = np.zeros(self._loads.shape[:2], np.bool_)
        shape = len(futures), len(subproblem.vehicles)
        self._breaks_down, self._repair = np.full(shape, inf), np.zeros(shape)
        self._roads = road_effects(subproblem, futures)
        self._overloads: dict[tuple[int, bool, Route], Floats] = {}
        parts = defaultdict(list)
        for name, row in subproblem.index.items():
            parts[whole_id(name)].append((row, subproblem.snapshot.tasks[name]))
        number = {name: vehicle for vehicle, name in enumerate(subproblem.vehicles)}
        for future, events in enumerate(futures):
            for event in events:
                if isinstance(event, Breakdown) and event.vehicle in number:
                    at = future, number[event.vehicle]
                    if self._repair[at] < inf:
                        self._breaks_down[at] = event.at
                        self._repair[at] = inf if event.repair_time is None else event.repair_time
                elif isinstance(event, DemandChanged):
                    for row, task in parts.get(event.task, ()):
                        if not task.terms.split:  # which takes what fits, and never fails
                            self._loads[future, row] += [*map(sub, event.demand, task.demand)]
                            self._at_door[future, row] = event.notice == "door"
                elif isinstance(event, Refusal | TaskCancelled) and not self._is_parcels:
                    self._loads[future, [row for row, _ in parts.get(event.task, ())]] = 0.0

    def of_plan(self, routes: Sequence[VehicleRoute]) -> Outcomes:
        """Return the outcomes of feasible routes, one for each vehicle."""
        results = self._evaluator.evaluate_all(enumerate(routes))
        served = sum(len(trip) for route in routes for trip in route)
        instance, vehicles = self._evaluator.instance, self._data.vehicles
        left_out = instance.size - instance.virtual_tasks - served
        objective = sum(r.objective for r in results) + self._evaluator.finish_price(routes)
        totals = Outcomes(*np.outer([left_out, objective, 0, 0], np.ones(self._count)))
        set_out = np.where(
            vehicles["set_out_at"] < inf, vehicles["set_out_at"], vehicles["free_at"]
        )
        deadlines = np.minimum(vehicles["shift_end"], set_out + vehicles["max_duration"])
        finishes = np.maximum([result.finish for result in results], vehicles["free_at"])
        spare = (deadlines - finishes).clip(0)
        for vehicle, route in enumerate(routes):
            if any(route):
                others = np.delete(np.where(self._repair < inf, spare, 0.0), vehicle, axis=1)
                self._add_route(totals, vehicle, route, spare[vehicle], others)
        return totals

    def growth(self, routes: Sequence[VehicleRoute]) -> Floats:
        """Return the share by which each trip's load is above the planned one, in each future."""
        trips = [[task for task, _ in trip] for route in routes for trip in route]
        loads = (
            (self._loads[:, trip].sum(axis=(1, 2)), self._planned[trip].sum()) for trip in trips
        )
        return np.array([found / planned - 1 for found, planned in loads if planned]).ravel()

    def of_overloads(self, vehicle: int, trip: Route, *, is_first: bool) -> Floats:
        """Return (futures, stops, 2) the cost and time of unloading early, on one trip.

        A load that is found at the door not to fit costs the way to the depot and back. One that
        is only known to leave no room for the rest costs the cheapest call on the way.
        """
        if (key := (vehicle, is_first, trip)) in self._overloads:
            return self._overloads[key]
        tasks, origin, start, end, _ = self._stops(vehicle, [trip], is_first=is_first)
        cargo, record = self._data.cargo[vehicle], self._data.vehicles[vehicle]
        room = cargo["capacity"]
        if is_first and record["under_way"]:
            room = cargo["stock"] if self._is_bulk else room - cargo["load"]
        loads, planned = self._loads[:, tasks], self._planned[tasks]
        if self._is_parcels:  # one that has grown is fetched, however much room there is
            fails = is_over = np.asarray((loads > planned + _TOLERANCE).any(axis=2))
        else:
            so_far, rest = loads.cumsum(axis=1), planned.sum(axis=0) - planned.cumsum(axis=0)
            is_over = (so_far + rest > room + _TOLERANCE).any(axis=2)
            is_over &= is_over.cumsum(axis=1) == 1
            fails = (so_far > room + _TOLERANCE).any(axis=2)
        round_trip, before = self._call(vehicle, start, start), self._call(vehicle, origin, start)
        later = np.append(before[1:], self._call(vehicle, end[-1:], end[-1:]), axis=0)
        later = np.minimum.accumulate(later[::-1])[::-1]
        at_door = self._at_door[:, tasks, None]
        recourse = np.where(at_door, np.where(fails[..., None], round_trip, later), 0.0)
        recourse += np.where(at_door, 0.0, np.minimum(before, later))
        self._overloads[key] = np.where(is_over[..., None], recourse, 0.0)
        return self._overloads[key]

    def _add_route(
        self, totals: Outcomes, vehicle: int, route: VehicleRoute, spare: float, others: Floats
    ) -> None:
        """`spare` is the vehicle's time to spare, and `others` (futures, vehicles) the others'."""
        stops, data = self._stops(vehicle, route, is_first=True), self._data
        times = self._evaluator.service_starts(vehicle, route)
        stops = stops._replace(begins=np.array([times[task] for task in stops.tasks.tolist()]))
        trips = (self.of_overloads(vehicle, t, is_first=not n) for n, t in enumerate(route) if t)
        added = np.concatenate(list(trips), axis=1)
        totals.overloads[:] += added[..., 0].sum(axis=1)
        is_lost = is_put_off = np.zeros(added.shape[:2], np.bool_)
        if self._roads:
            detours, is_lost, is_put_off = self._roads.along(*stops)
            added = added + detours
        tasks, profile = data.tasks[stops.tasks], data.vehicles["profile"][vehicle]
        service = data.travel.service_time[profile, stops.tasks]
        at, repair = self._breaks_down[:, vehicle, None], self._repair[:, vehicle, None]
        is_after = stops.begins >= at
        is_next = is_after & (is_after.cumsum(axis=1) == 1)
        stands = np.where(is_next & (repair < inf), repair, 0.0)
        legs = data.travel.time[profile, stops.origin, stops.start]
        free = np.append(data.vehicles["free_at"][vehicle], (stops.begins + service)[:-1])
        has_waited = stops.begins <= np.maximum(tasks["opens"], tasks["not_before"]) + _TOLERANCE
        waits = np.where(has_waited, (stops.begins - free - legs).clip(0), 0.0)
        gained = (added[..., 1] + stands - waits).cumsum(axis=1)
        delay = gained - np.minimum.accumulate(gained.clip(max=0), axis=1)

        is_orphan = is_after & (repair == inf)
        is_late = ~is_orphan & (stops.begins + delay > tasks["not_after"] + _TOLERANCE)
        work_left = (service + legs)[::-1].cumsum()[::-1]  # from each stop on
        overrun = np.where(repair < inf, delay[:, -1:] - spare, 0.0)
        is_dropped = is_orphan | (work_left - service - legs < overrun)
        # Another vehicle makes a trip for what is handed back, if one has the time for it.
        extra_trip = self._call(vehicle, stops.end, stops.start, is_detour=False)
        is_handed = is_dropped | is_late | is_put_off
        begins_trip = is_handed & ~np.pad(is_handed, ((0, 0), (1, 0)))[:, :-1]
        needed = np.where(begins_trip, extra_trip[:, 1], is_handed * legs) + is_handed * service
        has_no_room = needed.cumsum(axis=1) > others.sum(axis=1)[:, None]
        is_out_of_reach = is_orphan & (at + extra_trip[:, 1] / 2 > tasks["not_after"])
        is_lost = is_lost | is_out_of_reach | ((is_dropped | is_late) & has_no_room)

        lateness = (stops.begins + delay - tasks["closes"]).clip(0, delay)
        prices = np.where(tasks["late_price"] < inf, tasks["late_price"], 0.0)
        costs = added[..., 0] + begins_trip * extra_trip[:, 0] + lateness * prices
        totals.cost[:] += costs.sum(axis=1)
        totals.unserved[:] += is_lost.sum(axis=1)
        harmful = np.where(is_late | (is_dropped & ~is_orphan), delay, 0.0)
        totals.delay[:] = np.maximum(totals.delay, harmful.max(axis=1))

    def _stops(self, vehicle: int, route: VehicleRoute, *, is_first: bool) -> _Stops:
        problem, record = self._data.problem, self._data.vehicles[vehicle]
        visits = self._evaluator.to_visits(route)
        tasks = np.array([task for trip in route for task, _ in trip])
        is_task = visits != 2 * problem.tasks
        ends = np.where(is_task, problem.end[visits], record["depot"])
        origin = np.append(record["start" if is_first else "depot"], ends[:-1])[is_task]
        start = problem.start[visits[is_task]].astype(np.int64)
        return _Stops(tasks, origin, start, ends[is_task], np.empty(0))

    def _call(self, vehicle: int, origin: Ints, target: Ints, *, is_detour: bool = True) -> Floats:
        """Return (legs, 2) the cost and time of going by the depot, or by the best facility."""
        data, record = self._data, self._data.vehicles[vehicle]
        sites = np.array([[record["depot"], 0.0, record["reload_time"]]])
        if is_detour and record["has_facilities"]:
            own = data.facilities[data.allowed[vehicle]]
            sites = np.column_stack([own["place"], own["cost"], own["service_time"]])
        places, figures = sites[:, 0].astype(np.int64), []
        for column, table in enumerate((data.travel.cost, data.travel.time), 1):
            legs = table[record["profile"]]
            ways = legs[origin[:, None], places] + legs[places, target[:, None]] + sites[:, column]
            way, direct = ways.min(axis=1), legs[origin, target] if is_detour else 0.0
            figures.append(np.where(way < inf, way - np.where(direct < inf, direct, 0.0), 0.0))
        return np.column_stack(figures).clip(0)
