"""Where a day's solver calls are made, seeded and timed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from byway.solvers.instance import Instance
from byway.solvers.plan import Plan
from byway.solvers.protocol import Budget, Solver, run_solver

# Called before each solve with the time, the instance, and the warm start if there is one.
InstanceHook = Callable[[float, Instance, Plan | None], object]


@dataclass(frozen=True)
class Solving:
    """A solver, and how long to run it."""

    solver: Solver
    budget: Budget


@dataclass
class Desk:
    seed: int
    on_instance: InstanceHook | None = None
    calls: int = 0
    seconds: float = 0.0

    def solve(self, how: Solving, time: float, instance: Instance, start: Plan | None) -> Plan:
        """A legal plan, no worse than `start`."""
        if self.on_instance:
            self.on_instance(time, instance, start)
        rng = np.random.default_rng([self.seed, self.calls])
        solved = run_solver(how.solver, instance, how.budget, rng, start)
        self.calls += 1
        self.seconds += solved.seconds
        return solved.plan
