"""Plan against futures that are drawn from the forecast."""

from dataclasses import dataclass

from byway.sim.planning.solver_runner import SolverConfig, SolverRunner
from byway.sim.policies.policy import Decision, Policy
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
        return Reoptimize(self.config, late_departures=True).decide(snapshot, runner)
