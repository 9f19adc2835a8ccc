"""Running kernels in parallel threads, on no more cores than this job may use."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

Spread = Callable[[Callable[..., Any], Iterable[Any]], list[Any]]

_cores: ContextVar[int | None] = ContextVar("cores", default=None)


def cores() -> int:
    """Return the number of cores that this job may use."""
    if given := _cores.get():
        return given
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Limit this job to `count` cores, when it shares the machine with others."""
    token = _cores.set(max(1, count))
    try:
        yield
    finally:
        _cores.reset(token)


@contextmanager
def side_by_side(threads: int) -> Iterator[Spread]:
    """Yield a parallel `map`, whose results do not depend on the number of cores."""
    helpers = min(threads, cores()) - 1
    if not helpers:
        yield lambda function, items: [function(item) for item in items]
        return
    with ThreadPoolExecutor(helpers) as pool:

        def spread(function: Callable[..., Any], items: Iterable[Any]) -> list[Any]:
            first, *others = items
            running = [pool.submit(function, item) for item in others]
            return [function(first), *(future.result() for future in running)]

        yield spread
