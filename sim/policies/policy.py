"""What a policy is."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from byway.events.types import Event
from byway.sim.planning.solver_runner import SolverRunner
from byway.sim.planning.subproblem import Subproblem
from byway.sim.schedule import Schedule
from byway.sim.snapshot import Snapshot


@dataclass(frozen=True)
class Decision:
    """A policy's new schedule, and what it expects the rest of the day to cost."""

    schedule: Schedule
    remaining_cost: float
    solved: bool = False  # whether a solver planned the whole rest of the day
    saving: float | None = None  # what the solver gained on merely repairing the plan
    latency: float = 0.0  # how long until the vehicles get it
    ask_again_at: float = inf  # even if nothing has happened by then
    keeps_plan: bool = False  # whether the vehicles are to be told nothing
    held: frozenset[str] = frozenset()  # the tasks that it leaves out, though there is room
    failure: str | None = None  # of the policy, for which this is the repaired plan


class Policy(ABC):
    """A way of reacting, made afresh for each day. It sees snapshots, never the future."""

    @abstractmethod
    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision | None:
        """Return a new plan, or None to leave things as they are."""

    def ignores(self, news: Sequence[Event], *, any_unplanned: bool) -> bool:
        """Return whether it is sure to decide nothing, which saves making a snapshot."""
        return False

    @property
    def reviews_morning_plan(self) -> bool:
        """Whether it is asked as the day begins, before anything has happened."""
        return False

    def review_time(self, news_time: float) -> float:
        """Return when to look at events that were revealed at `news_time`."""
        return news_time

    def deliver(self, decision: Decision, snapshot: Snapshot) -> Decision:
        """Bring a decision up to date, once its latency has passed."""
        return decided(Subproblem(snapshot), snapshot.following(decision.schedule).schedule)


def decided(subproblem: Subproblem, schedule: Schedule) -> Decision:
    return Decision(subproblem.with_timing(schedule), subproblem.forecast(schedule)[0])


def if_changed(subproblem: Subproblem, schedule: Schedule) -> Decision | None:
    return None if schedule == subproblem.snapshot.schedule else decided(subproblem, schedule)
