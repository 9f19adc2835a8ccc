"""The plan that every policy starts from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from byway.sim.model import GivenPlan, GivenStop, Model
from byway.sim.planning.desk import Solving
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.schedule import Schedule, Stop
from byway.sim.planning.snapshot import Snapshot
from byway.sim.roads.paths import Paths
from byway.solvers.algorithms.ruin_recreate import RuinRecreate
from byway.solvers.budget import Budget
from byway.solvers.instance import Instance
from byway.solvers.kernels.orient import oriented
from byway.solvers.kernels.problem import pack, to_plan, to_ways
from byway.solvers.plan import Plan, Visit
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


def dawn(model: Model) -> Snapshot:
    return Snapshot.at_dawn(Paths(model.network), model.fleet, model.tasks)


def solve_first(how: Solving, instance: Instance, seed: int, start: Plan | None = None) -> Solved:
    budget = replace(how.budget, effort=FIRST_PLAN_EFFORT)
    return run_solver(how.solver, instance, budget, np.random.default_rng([seed, 0]), start)


def plan_morning(model: Model, how: Solving, seed: int) -> Morning:
    """The scenario's own plan if it has one; otherwise the solver's."""
    rest = Remainder(dawn(model))
    if model.plan is not None:
        return morning_of(rest, _as_given(rest, model.plan))
    failure = None
    try:
        solved = solve_first(how, rest.instance, seed)
    except SolverError as error:
        failure, solved = error, solve_first(Solving(RuinRecreate(), Budget()), rest.instance, seed)
    morning = morning_of(rest, rest.to_schedule(solved.plan))
    return replace(morning, solver_seconds=solved.seconds, failure=failure)


def morning_of(rest: Remainder, schedule: Schedule) -> Morning:
    finish = max(rest.finish_of(vehicle, trips) for vehicle, trips in schedule.trips.items())
    return Morning(schedule, rest.cost_of(schedule), finish)


def _as_given(rest: Remainder, plan: GivenPlan) -> Schedule:
    reverse = _directions(rest.instance, list(chain(*plan.values())))
    schedule = rest.snapshot.schedule.copy()
    for vehicle, trips in plan.items():
        planned = [[Stop(task, reverse.get(task, bool(way))) for task, way in t] for t in trips]
        schedule.trips[vehicle] = planned or [[]]
    return schedule


def _directions(instance: Instance, trips: Sequence[Sequence[GivenStop]]) -> dict[str, bool]:
    """The cheapest direction for each servable stop that the user left open."""
    index = {name: task for task, name in enumerate(instance.task_ids)}
    problem = pack(instance)
    for name, reverse in chain(*trips):
        if reverse is not None and name in index:
            # With both ways alike, the kernel has nothing to choose.
            way = 2 * index[name] + reverse
            problem.start[way ^ 1], problem.end[way ^ 1] = problem.start[way], problem.end[way]
    routes = [tuple(Visit(index[t], bool(way)) for t, way in trip if t in index) for trip in trips]
    best = to_plan(instance, (oriented(problem, to_ways(route)) for route in routes))
    return {instance.task_ids[task]: reverse for route in best.routes for task, reverse in route}
