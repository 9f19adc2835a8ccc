"""Plan against futures that are drawn from the forecast."""

from dataclasses import dataclass, replace

from byway.sim.planning.departures import with_late_departures
from byway.sim.planning.slack import FUTURES, has_disruptions, with_slack
from byway.sim.planning.solver_runner import SolverConfig, SolverRunner
from byway.sim.planning.subproblem import Subproblem
from byway.sim.policies.policy import Decision, Policy, decided
from byway.sim.policies.reoptimize import Reoptimize
from byway.sim.snapshot import Snapshot


@dataclass(frozen=True)
class Lookahead(Policy):
    """The policy that samples futures, and plans for them as well as for what is known."""

    config: SolverConfig
    futures: int | None = None  # how many to draw for each decision

    @property
    def reviews_morning_plan(self) -> bool:
        return True

    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision | None:
        decision = Reoptimize(self.config, late_departures=True).decide(snapshot, runner)
        futures = snapshot.forecast.draw(snapshot, self.futures or FUTURES, runner.generator())
        if not has_disruptions(futures):
            return decision
        subproblem = Subproblem(snapshot)
        ordinary = replace(decision.schedule if decision else snapshot.schedule, departures={})
        schedule = with_slack(subproblem, ordinary, futures, self.config, runner)
        if schedule is ordinary:
            return decision
        return replace(decided(subproblem, with_late_departures(subproblem, schedule)), solved=True)
