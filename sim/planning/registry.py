"""The planner that goes with each solver."""

from collections.abc import Callable
from typing import Any

from byway.sim.planning.planner import InitialPlanner, SingleSolve
from byway.sim.published.fuzzy.planner import FuzzyPlanner
from byway.solvers.protocol import Solver
from byway.solvers.published.fuzzy.solver import Fuzzy

PLANNERS: dict[type, Callable[[Any], InitialPlanner]] = {Fuzzy: FuzzyPlanner}


def planner_for(solver: Solver) -> InitialPlanner:
    return PLANNERS.get(type(solver), SingleSolve)(solver)
