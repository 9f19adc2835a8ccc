"""Plan against futures that are drawn from the forecast."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

from byway.events.types import Event, round_time
from byway.sim.planning.departures import with_late_departures
from byway.sim.planning.dispatch import Dispatch, choose_dispatch, warm_up_dispatch
from byway.sim.planning.insertion import Inserter
from byway.sim.planning.slack import FUTURES, has_disruptions, with_slack
from byway.sim.planning.solver_runner import SolverConfig, SolverRunner
from byway.sim.planning.subproblem import Subproblem
from byway.sim.planning.waves import wave_of
from byway.sim.policies.policy import Decision, Policy, decided
from byway.sim.policies.reoptimize import Reoptimize
from byway.sim.schedule import Schedule, Stop
from byway.sim.snapshot import Snapshot
from byway.solvers.budget import Budget
from byway.solvers.instance import SPLIT

FUTURES_OF_ORDERS = 16  # fewer than of other events, since each is solved
SHARE_FOR_DISPATCH, SHARE_FOR_SOLVER = 0.93, 0.03  # of a time limit
SOLVER_ITERATIONS = 1000  # by default, on trips that have just been searched


@dataclass(frozen=True)
class Lookahead(Policy):
    """The policy that samples futures, and plans for them as well as for what is known."""

    config: SolverConfig
    futures: int | None = None  # how many to draw for each decision

    @property
    def reviews_morning_plan(self) -> bool:
        return True

    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision | None:
        forecast = snapshot.forecast
        futures = forecast.draw(snapshot, self.futures or FUTURES, runner.generator())
        # Other cargo can serve a new order on the way, so there is little to gain by holding it.
        can_hold = snapshot.cargo == "parcels" and SPLIT not in snapshot.features
        if can_hold and forecast.has_orders and (found := self._by_wave(snapshot, futures, runner)):
            return found
        if not has_disruptions(futures):
            return Reoptimize(self.config, late_departures=True).decide(snapshot, runner)
        limit = self.config.budget
        half = replace(
            self.config, budget=replace(limit, seconds=limit.seconds and limit.seconds / 2)
        )
        decision = Reoptimize(half, late_departures=True).decide(snapshot, runner)
        subproblem = Subproblem(snapshot)
        ordinary = replace(decision.schedule if decision else snapshot.schedule, departures={})
        schedule = with_slack(subproblem, ordinary, futures, half, runner)
        if schedule is ordinary:
            return decision
        return replace(decided(subproblem, with_late_departures(subproblem, schedule)), solved=True)

    def _by_wave(
        self, snapshot: Snapshot, futures: Sequence[Sequence[Event]], runner: SolverRunner
    ) -> Decision | None:
        """Return a plan that sends some parcels and holds the rest, if it serves all of them."""
        warm_up_dispatch()
        limit = self.config.budget
        budget = Budget(limit.iterations, limit.seconds and limit.seconds * SHARE_FOR_DISPATCH)
        wave = wave_of(snapshot, futures[: self.futures or FUTURES_OF_ORDERS])
        dispatch = wave and choose_dispatch(snapshot, wave, budget, runner.generator())
        runner.seconds += budget.elapsed()
        if not (wave and dispatch):
            return None
        held = dict.fromkeys(
            (task for trip in dispatch.held for task in trip), round_time(wave.orders.next_wave)
        )
        subproblem = Subproblem(replace(snapshot, releases=held))
        inserter = Inserter(subproblem, self._sent(snapshot, dispatch, runner))
        for trip in dispatch.held:
            inserter.insert_all([*map(Stop, trip)])
        if not inserter.schedule.assignments().keys() >= set(wave.known):
            return None
        schedule = with_late_departures(subproblem, replace(inserter.schedule, departures=held))
        ask_again_at = min(held.values(), default=inf)
        return replace(decided(subproblem, schedule), solved=True, ask_again_at=ask_again_at)

    def _sent(self, snapshot: Snapshot, dispatch: Dispatch, runner: SolverRunner) -> Schedule:
        """Return a schedule of all but the held parcels, searched under every rule."""
        held = {task for trip in dispatch.held for task in trip}
        tasks = {name: task for name, task in snapshot.tasks.items() if name not in held}
        sent = {task for trip in dispatch.sent for task in trip}
        others = replace(snapshot.schedule, departures={}).of_tasks(tasks.keys() - sent)
        unplanned = tuple(stop for stop in snapshot.unplanned if stop.task in tasks)
        now = replace(snapshot, tasks=tasks, schedule=others, unplanned=(), news=())
        inserter = Inserter(Subproblem(now), others)
        for trip in dispatch.sent:
            inserter.add_extra_trips([*map(Stop, trip)])
        planned = inserter.schedule.assignments()
        left = dict.fromkeys((*(stop.task for stop in unplanned), *sorted(sent)))
        now = replace(
            now,
            schedule=inserter.schedule,
            unplanned=tuple(Stop(t) for t in left if t not in planned),
        )
        limit = self.config.budget
        budget = Budget(
            min(limit.iterations_or(SOLVER_ITERATIONS), SOLVER_ITERATIONS),
            limit.seconds and limit.seconds * SHARE_FOR_SOLVER,
        )
        decision = Reoptimize(replace(self.config, budget=budget)).decide(now, runner)
        return decision.schedule if decision else now.schedule
