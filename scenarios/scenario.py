"""A scenario, ready to be run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from byway.scenarios.build.own_policies import PolicyCode
from byway.scenarios.build.policies import (
    Options,
    Origin,
    SolverChoice,
    build_policy,
    built_in_policy,
    named_code,
    named_solvers,
    own_policy,
)
from byway.scenarios.geography.snapping import MovedPlace
from byway.sim.model import Model
from byway.sim.planning.initial_plan import InitialPlan, make_initial_plan
from byway.sim.policies.own import OwnPolicy
from byway.sim.policies.policy import Policy
from byway.sim.policies.registry import POLICIES
from byway.sim.policies.view import BuiltIns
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
    # By name. They are here because a study's workers are sent its scenarios.
    own_policies: Mapping[str, PolicyCode] = field(default_factory=dict)
    planned_as: "Scenario | None" = None  # whose initial plan it shares

    def __repr__(self) -> str:
        model = self.model
        return (
            f"Scenario({self.name!r}: {len(model.network.roads)} roads, "
            f"{len(model.tasks)} tasks, {len(model.fleet)} vehicles)"
        )

    @property
    def code(self) -> list[str]:
        """The solvers and policies that it names and that are not built in."""
        choices = [self.initial_solver, *named_solvers(self.named_policies, self.origin)]
        requests = (choice.request for choice in choices if not choice.request.is_built_in)
        solvers = (str((r.parts()[1] or r).solver) for r in requests)
        return list(dict.fromkeys((*solvers, *named_code(self.named_policies))))

    @cached_property
    def initial_plan(self) -> InitialPlan:
        """The initial plan, which is the same for every policy and every day's seed."""
        if self.planned_as:
            return self.planned_as.initial_plan
        with located("morning"):
            config = self.initial_solver.build(self.model.initial_features)
        return make_initial_plan(
            self.model, config, getattr(self.initial_solver.options, "seed", 0)
        )

    def changed(self, **fields: Any) -> "Scenario":
        """Return a copy with other fields, which has the same initial plan, made only once."""
        return replace(self, **fields, planned_as=self.planned_as or self)

    def with_policies(self, policies: Iterable[Any]) -> tuple["Scenario", list[str]]:
        """Return a scenario that knows these policies, and the text that names each to it."""
        own: dict[str, PolicyCode] = dict(self.own_policies)
        names = []
        for given in policies:
            is_text = isinstance(given, str)
            code = own.get(given) if is_text else None
            if code := code or own_policy(given, self.named_policies, self.origin):
                taken = {*POLICIES, *self.named_policies, *own}
                spare = (code.name, *(f"{code.name}#{n}" for n in range(2, len(taken) + 3)))
                given = given if is_text else next(name for name in spare if name not in taken)
                own[given] = code
            names.append(given)
        return self.changed(own_policies=own) if own else self, names

    def built_ins(self, solver: Any = None) -> BuiltIns:
        """Return what makes the policies that a view can call. It holds nothing of the day."""
        return partial(built_in_policy, self.named_policies, self.origin, solver)

    def _own(self, code: PolicyCode, solver: Any) -> Policy:
        with located(f"policy {code.name}"):
            return OwnPolicy(code.name, code.fresh(), self.built_ins(solver))

    def policy(self, text: str, solver: Any = None, *, closes_roads: bool = False) -> Policy:
        """Return the named policy. With `closes_roads`, its solver must cope with closures."""
        if code := self.own_policies.get(text) or own_policy(
            text, self.named_policies, self.origin
        ):
            return self._own(code, solver)
        gaps = {"missing_roads"} if closes_roads and self.model.network.direct else set()
        features = self.model.features | gaps
        return build_policy(text, self.named_policies, self.origin, features, solver)
