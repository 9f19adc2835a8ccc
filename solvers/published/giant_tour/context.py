"""What a solver that works on tours needs at hand during one solve."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.common.neighbours import nearest_tasks
from byway.solvers.common.rng import new_rng
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan
from byway.solvers.published.giant_tour.local_search import sweep
from byway.solvers.published.giant_tour.moves import FORBIDDEN
from byway.solvers.published.giant_tour.tour import Tour, open_tour, tidied, tour_cost
from byway.solvers.routes.packed import from_tour, pack, to_tour
from byway.support.arrays import Indices


class Costed(NamedTuple):
    cost: float  # infinite if a route is overloaded
    visits: Indices


def cheapest(*solutions: Costed) -> Costed:
    """The first of the cheapest."""
    return min(solutions, key=lambda solution: solution.cost)


class Workshop:
    """It notes every tour that it costs, and so always knows the best."""

    def __init__(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, neighbours: int = 12
    ) -> None:
        self.instance = instance
        self.budget = budget
        self.rng = rng
        self.problem = pack(instance)
        self.chance = new_rng(rng)
        self.best = Costed(np.inf, np.empty(0, np.uint32))
        self._neighbour_count = neighbours

    def costed(self, visits: Indices) -> Costed:
        solution = Costed(tour_cost(self.problem, visits), visits)
        if solution.cost < self.best.cost:
            self.best = solution
            self.budget.record(solution.cost)
        return solution

    def taken_in(self, plan: Plan | None) -> list[Costed]:
        """A warm start, as the first member of a population."""
        return [self.costed(to_tour(self.instance, plan))] if plan else []

    def best_plan(self) -> Plan:
        return from_tour(self.instance, self.best.visits)

    def open(self, solution: Costed) -> Tour:
        return open_tour(self.problem, solution.visits)

    def close(self, tour: Tour) -> Costed:
        return self.costed(tidied(self.problem, tour.visits))

    def sweep(
        self, tour: Tour, ceiling: float = -np.inf, penalty: float = FORBIDDEN
    ) -> tuple[int, float, float]:
        """The moves made, the cost and the overload; with no `ceiling`, moves must improve."""
        return sweep(self.problem, tour, self._neighbours, ceiling, penalty, self.chance)

    def descend(self, tour: Tour) -> Costed:
        """Improve a tour, in place, until no move helps."""
        while not self.budget.out_of_time() and self.sweep(tour)[0]:
            pass
        return self.close(tour)

    @cached_property
    def _neighbours(self) -> Indices:
        return nearest_tasks(self.problem, self._neighbour_count + 1)
