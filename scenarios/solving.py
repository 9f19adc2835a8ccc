"""Solving a scenario's morning once, with nothing going wrong."""

from dataclasses import dataclass

from byway.sim.model import Model
from byway.sim.planning.desk import Solving
from byway.sim.planning.morning import solve_first
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.snapshot import Snapshot
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan
from byway.solvers.protocol import Solved


@dataclass(frozen=True)
class SolvedMorning:
    solved: Solved
    instance: Instance  # with every detail
    plan: Plan  # shared out among the vehicles
    finish_time: float
    left_out: dict[str, str]


def solve_morning(model: Model, how: Solving, seed: int) -> SolvedMorning:
    snapshot = Snapshot.at_dawn(model)
    rest = Remainder(snapshot)
    solved = solve_first(how, rest.instance, seed)
    schedule = rest.to_schedule(solved.plan)
    planned = schedule.holders()
    left_out = {task: snapshot.why_left_out(task) for task in model.tasks if task not in planned}
    plan = rest.fleet.to_plan(rest.to_days(schedule))
    return SolvedMorning(solved, rest.fleet.instance, plan, rest.forecast(schedule)[1], left_out)
