"""Solving a scenario's morning once, with nothing going wrong."""

from dataclasses import dataclass

from byway.sim.model import Model
from byway.sim.planning.desk import Solving
from byway.sim.planning.morning import first_plan
from byway.solvers.algorithms.fuzzy import Settlement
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
    satisfaction: float | None  # the customers' mean
    settlement: Settlement | None


def solve_morning(model: Model, how: Solving, seed: int) -> SolvedMorning:
    rest, solved, settlement = first_plan(model, how, seed)
    schedule = rest.to_schedule(solved.plan)
    planned, days = schedule.holders(), rest.to_days(schedule)
    left_out = {t: rest.snapshot.why_left_out(t) for t in model.tasks if t not in planned}
    satisfaction = None
    if curved := [task for task in model.tasks.values() if task.terms.satisfaction]:
        starts = {
            rest.instance.task_ids[task]: start
            for vehicle, day in enumerate(days)
            for task, start in rest.fleet.service_starts(vehicle, day).items()
        }
        moods = (t.terms.satisfaction_at(starts[t.id]) or 0.0 for t in curved if t.id in starts)
        satisfaction = round(sum(moods) / len(curved), 9)
    plan, finish_time = rest.fleet.to_plan(days), rest.forecast(schedule)[1]
    return SolvedMorning(
        solved, rest.fleet.instance, plan, finish_time, left_out, satisfaction, settlement
    )
