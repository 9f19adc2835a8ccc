"""Telling a road's tunnels and bridges from the stretches where a vehicle can stop."""

from collections.abc import Iterator

import numpy as np

from byway.scenarios.geography.spans import SAME_SHARE
from byway.sim.roads.network import Road
from byway.support.arrays import Floats


def is_on_structure(road: Road, line: Floats, along: float) -> bool:
    """Return whether a distance along a road's line is in a tunnel or on a bridge."""
    if not any(span.is_structure for span in road.spans):
        return False
    share = along / (_cumulative(line)[-1] or 1.0)
    return any(
        span.is_structure and span.start - SAME_SHARE <= share <= span.end + SAME_SHARE
        for span in road.spans
    )


def open_stretches(road: Road, line: Floats) -> Iterator[tuple[float, Floats]]:
    """Yield each stretch of a road's line that is neither, after the distance to its start."""
    if not (spans := [span for span in road.spans if span.is_structure]):
        yield 0.0, line
        return
    along = _cumulative(line)
    middles = (along[:-1] + along[1:]) / 2 / (along[-1] or 1.0)
    is_open = ~np.any([(s.start <= middles) & (middles <= s.end) for s in spans], axis=0)
    for first, last in np.flatnonzero(np.diff(is_open, prepend=False, append=False)).reshape(-1, 2):
        yield float(along[first]), line[first : last + 1]


def _cumulative(line: Floats) -> Floats:
    return np.append(0.0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum())
