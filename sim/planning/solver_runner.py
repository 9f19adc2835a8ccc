"""A day's solver calls: seeded, timed, and with their failures contained."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import ceil

import numpy as np

from byway.events.streams import Stream
from byway.solvers.budget import Budget
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan
from byway.solvers.protocol import Solver, run_solver
from byway.support.errors import InputError, SolverError

FULL_SEARCHES, LEAST_EFFORT = 10, 0.05

# Called before each solve with the time, the instance, and the warm start if there is one.
InstanceHook = Callable[[float, Instance, Plan | None], object]


@dataclass(frozen=True)
class SolverConfig:
    """A solver, and how long to run it."""

    solver: Solver
    budget: Budget


def solver_key(seed: int) -> int:
    """Return a hash of the day's seed. A policy that had the seed itself could draw the future."""
    return int(Stream(f"{seed}\0solver").uniform("key") * 2**48)


@dataclass
class SolverRunner:
    """Runs a policy's solver calls, and keeps their time and failures."""

    key: int  # of the solver's random stream
    on_instance: InstanceHook | None = None
    strict: bool = False  # whether a solver's failure ends the day
    calls: int = 0
    seconds: float = 0.0
    failures: list[str] = field(default_factory=list)
    generators: int = 0  # handed out so far

    def generator(self) -> np.random.Generator:
        """Return a new random generator for a policy. A day's seed gives the same series."""
        self.generators += 1
        return np.random.default_rng([self.key, self.generators, 1])

    def solve(
        self, config: SolverConfig, time: float, instance: Instance, start: Plan | None
    ) -> Plan | None:
        """Return a feasible plan, no worse than `start`; or None if the solver failed."""
        if self.on_instance:
            self.on_instance(time, instance, start)
        rng = np.random.default_rng([self.key, self.calls])
        self.calls += 1
        effort = config.budget.effort * (1.0 if start is None else self.effort)
        try:
            solved = run_solver(
                config.solver, instance, replace(config.budget, effort=effort), rng, start
            )
        except SolverError as error:
            self.seconds += error.seconds
            self.note_failure(time, error, "the repaired plan is kept")
            return None
        self.seconds += solved.seconds
        return solved.plan

    def try_solve(
        self, config: SolverConfig, instance: Instance, start: Plan, effort: float
    ) -> Plan | None:
        """Solve a problem of a policy's own making, which is neither saved nor counted as a replan.

        `effort` scales the iterations. Returns None if the solver fails, or does not handle it.
        """
        given = config.budget.iterations
        budget = replace(config.budget, iterations=given and ceil(given * effort), effort=effort)
        try:
            solved = run_solver(config.solver, instance, budget, self.generator(), start)
        except (InputError, SolverError):
            return None
        self.seconds += solved.seconds
        return solved.plan

    @property
    def effort(self) -> float:
        """Each search goes on from the last, so a day of very many events can give each less."""
        return min(1.0, max(LEAST_EFFORT, FULL_SEARCHES / max(1, self.calls)))

    def note_failure(self, time: float, error: SolverError, remedy: str) -> None:
        if self.strict:
            raise SolverError(f"at {time:g}: {error}") from error
        if str(error) not in self.failures:
            logging.getLogger("byway").warning("at %g: %s; %s", time, error, remedy)
        self.failures.append(str(error))
