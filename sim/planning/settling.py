"""A fuzzy morning, as the crisp ones that the `fuzzy` solver asks for."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from byway.sim.model import Model
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.snapshot import Snapshot
from byway.solvers.algorithms.fuzzy import Fuzzy, Settlement
from byway.solvers.budget import Budget
from byway.solvers.evaluate import evaluate
from byway.solvers.protocol import Solved, require_features
from byway.support.errors import SolverError


def settle(
    model: Model, solver: Fuzzy, budget: Budget, rng: np.random.Generator
) -> tuple[Remainder, Solved, Settlement]:
    # A higher alpha means lower costs: definition 5 of the paper.
    costed = lru_cache(1)(lambda alpha: model.costing(1 - alpha))

    @lru_cache(2)
    def crisp(alpha: float, degree: float, kept_low: frozenset[str]) -> Remainder:
        low, grown = (costed(alpha).believing(each).tasks for each in (0.0, degree))
        tasks = {name: (low if name in kept_low else grown)[name] for name in low}
        return Remainder(Snapshot.at_dawn(replace(costed(alpha), tasks=tasks)))

    first = crisp(solver.start, 0.0, frozenset()).instance
    require_features(solver, first.features)
    if first.size > first.virtual_tasks:
        solver.warm_up(first)
    budget = replace(budget)
    settlement = solver.settle(lambda *figures: crisp(*figures).instance, budget, rng)
    seconds, last = budget.elapsed(), settlement.rounds[-1]
    rest = crisp(last.alpha, last.degree, settlement.left_out)
    evaluation = evaluate(rest.instance, settlement.plan)
    if evaluation.problems:
        raise SolverError(f"solver 'fuzzy' gave an illegal plan: {evaluation.problems[0]}")
    progress = [(seconds, evaluation.objective)]
    solved = Solved(settlement.plan, evaluation, seconds, False, evaluation.cost, progress)
    left_out = settlement.left_out.union(rest.snapshot.obstacles)
    return rest, solved, settlement._replace(left_out=left_out)
