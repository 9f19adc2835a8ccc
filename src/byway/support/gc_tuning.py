"""Garbage collector settings for Byway's own processes."""

import atexit
import gc


def collect_seldom() -> None:
    """Raise the collection threshold: imports and simulations make many objects, but few cycles."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
