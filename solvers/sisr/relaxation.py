"""Instances with facilities, relaxed so that the plain search can shape their trips.

In the relaxation every trip begins and ends at whichever facility is nearest, and belongs to no
vehicle. The trips are then chained into vehicle routes, which the multi-trip search improves.
"""

from dataclasses import replace

import numpy as np

from byway.solvers.evaluate import evaluate
from byway.solvers.instance import TURNS, Instance
from byway.solvers.plan import Plan, Route, Visit
from byway.solvers.routes.evaluator import RouteEvaluator, VehicleRoute, route_evaluator
from byway.solvers.routes.packed import visit_of
from byway.support.arrays import Floats, Ints

# These decide only which vehicle takes a trip, and where a day's last trip is cut.
_OF_VEHICLES = {"breaks", "finish_price", "fixed_costs", "max_duration", "max_trips", "shifts"}
_OF_VEHICLES |= {"overlap_price", "split", "start_and_end", "flexible_start", "speeds", TURNS}
MOST_TRIED = 8  # whole trips that a vehicle has no time for, before it is taken to be full


class FacilityRelaxation:
    """The plain `instance`, whose depot stands for all facilities, and the way back from it."""

    def __init__(self, full: Instance) -> None:
        self._full, self._evaluator = full, route_evaluator(full)
        self._places, fees = _usable_facilities(self._evaluator)
        size = len(full.place_ids)
        # Half of a fee each way keeps a symmetric matrix so.
        self._into = full.cost[:, self._places] + fees / 2
        self._out_of = full.cost[self._places].T + fees / 2
        cost = np.zeros((size + 1, size + 1))
        cost[:size, :size] = full.cost
        cost[:size, size], cost[size, :size] = self._into.min(axis=1), self._out_of.min(axis=1)
        start = np.where(np.arange(full.size) < full.virtual_tasks, size, full.start)
        places, modes = (*full.place_ids, "facilities"), full.modes
        if modes:
            is_virtual = np.arange(full.size)[:, None] < full.virtual_tasks
            modes = replace(modes, start=np.where(is_virtual, size, modes.start))
        self.instance = replace(
            full.outline(), cost=cost, depot=size, start=start, place_ids=places, modes=modes
        )

    @staticmethod
    def applies_to(instance: Instance) -> bool:
        details = instance.details
        if not (details and details.facilities and details.facilities.allowed.any(axis=1).all()):
            return False
        return bool(details.vehicle_ids) and instance.features - _OF_VEHICLES == {"facilities"}

    @staticmethod
    def warm_up(instance: Instance) -> None:
        """Compile or load the kernels that chain trips, which a small instance never needs."""
        evaluator = route_evaluator(instance)
        evaluator.evaluate(0, evaluator.repaired(0, [(), ()]))

    @property
    def is_tight(self) -> bool:
        """Whether no rule but the facilities' places and fees has a say, so that little is lost."""
        has_hours = (self._evaluator.data.facilities["closes"] < np.inf).any()
        return self._full.features - {TURNS} == {"facilities"} and not has_hours

    def chained(self, relaxed: Plan) -> Plan:
        """Return a feasible plan with these trips, less the tasks that no vehicle has time for.

        Cutting a trip at the end of a shift saves vehicles, but sends two of them the same way.
        """
        whole = self._chained(relaxed, cuts_last=True)
        if self.is_tight:
            return whole
        cut = self._chained(relaxed, cuts_last=False)
        return cut if evaluate(self._full, cut).beats(evaluate(self._full, whole)) else whole

    def _chained(self, relaxed: Plan, *, cuts_last: bool) -> Plan:
        """With `cuts_last`, no trip is cut until every vehicle has had its whole trips."""
        evaluator, virtual = self._evaluator, self._full.virtual_tasks
        begun = {trip[0].task: trip[1:] for trip in relaxed.routes if trip[0].task < virtual}
        trips = [trip for trip in relaxed.routes if trip[0].task >= virtual]
        routes = [evaluator.empty_route(vehicle) for vehicle in evaluator.vehicles]
        for vehicle, task in enumerate(evaluator.details.vehicles.virtual.tolist()):
            if task in begun:
                routes[vehicle], rest = self._extended(vehicle, [], begun[task])
                trips += [rest] if rest else []
        if cuts_last:
            self._share_out(trips, routes, may_cut=False)
        self._share_out(trips, routes, may_cut=True)
        return evaluator.to_plan(routes)

    def _share_out(self, trips: list[Route], routes: list[VehicleRoute], *, may_cut: bool) -> None:
        """Move trips to the ends of routes, while any vehicle has time."""
        evaluator = self._evaluator
        with_time = sorted(evaluator.vehicles, key=lambda vehicle: not routes[vehicle])
        too_long: dict[int, list[Route]] = {vehicle: [] for vehicle in with_time}
        while trips and with_time:
            vehicle = with_time[0]
            if evaluator.data.has_finish_price:
                vehicle = min(with_time, key=lambda v: evaluator.evaluate(v, routes[v]).finish)
            options = [trip for trip in trips if trip not in too_long[vehicle]]
            if not options or len(too_long[vehicle]) >= MOST_TRIED:
                with_time.remove(vehicle)
                continue
            given, trip = self._next_trip(vehicle, routes[vehicle], options)
            longer, rest = self._extended(vehicle, routes[vehicle], trip)
            if rest and not may_cut:
                too_long[vehicle].append(given)
                continue
            trips.remove(given)
            routes[vehicle] = longer
            if rest:
                trips.append(rest)
                with_time.remove(vehicle)

    def _extended(
        self, vehicle: int, route: VehicleRoute, trip: Route
    ) -> tuple[VehicleRoute, Route]:
        """Return a route with as much of one more trip as is feasible, and the rest of that."""
        longer = self._evaluator.repaired(vehicle, [*route, trip])
        served = {task for each in longer for task, _ in each}
        return longer, tuple(visit for visit in trip if visit.task not in served)

    def _next_trip(
        self, vehicle: int, route: VehicleRoute, trips: list[Route]
    ) -> tuple[Route, Route]:
        """Return the trip that follows a route at the least added cost, and it as it is driven.

        Of equals, one that ends where it begins comes first, as in Hierholzer's algorithm for
        Euler tours; and then the one nearest to the last trip, which keeps a round together.
        """
        problem, last = self._evaluator.data.problem, route[-1] if route else ()
        options = list(enumerate(trips))
        if problem.cost_into is problem.cost and not problem.has_turns:
            turned = ((n, _reversed(t)) for n, t in enumerate(trips) if self._is_reversible(t))
            options += turned
        first, middle, final = np.array([_key_visits(trip) for _, trip in options]).T
        out_of, into = self._out_of[problem.start[first]], self._into[problem.end[final]]
        here = centre = self._evaluator.data.vehicles["start"][vehicle]
        if last:
            centre, here = problem.end[list(_key_visits(last)[1:])]
        by_facility = (self._into[here] + out_of).min(axis=1) - self._into[here].min()
        way = by_facility if route else problem.cost[here, problem.start[first]]
        loss = np.round(way - out_of.min(axis=1), 9)
        crosses = out_of.argmin(axis=1) != into.argmin(axis=1)
        ranks = problem.cost[centre, problem.start[middle]], crosses, loss
        number, trip = options[int(np.lexsort(ranks)[0])]
        return trips[number], trip

    def _is_reversible(self, trip: Route) -> bool:
        tasks, full = [task for task, _ in trip], self._full
        return bool((full.reversible[tasks] | (full.start[tasks] == full.end[tasks])).all())


def _usable_facilities(evaluator: RouteEvaluator) -> tuple[Ints, Floats]:
    """Return the places of the open facilities, or of all if none is, and what a call costs."""
    sites, is_used = evaluator.data.facilities, evaluator.data.allowed.any(axis=0)
    is_open = is_used & ~sites["is_closed"]
    sites = sites[is_open if is_open.any() else is_used]
    time_price = evaluator.data.vehicles["waiting_price"][0]
    return sites["place"], sites["cost"] + sites["service_time"] * time_price


def _key_visits(trip: Route) -> tuple[int, ...]:
    """Return a trip's first, middle and last visits."""
    return tuple(visit_of(*trip[at]) for at in (0, len(trip) // 2, -1))


def _reversed(trip: Route) -> Route:
    return tuple(Visit(task, not reverse) for task, reverse in trip[::-1])
