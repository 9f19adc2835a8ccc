"""What a solver is, and how one is run."""

from dataclasses import dataclass, replace
from math import isclose
from typing import Protocol

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.evaluate import Evaluation, evaluate
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan, cut_at_virtual_tasks
from byway.solvers.routes.evaluator import route_evaluator
from byway.support.errors import InputError, SolverError


class Solver(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def features(self) -> frozenset[str]:
        """Which of `Instance.features` it handles."""

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        """A plan for the instance. `start`, when given, is a legal plan to begin from."""


@dataclass(frozen=True)
class Solved:
    plan: Plan
    evaluation: Evaluation
    seconds: float
    optimal: bool
    own_cost: float  # of the solver's plan, which gave way to the warm start if that was no worse
    progress: list[tuple[float, float]]  # seconds, and the best cost by then


def require_features(solver: Solver, features: frozenset[str]) -> None:
    if missing := features - solver.features:
        raise InputError(f"solver {solver.name!r} does not handle {', '.join(sorted(missing))}")


def _homeward(instance: Instance) -> Plan:
    """The only plan when there are no real tasks."""
    if instance.details is None:
        return Plan([task] for task in range(instance.size))
    fleet = route_evaluator(instance)
    return fleet.to_plan([fleet.blank(vehicle) for vehicle in fleet.vehicles])


def run_solver(
    solver: Solver,
    instance: Instance,
    budget: Budget,
    rng: np.random.Generator,
    start: Plan | None = None,
) -> Solved:
    """Solve, trusting nothing: the answer is checked, and kept only if it beats `start`.

    Raises SolverError if the solver fails or its plan is illegal.
    """
    require_features(solver, instance.features)
    if instance.size == instance.virtual_tasks:
        plan = _homeward(instance)
        return Solved(plan, evaluate(instance, plan), 0.0, True, evaluate(instance, plan).cost, [])
    # Compiling and loading are no part of a time limit.
    if warm_up := getattr(solver, "warm_up", None):
        warm_up(instance)
    in_hand = None if start is None else evaluate(instance, start)
    budget = replace(budget)
    if in_hand and not in_hand.left_out:
        budget.record(in_hand.objective)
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
    if start is not None and in_hand and not evaluation.beats(in_hand):
        optimal = optimal and not in_hand.beats(evaluation)
        plan, evaluation = start, in_hand
    # The curve ends at what the evaluator found, whatever the solver claimed on the way.
    final = evaluation.objective
    progress = [point for point in budget.progress if point[1] > final * (1 + 1e-9)]
    reached = next((at for at, cost in budget.progress if isclose(cost, final)), seconds)
    progress.append((reached, final))
    return Solved(
        cut_at_virtual_tasks(instance, plan), evaluation, seconds, optimal, own_cost, progress
    )
