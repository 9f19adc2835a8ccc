"""A scenario, ready to be run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from byway.scenarios.build.policies import (
    Options,
    Origin,
    SolverChoice,
    build_policy,
    named_solvers,
)
from byway.scenarios.geography.snapping import MovedPlace
from byway.sim.model import Model
from byway.sim.planning.initial_plan import InitialPlan, make_initial_plan
from byway.sim.policies.policy import Policy
from byway.support.errors import located


@dataclass(frozen=True, eq=False)
class Scenario:
    """A checked scenario. Load it once to run many days: its initial plan is made only once."""

    name: str
    model: Model
    named_policies: Mapping[str, Options]
    initial_solver: SolverChoice
    origin: Origin
    files: tuple[Path, ...]  # what it was read from, which results must never replace
    document: Mapping[str, Any]  # its keys as they were written, with the overrides made
    planner: str | None = None  # the solver that wraps any other for the initial plan
    overrides: Mapping[str, Any] = field(default_factory=dict)
    given_as: str | None = None  # the path or name that it was asked for by
    path: Path | None = None  # of the scenario file itself
    moved: tuple[MovedPlace, ...] = ()

    def __repr__(self) -> str:
        model = self.model
        return (
            f"Scenario({self.name!r}: {len(model.network.roads)} roads, "
            f"{len(model.tasks)} tasks, {len(model.fleet)} vehicles)"
        )

    @property
    def code(self) -> list[str]:
        """The solvers that it names and that are not built in."""
        choices = [self.initial_solver, *named_solvers(self.named_policies, self.origin)]
        requests = (choice.request for choice in choices if not choice.request.is_built_in)
        return list(dict.fromkeys(str((r.parts()[1] or r).solver) for r in requests))

    @cached_property
    def initial_plan(self) -> InitialPlan:
        """The initial plan, which is the same for every policy and every day's seed."""
        with located("morning"):
            config = self.initial_solver.build(self.model.initial_features)
        return make_initial_plan(
            self.model, config, getattr(self.initial_solver.options, "seed", 0)
        )

    def policy(self, text: str, solver: Any = None, *, closes_roads: bool = False) -> Policy:
        """Return the named policy. With `closes_roads`, its solver must cope with closures."""
        gaps = {"missing_roads"} if closes_roads and self.model.network.direct else set()
        features = self.model.features | gaps
        return build_policy(text, self.named_policies, self.origin, features, solver)
