"""What a solver that works on rotas needs at hand during one solve."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.common.rng import new_rng
from byway.solvers.details import NO_INDEX, Details, Travel, Vehicles, Work
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan, cut_at_virtual_tasks
from byway.solvers.published.fleet_tour.tour import make_legal, new_slate
from byway.solvers.routes.evaluator import route_evaluator
from byway.support.arrays import Floats, Indices


class Judged(NamedTuple):
    worth: float  # the less the better
    rota: Indices


class Rotas:
    """It notes every rota that it is shown, and so always knows the best."""

    def __init__(self, instance: Instance, budget: Budget, rng: np.random.Generator) -> None:
        self.budget, self.rng, self.chance = budget, rng, new_rng(rng)
        self._instance = instance
        self._days = route_evaluator(instance if instance.details else _with_vehicles(instance))
        self.fleet = self._days.data
        self.slate = new_slate(self.fleet, _forfeit(self._days.details))
        self.tasks = np.arange(instance.virtual_tasks, instance.size)
        self.best = Judged(inf, self._joined([]))

    def note(self, worth: float, rota: Indices) -> Judged:
        if worth < self.best.worth:
            self.best = Judged(worth, rota.copy())
            self.budget.record(worth if worth < self.slate.forfeit else inf)
        return Judged(worth, rota)

    def made_legal(self, rota: Indices, *, fits_in: bool = False) -> Judged:
        """In place. It is then the rota in hand."""
        return self.note(make_legal(self.fleet, self.slate, rota, np.bool_(fits_in)), rota)

    def blank(self) -> Indices:
        """With every task left out."""
        return self._joined([])

    def random(self) -> Judged:
        """Each task with a vehicle that may serve it, in any order and direction."""
        count, carrier = len(self._days.vehicles), self.fleet.tasks["carrier"]
        tasks = self.rng.permutation(self.tasks)
        visits = 2 * tasks + self.rng.integers(2, size=len(tasks))
        vehicles = np.where(
            carrier[tasks] == NO_INDEX, self.rng.integers(count, size=len(tasks)), carrier[tasks]
        )
        days = [visits[vehicles == vehicle].astype(np.uint32) for vehicle in range(count)]
        return self.made_legal(self._joined(days), fits_in=True)

    def taken_in(self, plan: Plan | None) -> list[Judged]:
        """A warm start, as the first member of a population."""
        if plan is None:
            return []
        if not self._instance.details:
            routes, spare = (
                cut_at_virtual_tasks(self._instance, plan).routes,
                self._instance.virtual_tasks,
            )
            idle = len(self._days.vehicles) - spare
            vehicles = [
                r[0].task if r[0].task < spare else spare + n % idle for n, r in enumerate(routes)
            ]
            plan = Plan(routes, vehicles=vehicles)
        days = [self._days.to_visits(day) for day in self._days.to_vehicle_routes(plan)]
        return [self.made_legal(self._joined(days), fits_in=True)]

    def best_plan(self) -> Plan:
        rota, days = self.best.rota.copy(), self._days
        make_legal(self.fleet, self.slate, rota, np.bool_(True))
        parts = np.split(rota, self.slate.breaks[:-1])[1:-1]
        mended = [
            days.repaired(v, days.to_vehicle_route(v, part[1:])) for v, part in enumerate(parts)
        ]
        plan = days.to_plan(mended)
        return plan if self._instance.details else Plan(plan.routes)

    def _joined(self, days: list[Indices]) -> Indices:
        size, none = self._instance.size, np.empty(0, np.uint32)
        days = [*days, *[none] * (len(self._days.vehicles) - len(days))]
        left_out = 2 * np.setdiff1d(self.tasks, np.concatenate([none, *days]) >> 1)
        visits = np.concatenate([np.append(2 * size + 2, day) for day in (*days, left_out)])
        rota = np.full(len(self.slate.saved), 2 * size, np.uint32)
        rota[: len(visits)] = visits
        return rota


def _forfeit(details: Details) -> float:
    """More than any plan costs."""

    def most(values: Floats) -> float:
        return float(values.max(where=np.isfinite(values), initial=0))

    travel, work, vehicles = details.travel, details.work, details.vehicles
    legs = len(work.opens) + 2
    horizon = max(most(work.opens), most(work.not_before), most(vehicles.free_at))
    horizon += legs * (
        2 * most(travel.time) + most(travel.service_time) + most(vehicles.reload_time)
    )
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
    """A vehicle for each virtual task, and as many more as the rest would fill. Time is cost."""
    virtual, size = plain.virtual_tasks, plain.size
    count = virtual + 1 + int(plain.demand[virtual:].sum() / plain.capacity)
    numbers, zeros, depots = np.arange(count), np.zeros(count), np.full(count, plain.depot)
    load = np.append(plain.demand[:virtual], zeros[virtual:])[:, None]
    never, nobody, nothing = np.full(size, inf), np.full(size, NO_INDEX), np.zeros(size)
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
        carrier=nobody,
        goods_at=nobody,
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
    return replace(
        plain, details=Details(travel, work, vehicles, tuple(map(str, numbers)), frozenset())
    )
