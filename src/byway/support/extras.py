"""Importing optional dependencies."""

from importlib import import_module
from types import ModuleType

from byway.support.errors import InputError


def require_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import `module`, or say how to install it. `purpose` reads like "reading Excel files"."""
    try:
        return import_module(module)
    except ImportError:
        advice = f'install it with: pip install "byway[{extra}]"'
        raise InputError(f"{purpose} needs {module}; {advice}") from None
