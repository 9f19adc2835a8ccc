"""What a solver is, and how one is run."""

from dataclasses import dataclass, replace
from math import isclose
from typing import Protocol

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.evaluate import Evaluation, evaluate
from byway.solvers.instance import TURNS, Instance
from byway.solvers.plan import Plan, cut_at_virtual_tasks
from byway.solvers.routes.evaluator import route_evaluator
from byway.solvers.without_turns import as_relaxed, relaxed, with_turns
from byway.support.errors import InputError, SolverError


class Solver(Protocol):
    """An algorithm for the static problem."""

    @property
    def name(self) -> str: ...

    @property
    def features(self) -> frozenset[str]:
        """Which of `Instance.features` it handles."""

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        """Return a plan. `start`, when given, is a feasible plan to begin from."""


@dataclass(frozen=True)
class Solved:
    """A checked plan, and how the solver got to it."""

    plan: Plan
    evaluation: Evaluation
    seconds: float
    optimal: bool
    own_cost: float  # of the solver's plan, which gave way to the warm start if that was no worse
    progress: list[tuple[float, float]]  # seconds, and the best cost by then


@dataclass(frozen=True)
class _WithoutTurns:
    """A solver that does not handle turns, and the relaxation that it is given."""

    inner: Solver
    simple: Instance
    features = frozenset([TURNS])

    @property
    def name(self) -> str:
        return self.inner.name

    def warm_up(self, instance: Instance) -> None:
        if warm_up := getattr(self.inner, "warm_up", None):
            warm_up(self.simple)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        start = start and as_relaxed(instance, self.simple, start)
        if start and not evaluate(self.simple, start).feasible:
            start = None
        plan = self.inner.solve(self.simple, budget, rng, start)
        if problems := evaluate(self.simple, plan).problems:
            raise SolverError(f"solver {self.name!r} gave an illegal plan: {problems[0]}")
        budget.progress.clear()  # those costs were the relaxation's
        return with_turns(instance, plan)


def require_features(solver: Solver, features: frozenset[str]) -> None:
    if missing := features - solver.features - {TURNS}:
        raise InputError(f"solver {solver.name!r} does not handle {', '.join(sorted(missing))}")


def _return_to_depot(instance: Instance) -> Plan:
    """Return the only plan when there are no real tasks."""
    if instance.details is None:
        return Plan([task] for task in range(instance.size))
    evaluator = route_evaluator(instance)
    return evaluator.to_plan([evaluator.empty_route(vehicle) for vehicle in evaluator.vehicles])


def run_solver(
    solver: Solver,
    instance: Instance,
    budget: Budget,
    rng: np.random.Generator,
    start: Plan | None = None,
) -> Solved:
    """Solve, trusting nothing: the answer is checked, and kept only if it beats `start`.

    Raises SolverError if the solver fails or its plan is infeasible.
    """
    require_features(solver, instance.features)
    if instance.size == instance.virtual_tasks:
        plan = _return_to_depot(instance)
        return Solved(plan, evaluate(instance, plan), 0.0, True, evaluate(instance, plan).cost, [])
    if instance.modes and TURNS not in solver.features:
        solver = _WithoutTurns(solver, relaxed(instance))
    # Compiling and loading are no part of a time limit.
    if warm_up := getattr(solver, "warm_up", None):
        warm_up(instance)
    warm = None if start is None else evaluate(instance, start)
    budget = replace(budget)
    if warm and not warm.left_out:
        budget.record(warm.objective)
    try:
        plan = solver.solve(instance, budget, rng, start)
        seconds, optimal = budget.elapsed(), plan.optimal
        evaluation = evaluate(instance, plan)
        if problems := evaluation.problems:
            raise SolverError(f"solver {solver.name!r} gave an illegal plan: {problems[0]}")
    except SolverError as error:
        error.seconds = budget.elapsed()
        raise
    own_cost = evaluation.cost
    if start is not None and warm and not evaluation.beats(warm):
        optimal = optimal and not warm.beats(evaluation)
        plan, evaluation = start, warm
    # The curve ends at what the evaluator found, whatever the solver claimed on the way.
    final = evaluation.objective
    progress = [point for point in budget.progress if point[1] > final * (1 + 1e-9)]
    reached = next((at for at, cost in budget.progress if isclose(cost, final)), seconds)
    progress.append((reached, final))
    return Solved(
        cut_at_virtual_tasks(instance, plan), evaluation, seconds, optimal, own_cost, progress
    )
