"""Finding a user's policy: a Python object, a file, a module or an entry point."""

import inspect
import re
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from functools import reduce
from hashlib import blake2b
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from byway.solvers.options import check_options, options_of
from byway.solvers.plugins.python import foreign_code, import_object
from byway.support.errors import InputError, located
from byway.support.files import read_bytes

ENTRY_POINT_GROUP = "byway.policies"


def installed_policies() -> dict[str, EntryPoint]:
    """Return the entry points of other packages' policies, without importing them."""
    return {point.name: point for point in entry_points(group=ENTRY_POINT_GROUP)}


def is_policy_object(given: object) -> bool:
    return callable(getattr(given, "decide", given))


def name_of(given: object) -> str:
    return str(getattr(given, "name", None) or getattr(given, "__name__", type(given).__name__))


@dataclass(frozen=True)
class FileCode:
    """A name in a Python file. It has the file's text, so that a worker needs no copy of that."""

    path: Path
    source: bytes
    name: str

    def load(self) -> Any:
        """Run the file afresh, so that no day sees what another left in its globals."""
        module = ModuleType(f"byway_policy_{self.path.stem}")
        module.__file__, sys.modules[module.__name__] = str(self.path), module
        if str(self.path.parent) not in sys.path:
            sys.path.append(str(self.path.parent))  # last, so that it shadows nothing installed
        with foreign_code(InputError, "importing it"):
            exec(compile(self.source, self.path, "exec", dont_inherit=True), vars(module))
            return reduce(getattr, self.name.split("."), module)


@dataclass(frozen=True)
class PolicyCode:
    """A user's policy and its options, from which each day gets an instance of its own."""

    name: str
    code: Any  # a function, a class, an object or a FileCode
    options: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def named(cls, name: str, options: Mapping[str, Any], folder: Path) -> "PolicyCode":
        """Return what ``file.py:name``, ``module:name`` or an entry point's name stands for."""
        source, _, attribute = name.rpartition(":")
        if source.endswith(".py"):
            with located(source):
                path = (folder / source).absolute()
                return cls(name, FileCode(path, read_bytes(path), attribute), options)
        if source:
            return cls(name, import_object(name, folder), options)
        with foreign_code(InputError, "importing it"):
            return cls(name, installed_policies()[name].load(), options)

    def fresh(self) -> Callable[..., object]:
        """Return the function that decides, of a new instance or a copy."""
        code = self.code.load() if isinstance(self.code, FileCode) else self.code
        is_class = inspect.isclass(code)
        check_options(options_of(code) if is_class else {}, self.options, ())
        with foreign_code(InputError, "making it" if is_class else "copying it"):
            made = code(**self.options) if is_class else deepcopy(code)
        if not callable(method := getattr(made, "decide", made)):
            raise InputError("a policy must be a function, or have a method named decide")
        return method  # type: ignore[no-any-return]

    @property
    def fingerprint(self) -> str:
        """A hash of its source, and of an object's attributes; not of what it imports."""
        code = self.code
        if isinstance(code, FileCode):
            return blake2b(code.source, digest_size=16).hexdigest()
        is_definition = inspect.isclass(code) or inspect.isroutine(code)
        text = "" if is_definition else repr(getattr(code, "__dict__", ""))
        with suppress(OSError, TypeError):  # as for code that was typed at a prompt
            text += inspect.getsource(code if is_definition else type(code))
        return blake2b(re.sub(r" at 0x\w+", "", text).encode(), digest_size=16).hexdigest()
