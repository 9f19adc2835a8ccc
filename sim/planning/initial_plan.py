"""The plan that every policy starts from."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from byway.sim.depots import capacity_violations
from byway.sim.model import Model
from byway.sim.planning.given_plan import completed_draft, schedule_as_given, subproblem_of
from byway.sim.planning.planner import PlannerResult
from byway.sim.planning.registry import planner_for
from byway.sim.planning.solver_runner import SolverConfig
from byway.sim.planning.subproblem import Subproblem
from byway.sim.schedule import Schedule
from byway.sim.snapshot import Snapshot
from byway.solvers.budget import Budget
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan
from byway.solvers.protocol import Solved, run_solver
from byway.solvers.sisr.solver import SISR
from byway.support.errors import SolverError

# The initial plan starts from nothing and is made only once, so it gets more search.
INITIAL_EFFORT = 6.0


@dataclass(frozen=True)
class InitialPlan:
    """The schedule that a day begins with, and its cost and finish time if nothing goes wrong."""

    schedule: Schedule
    cost: float
    finish_time: float
    degree: float | None = None  # of uncertain demands, that it is made for
    solver_seconds: float = 0.0
    failure: SolverError | None = None  # of the chosen solver, which the default one replaced
    neighbours: tuple[tuple[str, str], ...] = ()  # the pairs of tasks by which overlap is measured


def solve_instance(
    config: SolverConfig, instance: Instance, seed: int, start: Plan | None = None
) -> Solved:
    """Solve a bare instance with the budget and random stream of an initial plan."""
    return run_solver(config.solver, instance, *_budget_and_rng(config, seed), start)


def run_planner(
    model: Model, config: SolverConfig, seed: int, draft: Schedule | None = None
) -> PlannerResult:
    return planner_for(config.solver).plan(model, *_budget_and_rng(config, seed), draft)


def make_initial_plan(model: Model, config: SolverConfig, seed: int) -> InitialPlan:
    """Return the scenario's own plan if it has one, and otherwise the solver's."""
    if model.plan is not None:
        subproblem, given = subproblem_of(model, model.plan)
        return _priced(model, subproblem, schedule_as_given(subproblem, given))
    failure, draft = None, None
    if model.draft is not None:
        subproblem, given = subproblem_of(model, model.draft)
        draft = completed_draft(subproblem, given)
        if config.budget.iterations == 0:
            return _priced(model, subproblem, draft)
    try:
        subproblem, solved, report = run_planner(model, config, seed, draft)
    except SolverError as error:
        fallback, failure = SolverConfig(SISR(), Budget()), error
        subproblem, solved, report = run_planner(model, fallback, seed, draft)
    schedule = subproblem.to_schedule(solved.plan)
    if report:
        for warning in report.warnings():
            logging.getLogger("byway").warning("%s", warning)
        model = model.with_demand_degree(report.degree)
        subproblem = Subproblem(Snapshot.initial(model))
    plan = _priced(model, subproblem, schedule)
    return replace(plan, solver_seconds=solved.seconds, failure=failure)


def _budget_and_rng(config: SolverConfig, seed: int) -> tuple[Budget, np.random.Generator]:
    return replace(config.budget, effort=INITIAL_EFFORT), np.random.default_rng([seed, 0])


def _priced(model: Model, subproblem: Subproblem, schedule: Schedule) -> InitialPlan:
    assignments = schedule.assignments().items() if model.depots else ()
    tasks = subproblem.following(schedule.divisions).snapshot.tasks
    drawn = ((model.fleet[vehicle].depot, sum(tasks[t].demand)) for t, vehicle in assignments)
    for excess in capacity_violations(model.depots, drawn):
        logging.getLogger("byway").warning("%s; `byway locate` keeps to capacities", excess)
    cost, finish_time = subproblem.forecast(schedule)
    schedule = subproblem.with_timing(schedule)
    cost += model.opening_cost
    return InitialPlan(
        schedule, cost, finish_time, model.degree, neighbours=subproblem.neighbours()
    )
