"""The default solver: ruin and recreate by string removal, with annealing.

Christiaens and Vanden Berghe, "Slack Induction by String Removals for Vehicle Routing Problems".
Plain instances are searched as loose routes, which may be overloaded for a while, at a penalty.
Those with details are searched as whole days, which always stay legal.
"""

from dataclasses import dataclass

import numpy as np

from byway.solvers.algorithms.parts.annealing import Penalty, batches
from byway.solvers.algorithms.parts.compiled import CompiledSolver
from byway.solvers.algorithms.path_scanning import scanned_plan
from byway.solvers.budget import Budget
from byway.solvers.details import FEATURES
from byway.solvers.instance import Instance
from byway.solvers.kernels.days import anneal as on_days
from byway.solvers.kernels.days import search as day_search
from byway.solvers.kernels.problem import pack, to_plan, to_ways
from byway.solvers.kernels.scanning import OUT_THEN_BACK
from byway.solvers.kernels.strings.anneal import Settings, anneal, begin
from byway.solvers.kernels.strings.search import new_search
from byway.solvers.plan import Plan, cut_at_virtual_tasks
from byway.solvers.vehicles.fleet_days import fleet_days

LONGEST_STRING = 10.0
MEAN_REMOVED = 10.0
DEFAULT_ITERATIONS = 32_000
DEFAULT_DAY_ITERATIONS = 5_000  # fewer, since each walks whole days
ITERATIONS_PER_SQUARED_TASK = 200  # caps the default, since a handful of tasks is soon solved


@dataclass(frozen=True)
class RuinRecreate(CompiledSolver):
    """String removal and reinsertion with annealing: the default."""

    name = "ruin-recreate"
    features = FEATURES

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        return (_search_days if instance.details else _search_routes)(instance, budget, rng, start)


def _search_routes(
    instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
) -> Plan:
    problem, tasks = pack(instance), instance.size
    first = start or scanned_plan(instance, problem, OUT_THEN_BACK)
    routes = cut_at_virtual_tasks(instance, first).routes
    search = new_search(problem, [to_ways(route) for route in routes], rng)
    begin(problem, search)

    service_cost = float(instance.service_cost.sum())
    task_cost = (float(search.best.cost.sum()) + service_cost) / tasks or 1.0
    penalty = Penalty(5 * task_cost / (float(instance.demand.mean()) or 1.0))
    longest = min(LONGEST_STRING, tasks / len(routes))
    for batch in batches(budget, _capped(DEFAULT_ITERATIONS, tasks), tasks):
        budget.record(search.best.cost.sum() + service_cost)
        price = penalty.aiming_at(batch.legal_share)
        settings = Settings(batch.heat * task_cost, price, longest, MEAN_REMOVED)
        legal = anneal(problem, search, settings, batch.iterations)
        penalty.learn(batch.legal_share, legal / batch.iterations)

    best = zip(search.best.ways, search.best.length, strict=True)
    return to_plan(instance, (ways[:length] for ways, length in best))


def _search_days(
    instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
) -> Plan:
    fleet, tasks = fleet_days(instance), instance.size
    days = fleet.to_days(start) if start else [fleet.blank(vehicle) for vehicle in fleet.vehicles]
    search = day_search.new_search(fleet.fleet, [fleet.to_ways(day) for day in days], rng)
    on_days.begin(fleet.fleet, search)

    best, real_tasks = search.best, tasks - instance.virtual_tasks
    trips = int(np.count_nonzero(best.length) + np.count_nonzero(best.ways == 2 * tasks))
    longest = float(np.clip(real_tasks / max(trips, 1), 1, LONGEST_STRING))
    for batch in batches(budget, _capped(DEFAULT_DAY_ITERATIONS, tasks), tasks):
        cost = float(best.cost.sum())
        if best.credit.sum() == real_tasks:
            budget.record(cost)
        settings = Settings(batch.heat * (cost / tasks or 1.0), np.inf, longest, MEAN_REMOVED)
        on_days.anneal(fleet.fleet, search, settings, batch.iterations)
    return fleet.to_plan([fleet.to_day(v, best.ways[v, : best.length[v]]) for v in fleet.vehicles])


def _capped(iterations: int, tasks: int) -> int:
    return min(iterations, ITERATIONS_PER_SQUARED_TASK * tasks**2)
