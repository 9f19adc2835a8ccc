"""The data and the best solution of one giant-tour solve."""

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
from byway.solvers.published.giant_tour.tour import Tour, compacted, make_tour, tour_cost
from byway.solvers.routes.packed import from_tour, pack, to_tour
from byway.support.arrays import Indices


class TourSolution(NamedTuple):
    """A giant tour with its cost."""

    cost: float  # infinite if a route is overloaded
    visits: Indices


def cheapest(*solutions: TourSolution) -> TourSolution:
    return min(solutions, key=lambda solution: solution.cost)


class TourContext:
    """What one solve's operators share. It keeps the best tour that it has evaluated."""

    def __init__(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, neighbours: int = 12
    ) -> None:
        self.instance, self.packed, self.budget = instance, pack(instance), budget
        self.rng, self.kernel_rng = rng, new_rng(rng)
        self.best = TourSolution(np.inf, np.empty(0, np.uint32))
        self._neighbour_count = neighbours

    def evaluate(self, visits: Indices) -> TourSolution:
        solution = TourSolution(tour_cost(self.packed, visits), visits)
        if solution.cost < self.best.cost:
            self.best = solution
            self.budget.record(solution.cost)
        return solution

    def warm_start(self, plan: Plan | None) -> list[TourSolution]:
        """Return the plan, if there is one, as the first member of a population."""
        return [self.evaluate(to_tour(self.instance, plan))] if plan else []

    def best_plan(self) -> Plan:
        return from_tour(self.instance, self.best.visits)

    def open(self, solution: TourSolution) -> Tour:
        return make_tour(self.packed, solution.visits)

    def close(self, tour: Tour) -> TourSolution:
        return self.evaluate(compacted(self.packed, tour.visits))

    def sweep(
        self, tour: Tour, ceiling: float = -np.inf, penalty: float = FORBIDDEN
    ) -> tuple[int, float]:
        """Sweep once; return the moves made and the overload. With no `ceiling`, moves improve."""
        return sweep(self.packed, tour, self._neighbours, ceiling, penalty, self.kernel_rng)

    def descend(self, tour: Tour) -> TourSolution:
        """Improve a tour in place until no move helps, and return it evaluated."""
        while not self.budget.out_of_time() and self.sweep(tour)[0]:
            pass
        return self.close(tour)

    @cached_property
    def _neighbours(self) -> Indices:
        return nearest_tasks(self.packed, self._neighbour_count + 1)
