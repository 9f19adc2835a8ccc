"""The default solver: ruin and recreate by string removal, with annealing.

Christiaens and Vanden Berghe, "Slack Induction by String Removals for Vehicle Routing Problems".
"""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.common.compiled import CompiledSolver
from byway.solvers.evaluate import evaluate
from byway.solvers.instance import SPLIT, TURNS, Instance
from byway.solvers.options import option
from byway.solvers.plan import Plan
from byway.solvers.rules.records import FEATURES
from byway.solvers.sisr.annealing import Temperatures, batches
from byway.solvers.sisr.multi_trip.search import MultiTripSearch
from byway.solvers.sisr.plain.search import PlainSearch
from byway.solvers.sisr.relaxation import FacilityRelaxation
from byway.solvers.sisr.split.search import SplitSearch
from byway.support.threads import Spread, cores, side_by_side

PLAIN_ITERATIONS = 32_000
MULTI_TRIP_ITERATIONS = 5_000  # fewer, since each evaluates whole vehicle routes
FEWEST_ITERATIONS = 1_000
SMALL = 25  # tasks, up to which the relaxation of facilities is too coarse to help
TIGHT_SHARE, LOOSE_SHARE = 0.8, 0.25  # of a time limit, for that relaxation
# Cool, since a short search must not undo the relaxation's trips.
AFTER_RELAXATION = Temperatures(0.01, 1.5, 0.003, 3000, 40)


@dataclass(frozen=True)
class SISR(CompiledSolver):
    """String removal and reinsertion with annealing: the default."""

    name = "ruin-recreate"
    features = FEATURES | {SPLIT, TURNS}

    threads: int = option(1, "Cores to search on.", 1, 256)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        # Against the clock nothing is repeatable, and threads that take turns only lose.
        threads = self.threads if budget.seconds is None else min(self.threads, cores())
        with side_by_side(threads) as spread:
            return _Run(budget, rng, threads, spread).solve(instance, start)

    def warm_up(self, instance: Instance) -> None:
        super().warm_up(instance)
        if _uses_relaxation(instance):
            super().warm_up(instance.outline())
            FacilityRelaxation.warm_up(instance)


@dataclass(frozen=True)
class _Run:
    """One solve: the choice of search, and the division of the budget."""

    budget: Budget
    rng: np.random.Generator
    threads: int
    spread: Spread

    def solve(self, instance: Instance, start: Plan | None) -> Plan:
        if not instance.details:
            search = PlainSearch(instance, start, self.rng, self.threads, self.spread)
            return self._anneal(search, instance.size, self._iterations(instance))
        if _uses_relaxation(instance):
            relaxation = FacilityRelaxation(instance)
            if relaxation.is_tight or not start:
                return self._by_relaxation(instance, start, relaxation)
        search_in_detail = self._search_in_detail(instance, start)
        iterations = self._iterations(instance, search_in_detail.effort)
        return self._anneal(search_in_detail, instance.size, iterations)

    def _by_relaxation(
        self, instance: Instance, start: Plan | None, relaxation: FacilityRelaxation
    ) -> Plan:
        """Where the relaxation is tight it gets most of the budget; elsewhere it makes a start."""
        plain, last = self._iterations(relaxation.instance), self._iterations(instance)
        if relaxation.is_tight:
            last = min(last, ceil(plain * (SMALL / instance.size) ** 2))
            plain -= last
        trips = start and Plan(start.routes)
        if trips and not evaluate(relaxation.instance, trips).feasible:
            trips = None
        search = PlainSearch(relaxation.instance, trips, self.rng, self.threads, self.spread)
        share = TIGHT_SHARE if relaxation.is_tight else LOOSE_SHARE
        seconds = self.budget.seconds and max(
            self.budget.seconds * share - self.budget.elapsed(), 1e-6
        )
        budget = Budget(seconds=seconds)  # whose progress is not the real instance's
        first = relaxation.chained(
            replace(self, budget=budget)._anneal(search, instance.size, plain)
        )
        if start and not evaluate(instance, first).beats(evaluate(instance, start)):
            first = start
        search_in_detail = self._search_in_detail(instance, first)
        search_in_detail.temperatures = AFTER_RELAXATION
        if not relaxation.is_tight:
            last = self._iterations(instance, search_in_detail.effort)
        return self._anneal(search_in_detail, instance.size, last)

    def _search_in_detail(
        self, instance: Instance, start: Plan | None
    ) -> MultiTripSearch | SplitSearch:
        kind = SplitSearch if instance.splitting else MultiTripSearch
        return kind(instance, start, self.rng, self.threads, self.spread)

    def _iterations(self, instance: Instance, effort: float = 1.0) -> int:
        most = MULTI_TRIP_ITERATIONS if instance.details else PLAIN_ITERATIONS
        most = min(most, FEWEST_ITERATIONS + instance.size**3 // 2)  # a few tasks are soon solved
        return self.budget.iterations_or(round(ceil(most * effort) * self.budget.effort))

    def _anneal(
        self, search: PlainSearch | MultiTripSearch | SplitSearch, size: int, iterations: int
    ) -> Plan:
        for batch in batches(self.budget, iterations, size, search.temperatures, search.partitions):
            self.budget.record(search.best_cost)
            search.run(batch)
        return search.best_plan()


def _uses_relaxation(instance: Instance) -> bool:
    return instance.size > SMALL and FacilityRelaxation.applies_to(instance)
