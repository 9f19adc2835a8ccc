"""An instance as PyVRP's data, which is in whole numbers.

Each direction of a task is a client with a location of its own. A two-way task is a group of two,
of which only one is visited.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvrp

from byway.solvers.details import NO_INDEX
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan, Visit, ends
from byway.solvers.pyvrp.scaling import (
    INFINITE,
    cost_scale,
    load_scales,
    round_down,
    round_up,
    scale_of,
)
from byway.solvers.routes.evaluator import RouteEvaluator, VehicleRoute
from byway.support.arrays import Floats, Ints

_SURELY_FITS = 0.5  # of the fleet's capacity, however the loads pack


class _PyVRPModel:
    """PyVRP's data for some tasks, with its depots at the places `depots`."""

    data: Any
    cost_scale: float
    cost_offset: float  # what PyVRP's costs leave out
    max_penalty: float
    max_cost: float = INFINITE * 2**10  # of a feasible plan that leaves no task out

    def __init__(self, instance: Instance, tasks: Sequence[int], depots: Sequence[int]) -> None:
        self._visits = [
            Visit(task, reverse)
            for task in tasks
            for reverse in (False, True)[: 1 + instance.reversible[task]]
        ]
        self._client = {visit: client for client, visit in enumerate(self._visits)}
        self._two_way = {t: n for n, t in enumerate(t for t in tasks if instance.reversible[t])}
        self._depot_count = len(depots)
        places = [*((place, place) for place in depots), *(ends(instance, v) for v in self._visits)]
        self._starts, self._ends = np.array(places).T

    def _between_locations(self, matrix: Floats) -> Ints:
        whole: Ints = np.minimum(matrix[np.ix_(self._ends, self._starts)], INFINITE).astype(int)
        np.fill_diagonal(whole, 0)
        return whole

    def _assemble(self, client_args: dict[int, Any], required: bool, **rest: Any) -> None:
        clients = [
            pyvrp.Client(
                location,
                required=required and task not in self._two_way,
                group=self._two_way.get(task),
                **client_args[task],
            )
            for location, (task, _) in enumerate(self._visits, self._depot_count)
        ]
        groups = [
            pyvrp.ClientGroup(
                [self._client[Visit(task)], self._client[Visit(task, True)]], required
            )
            for task in self._two_way
        ]
        locations = [pyvrp.Location(0, 0) for _ in self._starts]
        self.data = pyvrp.ProblemData(locations=locations, clients=clients, groups=groups, **rest)


class PlainModel(_PyVRPModel):
    """A plain instance in PyVRP. Virtual tasks are clients like any other."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance, range(instance.size), [instance.depot])
        self.cost_scale, self.cost_offset = scale_of(instance.cost), instance.service_cost.sum()
        load_scale = load_scales(instance.demand[:, None], np.array([[instance.capacity]]))[0]
        capacity = round_down(instance.capacity * load_scale)
        demand = np.minimum(round_up(instance.demand * load_scale), capacity)
        distance = self._between_locations(np.rint(instance.cost * self.cost_scale))
        self.max_penalty = 4 * distance.max()
        self._assemble(
            {task: {"delivery": [amount]} for task, amount in enumerate(demand)},
            required=True,
            depots=[pyvrp.Depot(0)],
            vehicle_types=[pyvrp.VehicleType(instance.size, capacity=[capacity])],
            distance_matrices=[distance],
            duration_matrices=[np.zeros_like(distance)],
        )

    def to_solution(self, plan: Plan) -> Any:
        return pyvrp.Solution(self.data, [[self._client[v] for v in r] for r in plan.routes])

    def to_plan(self, solution: Any) -> Plan:
        return Plan(
            [self._visits[activity.idx] for activity in route if activity.is_client()]
            for route in solution.routes()
        )


class DetailedModel(_PyVRPModel):
    """An instance with details in PyVRP. Its answers are repaired to Byway's rules.

    Tasks are optional, for a prize that outweighs any cost, since some may not fit in at all. PyVRP
    prices a vehicle with no tasks at nothing, so the drive home that one under way must make anyway
    is taken off its other first legs.
    """

    def __init__(self, instance: Instance) -> None:
        self._evaluator = RouteEvaluator(instance)
        self._details = details = self._evaluator.details
        travel, work, fleet = details.travel, details.work, details.vehicles
        # Every kind of vehicle has three depots of its own: to start, to reload and to end at.
        origins = np.where(fleet.virtual == NO_INDEX, fleet.depot, instance.end[fleet.virtual])
        attributes = np.column_stack([origins, *fleet._replace(virtual=fleet.virtual != NO_INDEX)])
        _, firsts, kinds = np.unique(attributes, axis=0, return_index=True, return_inverse=True)
        self._kinds: Any = kinds.ravel()
        depots = [p for v in firsts for p in (origins[v], fleet.depot[v], max(fleet.end[v], 0))]
        tasks = range(instance.virtual_tasks, instance.size)
        super().__init__(instance, tasks, depots)

        self.cost_scale, self._fixed_costs = cost_scale(
            np.append(travel.cost, travel.service_cost),
            np.where(fleet.used, 0.0, fleet.fixed_cost),
            most_legs=3 * instance.size + 2 * len(origins),
        )
        self._time_scale = scale_of(
            np.append(travel.time, travel.service_time),
            np.concatenate(
                [work.opens, work.closes, fleet.shift_end, fleet.free_at, fleet.reload_time]
            ),
        )
        loads = np.concatenate([work.delivery, work.pickup, fleet.load])
        self._load_scale = load_scales(loads, fleet.capacity)
        self.cost_offset = 0.0
        distances, durations = self._matrices(firsts)
        max_leg_cost = max(matrix[matrix < INFINITE].max() for matrix in distances)
        prize = 4 * max_leg_cost + int(self._fixed_costs.max()) + 1
        self.max_penalty, self.max_cost = 4 * prize, 0
        closes = np.where(work.late_price < np.inf, np.inf, work.closes)
        opens = np.maximum(work.opens, work.not_before)
        client_args = {
            task: {
                "delivery": round_up(work.delivery[task] * self._load_scale).tolist(),
                "pickup": round_up(work.pickup[task] * self._load_scale).tolist(),
                "tw_early": (early := round_up(opens[task] * self._time_scale)),
                "tw_late": max(early, round_down(closes[task] * self._time_scale)),
                "prize": prize,
            }
            for task in tasks
        }
        self._assemble(
            client_args,
            required=False,
            depots=[pyvrp.Depot(location) for location in range(len(depots))],
            vehicle_types=[self._vehicle_type(kind, first) for kind, first in enumerate(firsts)],
            distance_matrices=distances,
            duration_matrices=durations,
        )

    def to_solution(self, plan: Plan) -> Any:
        def client(visit: Visit) -> Any:
            return pyvrp.Activity(pyvrp.ActivityType.CLIENT, self._client[visit])

        routes = []
        for kind, trips in zip(self._kinds, self._evaluator.to_vehicle_routes(plan), strict=True):
            reload = pyvrp.Activity(pyvrp.ActivityType.DEPOT, 3 * kind + 1)
            activities = [a for trip in trips for a in (reload, *map(client, trip))]
            if any(trips):
                routes.append(pyvrp.Route(self.data, activities[1:], kind))
        return pyvrp.Solution(self.data, routes)

    def to_plan(self, solution: Any) -> Plan:
        evaluator = self._evaluator
        vehicle_routes = [evaluator.empty_route(vehicle) for vehicle in evaluator.vehicles]
        idle = [np.flatnonzero(self._kinds == kind).tolist() for kind in np.unique(self._kinds)]
        seen = set()
        for route in solution.routes():
            trips: VehicleRoute = [()]
            for activity in list(route)[1:-1]:
                if activity.is_depot():
                    trips.append(())
                elif (visit := self._visits[activity.idx]).task not in seen:
                    seen.add(visit.task)
                    trips[-1] += (visit,)
            vehicle = idle[route.vehicle_type()].pop(0)
            vehicle_routes[vehicle] = evaluator.repaired(vehicle, trips)
        return self._completed(vehicle_routes)

    def first_plan(self) -> Plan | None:
        """Return a plan with reloads if they are needed, since PyVRP seldom opens a trip itself."""
        work, fleet = self._details.work, self._details.vehicles
        needed = np.maximum(work.delivery.sum(axis=0), work.pickup.sum(axis=0))
        if (
            needed <= _SURELY_FITS * fleet.capacity.sum(axis=0)
        ).all() and not fleet.fixed_cost.any():
            return None
        return self._completed([*map(self._evaluator.empty_route, self._evaluator.vehicles)])

    def _completed(self, routes: list[VehicleRoute]) -> Plan:
        """Return the plan after a cheapest insertion of each task that is left out and fits."""
        evaluator = self._evaluator

        def rise(option: tuple[int, VehicleRoute]) -> float:
            before = evaluator.evaluate(option[0], routes[option[0]])
            return evaluator.evaluate(*option).cost - before.cost

        served = {visit.task for route in routes for trip in route for visit in trip}
        instance = evaluator.instance
        left_out = sorted({visit.task for visit in self._visits} - served)
        # The furthest go first, so that the near ones fill their trips on the way.
        for task in sorted(left_out, key=lambda t: -instance.cost[instance.depot, instance.end[t]]):
            options = [
                (vehicle, changed)
                for vehicle, route in enumerate(routes)
                for changed in self._insertions(vehicle, route, task)
            ]
            if feasible := [option for option in options if evaluator.is_feasible(*option)]:
                vehicle, changed = min(feasible, key=rise)
                routes[vehicle] = changed
        return evaluator.to_plan(routes)

    def _insertions(self, vehicle: int, route: VehicleRoute, task: int) -> list[VehicleRoute]:
        """Return the route with a task put into each trip, and on a last trip of its own."""
        within = (self._evaluator.inserted(vehicle, route, n, task) for n in range(len(route)))
        visits = (Visit(task, reverse) for reverse in (False, True))
        alone: list[VehicleRoute] = [[*route, (v,)] for v in visits if v in self._client]
        return [*filter(None, within), *alone]

    def _matrices(self, firsts: Ints) -> tuple[list[Ints], list[Ints]]:
        """Return each profile's costs and times. Service counts in the leg that leaves a client."""
        travel, fleet = self._details.travel, self._details.vehicles
        tasks, clients = [visit.task for visit in self._visits], slice(self._depot_count, None)
        distances: list[Ints] = []
        durations: list[Ints] = []
        for cost, time, service_cost, service_time in zip(*travel, strict=True):
            distance = self._between_locations(np.rint(cost * self.cost_scale))
            duration = self._between_locations(round_up(time * self._time_scale))
            distance[clients] += np.rint(service_cost[tasks, None] * self.cost_scale).astype(int)
            duration[clients] += round_up(service_time[tasks, None] * self._time_scale)
            for kind, vehicle in enumerate(firsts):
                start, reload, end = range(3 * kind, 3 * kind + 3)
                duration[:, reload] += round_up(fleet.reload_time[vehicle] * self._time_scale)
                if fleet.end[vehicle] == NO_INDEX:
                    duration[:, end] = distance[:, end] = 0
                elif fleet.used[vehicle]:
                    distance[start] = np.maximum(0, distance[start] - distance[start, end])
            for matrix, kept in ((distance, distances), (duration, durations)):
                np.fill_diagonal(matrix, 0)
                kept.append(matrix)
        return distances, durations

    def _vehicle_type(self, kind: int, vehicle: int) -> Any:
        fleet, is_under_way = (self._details.vehicles, self._evaluator.is_under_way(vehicle))
        capacity = round_down(fleet.capacity[vehicle] * self._load_scale)
        # Bulk that has been given out is capacity used, just as goods taken in are.
        is_bulk = self._details.work.delivery.any()
        used = fleet.capacity[vehicle] - fleet.stock[vehicle] if is_bulk else fleet.load[vehicle]
        free_at = round_up(fleet.free_at[vehicle] * self._time_scale)
        trips = fleet.trips_left[vehicle] + (is_under_way and fleet.counted[vehicle])
        shift_end = round_down(fleet.shift_end[vehicle] * self._time_scale)
        return pyvrp.VehicleType(
            int((self._kinds == kind).sum()),
            capacity=capacity.tolist(),
            start_depot=3 * kind,
            end_depot=3 * kind + 2,
            fixed_cost=int(self._fixed_costs[vehicle]),
            tw_early=free_at,
            tw_late=max(free_at, shift_end) if trips else free_at,
            start_late=free_at,
            profile=fleet.profile[vehicle],
            initial_load=np.minimum(
                round_up(used * self._load_scale) * is_under_way, capacity
            ).tolist(),
            reload_depots=[3 * kind + 1],
            max_reloads=int(np.clip(trips - 1, 0, len(self._visits))),
        )
