"""Turning genes into a feasible solution, for both NSGA-II and MOPSO."""

from math import inf
from typing import NamedTuple

import numpy as np

from byway.solvers.common.neighbours import nearest_tasks
from byway.solvers.common.rng import new_rng
from byway.solvers.published.location.encoding import decode, encode, parts_of
from byway.solvers.published.location.problem import LocationProblem, ParetoPoint, ParetoSet
from byway.solvers.published.location.repair import MOST_REMOVED, NEAR, RepairState, improve, repair
from byway.solvers.published.location.solution import new_solution
from byway.support.arrays import Floats, Ints

IMPROVING_ROUNDS = 12
WEIGHT_SPREAD = 0.2
LEAST_WEIGHT = 1e-4


class Fitness(NamedTuple):
    """A solution's infeasibility and its two objectives."""

    left_out: int
    cost: float
    robust_time: float


class Decoder:
    """Decodes, repairs and improves genes, and keeps the front of all that it has seen."""

    def __init__(self, problem: LocationProblem, rng: np.random.Generator) -> None:
        supply, data = problem.supply, problem.evaluator.data
        self.problem, self.rng, self.front = problem, rng, ParetoSet()
        self.parts = parts_of(supply)
        self.best_infeasible: ParetoPoint | None = None
        self._fewest_left_out = inf
        self._solution, tasks = new_solution(supply), len(supply.size)
        totals, trial_totals = np.zeros((2, len(supply.probability)))
        self._state = RepairState(
            neighbours=nearest_tasks(data.problem, max(NEAR + 1, MOST_REMOVED)),
            vehicle_of=np.zeros(tasks, np.int64),
            weights=np.ones(2),
            rng=new_rng(rng),
            backup=new_solution(supply),
            unassigned=np.zeros(tasks, np.int64),
            figures=self._solution.figures[0].copy(),
            departures=np.zeros(tasks + 1),
            totals=totals,
            trial_totals=trial_totals,
        )
        self._least, self._width = np.zeros(2), np.ones(2)

    def random_genes(self) -> Ints:
        return np.concatenate([self.rng.permutation(part.stop - part.start) for part in self.parts])

    def evaluate(self, genes: Ints) -> Fitness:
        """Return the fitness of genes, which are changed in place to the improved solution's."""
        supply, data = self.problem.supply, self.problem.evaluator.data
        solution, state = self._solution, self._state
        decode(data, supply, genes, solution)
        self._set_weights(self.rng.random())
        fitness = self._record(Fitness(*repair(data, supply, solution, state)))
        # A solution is improved mostly in the objective in which it is already better.
        cost_gap, time_gap = ((np.array(fitness[1:]) - self._least) / self._width).clip(1e-9)
        self._set_weights(time_gap / (cost_gap + time_gap) + self.rng.normal(0, WEIGHT_SPREAD))
        fitness = self._record(Fitness(*improve(data, supply, solution, state, IMPROVING_ROUNDS)))
        encode(solution, genes)
        return fitness

    def _set_weights(self, cost_share: float) -> None:
        cost_share = min(max(cost_share, LEAST_WEIGHT), 1 - LEAST_WEIGHT)
        self._state.weights[:] = np.array([cost_share, 1 - cost_share]) / self._width

    def _record(self, fitness: Fitness) -> Fitness:
        left_out, cost, robust_time = fitness
        if 0 < left_out < self._fewest_left_out:
            self._fewest_left_out = left_out
            self.best_infeasible = self.problem.point_of(self._solution, cost, robust_time)
        if not left_out and self.front.would_take(cost, robust_time):
            self.front.add(self.problem.point_of(self._solution, cost, robust_time))
            ends: Floats = np.array([self.front.points[end][:2] for end in (0, -1)])
            self._least = ends.min(axis=0)
            self._width = np.maximum(np.ptp(ends, axis=0), 0.01 * self._least + 1e-9)
        return fitness
