"""Redirecting standard output, and suppressing warnings."""

import ctypes
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress


@contextmanager
def stdout_to_stderr() -> Iterator[None]:
    """Send standard output to standard error, including that of compiled code and children."""
    _flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _flush()
        os.dup2(saved, 1)
        os.close(saved)


def _flush() -> None:
    sys.stdout.flush()
    with suppress(OSError, TypeError):  # Windows has no one C library to ask
        ctypes.CDLL(None).fflush(None)


@contextmanager
def no_warnings() -> Iterator[None]:
    """Suppress Byway's warnings, except for the notice that kernels are compiling."""

    def is_notice(record: logging.LogRecord) -> bool:
        return record.module == "jit"

    logging.getLogger("byway").addFilter(is_notice)
    try:
        yield
    finally:
        logging.getLogger("byway").removeFilter(is_notice)
