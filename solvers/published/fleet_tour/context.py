"""The data and the best solution of one fleet-tour solve."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.common.rng import new_rng
from byway.solvers.details import NO_INDEX, Details, Travel, Vehicles, Work
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan, cut_at_virtual_tasks
from byway.solvers.published.fleet_tour.tour import new_tour_state, repair_tour
from byway.solvers.routes.evaluator import route_evaluator
from byway.support.arrays import Floats, Indices


class FleetSolution(NamedTuple):
    """A fleet tour with its objective."""

    objective: float
    tour: Indices


class FleetTourContext:
    """What one solve's operators share. It keeps the best tour that is recorded."""

    def __init__(self, instance: Instance, budget: Budget, rng: np.random.Generator) -> None:
        self.budget, self.rng, self.kernel_rng = budget, rng, new_rng(rng)
        self._instance = instance
        detailed = instance if instance.details else _with_vehicles(instance)
        self._evaluator = route_evaluator(detailed)
        self.data = self._evaluator.data
        self.state = new_tour_state(self.data, _unserved_penalty(self._evaluator.details))
        self.tasks = np.arange(instance.virtual_tasks, instance.size)
        self.best = FleetSolution(inf, self._joined([]))

    def record(self, objective: float, tour: Indices) -> FleetSolution:
        if objective < self.best.objective:
            self.best = FleetSolution(objective, tour.copy())
            self.budget.record(objective if objective < self.state.penalty else inf)
        return FleetSolution(objective, tour)

    def repaired(self, tour: Indices, *, reinsert: bool = False) -> FleetSolution:
        """Repair a tour in place, load it into `state`, and record it."""
        return self.record(repair_tour(self.data, self.state, tour, np.bool_(reinsert)), tour)

    def blank(self) -> Indices:
        """Return a tour that leaves every task out."""
        return self._joined([])

    def random(self) -> FleetSolution:
        """Return a tour with each task on a vehicle that may serve it, in random order."""
        count, carrier = len(self._evaluator.vehicles), self.data.tasks["carrier"]
        tasks = self.rng.permutation(self.tasks)
        visits = 2 * tasks + self.rng.integers(2, size=len(tasks))
        drawn = self.rng.integers(count, size=len(tasks))
        vehicles = np.where(carrier[tasks] == NO_INDEX, drawn, carrier[tasks])
        routes = [visits[vehicles == vehicle].astype(np.uint32) for vehicle in range(count)]
        return self.repaired(self._joined(routes), reinsert=True)

    def warm_start(self, plan: Plan | None) -> list[FleetSolution]:
        """Return the plan, if there is one, as the first member of a population."""
        if plan is None:
            return []
        if not self._instance.details:
            trips = cut_at_virtual_tasks(self._instance, plan).routes
            virtual = self._instance.virtual_tasks
            idle = len(self._evaluator.vehicles) - virtual
            firsts = (trip[0].task for trip in trips)
            vehicles = [t if t < virtual else virtual + n % idle for n, t in enumerate(firsts)]
            plan = Plan(trips, vehicles=vehicles)
        routes = list(map(self._evaluator.to_visits, self._evaluator.to_vehicle_routes(plan)))
        return [self.repaired(self._joined(routes), reinsert=True)]

    def best_plan(self) -> Plan:
        tour, evaluator = self.best.tour.copy(), self._evaluator
        repair_tour(self.data, self.state, tour, np.bool_(True))
        parts = np.split(tour, self.state.separators[:-1])[1:-1]
        routes = (evaluator.to_vehicle_route(v, part[1:]) for v, part in enumerate(parts))
        plan = evaluator.to_plan([evaluator.repaired(v, route) for v, route in enumerate(routes)])
        return plan if self._instance.details else Plan(plan.routes)

    def _joined(self, routes: list[Indices]) -> Indices:
        size, none = self._instance.size, np.empty(0, np.uint32)
        routes = [*routes, *[none] * (len(self._evaluator.vehicles) - len(routes))]
        left_out = 2 * np.setdiff1d(self.tasks, np.concatenate([none, *routes]) >> 1)
        visits = np.concatenate([np.append(2 * size + 2, route) for route in (*routes, left_out)])
        tour = np.full(len(self.state.saved), 2 * size, np.uint32)
        tour[: len(visits)] = visits
        return tour


def _unserved_penalty(details: Details) -> float:
    """Return a penalty for leaving a task out that is more than any plan costs."""

    def most(values: Floats) -> float:
        return float(values.max(where=np.isfinite(values), initial=0))

    travel, work, vehicles = details.travel, details.work, details.vehicles
    legs = len(work.opens) + 2
    horizon = max(most(work.opens), most(work.not_before), most(vehicles.free_at))
    longest = 2 * most(travel.time) + most(travel.service_time) + most(vehicles.reload_time)
    horizon += legs * longest
    hourly = most(vehicles.waiting_price) + legs * (most(work.late_price) + most(work.early_price))
    bound = legs * (2 * most(travel.cost) + most(travel.service_cost)) + horizon * hourly
    bound += float(vehicles.fixed_cost.sum())
    if details.task_terms:
        bound += float(details.task_terms.unhappy_price.sum())
    if details.vehicle_terms and details.paths is not None:
        terms = details.vehicle_terms
        bound += 3 * legs * most(details.paths) * most(terms.band_tops * terms.band_rates)
    return 2 * bound + 1


def _with_vehicles(plain: Instance) -> Instance:
    """Return it with a vehicle for each virtual task, and enough for the rest. Time is cost."""
    virtual, size = plain.virtual_tasks, plain.size
    count = virtual + 1 + int(plain.demand[virtual:].sum() / plain.capacity)
    numbers, zeros, depots = np.arange(count), np.zeros(count), np.full(count, plain.depot)
    load = np.append(plain.demand[:virtual], zeros[virtual:])[:, None]
    never, no_index, nothing = np.full(size, inf), np.full(size, NO_INDEX), np.zeros(size)
    service = np.where(np.arange(size) < virtual, 0.0, plain.service_cost)[None]
    work = Work(
        delivery=nothing[:, None],
        pickup=plain.demand[:, None],
        opens=nothing,
        closes=never,
        early_price=never,
        late_price=never,
        not_before=nothing,
        not_after=never,
        carrier=no_index,
        goods_at=no_index,
        ready=nothing,
    )
    vehicles = Vehicles(
        capacity=np.full((count, 1), plain.capacity),
        load=load,
        stock=zeros[:, None],
        profile=np.zeros(count, np.int64),
        virtual=np.where(numbers < virtual, numbers, NO_INDEX),
        depot=depots,
        end=depots,
        free_at=zeros,
        shift_end=np.full(count, inf),
        trips_left=np.full(count, inf),
        counted=numbers < virtual,
        reload_time=zeros,
        used=numbers < virtual,
        fixed_cost=zeros,
        waiting_price=zeros,
    )
    travel = Travel(plain.cost[None], plain.cost[None], service, service)
    details = Details(travel, work, vehicles, tuple(map(str, numbers)), frozenset())
    return replace(plain, details=details)
