"""A policy written in Python by someone else."""

from collections.abc import Callable
from dataclasses import dataclass

from byway.sim.planning.solver_runner import SolverRunner
from byway.sim.policies.answers import AnswerReader, after_failure
from byway.sim.policies.errors import PolicyError
from byway.sim.policies.policy import Decision, Policy
from byway.sim.policies.view import BuiltIns, View
from byway.sim.snapshot import Snapshot
from byway.solvers.plugins.python import foreign_code
from byway.support.errors import SolverError


@dataclass(frozen=True)
class OwnPolicy(Policy):
    """A wrapper round a user's policy, which keeps the repaired plan whenever that fails."""

    name: str
    method: Callable[[View], object]
    built_ins: BuiltIns

    @property
    def reviews_morning_plan(self) -> bool:
        return True

    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision:
        try:
            with foreign_code(PolicyError, f"policy {self.name!r}"):
                answer = self.method(View(snapshot, runner, self.built_ins))
        except PolicyError as error:
            if runner.strict and isinstance(error.__cause__, SolverError):
                raise error.__cause__ from None
            if runner.strict:
                raise PolicyError(f"at {snapshot.time:g}: {error}") from error.__cause__
            return after_failure(snapshot, str(error))
        try:
            return AnswerReader(snapshot).decision(answer)
        except PolicyError as error:
            return after_failure(snapshot, f"policy {self.name!r} gave an illegal answer: {error}")
