"""From genes to a legal design: what both searches share."""

from math import inf
from typing import NamedTuple

import numpy as np

from byway.solvers.common.neighbours import nearest_tasks
from byway.solvers.common.rng import new_rng
from byway.solvers.published.location.encoding import decode, encode, parts_of
from byway.solvers.published.location.problem import LocationProblem, ParetoPoint, ParetoSet
from byway.solvers.published.location.repair import MOST_REMOVED, NEAR, RepairState, improve, repair
from byway.solvers.published.location.solution import new_design
from byway.support.arrays import Floats, Ints

IMPROVING_ROUNDS = 12
LEANING_SPREAD = 0.2
LEAST_LEANING = 1e-4


class Outcome(NamedTuple):
    left_out: int
    cost: float
    robust_time: float


class Designer:
    """It notes every design that it makes, and so always knows the front."""

    def __init__(self, siting: LocationProblem, rng: np.random.Generator) -> None:
        supply, fleet = siting.supply, siting.days.data
        self.siting, self.rng, self.front = siting, rng, ParetoSet()
        self.parts = parts_of(supply)
        self.nearest_miss: tuple[float, ParetoPoint | None] = (
            inf,
            None,
        )  # with the tasks it leaves out
        self._design, tasks = new_design(supply), len(supply.size)
        totals, trial_totals = np.zeros((2, len(supply.probability)))
        self._bench = RepairState(
            neighbours=nearest_tasks(fleet.problem, max(NEAR + 1, MOST_REMOVED)),
            vehicle_of=np.zeros(tasks, np.int64),
            weights=np.ones(2),
            chance=new_rng(rng),
            spare=new_design(supply),
            waiting=np.zeros(tasks, np.int64),
            figures=self._design.figures[0].copy(),
            left_at=np.zeros(tasks + 1),
            totals=totals,
            trial_totals=trial_totals,
        )
        self._least, self._width = np.zeros(2), np.ones(2)

    def random_genes(self) -> Ints:
        return np.concatenate([self.rng.permutation(part.stop - part.start) for part in self.parts])

    def develop(self, genes: Ints) -> Outcome:
        """The genes are changed in place, to those of the design that comes of them."""
        supply, fleet, design, bench = (
            self.siting.supply,
            self.siting.days.data,
            self._design,
            self._bench,
        )
        decode(fleet, supply, genes, design)
        self._lean(self.rng.random())
        outcome = self._note(Outcome(*repair(fleet, supply, design, bench)))
        # A design is improved in the direction that it already leans.
        dearness, slowness = ((np.array(outcome[1:]) - self._least) / self._width).clip(1e-9)
        self._lean(slowness / (dearness + slowness) + self.rng.normal(0, LEANING_SPREAD))
        outcome = self._note(Outcome(*improve(fleet, supply, design, bench, IMPROVING_ROUNDS)))
        encode(design, genes)
        return outcome

    def _lean(self, to_cost: float) -> None:
        to_cost = min(max(to_cost, LEAST_LEANING), 1 - LEAST_LEANING)
        self._bench.weights[:] = np.array([to_cost, 1 - to_cost]) / self._width

    def _note(self, outcome: Outcome) -> Outcome:
        left_out, cost, robust_time = outcome
        if 0 < left_out < self.nearest_miss[0]:
            self.nearest_miss = left_out, self.siting.point_of(self._design, cost, robust_time)
        if not left_out and self.front.would_take(cost, robust_time):
            self.front.add(self.siting.point_of(self._design, cost, robust_time))
            ends: Floats = np.array([self.front.points[end][:2] for end in (0, -1)])
            self._least = ends.min(axis=0)
            self._width = np.maximum(np.ptp(ends, axis=0), 0.01 * self._least + 1e-9)
        return outcome
