"""The process that hears of events, asks the policy, and hands out new plans."""

from math import inf

from simpy.events import ProcessGenerator

from byway.events.trace import Record
from byway.events.types import Event, round_time
from byway.sim.engine.clock import Phase, Signal
from byway.sim.engine.recording import trip_lists
from byway.sim.engine.world import World
from byway.sim.planning.solver_runner import SolverRunner
from byway.sim.policies.policy import Decision, Policy
from byway.sim.snapshot import Snapshot
from byway.solvers.splitting import whole_id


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

    def tell(self, event: Event) -> None:
        self._new_events.append(event)
        self.alert()

    def alert(self) -> None:
        """Ask for the plan to be looked at."""
        self._alerted = True
        self._signal.notify()

    def run(self) -> ProcessGenerator:
        clock = self._world.clock
        while True:
            if not self._alerted:
                woken, due = self._signal.wait(), self._ask_again_at
                yield woken if due == inf else woken | clock.at(due, Phase.REPLAN)
            yield clock.at(self._policy.review_time(clock.now), Phase.REPLAN)
            news, self._new_events, self._alerted = tuple(self._new_events), [], False
            any_unplanned = not self._world.open_tasks.keys().isdisjoint(self._world.unplanned)
            if self._policy.ignores(news, any_unplanned=any_unplanned):
                continue
            snapshot = self._snapshot(news)
            failures = len(self._runner.failures)
            decision = self._policy.decide(snapshot, self._runner)
            for reason in self._runner.failures[failures:]:
                self._world.record("solver_failed", {"reason": reason})
            asks_at = decision.ask_again_at if decision else self._ask_again_at
            self._ask_again_at = (
                asks_at if asks_at > clock.now + (decision.latency if decision else 0) else inf
            )
            if decision is None:
                continue
            asked = clock.now
            if decision.latency:
                yield clock.at(round_time(asked + decision.latency), Phase.REPLAN)
                snapshot = self._snapshot(news)
                decision = self._policy.deliver(decision, snapshot)
            self._hand_out(decision, snapshot, asked)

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
