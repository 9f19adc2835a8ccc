"""The default solver: ruin and recreate by string removal, with annealing.

Christiaens and Vanden Berghe, "Slack Induction by String Removals for Vehicle Routing Problems".
Added here: tasks have directions, and a route may be overloaded for a while, at a penalty.
"""

from dataclasses import dataclass

import numpy as np

from byway.solvers.algorithms.annealing import Penalty, batches
from byway.solvers.algorithms.compiled import CompiledSolver
from byway.solvers.algorithms.path_scanning import scanned_plan
from byway.solvers.budget import Budget
from byway.solvers.instance import MOVE_PRICE, Instance
from byway.solvers.kernels.problem import pack, to_plan, to_ways
from byway.solvers.kernels.scanning import OUT_THEN_BACK
from byway.solvers.kernels.strings.anneal import Settings, anneal, begin
from byway.solvers.kernels.strings.search import new_search
from byway.solvers.plan import Plan, cut_at_virtual_tasks

LONGEST_STRING = 10.0
MEAN_REMOVED = 10.0
DEFAULT_ITERATIONS = 32_000
ITERATIONS_PER_SQUARED_TASK = 200  # caps the default, since a handful of tasks is soon solved


@dataclass(frozen=True)
class RuinRecreate(CompiledSolver):
    """String removal and reinsertion with annealing: the default."""

    name = "ruin-recreate"
    features = frozenset({MOVE_PRICE})

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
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
        default_iterations = min(DEFAULT_ITERATIONS, ITERATIONS_PER_SQUARED_TASK * tasks**2)
        for batch in batches(budget, default_iterations, tasks):
            budget.record(search.best.cost.sum() + service_cost)
            price = penalty.aiming_at(batch.legal_share)
            settings = Settings(batch.heat * task_cost, price, longest, MEAN_REMOVED)
            legal = anneal(problem, search, settings, batch.iterations)
            penalty.learn(batch.legal_share, legal / batch.iterations)

        best = zip(search.best.ways, search.best.length, strict=True)
        return to_plan(instance, (ways[:length] for ways, length in best))
