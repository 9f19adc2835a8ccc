"""Keep every order and assignment, and put whatever is in no trip on an extra trip."""

from collections.abc import Sequence

from byway.events.types import Event
from byway.sim.planning.insertion import Inserter
from byway.sim.planning.solver_runner import SolverRunner
from byway.sim.planning.split_insertion import with_split_tasks
from byway.sim.planning.subproblem import Subproblem
from byway.sim.policies.policy import Decision, Policy, if_changed
from byway.sim.snapshot import Snapshot


class Stick(Policy):
    """The policy that only adds trips. Detours and early unloading are the drivers' recourse."""

    def ignores(self, news: Sequence[Event], *, any_unplanned: bool) -> bool:
        return not any_unplanned

    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision | None:
        stops = list(filter(snapshot.is_servable, snapshot.unplanned))
        if not stops:
            return None
        subproblem = Subproblem(snapshot)
        inserter = Inserter(subproblem, snapshot.schedule)
        inserter.insert_all(stops)
        return if_changed(subproblem, with_split_tasks(subproblem, inserter.schedule))
