"""Repair the plan, then let a solver improve on it through the virtual-task instance."""

from dataclasses import dataclass, replace
from math import ceil
from typing import Literal

from byway.events.types import instant
from byway.sim.planning.desk import Desk, Solving
from byway.sim.planning.placing import Placing
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.schedule import Schedule
from byway.sim.planning.snapshot import Snapshot
from byway.sim.policies.policy import Decision, Policy, decided, if_changed
from byway.sim.policies.rr1 import repair
from byway.solvers.evaluate import evaluate
from byway.solvers.plan import Plan

Trigger = Literal["event", "broken", "periodic", "drift"]


@dataclass(frozen=True)
class Reoptimize(Policy):
    how: Solving
    trigger: Trigger = "event"
    period: float = 0.0  # of the periodic trigger
    drift: float = 0.0  # the share of the remaining cost that fires the drift trigger
    latency: float = 0.0
    move_price: float = 0.0

    def review_time(self, news_time: float) -> float:
        if self.trigger != "periodic":
            return news_time
        return max(news_time, instant(ceil(round(news_time / self.period, 9)) * self.period))

    def decide(self, snapshot: Snapshot, desk: Desk) -> Decision | None:
        rest = Remainder(snapshot, self.move_price)
        if self.trigger == "broken" and not _is_broken(rest):
            return None
        repaired = repair(rest)
        start = _completed(rest, repaired)
        repaired_cost = evaluate(rest.instance, start).cost
        if self.trigger == "drift":
            foreseen = snapshot.expected_cost - snapshot.spent
            if abs(repaired_cost - foreseen) <= self.drift * foreseen + 1e-9 * repaired_cost:
                return if_changed(rest, repaired)
        plan = desk.solve(self.how, snapshot.time, rest.instance, start)
        if plan is None:
            return replace(decided(rest, repaired), latency=self.latency)
        return replace(_improved(rest, start, plan), latency=self.latency)

    def deliver(self, decision: Decision, snapshot: Snapshot) -> Decision:
        """Vehicles drove on meanwhile, so the late plan has to beat theirs all over again."""
        rest = Remainder(snapshot, self.move_price)
        in_hand = _completed(rest, repair(rest))
        late = _completed(rest, repair(Remainder(snapshot.following(decision.schedule))))
        is_better = evaluate(rest.instance, late).beats(evaluate(rest.instance, in_hand))
        return _improved(rest, in_hand, late if is_better else in_hand)


def _completed(rest: Remainder, schedule: Schedule) -> Plan:
    """A legal plan: tasks that their own vehicles would skip go to others where they can."""
    driven = {task for day in rest.to_days(schedule) for route in day for task, _ in route}
    skipped = [
        s for s in schedule.stops() if s.task in rest.index and rest.index[s.task] not in driven
    ]
    if skipped:
        placing = Placing(rest, schedule.keeping(lambda stop: stop not in skipped))
        placing.place_anyhow(skipped)
        schedule = placing.schedule
    return rest.to_plan(schedule)


def _improved(rest: Remainder, before: Plan, after: Plan) -> Decision:
    saving = evaluate(rest.instance, before).cost - evaluate(rest.instance, after).cost
    return replace(decided(rest, rest.to_schedule(after)), solved=True, saving=saving)


def _is_broken(rest: Remainder) -> bool:
    """Whether some task has no place, or some trip can no longer be driven as planned."""
    planned = [rest.snapshot.schedule.trips[name] for name in rest.vehicles]
    held = {stop.task for trips in planned for trip in trips for stop in trip}
    return held != rest.index.keys() or not all(
        rest.fleet.is_legal(vehicle, rest.as_given(vehicle, trips))
        for vehicle, trips in enumerate(planned)
    )
