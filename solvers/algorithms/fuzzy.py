"""Routing with fuzzy costs and demands: the iteration to the global satisfaction degree.

Figueroa-García, Tenjo-García and Franco, "A global satisfaction degree method for fuzzy
capacitated vehicle routing problems", Algorithm 1.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from byway.solvers.algorithms.exact import Exact
from byway.solvers.algorithms.parts.all_routes import task_sets
from byway.solvers.algorithms.parts.soft_constraints import Round, SoftConstraints
from byway.solvers.algorithms.ruin_recreate import RuinRecreate
from byway.solvers.budget import Budget
from byway.solvers.instance import Instance
from byway.solvers.kernels.problem import pack
from byway.solvers.options import option, text_option
from byway.solvers.plan import Plan
from byway.solvers.protocol import Solver

AUTO = "auto"
MOST_EXACT_ROUTES = 2**14  # since every iteration solves many times
SETTLING = 0.002  # a change of alpha so small that a heuristic need not search again

# The instance with its costs at an alpha, and its demands at a degree from low to high.
Crisp = Callable[[float, float], Instance]


class Settlement(NamedTuple):
    rounds: list[Round]  # the last is the answer
    plan: Plan
    is_settled: bool
    most_degree: float  # that the fleet can carry
    inner: str


@dataclass(frozen=True)
class Fuzzy:
    """The global satisfaction degree of Figueroa-García et al., over another solver."""

    name = "fuzzy"

    inner: str = text_option(AUTO, "the solver inside; auto is exact if that is quick")
    start: float = option(0.5, "the first alpha", 0, 1)
    tolerance: float = option(1e-6, "how near alpha and the degree must come", 1e-12, 1)
    rounds: int = option(30, "the most iterations", 1, 1e4)
    _solver: Solver | None = field(default=None, init=False)

    @property
    def features(self) -> frozenset[str]:
        return (self._solver or RuinRecreate()).features

    def over(self, solver: Solver) -> "Fuzzy":
        other = replace(self, inner=solver.name)
        object.__setattr__(other, "_solver", solver)
        return other

    def warm_up(self, instance: Instance) -> None:
        if warm_up := getattr(self._inner_for(instance), "warm_up", None):
            warm_up(instance)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        """An instance is crisp, so there is nothing to settle."""
        return self._inner_for(instance).solve(instance, budget, rng, start)

    def settle(self, crisp: Crisp, budget: Budget, rng: np.random.Generator) -> Settlement:
        inner = self._inner_for(crisp(self.start, 0.0))
        method = SoftConstraints(inner, budget, rng, is_exact=isinstance(inner, Exact))
        most = method.most_degree(lambda degree: crisp(self.start, degree))
        alpha, searched_at, rounds = float(self.start), -1.0, []
        while True:
            searches = method.is_exact or abs(alpha - searched_at) > SETTLING
            searched_at = alpha if searches else searched_at
            found, plan = method.step(alpha, crisp(alpha, 0.0), crisp(alpha, most), searches)
            rounds.append(found)
            is_settled = abs(found.degree - alpha) <= self.tolerance
            if is_settled or len(rounds) == self.rounds:
                return Settlement(rounds, plan, is_settled, most, inner.name)
            alpha = found.degree

    def _inner_for(self, instance: Instance) -> Solver:
        if self._solver:
            return self._solver
        sets = None if instance.features or not instance.size else task_sets(pack(instance))
        return Exact() if sets and sum(map(len, sets)) <= MOST_EXACT_ROUTES else RuinRecreate()
