"""Routing with fuzzy costs and demands: the iteration to the global satisfaction degree.

Figueroa-García, Tenjo-García and Franco, "A global satisfaction degree method for fuzzy
capacitated vehicle routing problems", Algorithm 1.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.exact.enumeration import task_sets
from byway.solvers.exact.solver import Exact
from byway.solvers.instance import SPLIT, Instance
from byway.solvers.options import option, text_option
from byway.solvers.plan import Plan
from byway.solvers.protocol import Solver
from byway.solvers.published.fuzzy.zimmermann import Round, SoftConstraints
from byway.solvers.routes.packed import pack
from byway.solvers.sisr.solver import SISR

AUTO = "auto"
MOST_EXACT_ROUTES = 2**14  # since every iteration solves many times
LEAST_ALPHA_STEP = 0.002  # a change of alpha so small that a heuristic need not search again

# The instance with its costs at an alpha, and its demands at a degree from low to high, but for
# those of the tasks named, which stay low.
CrispInstance = Callable[[float, float, frozenset[str]], Instance]


class FuzzyResult(NamedTuple):
    """The iterations to the global satisfaction degree, and the final plan."""

    rounds: list[Round]  # the last is the answer
    plan: Plan
    left_out: frozenset[str]  # even at the low demands
    most_degree: float  # that the fleet can carry
    inner: str
    is_settled: bool
    is_cut_short: bool

    @property
    def degree(self) -> float:
        return self.rounds[-1].degree

    def warnings(self) -> Iterator[str]:
        last = self.rounds[-1]
        if self.left_out:
            yield (
                f"the fleet cannot serve {len(self.left_out)} of the tasks even at the low "
                "demands, and the degree is that of the rest"
            )
        if self.most_degree < 1:
            yield (
                "the fleet cannot carry the high demands, but only those of degree "
                f"{self.most_degree:.3f}, which stand in for them"
            )
        elif last.degree == 1:
            yield "the high demands cost no more than the low, so fuzzy costs are at their least"
        if self.is_cut_short:
            yield "time ran out before the search was done, so the degree may be far too low"
        if not self.is_settled:
            yield (
                f"the degree did not settle: iteration {len(self.rounds)}, the last, "
                f"went from {last.alpha:.6g} to {last.degree:.6g}"
            )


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
        return (self._solver or SISR()).features - {SPLIT}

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
        """Solve with the inner solver alone, since an instance is crisp."""
        return self._inner_for(instance).solve(instance, budget, rng, start)

    def solve_fuzzy(
        self, crisp: CrispInstance, budget: Budget, rng: np.random.Generator
    ) -> FuzzyResult:
        """Iterate Zimmermann's step until alpha and the degree agree."""
        low = crisp(self.start, 0.0, frozenset())
        inner = self._inner_for(low)
        method = SoftConstraints(inner, budget, rng, is_exact=isinstance(inner, Exact))
        left_out = method.begin(low)
        most = method.most_degree(lambda degree: crisp(self.start, degree, left_out))
        alpha, searched_at, rounds = float(self.start), -1.0, []
        while True:
            searches = method.is_exact or abs(alpha - searched_at) > LEAST_ALPHA_STEP
            searched_at = alpha if searches else searched_at
            low, high = (crisp(alpha, degree, left_out) for degree in (0.0, most))
            found, plan = method.step(alpha, low, high, searches)
            rounds.append(found)
            is_settled = abs(found.degree - alpha) <= self.tolerance
            if is_settled or len(rounds) == self.rounds:
                return FuzzyResult(
                    rounds, plan, left_out, most, inner.name, is_settled, method.is_cut_short
                )
            alpha = found.degree

    def _inner_for(self, instance: Instance) -> Solver:
        if self._solver:
            return self._solver
        sets = None if instance.features or not instance.size else task_sets(pack(instance))
        return Exact() if sets and sum(map(len, sets)) <= MOST_EXACT_ROUTES else SISR()
