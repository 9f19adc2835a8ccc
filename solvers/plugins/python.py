"""A solver written in Python by someone else."""

import importlib.util
import reprlib
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import reduce
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan
from byway.support.errors import InputError, SolverError
from byway.support.quiet import stdout_to_stderr


@dataclass(frozen=True)
class PythonSolver:
    """A wrapper round a user's solver, which turns whatever goes wrong into a SolverError."""

    name: str
    features: frozenset[str]
    method: Callable[..., Any]

    @classmethod
    def of(cls, plug_in: Any, name: str | None = None) -> "PythonSolver":
        """Wrap an object with a `solve` method, or a function with that method's arguments."""
        method = getattr(plug_in, "solve", plug_in)
        if not callable(method):
            raise InputError("a solver must be a function, or have a method named solve")
        own_name = getattr(plug_in, "__name__", type(plug_in).__name__)
        name = name or str(getattr(plug_in, "name", own_name))
        with foreign_code(InputError, "reading its features"):
            features = getattr(plug_in, "features", None) or ()
            features = features.split() if isinstance(features, str) else features
            return cls(name, frozenset(features), method)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        # Its own copy, so that nothing it does can mislead the evaluator.
        own = replace(deepcopy(instance))
        with foreign_code(SolverError, f"solver {self.name!r}"):
            answer = self.method(own, budget, rng, start)
            try:
                if not isinstance(answer, str):
                    return answer if isinstance(answer, Plan) else Plan(answer)
            except (TypeError, ValueError):
                pass
        wanted = "a list of routes, each a list of (task, reverse)"
        raise SolverError(
            f"solver {self.name!r} returned no plan: {reprlib.repr(answer)} is not {wanted}"
        )


@contextmanager
def foreign_code(failure: type[Exception], subject: str) -> Iterator[None]:
    """Keep a plug-in's printing off standard output, and turn what it raises into `failure`."""
    with stdout_to_stderr():
        try:
            yield
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            frames = traceback.extract_tb(error.__traceback__)
            last = next((f for f in frames[:1:-1] if not f.filename.startswith("<frozen")), None)
            where = f" ({Path(last.filename).name}, line {last.lineno})" if last else ""
            message = " ".join(str(error).split())[:200]
            raise failure(f"{subject} raised {type(error).__name__}: {message}{where}") from error


def import_object(reference: str, folder: Path) -> Any:
    """Return what ``module:name`` or ``path/to/file.py:name`` names. `folder` is searched too."""
    source, _, name = reference.rpartition(":")
    with foreign_code(InputError, f"importing {reference!r}"):
        if source.endswith(".py"):
            module = _import_file(folder / source)
        else:
            _add_to_path(folder)
            module = import_module(source)
        return reduce(getattr, name.split("."), module)


def _import_file(path: Path) -> ModuleType:
    name = f"byway_plug_in_{path.stem}"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise ImportError(f"{path} is not a Python file")
    _add_to_path(path.parent)
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _add_to_path(folder: Path) -> None:
    # Last, so that a stray file there cannot shadow an installed module.
    if str(folder.absolute()) not in sys.path:
        sys.path.append(str(folder.absolute()))
    importlib.invalidate_caches()
