"""CARP-ABC, laid out as in sections 4 and 5 of its paper.

Nagy, Werner-Stark and Dulai, "An Artificial Bee Colony Algorithm for Static and Dynamic
Capacitated Arc Routing Problems".
"""

from dataclasses import dataclass
from math import isqrt

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.common.compiled import CompiledSolver
from byway.solvers.instance import Instance
from byway.solvers.options import option
from byway.solvers.plan import Plan
from byway.solvers.published.abc.bees import (
    INVERSION,
    OPERATOR_COUNT,
    SUB_ROUTE_PLAN,
    employed_search,
    onlooker_search,
)
from byway.solvers.published.abc.sub_route import SubRouteParams
from byway.solvers.published.giant_tour.construction import merge_split, random_tour
from byway.solvers.published.giant_tour.context import TourContext, TourSolution, cheapest

MOST_ITERATIONS = 10_000  # n_mi


@dataclass(frozen=True)
class BeeColony(CompiledSolver):
    """CARP-ABC, the artificial bee colony of Nagy, Werner-Stark and Dulai."""

    name = "abc"

    colony: int = option(10, "solutions in the colony (n_cs)", 1, 1e4)
    global_limit: int = option(100, "iterations without a new best before it stops (n_gsl)", 1)
    local_limit: int = option(20, "failures before a local search stops (n_lsl)", 1, 1e5)
    age_limit: int = option(20, "unchanged iterations before a solution is replaced (n_sal)", 1)
    reconnection: float = option(0.5, "chance of greedy reconnection (p_rc)", 0, 1)
    perturbation: float = option(0.8, "otherwise, chance of distortion (p_cp)", 0, 1)
    linearity: float = option(0.2, "chance that distortion takes a random task (p_l)", 0, 1)
    shortest: int = option(2, "fewest tasks in a sub-route (l_min)", 1)
    neighbours: int = option(5, "neighbours that rotation chooses from (n_max)", 1)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        return ColonyRun(self, TourContext(instance, budget, rng), start).search()


class ColonyRun:
    """One run of CARP-ABC. The operator experiment sets `operators` and reads `successes`."""

    def __init__(self, settings: BeeColony, context: TourContext, start: Plan | None) -> None:
        """Algorithm 2. A warm start takes the place of one random solution."""
        self._settings, self._context = settings, context
        self._packed, self._rng = context.packed, context.kernel_rng
        rates = map(float, (settings.reconnection, settings.perturbation, settings.linearity))
        self._params = SubRouteParams._make((*rates, settings.shortest, settings.neighbours))
        self.operators = np.array([INVERSION, SUB_ROUTE_PLAN])
        self.successes = np.zeros(OPERATOR_COUNT, np.int64)
        self._colony = context.warm_start(start)
        self._colony += [self._random() for _ in range(settings.colony - len(self._colony))]
        self._ages = [0] * settings.colony

    def search(self) -> Plan:
        """Algorithm 1."""
        context, best_age = self._context, 0
        for _ in context.budget.steps(MOST_ITERATIONS):
            before, best_before = list(self._colony), context.best.cost
            self._employed_bee_phase()
            self._onlooker_bee_phase()
            self._scout_bee_phase(before)
            best_age = 0 if context.best.cost < best_before else best_age + 1
            if best_age >= self._settings.global_limit and context.budget.seconds is None:
                break
        return context.best_plan()

    def _employed_bee_phase(self) -> None:
        """Algorithm 3."""
        packed, params, patience = self._packed, self._params, self._settings.local_limit
        for bee, source in enumerate(self._colony):
            visits = employed_search(
                packed, source.visits, self.operators, patience, params, self._rng, self.successes
            )
            self._colony[bee] = cheapest(source, self._context.evaluate(visits))

    def _onlooker_bee_phase(self) -> None:
        """Algorithm 4."""
        context, chosen = self._context, self._select_solution()
        source, patience = self._colony[chosen], self._settings.local_limit
        for _ in self._colony:
            if context.budget.out_of_time():
                return
            visits = merge_split(self._packed, source.visits, self._rng, 0)
            visits = onlooker_search(self._packed, visits, patience, self._params, self._rng)
            self._colony[chosen] = cheapest(self._colony[chosen], context.evaluate(visits))

    def _select_solution(self) -> int:
        """Return the best of several roulette draws. The lower bound in equation 14 cancels."""
        costs = np.array([source.cost for source in self._colony])
        fitness = 1 / np.maximum(costs, 1e-100)
        drawn = self._context.rng.choice(len(costs), isqrt(len(costs)), p=fitness / fitness.sum())
        return int(drawn[costs[drawn].argmin()])

    def _scout_bee_phase(self, before: list[TourSolution]) -> None:
        """Algorithm 5."""
        for bee, source in enumerate(self._colony):
            self._ages[bee] = self._ages[bee] + 1 if source is before[bee] else 0
            if self._ages[bee] == self._settings.age_limit:
                self._colony[bee], self._ages[bee] = self._random(), 0

    def _random(self) -> TourSolution:
        return self._context.evaluate(random_tour(self._packed, self._rng))
