"""Byway simulates a fleet's day as it goes wrong. What is not listed in `__all__` is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from byway.api import check, list_solvers, load, new, report, run, solve
    from byway.location import generate, locate
    from byway.log_replay import replay
    from byway.reports.day import Day
    from byway.sim.policies.errors import PolicyError
    from byway.sim.policies.routes import Routes
    from byway.sim.policies.view import View
    from byway.simulation import Simulation
    from byway.solvers.evaluate import evaluate
    from byway.solvers.instance import Instance
    from byway.solvers.plan import Plan
    from byway.studies import compare, stress
    from byway.support.errors import InputError, SolverError

__all__ = [
    "Day",
    "InputError",
    "Instance",
    "Plan",
    "PolicyError",
    "Routes",
    "Simulation",
    "SolverError",
    "View",
    "check",
    "compare",
    "evaluate",
    "generate",
    "list_solvers",
    "load",
    "locate",
    "new",
    "replay",
    "report",
    "run",
    "solve",
    "stress",
]

# Imported on first use, so that `byway --help` does not wait for Numba.
_HOMES = {
    "Day": "reports.day",
    "InputError": "support.errors",
    "Instance": "solvers.instance",
    "Plan": "solvers.plan",
    "PolicyError": "sim.policies.errors",
    "Routes": "sim.policies.routes",
    "Simulation": "simulation",
    "SolverError": "support.errors",
    "View": "sim.policies.view",
    "compare": "studies",
    "stress": "studies",
    "replay": "log_replay",
    "generate": "location",
    "locate": "location",
    "evaluate": "solvers.evaluate",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'byway' has no attribute {name!r}")
        return getattr(import_module(f"byway.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
