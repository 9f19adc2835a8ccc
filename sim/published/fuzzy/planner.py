"""Planning a fuzzy model, as the series of crisp instances that the `fuzzy` solver asks for."""

from dataclasses import dataclass, replace
from functools import lru_cache

from numpy.random import Generator

from byway.sim.model import Model
from byway.sim.planning.planner import PlannerResult, SingleSolve
from byway.sim.planning.subproblem import Subproblem
from byway.sim.published.fuzzy.figures import FuzzyFigures
from byway.sim.schedule import Schedule
from byway.sim.snapshot import Snapshot
from byway.solvers.budget import Budget
from byway.solvers.evaluate import evaluate
from byway.solvers.protocol import Solved, require_features
from byway.solvers.published.fuzzy.solver import Fuzzy
from byway.support.errors import SolverError


@dataclass(frozen=True)
class FuzzyPlanner:
    """An `InitialPlanner` that plans for the global satisfaction degree."""

    solver: Fuzzy

    def plan(
        self, model: Model, budget: Budget, rng: Generator, draft: Schedule | None
    ) -> PlannerResult:
        solver, figures = self.solver, model.uncertainty
        if not isinstance(figures, FuzzyFigures):
            return SingleSolve(solver).plan(model, budget, rng, draft)
        # A higher alpha means lower costs: definition 5 of the paper.
        costed = lru_cache(1)(lambda alpha: _with_cost_quantile(model, figures, 1 - alpha))

        @lru_cache(2)
        def crisp(alpha: float, degree: float, kept_low: frozenset[str]) -> Subproblem:
            low, grown = (costed(alpha).with_demand_degree(each).tasks for each in (0.0, degree))
            tasks = {name: (low if name in kept_low else grown)[name] for name in low}
            return Subproblem(Snapshot.initial(replace(costed(alpha), tasks=tasks)))

        first = crisp(solver.start, 0.0, frozenset()).instance
        require_features(solver, first.features)
        if first.size > first.virtual_tasks:
            solver.warm_up(first)
        budget = replace(budget)
        result = solver.solve_fuzzy(lambda *at: crisp(*at).instance, budget, rng)
        seconds = budget.elapsed()
        subproblem = crisp(result.rounds[-1].alpha, result.degree, result.left_out)
        evaluation = evaluate(subproblem.instance, result.plan)
        if evaluation.problems:
            raise SolverError(f"solver 'fuzzy' gave an illegal plan: {evaluation.problems[0]}")
        progress = [(seconds, evaluation.objective)]
        solved = Solved(result.plan, evaluation, seconds, False, evaluation.cost, progress)
        left_out = result.left_out.union(subproblem.snapshot.unservable)
        return PlannerResult(subproblem, solved, result._replace(left_out=left_out))


def _with_cost_quantile(model: Model, figures: FuzzyFigures, share: float) -> Model:
    """Return the model with its fuzzy costs where their cumulative membership reaches `share`."""
    roads = model.network.roads
    tasks = {
        name: figures.task_at(task, None if task.road is None else roads[task.road], share)
        for name, task in model.tasks.items()
    }
    network = model.network.revised(lambda road: figures.road_at(road, share))
    return replace(model, network=network, tasks=tasks)
