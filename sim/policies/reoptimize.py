"""Repair the plan, then let a solver improve on it through the virtual-task instance."""

from dataclasses import dataclass, replace
from math import ceil
from typing import Literal

from byway.events.types import instant
from byway.sim.planning.desk import Desk, Solving
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.snapshot import Snapshot
from byway.sim.policies.policy import Decision, Policy, if_changed
from byway.sim.policies.rr1 import repair
from byway.solvers.evaluate import evaluate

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
        if self.trigger == "broken" and not _is_broken(snapshot):
            return None
        repaired = repair(snapshot)
        rest = Remainder(snapshot, self.move_price)
        start = rest.to_plan(repaired)
        repaired_cost = evaluate(rest.instance, start).cost
        if self.trigger == "drift":
            foreseen = snapshot.expected_cost - snapshot.spent
            if abs(repaired_cost - foreseen) <= self.drift * foreseen + 1e-9 * repaired_cost:
                return if_changed(snapshot, repaired)
        plan = desk.solve(self.how, snapshot.time, rest.instance, start)
        if plan is None:
            return Decision(repaired, latency=self.latency)
        saving = repaired_cost - evaluate(rest.instance, plan).cost
        return Decision(rest.to_schedule(plan), solved=True, saving=saving, latency=self.latency)

    def deliver(self, decision: Decision, snapshot: Snapshot) -> Decision:
        """Vehicles drove on meanwhile, so the late plan has to beat theirs all over again."""
        rest = Remainder(snapshot, self.move_price)
        plans = [rest.to_plan(repair(s)) for s in (snapshot, snapshot.following(decision.schedule))]
        in_hand, late = (evaluate(rest.instance, plan) for plan in plans)
        use_late = late.beats(in_hand)
        saving = in_hand.cost - late.cost if use_late else 0.0
        return replace(decision, schedule=rest.to_schedule(plans[use_late]), saving=saving)


def _is_broken(snapshot: Snapshot) -> bool:
    """Whether some task has no place, or some trip can no longer be driven as planned."""
    cut_off = (v for v in snapshot.vehicles if v not in snapshot.connected)
    held_up = [stop for v in cut_off for trip in snapshot.schedule.trips[v] for stop in trip]
    return any(map(snapshot.is_servable, (*snapshot.unplanned, *held_up))) or any(
        snapshot.room(trip, origin.load) < 0 or not all(map(snapshot.is_servable, trip))
        for trip, origin in snapshot.trips(snapshot.schedule)
    )
