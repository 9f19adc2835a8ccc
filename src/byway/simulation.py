"""A day that is run one decision at a time."""

from collections import Counter
from collections.abc import Mapping
from copy import copy, deepcopy
from dataclasses import replace
from typing import Any

from byway.api import Source, audited_day, load
from byway.reports.day import Day
from byway.reports.policy_summaries import is_reference
from byway.scenarios.injection import as_written, with_events
from byway.scenarios.schema.base import validate_arguments
from byway.scenarios.schema.policies import InitialPlanOptions
from byway.sim.engine.simulation import Engine
from byway.sim.policies.answers import AnswerReader
from byway.sim.policies.policy import Policy
from byway.sim.policies.stepped import Stepped
from byway.sim.policies.view import Answer, View
from byway.sim.snapshot import Snapshot
from byway.solvers.plugins.python import foreign_code
from byway.support.errors import InputError, located
from byway.support.quiet import no_warnings


class Simulation:
    """One day, which stops at each decision. Where no routes are applied, `policy` decides."""

    def __init__(self, scenario: Source, *, policy: Any = "reoptimize", seed: int = 0) -> None:
        loaded = load(scenario)
        self._seed = validate_arguments(InitialPlanOptions, seed=seed).seed
        self._scenario, [self._policy_name] = loaded.with_policies([policy])
        if is_reference(self._policy_name):
            raise InputError("policy: hindsight plans a whole day at once, so use byway.run for it")
        self._stepped = Stepped(self._scenario.policy(self._policy_name))
        self._plan = self._scenario.initial_plan
        self._engine = Engine(self._scenario.model, self._plan, self._stepped, self._seed)
        self._injected: tuple[dict[str, Any], ...] = ()
        self._steps, self._is_over = 0, False
        self._snapshot: Snapshot | None = None

    @property
    def view(self) -> View | None:
        """The day at this decision; None before the first, and after the last."""
        if self._snapshot is None:
            return None
        # With a runner of its own, looking and solving change nothing that comes later.
        runner = replace(self._engine.runner, failures=[], strict=True)
        return View(self._snapshot, runner, self._scenario.built_ins())

    def advance(self) -> View | None:
        """Run on to the next decision, and return the view of it; or None once the day is over."""
        if not self._is_over:
            self._snapshot = self._engine.advance()
            self._steps, self._is_over = self._steps + 1, self._snapshot is None
            self._stepped.pending = None
        return self.view

    def apply(self, routes: Answer | None) -> None:
        """Answer this decision as a policy would. The routes take effect as the day goes on.

        Illegal ones raise PolicyError, and change nothing.
        """
        if self._snapshot is None:
            cause = "the day is over" if self._is_over else "call advance() first"
            raise InputError(f"apply: there is no decision to make; {cause}")
        self._stepped.pending = AnswerReader(self._snapshot).decision(routes)

    def inject(self, event: Mapping[str, Any]) -> None:
        """Add an event, with the keys of an [[events]] table. Its time is by default now."""
        with located("inject"):
            if self._is_over:
                raise InputError("the day is over")
            now = self._snapshot.time if self._snapshot else 0.0
            table, other = as_written(event, now), copy(self)
            other._scenario = with_events(self._scenario, [table])
            other._injected = (*self._injected, table)
            new = Counter(other._scenario.model.events) - Counter(self._scenario.model.events)
            at = min(each.at for each in new)
            if at < now:
                raise InputError(f"at: {at:g} is in the past; it is now {now:g}")
            is_decided = any(past.time == now for past in self._stepped.past)
            if at == now and (self._stepped.pending or is_decided):
                raise InputError(f"routes were already chosen at {now:g}; give it a later time")
            other._scenario.policy(self._policy_name)  # whose solver may not handle the event
            other._run_again(self._stepped.default)
            before, after = ([r for r in s._engine.trace if r["t"] < now] for s in (self, other))
            if before != after:
                raise InputError("it would change what has already happened")
        vars(self).update(vars(other))

    def fork(self) -> "Simulation":
        """Return an independent copy, to which the same events are still to come."""
        other = copy(self)
        with foreign_code(InputError, "fork: copying the policy"):
            default = deepcopy(self._stepped.default)
        other._run_again(default)
        return other

    def finish(self) -> Day:
        """Let `policy` make the decisions that are left, and return the audited day."""
        while not self._is_over:
            self.advance()
        first, *rest = deepcopy(self._engine.run())
        first |= {"injected": deepcopy(list(self._injected))} if self._injected else {}
        seconds = self._engine.runner.seconds
        return audited_day(self._scenario, self._policy_name, [first, *rest], seconds)

    def _run_again(self, default: Policy) -> None:
        """Take a new engine through the same decisions: SimPy's processes cannot be copied."""
        pending, self._stepped = self._stepped.pending, Stepped(default, self._stepped.past)
        with no_warnings():
            self._engine = Engine(self._scenario.model, self._plan, self._stepped, self._seed)
            for _ in range(self._steps):
                self._snapshot = self._engine.advance()
        self._stepped.pending = pending
