"""Numba compilation, with a cache that cannot go stale."""

import hashlib
import logging
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event
from numba.core.runtime import rtsys
from numba.extending import overload, register_jitable

from byway.support.jit_pipeline import KernelCompiler, StepCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

_IMPORT = re.compile(r"^from (byway[\w.]*) import (\([^)]*|.*)", re.MULTILINE)
_STEP_OPTIONS = {
    "pipeline_class": StepCompiler,
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the result on disk."""
    compiled = numba.njit(function, nogil=True, forceinline=False, pipeline_class=KernelCompiler)
    if _cache_folder():
        compiled._cache = _KernelCache(function)
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compile a part of a kernel. It may not allocate, and so pays for no reference counting."""
    return cast(Function, numba.njit(function, forceinline=True, **_STEP_OPTIONS))


def shared_step(function: Function) -> Function:
    """Make a plain Python function usable as a step too. Python calls it without compiling."""
    return cast(Function, register_jitable(forceinline=True, **_STEP_OPTIONS)(function))


def large_shared_step(function: Function) -> Function:
    """Make a shared step that is not inlined, as with `large_step`."""
    return cast(Function, register_jitable(forceinline=False, **_STEP_OPTIONS)(function))


def compiled_as(implementation: Callable[..., Any]) -> Callable[[Function], Function]:
    """Make kernels run `implementation` where Python runs the decorated function."""

    def register(function: Function) -> Function:
        options = {"forceinline": True, **_STEP_OPTIONS}
        overload(function, jit_options=options, strict=False)(lambda *_: implementation)
        return function

    return register


def view_step(function: Function) -> Function:
    """Compile a step that returns part of an array, which it may only if Numba inlines it."""
    return cast(Function, numba.njit(function, inline="always"))


def large_step(function: Function) -> Function:
    """Compile a step that is called from many places, where inlining it would make compiling slow.

    Numba compiles it again for every literal argument, so pass a flag as `np.bool_`.
    """
    # Unless told, Numba gives it the `forceinline` of the step that first calls it.
    return cast(Function, numba.njit(function, forceinline=False, **_STEP_OPTIONS))


@cache
def _cache_folder() -> Path | None:
    """Return the first writable folder for compiled kernels."""
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    beside_code = Path(__file__).parent / "__pycache__"
    for base in filter(None, (numba.config.CACHE_DIR, beside_code, user_cache)):
        folder = Path(base, "byway-kernels")
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None


@cache
def _source(module: str) -> tuple[bytes, list[str]]:
    """Return a loaded module's source, and the modules of this package that it imports."""
    source = Path(sys.modules[module].__file__ or "").read_bytes()
    imported = []
    for parent, names in _IMPORT.findall(source.decode()):
        imported += [parent, *(f"{parent}.{name}" for name in re.findall(r"\w+", names))]
    return source, [name for name in imported if name in sys.modules]


@cache
def _source_digest(module: str) -> str:
    """Return a hash of a module and all that it imports: Numba checks only the module itself."""
    modules = [module]
    for name in modules:
        modules += [other for other in dict.fromkeys(_source(name)[1]) if other not in modules]
    return hashlib.blake2b(b"".join(_source(n)[0] for n in modules), digest_size=8).hexdigest()


class _Locator(caching.UserProvidedCacheLocator):  # type: ignore[misc]
    """Names a kernel's cache file for its sources, wherever the package is installed."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file, self._cache_path = file, str(_cache_folder())
        self._digest = _source_digest(function.__module__)

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(function, file)

    def get_disambiguator(self) -> str:
        return self._digest

    get_source_stamp = get_disambiguator


class _KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba's cache, without the import of the compiler that it makes even on a hit."""

    class _impl_class(caching.CompileResultCacheImpl):  # type: ignore[misc]  # noqa: N801
        _locator_classes = (_Locator,)

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


class _CompilingNotice(event.Listener):  # type: ignore[misc]
    """Explains the pause, once, when a kernel is not in the cache."""

    given = False

    def on_start(self, started: Any) -> None:
        if not self.given and started.data["dispatcher"].py_func.__module__.startswith("byway."):
            self.given = True
            logging.getLogger("byway").warning(
                "compiling for this machine; each part is compiled only once"
            )

    def on_end(self, ended: Any) -> None:
        """Nothing to say: the run simply goes on."""


event.register("numba:compile", _CompilingNotice())
