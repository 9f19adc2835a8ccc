"""Solving a scenario's initial problem once, with no events."""

from dataclasses import dataclass, replace
from functools import cached_property

from byway.events.trace import Record
from byway.sim.engine.simulation import Engine
from byway.sim.model import Model
from byway.sim.planning.initial_plan import InitialPlan, run_planner
from byway.sim.planning.solver_runner import SolverConfig
from byway.sim.policies.stick import Stick
from byway.sim.schedule import Schedule
from byway.sim.summary import overlap
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan
from byway.solvers.protocol import Solved
from byway.solvers.published.fuzzy.solver import FuzzyResult
from byway.solvers.rules.satisfaction import dissatisfaction
from byway.solvers.splitting import whole_id


@dataclass(frozen=True)
class InitialSolution:
    """A scenario's solution, shared out among its vehicles."""

    solved: Solved
    instance: Instance  # with every detail
    plan: Plan
    finish_time: float
    left_out: dict[str, str]
    satisfaction: float | None  # the customers' mean
    fuzzy_result: FuzzyResult | None
    calm: Model  # with the figures that were planned for, and nothing left to chance
    schedule: Schedule
    overlap: float

    @cached_property
    def trace(self) -> list[Record]:
        """The trace of a day on which the plan is followed and nothing goes wrong."""
        plan = InitialPlan(self.schedule, self.solved.evaluation.cost, self.finish_time)
        return Engine(self.calm, plan, Stick(), 0).run()


def solve_initial(model: Model, config: SolverConfig, seed: int) -> InitialSolution:
    subproblem, solved, report = run_planner(model, config, seed)
    fuzzy_result = report if isinstance(report, FuzzyResult) else None
    schedule = subproblem.to_schedule(solved.plan)
    whole_tasks, subproblem = subproblem.snapshot.tasks, subproblem.following(schedule.divisions)
    planned, routes = schedule.assignments(), subproblem.to_vehicle_routes(schedule)
    snapshot = subproblem.snapshot
    left_out = {
        whole_id(t): snapshot.unserved_reason(t) for t in snapshot.tasks if t not in planned
    }
    satisfaction = None
    if curves := {t.id: t.terms.satisfaction for t in model.tasks.values() if t.terms.satisfaction}:
        calls = (
            (start, whole_id(subproblem.instance.task_ids[task]))
            for vehicle, route in enumerate(routes)
            for task, start in subproblem.evaluator.service_starts(vehicle, route).items()
        )
        starts = {name: start for start, name in sorted(calls)}  # of a split task, the last
        levels = (1 - dissatisfaction(*curves[t], starts[t]) for t in curves if t in starts)
        satisfaction = round(sum(levels) / len(curves), 9)
    plan, finish_time = subproblem.evaluator.to_plan(routes), subproblem.forecast(schedule)[1]
    calm = replace(
        model,
        network=subproblem.snapshot.roads.network,
        tasks=whole_tasks,
        events=(),
        hazards=(),
        travel_times=(),
        draws_uncertainty=False,
    )
    schedule = subproblem.with_timing(schedule)
    return InitialSolution(
        solved,
        subproblem.evaluator.instance,
        plan,
        finish_time,
        left_out,
        satisfaction,
        fuzzy_result,
        calm,
        schedule,
        overlap(((whole_id(t), v) for t, v in planned.items()), subproblem.neighbours()),
    )
