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
from byway.solvers.published.acopr.ants import Trails, construct_tour, relink
from byway.solvers.published.giant_tour.context import TourContext, TourSolution, cheapest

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
        context, trails = TourContext(instance, budget, rng), self._initial_trails(instance)
        [best] = context.warm_start(start) or [self._best_ant(context, trails)]
        for _ in budget.steps(ITERATIONS):
            found = context.descend(context.open(self._best_ant(context, trails)))
            if found.cost <= best.cost:
                best = _relinked(context, best, found)
            trails.pheromone[:] *= 1 - self.rho
            for cost, visits in (found, best):
                trails.pheromone[visits[:-1], visits[1:]] += 1 / max(cost, 1e-9)
        return context.best_plan()

    def _initial_trails(self, instance: Instance) -> Trails:
        # A task right at hand counts as half as far as the nearest that is not.
        nearest = instance.cost.min(where=instance.cost > 0, initial=instance.cost.max() or 1.0)
        return Trails(
            pheromone=np.full((2 * instance.size + 2,) * 2, self.pheromone, np.float32),
            attraction=np.maximum(instance.cost, nearest / 2) ** -float(self.beta),
            initial=float(self.pheromone),
            decay=float(self.rho),
            greed=float(self.greed),
        )

    def _best_ant(self, context: TourContext, trails: Trails) -> TourSolution:
        results: list[TourSolution] = []
        while len(results) < self.ants and not (results and context.budget.out_of_time()):
            visits = construct_tour(context.packed, trails, context.kernel_rng)
            results.append(context.evaluate(visits))
        return cheapest(*results)


def _relinked(context: TourContext, old: TourSolution, new: TourSolution) -> TourSolution:
    """Return the best tour by path relinking, for which the shorter is padded with empty routes."""
    size = max(len(old.visits), len(new.visits))
    source, target = (np.pad(end.visits, (0, size - len(end.visits)), "edge") for end in (old, new))
    return context.evaluate(relink(context.packed, source, target))
