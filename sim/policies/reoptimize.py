"""Repair the plan, then let a solver improve on it through the virtual-task instance."""

from dataclasses import dataclass, replace
from math import ceil
from typing import Literal

from byway.events.types import TaskAdded, round_time
from byway.sim.planning.departures import with_late_departures
from byway.sim.planning.insertion import Inserter
from byway.sim.planning.solver_runner import SolverConfig, SolverRunner
from byway.sim.planning.subproblem import Subproblem
from byway.sim.policies.policy import Decision, Policy, decided, if_changed
from byway.sim.policies.rr1 import repair
from byway.sim.schedule import Schedule
from byway.sim.snapshot import Snapshot
from byway.solvers.evaluate import evaluate
from byway.solvers.plan import Plan

Trigger = Literal["event", "broken", "periodic", "drift"]

NEW_TASKS_PER_EFFORT, MOST_EFFORT = 4, 20.0


@dataclass(frozen=True)
class Reoptimize(Policy):
    """The policy that solves the rest of the day again whenever its trigger fires."""

    config: SolverConfig
    trigger: Trigger = "event"
    period: float = 0.0  # of the periodic trigger
    drift: float = 0.0  # the share of the remaining cost that fires the drift trigger
    latency: float = 0.0
    move_price: float = 0.0
    late_departures: bool = False

    @property
    def reviews_morning_plan(self) -> bool:
        return self.late_departures

    def review_time(self, news_time: float) -> float:
        if self.trigger != "periodic":
            return news_time
        return max(news_time, round_time(ceil(round(news_time / self.period, 9)) * self.period))

    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision | None:
        subproblem = Subproblem(snapshot, self.move_price)
        if self.trigger == "broken" and not _is_broken(subproblem):
            return None
        if self.late_departures and not (snapshot.time or snapshot.news):  # the morning plan stands
            return if_changed(subproblem, self._timed(subproblem, snapshot.schedule))
        repaired = repair(subproblem)
        subproblem = subproblem.following(repaired.divisions)
        start = _completed(subproblem, repaired)
        repaired_cost = evaluate(subproblem.instance, start).cost
        if self.trigger == "drift":
            foreseen = snapshot.expected_cost - snapshot.spent
            if abs(repaired_cost - foreseen) <= self.drift * foreseen + 1e-9 * repaired_cost:
                return if_changed(subproblem, self._timed(subproblem, repaired))
        plan = runner.solve(self._config_for(snapshot), snapshot.time, subproblem.instance, start)
        if plan is None:
            return replace(
                decided(subproblem, self._timed(subproblem, repaired)), latency=self.latency
            )
        return replace(self._improved(subproblem, repaired_cost, plan), latency=self.latency)

    def deliver(self, decision: Decision, snapshot: Snapshot) -> Decision:
        """Vehicles drove on meanwhile, so the late plan has to beat theirs all over again."""
        subproblem = Subproblem(snapshot, self.move_price)
        schedules = repair(subproblem), repair(Subproblem(snapshot.following(decision.schedule)))
        own, other = (subproblem.following(schedule.divisions) for schedule in schedules)
        current, late = map(_completed, (own, other), schedules)
        to_beat = evaluate(own.instance, current)
        if evaluate(other.instance, late).beats(to_beat):
            return self._improved(other, to_beat.cost, late)
        return self._improved(own, to_beat.cost, current)

    def _config_for(self, snapshot: Snapshot) -> SolverConfig:
        """Return the solver with more of its default budget, where many tasks are new."""
        new = sum(isinstance(event, TaskAdded) for event in snapshot.news)
        effort = self.config.budget.effort * min(max(1.0, new / NEW_TASKS_PER_EFFORT), MOST_EFFORT)
        return replace(self.config, budget=replace(self.config.budget, effort=effort))

    def _improved(self, subproblem: Subproblem, cost_before: float, after: Plan) -> Decision:
        saving = cost_before - evaluate(subproblem.instance, after).cost
        schedule = self._timed(subproblem, subproblem.to_schedule(after))
        return replace(decided(subproblem, schedule), solved=True, saving=saving)

    def _timed(self, subproblem: Subproblem, schedule: Schedule) -> Schedule:
        if not self.late_departures:
            return schedule
        return with_late_departures(subproblem, replace(schedule, departures={}))


def _completed(subproblem: Subproblem, schedule: Schedule) -> Plan:
    """Return a feasible plan: tasks that their own vehicles would skip go to others."""
    index, routes = subproblem.index, subproblem.to_vehicle_routes(schedule)
    driven = {task for route in routes for trip in route for task, _ in trip}
    skipped = [s for s in schedule.stops() if s.task in index and index[s.task] not in driven]
    if skipped:
        inserter = Inserter(subproblem, schedule.keeping(lambda stop: stop not in skipped))
        inserter.insert_all(skipped)
        schedule = inserter.schedule
    return subproblem.to_plan(schedule)


def _is_broken(subproblem: Subproblem) -> bool:
    """Return whether some task is in no trip, or some trip is no longer feasible."""
    planned = [subproblem.snapshot.schedule.trips[name] for name in subproblem.vehicles]
    held = {stop.task for trips in planned for trip in trips for stop in trip}
    return held != subproblem.index.keys() or not all(
        subproblem.evaluator.is_feasible(vehicle, subproblem.as_given(vehicle, trips))
        for vehicle, trips in enumerate(planned)
    )
