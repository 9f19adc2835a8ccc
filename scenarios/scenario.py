"""A scenario, ready to be run."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from byway.scenarios.build.policies import NamedPolicies, build_policy
from byway.sim.model import Model
from byway.sim.planning.desk import Solving
from byway.sim.planning.morning import Morning, plan_morning
from byway.sim.policies.policy import Policy


@dataclass(frozen=True, eq=False)
class Scenario:
    """Load one once to run many days: its morning plan is made only the first time."""

    name: str
    model: Model
    named_policies: NamedPolicies
    morning_solving: Solving
    morning_seed: int
    files: tuple[Path, ...]  # what it was read from, which results must never replace

    def __repr__(self) -> str:
        model = self.model
        return (
            f"Scenario({self.name!r}: {len(model.network.roads)} roads, "
            f"{len(model.tasks)} tasks, {len(model.fleet.vehicles)} vehicles)"
        )

    @cached_property
    def morning(self) -> Morning:
        """The same for every policy and every day's seed."""
        return plan_morning(self.model, self.morning_solving, self.morning_seed)

    def policy(self, text: str) -> Policy:
        return build_policy(text, self.named_policies)
