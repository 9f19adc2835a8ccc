"""The policy of a day that is stepped by hand, whose decisions can be made over again."""

from collections.abc import Sequence
from typing import NamedTuple

from byway.sim.planning.solver_runner import SolverRunner
from byway.sim.policies.policy import Decision, Policy
from byway.sim.snapshot import Snapshot


class PastDecision(NamedTuple):
    """A decision, and the state in which it left the solver's runner."""

    time: float
    decision: Decision | None
    calls: int
    seconds: float
    failures: tuple[str, ...]  # that were new


class Stepped(Policy):
    """Repeats past decisions. After those it gives the `pending` one, or else asks `default`."""

    def __init__(self, default: Policy, past: Sequence[PastDecision] = ()) -> None:
        self.default, self.past = default, list(past)
        self.pending: Decision | None = None
        self._asked = 0

    @property
    def reviews_morning_plan(self) -> bool:
        return True

    def review_time(self, news_time: float) -> float:
        return self.default.review_time(news_time)

    def deliver(self, decision: Decision, snapshot: Snapshot) -> Decision:
        return self.default.deliver(decision, snapshot)

    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision | None:
        self._asked += 1
        if self._asked <= len(self.past):
            _, decision, runner.calls, runner.seconds, failures = self.past[self._asked - 1]
            runner.failures += failures
            return decision
        before, decision, self.pending = len(runner.failures), self.pending, None
        is_morning = self._asked == 1 and not snapshot.news
        if decision is None and (self.default.reviews_morning_plan or not is_morning):
            decision = self.default.decide(snapshot, runner)
        failures = tuple(runner.failures[before:])
        self.past.append(
            PastDecision(snapshot.time, decision, runner.calls, runner.seconds, failures)
        )
        return decision
