"""HMA, the hybrid metaheuristic of Chen, Hao and Glover.

It follows a description of the reimplementation by Nagy, Werner-Stark and Dulai, not the original.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.common.compiled import CompiledSolver
from byway.solvers.instance import Instance
from byway.solvers.options import option
from byway.solvers.path_scanning.kernel import RULE_COUNT
from byway.solvers.path_scanning.solver import scanned_tour
from byway.solvers.plan import Plan
from byway.solvers.published.giant_tour.construction import merge_split
from byway.solvers.published.giant_tour.context import TourContext, TourSolution, cheapest
from byway.solvers.published.hma.crossover import crossover
from byway.support.arrays import Floats

GENERATIONS = 50
THRESHOLDS = (0.003, 0.004, 0.005, 0.006)
STREAK = 5  # feasible or overloaded solutions in a row, after which the penalty halves or doubles
MOST_PENALISED_SWEEPS = 100


@dataclass(frozen=True)
class Memetic(CompiledSolver):
    """HMA, the memetic search of Chen, Hao and Glover."""

    name = "hma"

    population: int = option(10, "solutions kept", 2, 1000)
    neighbours: int = option(12, "nearest tasks that moves are tried with", 1, 1000)
    sweeps: int = option(30, "sweeps in a round that accept a worse plan", 0)
    patience: int = option(3, "rounds without gain before thresholding stops", 1)
    cost_weight: float = option(0.6, "weight of cost against diversity in survival", 0, 1)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        context = TourContext(instance, budget, rng, self.neighbours)
        members = context.warm_start(start) or [_scanned(context)]
        while len(members) < self.population and not budget.out_of_time():
            members.append(_scanned(context))
        survivals = np.ones(len(THRESHOLDS))
        for _ in budget.steps(GENERATIONS):
            parent, donor = (members[n].visits for n in rng.choice(len(members), 2, replace=False))
            child = context.evaluate(crossover(context.packed, parent, donor, context.kernel_rng))
            threshold = rng.choice(len(THRESHOLDS), p=survivals / survivals.sum())
            for thresholding in rng.permutation([True, False]):
                if thresholding:
                    child = self._tabu_thresholding(context, child, THRESHOLDS[threshold])
                else:
                    child = _infeasible_descent(context, child)
            members.append(child)
            survivals[threshold] += members.pop(self._worst_member(members)) is not child
        return context.best_plan()

    def _tabu_thresholding(
        self, context: TourContext, start: TourSolution, threshold: float
    ) -> TourSolution:
        """Alternate descent with sweeps that may rise a little above the best local optimum."""
        tour = context.open(start)
        best, failures = cheapest(start, context.descend(tour)), 0
        while failures < self.patience and not context.budget.out_of_time():
            for _ in range(self.sweeps):
                if not context.budget.out_of_time():
                    context.sweep(tour, ceiling=(1 + threshold) * best.cost)
            found = context.descend(tour)
            failures = 0 if found.cost < best.cost else failures + 1
            best = cheapest(best, found)
        return best

    def _worst_member(self, members: list[TourSolution]) -> int:
        """Return the member with the worst blend of its ranks by cost and by diversity."""
        links = [set(map(frozenset, pairwise((m.visits >> 1).tolist()))) for m in members]
        shared = np.array([sum(len(own & other) for other in links) - len(own) for own in links])
        costs = np.array([member.cost for member in members])
        blend = self.cost_weight * _ranks(costs) + (1 - self.cost_weight) * _ranks(shared)
        return int(blend.argmax())


def _scanned(context: TourContext) -> TourSolution:
    """Return a first member: path scanning by a random rule, with random ties, then a descent."""
    tasks, rule = context.rng.permutation(context.packed.tasks), context.rng.integers(RULE_COUNT)
    scanned = context.evaluate(scanned_tour(context.packed, tasks, int(rule)))
    return context.descend(context.open(scanned))


def _infeasible_descent(context: TourContext, start: TourSolution) -> TourSolution:
    """Descend on cost plus penalised overload, then merge-split. Return the best feasible tour."""
    tour, best = context.open(start), start
    penalty = start.cost / (2 * context.instance.capacity) or 1.0
    streak = 0  # positive while feasible, and negative while overloaded
    for _ in range(MOST_PENALISED_SWEEPS):
        if context.budget.out_of_time():
            break
        moves, excess = context.sweep(tour, penalty=penalty)
        if not excess:
            best = cheapest(best, context.close(tour))
        streak = min(streak, 0) - 1 if excess else max(streak, 0) + 1
        if abs(streak) == STREAK:
            penalty, streak = penalty * (2 if excess else 0.5), 0
        if not moves and not excess:
            break
    merged = context.evaluate(merge_split(context.packed, best.visits, context.kernel_rng, 2))
    return cheapest(best, context.descend(context.open(merged)))


def _ranks(values: Floats) -> Floats:
    return values.argsort(kind="stable").argsort().astype(np.float64)
