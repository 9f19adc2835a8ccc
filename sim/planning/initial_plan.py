"""The plan that every policy starts from."""

import logging
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from byway.sim.depots import overdrawn
from byway.sim.model import Model
from byway.sim.planning.given_plan import completed_draft, schedule_as_given
from byway.sim.planning.solver_runner import SolverConfig
from byway.sim.planning.subproblem import Subproblem
from byway.sim.published.fuzzy.planner import settle
from byway.sim.schedule import Schedule
from byway.sim.snapshot import Snapshot
from byway.solvers.budget import Budget
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan
from byway.solvers.protocol import Solved, run_solver
from byway.solvers.published.fuzzy.solver import Fuzzy, FuzzyResult
from byway.solvers.sisr.solver import SISR
from byway.support.errors import SolverError

# The day's first plan starts from nothing and is made only once, so it gets more search.
FIRST_PLAN_EFFORT = 6.0


@dataclass(frozen=True)
class InitialPlan:
    schedule: Schedule
    cost: float
    finish_time: float
    degree: float | None = None  # of fuzzy demands, that it is made for
    solver_seconds: float = 0.0
    failure: SolverError | None = None  # of the chosen solver, for which the default stood in


class FirstPlan(NamedTuple):
    subproblem: (
        Subproblem  # what was solved: for `fuzzy`, with the costs and demands that it settled on
    )
    solved: Solved
    settlement: FuzzyResult | None = None


def solve_first(
    config: SolverConfig, instance: Instance, seed: int, start: Plan | None = None
) -> Solved:
    budget = replace(config.budget, effort=FIRST_PLAN_EFFORT)
    return run_solver(config.solver, instance, budget, np.random.default_rng([seed, 0]), start)


def first_plan(
    model: Model, config: SolverConfig, seed: int, draft: Schedule | None = None
) -> FirstPlan:
    if isinstance(config.solver, Fuzzy) and model.is_fuzzy:
        return FirstPlan(
            *settle(model, config.solver, config.budget, np.random.default_rng([seed, 0]))
        )
    subproblem = Subproblem(Snapshot.initial(model))
    start = None if draft is None else subproblem.to_plan(draft)
    return FirstPlan(subproblem, solve_first(config, subproblem.instance, seed, start))


def make_initial_plan(model: Model, config: SolverConfig, seed: int) -> InitialPlan:
    """The scenario's own plan if it has one; otherwise the solver's."""
    if model.plan is not None:
        subproblem = Subproblem(Snapshot.initial(model))
        return _morning(model, subproblem, schedule_as_given(subproblem, model.plan))
    failure, draft = None, None
    if model.draft is not None:
        subproblem = Subproblem(Snapshot.initial(model))
        draft = completed_draft(subproblem, model.draft)
        if config.budget.iterations == 0:
            return _morning(model, subproblem, draft)
    try:
        subproblem, solved, settlement = first_plan(model, config, seed, draft)
    except SolverError as error:
        stand_in, failure = SolverConfig(SISR(), Budget()), error
        subproblem, solved, settlement = first_plan(model, stand_in, seed, draft)
    schedule = subproblem.to_schedule(solved.plan)
    if settlement:
        for doubt in settlement.doubts():
            logging.getLogger("byway").warning("%s", doubt)
        model = model.with_demand_degree(settlement.rounds[-1].degree)
        subproblem = Subproblem(Snapshot.initial(model))
    return replace(
        _morning(model, subproblem, schedule), solver_seconds=solved.seconds, failure=failure
    )


def _morning(model: Model, subproblem: Subproblem, schedule: Schedule) -> InitialPlan:
    assignments = schedule.assignments().items() if model.depots else ()
    drawn = ((model.fleet[vehicle].depot, sum(model.tasks[t].demand)) for t, vehicle in assignments)
    for excess in overdrawn(model.depots, drawn):
        logging.getLogger("byway").warning("%s; `byway locate` keeps to capacities", excess)
    cost, finish_time = subproblem.forecast(schedule)
    return InitialPlan(schedule, cost + model.opening_cost, finish_time, model.degree)
