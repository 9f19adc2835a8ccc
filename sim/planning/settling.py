"""A fuzzy morning, as the crisp ones that the `fuzzy` solver asks for."""

from collections.abc import Iterator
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
    def crisp(alpha: float, degree: float) -> Remainder:
        return Remainder(Snapshot.at_dawn(costed(alpha).believing(degree)))

    first = crisp(solver.start, 0.0).instance
    require_features(solver, first.features)
    if first.size > first.virtual_tasks:
        solver.warm_up(first)
    budget = replace(budget)
    settlement = solver.settle(lambda alpha, degree: crisp(alpha, degree).instance, budget, rng)
    seconds, last = budget.elapsed(), settlement.rounds[-1]
    rest = crisp(last.alpha, last.degree)
    evaluation = evaluate(rest.instance, settlement.plan)
    if evaluation.problems:
        raise SolverError(f"solver 'fuzzy' gave an illegal plan: {evaluation.problems[0]}")
    progress = [(seconds, evaluation.objective)]
    solved = Solved(settlement.plan, evaluation, seconds, False, evaluation.cost, progress)
    return rest, solved, settlement


def doubts_about(settlement: Settlement) -> Iterator[str]:
    last = settlement.rounds[-1]
    if settlement.most_degree < 1:
        yield (
            "the fleet cannot carry the high demands, but only those of degree "
            f"{settlement.most_degree:.3f}, which stand in for them"
        )
    if not settlement.is_settled:
        yield (
            f"the degree did not settle: iteration {len(settlement.rounds)}, the last, "
            f"went from {last.alpha:.6g} to {last.degree:.6g}"
        )
