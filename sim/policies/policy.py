"""What a policy is."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from byway.events.types import Event
from byway.sim.planning.desk import Desk
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.schedule import Schedule
from byway.sim.planning.snapshot import Snapshot


@dataclass(frozen=True)
class Decision:
    schedule: Schedule
    remaining_cost: float
    solved: bool = False  # whether a solver planned the whole rest of the day
    saving: float | None = None  # what the solver gained on merely repairing the plan
    latency: float = 0.0  # how long until the vehicles get it


class Policy(ABC):
    """A way of reacting. It sees snapshots, never the future, and keeps nothing between them."""

    @abstractmethod
    def decide(self, snapshot: Snapshot, desk: Desk) -> Decision | None:
        """A new plan, or None to leave things as they are."""

    def ignores(self, news: Sequence[Event], *, any_unplanned: bool) -> bool:
        """Whether it is sure to decide nothing, which saves making a snapshot."""
        return False

    def review_time(self, news_time: float) -> float:
        """When to look at news that has come in."""
        return news_time

    def deliver(self, decision: Decision, snapshot: Snapshot) -> Decision:
        """Bring a decision up to date, once its latency has passed."""
        return decided(Remainder(snapshot), snapshot.following(decision.schedule).schedule)


def decided(rest: Remainder, schedule: Schedule) -> Decision:
    return Decision(schedule, rest.forecast(schedule)[0])


def if_changed(rest: Remainder, schedule: Schedule) -> Decision | None:
    return None if schedule == rest.snapshot.schedule else decided(rest, schedule)
