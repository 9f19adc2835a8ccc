"""The process that hears of events, asks the policy, and hands out new plans."""

import logging
from math import inf

from simpy.events import ProcessGenerator

from byway.events.trace import Record
from byway.events.types import Event, round_time
from byway.sim.engine.clock import Phase, Signal
from byway.sim.engine.recording import trip_lists
from byway.sim.engine.world import World
from byway.sim.planning.solver_runner import SolverRunner
from byway.sim.policies.answers import after_failure
from byway.sim.policies.errors import PolicyError
from byway.sim.policies.policy import Decision, Policy
from byway.sim.snapshot import Snapshot
from byway.solvers.splitting import whole_id

MOST_STALLED = 1000  # decisions in a row, so that a policy cannot put off its work for ever


class Dispatcher:
    """Gives the policy a snapshot after each instant with events, and applies its decision."""

    def __init__(
        self, world: World, policy: Policy, runner: SolverRunner, planned_cost: float
    ) -> None:
        self._world = world
        self._policy = policy
        self._runner = runner
        self._expected_cost = planned_cost
        self._new_events: list[Event] = []
        self._alerted = policy.reviews_morning_plan
        self._ask_again_at = inf
        self._signal = Signal(world.clock)
        self._open_tasks, self._stalled = -1, 0
        self._failures: set[str] = set()
        self.pauses = False  # whether it lets the clock be stopped before each decision
        self.paused_at: Snapshot | None = None

    def tell(self, event: Event) -> None:
        self._new_events.append(event)
        self.alert()

    def alert(self) -> None:
        """Ask for the plan to be looked at."""
        self._alerted = True
        self._signal.notify()

    def run(self) -> ProcessGenerator:
        world, clock = self._world, self._world.clock
        while True:
            if not self._alerted:
                yield from self._sleep()
            yield clock.at(self._policy.review_time(clock.now), Phase.REPLAN)
            news, is_alerted, is_due = self._take_news()
            any_unplanned = not world.open_tasks.keys().isdisjoint(world.unplanned)
            if not is_due and self._policy.ignores(news, any_unplanned=any_unplanned):
                continue
            snapshot = self._snapshot(news)
            if not is_alerted and len(snapshot.unservable) == len(snapshot.tasks):
                continue  # only an event can give it something to decide
            if self.pauses:
                self.paused_at = snapshot
                yield clock.at(clock.now, Phase.RESUME)
                self.paused_at = None
            if (decision := self._decide(snapshot)) is None:
                continue
            if not decision.keeps_plan or decision.failure or decision.ask_again_at < inf:
                again = decision.ask_again_at
                self._ask_again_at = round_time(again) if clock.now < again < inf else inf
            asked, held = clock.now, decision.held
            if decision.latency:
                yield clock.at(round_time(asked + decision.latency), Phase.REPLAN)
                snapshot = self._snapshot(news)
                decision = self._policy.deliver(decision, snapshot)
            if not decision.keeps_plan:
                self._hand_out(decision, snapshot, asked)
            world.hold(held)

    def _sleep(self) -> ProcessGenerator:
        """Wait for an alert, or for the time at which the policy wants to be asked again."""
        clock, woken = self._world.clock, self._signal.wait()
        if self._ask_again_at == inf:
            yield woken
        else:
            due = clock.at(max(clock.now, self._ask_again_at), Phase.REPLAN)
            yield woken | due
            clock.cancel(due)

    def _take_news(self) -> tuple[tuple[Event, ...], bool, bool]:
        """Return the new events, whether it was alerted, and whether the policy's time has come."""
        found = tuple(self._new_events), self._alerted, self._ask_again_at <= self._world.clock.now
        self._new_events, self._alerted = [], False
        self._ask_again_at = inf if found[2] else self._ask_again_at
        return found

    def _decide(self, snapshot: Snapshot) -> Decision | None:
        is_stalled = not snapshot.news and len(snapshot.tasks) == self._open_tasks
        self._open_tasks = len(snapshot.tasks)
        self._stalled = self._stalled + 1 if is_stalled else 0
        failures = len(self._runner.failures)
        if self._stalled > MOST_STALLED:
            cause = f"was asked {MOST_STALLED:,} times running with no event and no task begun"
            decision: Decision | None = after_failure(snapshot, f"the policy {cause}")
        else:
            decision = self._policy.decide(snapshot, self._runner)
        for reason in self._runner.failures[failures:]:
            self._world.record("solver_failed", {"reason": reason})
        if decision and decision.failure:
            self._note_failure(snapshot.time, decision.failure)
        return decision

    def _note_failure(self, time: float, reason: str) -> None:
        if self._runner.strict:
            raise PolicyError(f"at {time:g}: {reason}")
        if reason not in self._failures:
            logging.getLogger("byway").warning("at %g: %s; the repaired plan is kept", time, reason)
        self._failures.add(reason)
        self._world.record("policy_failed", {"reason": reason})

    def _snapshot(self, heard: tuple[Event, ...]) -> Snapshot:
        return self._world.snapshot((*heard, *self._new_events), self._expected_cost)

    def _hand_out(self, decision: Decision, snapshot: Snapshot, asked: float) -> None:
        new, old = decision.schedule, snapshot.schedule
        expected_cost = snapshot.spent + decision.remaining_cost
        if decision.solved:
            self._expected_cost = expected_cost
        # The trace, which no policy reads, counts the moves under way at their real cost.
        moves = filter(None, (vehicle.move for vehicle in self._world.vehicles.values()))
        expected_cost += sum(move.cost - move.expected_cost for move in moves)
        fields: Record = {"start": asked, "expected_cost": round(expected_cost, 9)}
        if decision.saving is not None:
            fields["saving"] = round(decision.saving, 9)
        parts = snapshot.divided(new.divisions)
        left_out = parts.tasks.keys() - new.assignments().keys() | parts.unservable.keys()
        fields["unservable"] = len(set(map(whole_id, left_out)))
        fields["trips"] = {
            vehicle: trip_lists(trips)
            for vehicle, trips in new.trips.items()
            if trips != old.trips[vehicle]
        }
        held = {
            vehicle: times
            for vehicle, trips in new.trips.items()
            if max(times := [*map(new.leaves_at, trips)]) > snapshot.time
        }
        fields |= {"departures": held} if held else {}
        self._world.record("replan", fields)
        self._world.adopt(new)
