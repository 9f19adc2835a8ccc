"""Libraries that only some users need."""

from importlib import import_module
from types import ModuleType

from byway.support.errors import InputError


def require_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import `module`, or say how to install it. `purpose` reads like "reading Excel files"."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f'{purpose} needs {module}; install it with: pip install "byway[{extra}]"'
        ) from None
