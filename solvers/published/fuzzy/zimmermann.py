"""Zimmermann's soft-constraints step, by solving crisp instances.

A plan satisfies the demands to the highest degree that it can carry, and the goal to the degree
that its cost lies from the highest towards the lowest. The step finds the plan whose lesser
degree is greatest. The cheapest plan for any degree bounds that from both sides.
"""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.evaluate import evaluate
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan
from byway.solvers.protocol import Solver, run_solver

EXACT_STEP, HEURISTIC_STEP = 1e-6, 0.004  # the least gain in degree that is looked for
HALVED_DOWN_TO = 0.05
SOLVES_IN_TIME_LEFT = 20


class Round(NamedTuple):
    """One iteration: the costs at low and high demands, and the chosen plan's cost and degree."""

    alpha: float
    low_cost: float
    high_cost: float
    cost: float
    degree: float


class KnownPlan(NamedTuple):
    """A plan, its cost, and the highest degree of demand that it can carry."""

    plan: Plan
    cost: float
    max_degree: float


class SoftConstraints:
    """Zimmermann's step. It keeps every plan found, so a heuristic's answers only improve."""

    def __init__(
        self, inner: Solver, budget: Budget, rng: np.random.Generator, *, is_exact: bool
    ) -> None:
        self.is_exact = is_exact
        self.is_cut_short = False
        self._inner = inner
        self._budget = budget
        self._rng = rng
        self._most, self._served = 1.0, 0
        self._known: list[KnownPlan] = []
        self._plans: list[Plan] = []

    def begin(self, low: Instance) -> frozenset[str]:
        """Solve for the low demands, and return the tasks that even they leave out."""
        self._plans, self._task_ids = [self._solve(low, None)], low.task_ids
        self._served = _served(self._plans[0])
        return frozenset(low.task_ids[task] for task in evaluate(low, self._plans[0]).left_out)

    def most_degree(self, at_degree: Callable[[float], Instance]) -> float:
        """Return the highest degree at which the fleet serves as many as at the low demands."""

        def is_carried(degree: float) -> bool:
            instance = at_degree(degree)
            if instance.task_ids != self._task_ids:
                return False
            self._plans.append(self._solve(instance, None))
            return _served(self._plans[-1]) >= self._served

        self._most = _highest(is_carried, 1.0, halvings=10)
        return self._most

    def step(
        self, alpha: float, low: Instance, high: Instance, searches: bool
    ) -> tuple[Round, Plan]:
        """Return the best plan for demands from `low` to `high`; a new one only if `searches`."""
        self._ends = low, high
        plans, self._known = [*self._plans, *(known.plan for known in self._known)], []
        self._plans = []
        for plan in plans:
            self._keep(plan)
        if searches:
            self._search()
        best = max(self._known, key=lambda known: (self._satisfaction(known), -known.cost))
        bounds = self._cheapest(0.0).cost, self._cheapest(self._most).cost
        return Round(alpha, *bounds, best.cost, self._satisfaction(best)), best.plan

    def _search(self) -> None:
        self._solve_at(0.0)
        self._solve_at(self._most)
        step, upper = EXACT_STEP if self.is_exact else HEURISTIC_STEP, self._most
        while (lower := max(map(self._satisfaction, self._known))) + step < upper:
            degree = (lower + upper) / 2 if upper - lower > HALVED_DOWN_TO else lower + step
            self._solve_at(degree)
            upper = min(upper, max(degree, self._goal(self._cheapest(degree).cost)))

    def _solve_at(self, degree: float) -> None:
        self.is_cut_short |= self._budget.out_of_time()
        if not self._budget.out_of_time():
            self._keep(self._solve(self._at(degree), self._cheapest(degree).plan))

    def _solve(self, instance: Instance, start: Plan | None) -> Plan:
        seconds = self._budget.seconds
        share = seconds and max(seconds - self._budget.elapsed(), 1e-3) / SOLVES_IN_TIME_LEFT
        budget = Budget(self._budget.iterations, share)
        solved = run_solver(self._inner, instance, budget, self._rng, start)
        self.is_cut_short |= self.is_exact and bool(share) and not solved.optimal
        return solved.plan

    def _keep(self, plan: Plan) -> None:
        evaluation = evaluate(self._ends[0], plan)
        is_new = all(plan != known.plan for known in self._known)
        if is_new and evaluation.feasible and _served(plan) >= self._served:
            max_degree = _highest(lambda at: evaluate(self._at(at), plan).feasible, self._most, 32)
            self._known.append(KnownPlan(plan, evaluation.cost, max_degree))

    def _cheapest(self, degree: float) -> KnownPlan:
        """Return the cheapest plan that carries `degree`, or else of those that carry most."""
        degree = min(degree, max(known.max_degree for known in self._known))
        return min((k for k in self._known if k.max_degree >= degree), key=lambda known: known.cost)

    def _goal(self, cost: float) -> float:
        """Return the degree to which a cost satisfies the goal: equation 25."""
        low, high = self._cheapest(0.0).cost, self._cheapest(self._most).cost
        if high - low <= 1e-9 * high:
            return 1.0 if cost <= high * (1 + 1e-9) else -inf
        return (high - cost) / (high - low)

    def _satisfaction(self, known: KnownPlan) -> float:
        return min(known.max_degree, self._goal(known.cost))

    def _at(self, degree: float) -> Instance:
        low, high = self._ends
        share = degree / self._most if self._most else 0.0
        demand = low.demand + share * (high.demand - low.demand)
        if not (low.details and high.details):
            return replace(low, demand=demand)
        least, most = low.details.work, high.details.work
        work = least._replace(
            delivery=least.delivery + share * (most.delivery - least.delivery),
            pickup=least.pickup + share * (most.pickup - least.pickup),
        )
        return replace(low, demand=demand, details=replace(low.details, work=work))


def _served(plan: Plan) -> int:
    return sum(map(len, plan.routes))


def _highest(holds: Callable[[float], bool], most: float, halvings: int) -> float:
    """Return by bisection the highest value up to `most` at which `holds`, given that 0 does."""
    if holds(most):
        return most
    low, high = 0.0, most
    for _ in range(halvings):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low
