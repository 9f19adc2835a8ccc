"""Python's garbage collector, in the processes that are Byway's own."""

import atexit
import gc


def collect_seldom() -> None:
    """Imports and days make many objects and few cycles, so looking often for those is a waste."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
