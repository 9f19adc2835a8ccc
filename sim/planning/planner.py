"""The interface for making a day's initial plan, and the usual way: a single solve."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from numpy.random import Generator

from byway.sim.model import Model
from byway.sim.planning.subproblem import Subproblem
from byway.sim.schedule import Schedule
from byway.sim.snapshot import Snapshot
from byway.solvers.budget import Budget
from byway.solvers.protocol import Solved, Solver, run_solver


class PlannerReport(Protocol):
    """What a planner decided about a model's uncertain figures."""

    @property
    def degree(self) -> float:
        """The degree of uncertain demands that the plan is made for."""

    def warnings(self) -> Iterator[str]:
        """Yield warnings for the user."""


class PlannerResult(NamedTuple):
    """A solution, and the subproblem that it solves, with the figures that the planner chose."""

    subproblem: Subproblem
    solved: Solved
    report: PlannerReport | None = None


class InitialPlanner(Protocol):
    """Plans a whole day from its model, by any number of calls to `run_solver`."""

    def plan(
        self, model: Model, budget: Budget, rng: Generator, draft: Schedule | None
    ) -> PlannerResult:
        """Return a checked plan. `draft` is a warm start, which a planner may ignore."""


@dataclass(frozen=True)
class SingleSolve:
    """The default planner, which solves the model once as it stands."""

    solver: Solver

    def plan(
        self, model: Model, budget: Budget, rng: Generator, draft: Schedule | None
    ) -> PlannerResult:
        subproblem = Subproblem(Snapshot.initial(model).divided(draft.divisions if draft else ()))
        start = None if draft is None else subproblem.to_plan(draft)
        solved = run_solver(self.solver, subproblem.instance, budget, rng, start)
        return PlannerResult(subproblem, solved)
