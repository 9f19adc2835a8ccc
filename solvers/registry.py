"""Solvers by name: the built-in ones, installed ones, and ``module:name``."""

import inspect
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any

from byway.solvers.exact.solver import Exact
from byway.solvers.options import check_options, options_of
from byway.solvers.path_scanning.solver import PathScanning
from byway.solvers.plugins.program import Program
from byway.solvers.plugins.python import PythonSolver, foreign_code, import_object
from byway.solvers.protocol import Solver
from byway.solvers.published.abc.solver import BeeColony
from byway.solvers.published.acopr.solver import AntColony
from byway.solvers.published.firefly.solver import Firefly, Greedy
from byway.solvers.published.fireworks.solver import Fireworks
from byway.solvers.published.fuzzy.solver import AUTO, Fuzzy
from byway.solvers.published.hma.solver import Memetic
from byway.solvers.pyvrp.solver import PyVRP
from byway.solvers.sisr.solver import SISR
from byway.support.errors import InputError, located, unknown

DEFAULT_SOLVER = SISR.name
ENTRY_POINT_GROUP = "byway.solvers"

BUILT_IN: dict[str, Callable[..., Solver]] = {
    solver.name: solver
    for solver in (
        SISR,
        PathScanning,
        BeeColony,
        Memetic,
        AntColony,
        Fireworks,
        Firefly,
        Greedy,
        Fuzzy,
        PyVRP,
        Exact,
    )
}
WRAPPERS = {Fuzzy.name: Fuzzy}  # built-in solvers that run another, named by their option `inner`


@dataclass(frozen=True)
class Request:
    """A solver as the user asked for it."""

    solver: Any  # a name, or a Python object
    options: Mapping[str, Any] = field(default_factory=dict)
    folder: Path = Path()  # where paths start from
    other_keys: Sequence[str] = ()  # valid where the options were given, and so worth suggesting

    @property
    def is_built_in(self) -> bool:
        inner = self.parts()[1]
        return inner.is_built_in if inner else self._is_one_of(BUILT_IN)

    def parts(self) -> "tuple[Request, Request | None]":
        """Return a wrapper and its inner solver, which gets the other options; or self and None."""
        known = options_of(WRAPPERS[self.solver]) if self._is_one_of(WRAPPERS) else {}
        if not known or self.options.get("inner", AUTO) == AUTO:
            return self, None
        own = {key: value for key, value in self.options.items() if key in known}
        rest = {key: value for key, value in self.options.items() if key not in own}
        return replace(self, options=own), replace(self, solver=str(own["inner"]), options=rest)

    def inside(self, wrapper: str) -> "Request":
        """Return the request for this solver as the inner one of `wrapper`."""
        if self.solver == wrapper:
            return self
        is_default = self.solver == DEFAULT_SOLVER and not self.options
        options = {} if is_default else {"inner": self.solver, **self.options}
        return replace(self, solver=wrapper, options=options)

    def _is_one_of(self, names: Container[str]) -> bool:
        return isinstance(self.solver, str) and self.solver in names


def installed() -> dict[str, EntryPoint]:
    """Return the entry points of other packages' solvers, without importing them."""
    found = entry_points(group=ENTRY_POINT_GROUP)
    return {point.name: point for point in found if point.name not in (*BUILT_IN, Program.name)}


def check_request(request: Request) -> None:
    """Check whatever can be checked without running or importing the user's code."""
    request, inner = request.parts()
    name = request.solver
    if inner:
        check_request(inner)
    if isinstance(name, str) and name in (*BUILT_IN, Program.name):
        with located(f"solver {name}"):
            check_options(
                options_of(BUILT_IN.get(name, Program)), request.options, request.other_keys
            )
    elif isinstance(name, str) and ":" not in name and name not in installed():
        if name.endswith(".py"):
            raise InputError(f"solver {name}: say which name in the file, as in {name}:MySolver")
        raise unknown("solver", name, [*BUILT_IN, Program.name, *installed()], most_listed=100)


def make_solver(request: Request) -> Solver:
    """Return the solver that a request names, importing its code if need be."""
    check_request(request)
    request, inner = request.parts()
    if inner:
        return WRAPPERS[request.solver](**request.options).over(make_solver(inner))
    given = request.solver
    if request.is_built_in:
        return BUILT_IN[given](**request.options)
    name = given if isinstance(given, str) else None
    with located(f"solver {name}" if name else "solver"):
        if name == Program.name:
            return Program(**request.options).started_in(request.folder)
        plug_in = load_plug_in(name, request.folder) if name else given
        is_class = inspect.isclass(plug_in)
        check_options(options_of(plug_in) if is_class else {}, request.options, request.other_keys)
        if is_class:
            with foreign_code(InputError, "making it"):
                plug_in = plug_in(**request.options)
        return PythonSolver.of(plug_in, name)


def load_plug_in(name: str, folder: Path) -> Any:
    if ":" in name:
        return import_object(name, folder)
    with foreign_code(InputError, "importing it"):
        return installed()[name].load()
