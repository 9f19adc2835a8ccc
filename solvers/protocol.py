"""What a solver is, and how one is run."""

from dataclasses import dataclass
from time import perf_counter
from typing import Protocol

import numpy as np

from byway.solvers.evaluate import Evaluation, evaluate
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan, cut_at_virtual_tasks
from byway.support.errors import InputError, SolverError


@dataclass(frozen=True)
class Budget:
    """How long to search. `seconds` replaces every other rule, and is not repeatable."""

    iterations: int | None = None
    seconds: float | None = None
    effort: float = 1.0  # scales the solver's own default, when neither of the above is given


class Solver(Protocol):
    name: str
    features: frozenset[str]  # which of `Instance.features` it handles

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        """A plan for the instance. `start`, when given, is a legal plan to begin from."""


@dataclass(frozen=True)
class Solved:
    plan: Plan
    evaluation: Evaluation
    seconds: float


def require_features(solver: Solver, features: frozenset[str]) -> None:
    if missing := features - solver.features:
        raise InputError(f"solver {solver.name!r} does not handle {', '.join(sorted(missing))}")


def run_solver(
    solver: Solver,
    instance: Instance,
    budget: Budget,
    rng: np.random.Generator,
    start: Plan | None = None,
) -> Solved:
    """Solve, trusting nothing: the answer is checked, and kept only if it beats `start`."""
    require_features(solver, instance.features)
    if instance.size == instance.virtual_tasks:
        plan = Plan([(task, False)] for task in range(instance.size))
        return Solved(plan, evaluate(instance, plan), 0.0)
    # Compiling and loading are no part of a time limit.
    if warm_up := getattr(solver, "warm_up", None):
        warm_up()
    began = perf_counter()
    plan = solver.solve(instance, budget, rng, start)
    seconds = perf_counter() - began
    evaluation = evaluate(instance, plan)
    if start is not None and not evaluation.beats(in_hand := evaluate(instance, start)):
        plan, evaluation = start, in_hand
    if not evaluation.feasible:
        raise SolverError(f"solver {solver.name!r} gave an illegal plan: {evaluation.problems[0]}")
    return Solved(cut_at_virtual_tasks(instance, plan), evaluation, seconds)
