"""The plan that every policy starts from."""

import logging
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from byway.sim.model import Model
from byway.sim.planning.desk import Solving
from byway.sim.planning.given_plan import completed_draft, schedule_as_given
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.schedule import Schedule
from byway.sim.planning.settling import settle
from byway.sim.planning.snapshot import Snapshot
from byway.sim.supply import overdrawn
from byway.solvers.algorithms.fuzzy import Fuzzy, Settlement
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
    degree: float | None = None  # of fuzzy demands, that it is made for
    solver_seconds: float = 0.0
    failure: SolverError | None = None  # of the chosen solver, for which the default stood in


class FirstPlan(NamedTuple):
    rest: Remainder  # what was solved: for `fuzzy`, with the costs and demands that it settled on
    solved: Solved
    settlement: Settlement | None = None


def solve_first(how: Solving, instance: Instance, seed: int, start: Plan | None = None) -> Solved:
    budget = replace(how.budget, effort=FIRST_PLAN_EFFORT)
    return run_solver(how.solver, instance, budget, np.random.default_rng([seed, 0]), start)


def first_plan(model: Model, how: Solving, seed: int, draft: Schedule | None = None) -> FirstPlan:
    if isinstance(how.solver, Fuzzy) and model.is_fuzzy:
        return FirstPlan(*settle(model, how.solver, how.budget, np.random.default_rng([seed, 0])))
    rest = Remainder(Snapshot.at_dawn(model))
    start = None if draft is None else rest.to_plan(draft)
    return FirstPlan(rest, solve_first(how, rest.instance, seed, start))


def plan_morning(model: Model, how: Solving, seed: int) -> Morning:
    """The scenario's own plan if it has one; otherwise the solver's."""
    if model.plan is not None:
        rest = Remainder(Snapshot.at_dawn(model))
        return _morning(model, rest, schedule_as_given(rest, model.plan))
    failure, draft = None, None
    if model.draft is not None:
        rest = Remainder(Snapshot.at_dawn(model))
        draft = completed_draft(rest, model.draft)
        if how.budget.iterations == 0:
            return _morning(model, rest, draft)
    try:
        rest, solved, settlement = first_plan(model, how, seed, draft)
    except SolverError as error:
        stand_in, failure = Solving(RuinRecreate(), Budget()), error
        rest, solved, settlement = first_plan(model, stand_in, seed, draft)
    schedule = rest.to_schedule(solved.plan)
    if settlement:
        for doubt in settlement.doubts():
            logging.getLogger("byway").warning("%s", doubt)
        model = model.believing(settlement.rounds[-1].degree)
        rest = Remainder(Snapshot.at_dawn(model))
    return replace(_morning(model, rest, schedule), solver_seconds=solved.seconds, failure=failure)


def _morning(model: Model, rest: Remainder, schedule: Schedule) -> Morning:
    holders = schedule.holders().items() if model.depots else ()
    drawn = ((model.fleet[vehicle].depot, sum(model.tasks[t].demand)) for t, vehicle in holders)
    for excess in overdrawn(model.depots, drawn):
        logging.getLogger("byway").warning("%s; `byway locate` keeps to capacities", excess)
    cost, finish_time = rest.forecast(schedule)
    return Morning(schedule, cost + model.opening_cost, finish_time, model.degree)
