"""The plan that every policy starts from."""

from dataclasses import dataclass, replace

import numpy as np

from byway.sim.model import Model
from byway.sim.planning.desk import Solving
from byway.sim.planning.given_plan import completed_draft, schedule_as_given
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.schedule import Schedule
from byway.sim.planning.snapshot import Snapshot
from byway.solvers.algorithms.ruin_recreate import RuinRecreate
from byway.solvers.budget import Budget
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan
from byway.solvers.protocol import Solved, run_solver
from byway.support.errors import SolverError

# The day's first plan starts from nothing and is made only once, so it gets more search.
FIRST_PLAN_EFFORT = 6.0


@dataclass(frozen=True)
class Morning:
    schedule: Schedule
    cost: float
    finish_time: float
    solver_seconds: float = 0.0
    failure: SolverError | None = None  # of the chosen solver, for which the default stood in


def solve_first(how: Solving, instance: Instance, seed: int, start: Plan | None = None) -> Solved:
    budget = replace(how.budget, effort=FIRST_PLAN_EFFORT)
    return run_solver(how.solver, instance, budget, np.random.default_rng([seed, 0]), start)


def plan_morning(model: Model, how: Solving, seed: int) -> Morning:
    """The scenario's own plan if it has one; otherwise the solver's."""
    rest = Remainder(Snapshot.at_dawn(model))
    if model.plan is not None:
        schedule = schedule_as_given(rest, model.plan)
        return Morning(schedule, *rest.forecast(schedule))
    failure, start = None, None
    if model.draft is not None:
        schedule = completed_draft(rest, model.draft)
        if how.budget.iterations == 0:
            return Morning(schedule, *rest.forecast(schedule))
        start = rest.to_plan(schedule)
    try:
        solved = solve_first(how, rest.instance, seed, start)
    except SolverError as error:
        stand_in = Solving(RuinRecreate(), Budget())
        failure, solved = error, solve_first(stand_in, rest.instance, seed, start)
    schedule = rest.to_schedule(solved.plan)
    return Morning(schedule, *rest.forecast(schedule), solved.seconds, failure)
