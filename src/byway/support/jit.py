"""Numba compilation, with a cache that cannot go stale."""

import hashlib
import logging
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

_STEP_OPTIONS = {
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the result on disk."""
    folder = _cache_folder(".".join(function.__module__.split(".")[:2]))
    compiled = numba.njit(function, nogil=True)
    if folder:
        # Numba reads the setting once, here, so other code's caches are left alone.
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled._cache = _QuickCache(function)
        finally:
            numba.config.CACHE_DIR = usual
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compile a part of a kernel. It may not allocate, and so pays for no reference counting."""
    return cast(Function, numba.njit(function, forceinline=True, **_STEP_OPTIONS))


def view_step(function: Function) -> Function:
    """A step that returns part of an array, which it may only once it is pasted into its caller."""
    return cast(Function, numba.njit(function, inline="always"))


def large_step(function: Function) -> Function:
    """A step that is called from many places, where inlining it would make compiling slow.

    Numba compiles it again for every literal argument, so pass a flag as `np.bool_`.
    """
    return cast(Function, numba.njit(function, **_STEP_OPTIONS))


@cache
def _cache_folder(package: str) -> Path | None:
    """A writable folder named for every kernel source in `package`.

    Numba itself notices a change only in the file of the function called, not in its callees'.
    """
    root = Path(sys.modules[package].__path__[0])
    digest = hashlib.blake2b(Path(__file__).read_bytes(), digest_size=8)
    for path in sorted(root.rglob("*.py")):
        source = path.read_bytes()
        if __name__.encode() in source:
            digest.update(source)
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    for base in filter(None, (numba.config.CACHE_DIR, root / "__pycache__", user_cache)):
        folder = Path(base, f"byway-{digest.hexdigest()}")
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return folder
    return None


class _QuickCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba's own first imports all that it could need for compiling, which a hit does not."""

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
