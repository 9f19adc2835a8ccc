"""Solvers by name."""

from collections.abc import Callable

from byway.solvers.path_scanning import PathScanning
from byway.solvers.protocol import Solver
from byway.solvers.ruin_recreate import RuinRecreate
from byway.support.errors import unknown

DEFAULT_SOLVER = RuinRecreate.name

_SOLVERS: dict[str, Callable[[], Solver]] = {
    RuinRecreate.name: RuinRecreate,
    PathScanning.name: PathScanning,
}


def find_solver(name: str) -> Solver:
    if name not in _SOLVERS:
        raise unknown("solver", name, _SOLVERS)
    return _SOLVERS[name]()
