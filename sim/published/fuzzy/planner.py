"""A fuzzy morning, as the crisp ones that the `fuzzy` solver asks for."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from byway.sim.model import Model
from byway.sim.planning.subproblem import Subproblem
from byway.sim.snapshot import Snapshot
from byway.solvers.budget import Budget
from byway.solvers.evaluate import evaluate
from byway.solvers.protocol import Solved, require_features
from byway.solvers.published.fuzzy.solver import Fuzzy, FuzzyResult
from byway.support.errors import SolverError


def settle(
    model: Model, solver: Fuzzy, budget: Budget, rng: np.random.Generator
) -> tuple[Subproblem, Solved, FuzzyResult]:
    # A higher alpha means lower costs: definition 5 of the paper.
    costed = lru_cache(1)(lambda alpha: model.with_cost_quantile(1 - alpha))

    @lru_cache(2)
    def crisp(alpha: float, degree: float, kept_low: frozenset[str]) -> Subproblem:
        low, grown = (costed(alpha).with_demand_degree(each).tasks for each in (0.0, degree))
        tasks = {name: (low if name in kept_low else grown)[name] for name in low}
        return Subproblem(Snapshot.initial(replace(costed(alpha), tasks=tasks)))

    first = crisp(solver.start, 0.0, frozenset()).instance
    require_features(solver, first.features)
    if first.size > first.virtual_tasks:
        solver.warm_up(first)
    budget = replace(budget)
    settlement = solver.settle(lambda *figures: crisp(*figures).instance, budget, rng)
    seconds, last = budget.elapsed(), settlement.rounds[-1]
    subproblem = crisp(last.alpha, last.degree, settlement.left_out)
    evaluation = evaluate(subproblem.instance, settlement.plan)
    if evaluation.problems:
        raise SolverError(f"solver 'fuzzy' gave an illegal plan: {evaluation.problems[0]}")
    progress = [(seconds, evaluation.objective)]
    solved = Solved(settlement.plan, evaluation, seconds, False, evaluation.cost, progress)
    left_out = settlement.left_out.union(subproblem.snapshot.unservable)
    return subproblem, solved, settlement._replace(left_out=left_out)
