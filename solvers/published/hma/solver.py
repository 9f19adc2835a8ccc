"""HMA, the hybrid metaheuristic of Chen, Hao and Glover.

It follows a description of the reimplementation by Nagy, Werner-Stark and Dulai, not the original.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.common.compiled import CompiledSolver
from byway.solvers.common.split import split
from byway.solvers.instance import Instance
from byway.solvers.options import option
from byway.solvers.path_scanning.kernel import RULE_COUNT, scan_paths
from byway.solvers.plan import Plan
from byway.solvers.published.giant_tour.construction import merge_split
from byway.solvers.published.giant_tour.context import Costed, Workshop, cheapest
from byway.solvers.published.hma.crossover import cross
from byway.support.arrays import Floats

GENERATIONS = 50
THRESHOLDS = (0.003, 0.004, 0.005, 0.006)
STREAK = 5  # legal or overloaded solutions in a row, after which the penalty halves or doubles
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
        shop = Workshop(instance, budget, rng, self.neighbours)
        members = shop.taken_in(start) or [_scanned(shop)]
        while len(members) < self.population and not budget.out_of_time():
            members.append(_scanned(shop))
        survivals = np.ones(len(THRESHOLDS))
        for _ in budget.steps(GENERATIONS):
            mother, father = (members[n].visits for n in rng.choice(len(members), 2, replace=False))
            child = shop.costed(cross(shop.problem, mother, father, shop.chance))
            threshold = rng.choice(len(THRESHOLDS), p=survivals / survivals.sum())
            for thresholding in rng.permutation([True, False]):
                if thresholding:
                    child = self._tabu_thresholding(shop, child, THRESHOLDS[threshold])
                else:
                    child = _infeasible_descent(shop, child)
            members.append(child)
            survivals[threshold] += members.pop(self._weakest(members)) is not child
        return shop.best_plan()

    def _tabu_thresholding(self, shop: Workshop, start: Costed, threshold: float) -> Costed:
        """Alternate wandering, a little above the best local optimum, with descending."""
        tour = shop.open(start)
        best, failures = cheapest(start, shop.descend(tour)), 0
        while failures < self.patience and not shop.budget.out_of_time():
            for _ in range(self.sweeps):
                if not shop.budget.out_of_time():
                    shop.sweep(tour, ceiling=(1 + threshold) * best.cost)
            found = shop.descend(tour)
            failures = 0 if found.cost < best.cost else failures + 1
            best = cheapest(best, found)
        return best

    def _weakest(self, members: list[Costed]) -> int:
        """The member with the worst blend of its ranks by cost and by distance from the others."""
        links = [set(map(frozenset, pairwise((m.visits >> 1).tolist()))) for m in members]
        shared = np.array([sum(len(own & other) for other in links) - len(own) for own in links])
        costs = np.array([member.cost for member in members])
        blend = self.cost_weight * _ranks(costs) + (1 - self.cost_weight) * _ranks(shared)
        return int(blend.argmax())


def _scanned(shop: Workshop) -> Costed:
    """A first member: path scanning by a random rule, with random ties, then a descent."""
    tasks, rule = shop.rng.permutation(shop.instance.size), int(shop.rng.integers(RULE_COUNT))
    scanned = shop.costed(split(shop.problem, scan_paths(shop.problem, tasks, rule)))
    return shop.descend(shop.open(scanned))


def _infeasible_descent(shop: Workshop, start: Costed) -> Costed:
    """Descend on cost plus penalised overload, then merge-split. The best legal plan is kept."""
    tour, best = shop.open(start), start
    penalty = start.cost / (2 * shop.instance.capacity) or 1.0
    streak = 0  # positive while legal, and negative while overloaded
    for _ in range(MOST_PENALISED_SWEEPS):
        if shop.budget.out_of_time():
            break
        moves, _, excess = shop.sweep(tour, penalty=penalty)
        if not excess:
            best = cheapest(best, shop.close(tour))
        streak = min(streak, 0) - 1 if excess else max(streak, 0) + 1
        if abs(streak) == STREAK:
            penalty, streak = penalty * (2 if excess else 0.5), 0
        if not moves and not excess:
            break
    merged = shop.costed(merge_split(shop.problem, best.visits, shop.chance, 2))
    return cheapest(best, shop.descend(shop.open(merged)))


def _ranks(values: Floats) -> Floats:
    return values.argsort(kind="stable").argsort().astype(np.float64)
