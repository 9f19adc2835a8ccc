"""ACOPR, the ant colony with path relinking of Ting and Tsai.

It follows a description of the reimplementation by Nagy, Werner-Stark and Dulai, not the original.
"""

from dataclasses import dataclass

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.common.compiled import CompiledSolver
from byway.solvers.instance import Instance
from byway.solvers.options import option
from byway.solvers.plan import Plan
from byway.solvers.published.acopr.ants import Trails, relink, walk
from byway.solvers.published.giant_tour.context import Costed, Workshop, cheapest

ITERATIONS = 150


@dataclass(frozen=True)
class AntColony(CompiledSolver):
    """ACOPR, the ant colony with path relinking of Ting and Tsai."""

    name = "acopr"

    ants: int = option(10, "tours built in each iteration", 1)
    pheromone: float = option(0.2, "the starting value on every link", 1e-9)
    beta: float = option(0.8, "the power of 1 / distance in an ant's choice", 0, 10)
    greed: float = option(0.9, "chance that an ant takes the best task", 0, 1)
    rho: float = option(0.1, "rate of decay and of evaporation", 0, 1)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        shop, trails = Workshop(instance, budget, rng), self._fresh_trails(instance)
        [best] = shop.taken_in(start) or [self._best_walk(shop, trails)]
        for _ in budget.steps(ITERATIONS):
            found = shop.descend(shop.open(self._best_walk(shop, trails)))
            if found.cost <= best.cost:
                best = _relinked(shop, best, found)
            trails.pheromone[:] *= 1 - self.rho
            for cost, visits in (found, best):
                trails.pheromone[visits[:-1], visits[1:]] += 1 / max(cost, 1e-9)
        return shop.best_plan()

    def _fresh_trails(self, instance: Instance) -> Trails:
        # A task right at hand counts as half as far as the nearest that is not.
        nearest = instance.cost.min(where=instance.cost > 0, initial=instance.cost.max() or 1.0)
        return Trails(
            pheromone=np.full((2 * instance.size + 2,) * 2, self.pheromone, np.float32),
            attraction=np.maximum(instance.cost, nearest / 2) ** -float(self.beta),
            initial=float(self.pheromone),
            decay=float(self.rho),
            greed=float(self.greed),
        )

    def _best_walk(self, shop: Workshop, trails: Trails) -> Costed:
        results: list[Costed] = []
        while len(results) < self.ants and not (results and shop.budget.out_of_time()):
            results.append(shop.costed(walk(shop.problem, trails, shop.chance)))
        return cheapest(*results)


def _relinked(shop: Workshop, old: Costed, new: Costed) -> Costed:
    """The shorter tour is padded with empty routes."""
    size = max(len(old.visits), len(new.visits))
    source, target = (np.pad(end.visits, (0, size - len(end.visits)), "edge") for end in (old, new))
    return shop.costed(relink(shop.problem, source, target))
