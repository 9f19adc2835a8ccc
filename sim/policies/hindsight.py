"""A reference that knows the whole day: the best of several ways to drive it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from math import fsum

from byway.events.trace import Record
from byway.events.types import Breakdown, Event, RoadClosed, TaskAdded, Traffic
from byway.sim.audit.audit import audit
from byway.sim.model import Model
from byway.sim.planning.solver_runner import SolverConfig, SolverRunner
from byway.sim.policies.informed import Informed, Orders
from byway.sim.policies.policy import Decision, Policy
from byway.sim.policies.reoptimize import Reoptimize
from byway.sim.policies.rr1 import RR1
from byway.sim.policies.stick import Stick
from byway.sim.snapshot import Snapshot


@dataclass(frozen=True)
class Hindsight(Policy):
    """The reference that no dispatcher could follow. It is a heuristic, and proves no bound."""

    config: SolverConfig

    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision | None:
        """Without the day's events, it can only do as `reoptimize` does."""
        return Reoptimize(self.config).decide(snapshot, runner)

    def knowing(
        self, model: Model, events: Sequence[Event], play: Callable[[Policy], list[Record]]
    ) -> Policy:
        """Return the policy that repeats the best day. `play` gives the day's trace under one."""
        days = [(each, play(each)) for each in map(_Recorded, self._tries(model, events))]
        # An informed plan may keep a vehicle idle while a task is lost, which the audit refuses.
        ranked = sorted(days, key=lambda day: _rank(day[1]))
        best = next((each for each, trace in ranked if not audit(model, trace)), days[0][0])
        return _Recorded(best.policy, best.decisions)

    def _tries(self, model: Model, events: Sequence[Event]) -> Iterator[Policy]:
        yield from (Reoptimize(self.config), RR1(), Stick())
        ways: list[Orders] = ["unforeseen"]
        if any(isinstance(event, TaskAdded) for event in events):
            ways = ["at_depot"] if model.cargo == "parcels" else ["at_depot", "on_the_way", *ways]
        is_disrupted = any(isinstance(e, RoadClosed | Traffic | Breakdown) for e in events)
        yield from (Informed(self.config, events, orders, is_disrupted) for orders in ways)
        if is_disrupted:  # a short closure may be cheaper to meet than to avoid
            yield Informed(self.config, events, ways[0])


@dataclass
class _Recorded(Policy):
    """A policy with its decisions so far, which it repeats when the day is the same again."""

    policy: Policy
    decisions: list[tuple[object, Decision | None]] = field(default_factory=list)
    asked: int = 0

    @property
    def reviews_morning_plan(self) -> bool:
        return self.policy.reviews_morning_plan

    def ignores(self, news: Sequence[Event], *, any_unplanned: bool) -> bool:
        return self.policy.ignores(news, any_unplanned=any_unplanned)

    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision | None:
        occasion = snapshot.time, snapshot.news, snapshot.schedule
        if self.asked == len(self.decisions) or self.decisions[self.asked][0] != occasion:
            self.decisions[self.asked :] = [(occasion, self.policy.decide(snapshot, runner))]
        self.asked += 1
        return self.decisions[self.asked - 1][1]


def _rank(trace: Sequence[Record]) -> tuple[int, int, float]:
    kinds = [record["type"] for record in trace]
    cost = fsum(record.get("cost", 0.0) for record in trace)
    return kinds.count("unserved"), kinds.count("stranded"), round(cost, 9)
