"""The stretches of a road that have a limit, or are in a tunnel or on a bridge."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from byway.sim.roads.geo import Point, in_space
from byway.sim.roads.network import Road
from byway.sim.roads.restrictions import NO_LIMITS, RoadSpan, Size

SAME_SHARE = 1e-7  # of a road


def tightest(spans: Iterable[RoadSpan]) -> Size:
    return Size(*map(min, zip(NO_LIMITS, *(span.limits for span in spans), strict=True)))


def reversed_road(road: Road) -> Road:
    spans = tuple(s._replace(start=1 - s.end, end=1 - s.start) for s in reversed(road.spans))
    return replace(road, start=road.end, end=road.start, geometry=road.geometry[::-1], spans=spans)


def spans_between(spans: Iterable[RoadSpan], first: float, last: float) -> tuple[RoadSpan, ...]:
    """Return the spans of the part of a road between two shares of it, as shares of that part."""
    return tuple(
        span._replace(start=(start - first) / (last - first), end=(end - first) / (last - first))
        for span in spans
        for start, end in [(max(span.start, first), min(span.end, last))]
        if end - start > SAME_SHARE
    )


def joined_spans(roads: Sequence[Road]) -> tuple[RoadSpan, ...]:
    """Return the spans of roads in a row, as shares of the whole."""
    if not any(road.spans for road in roads):
        return ()
    lengths = [distances_along(road.geometry)[-1] for road in roads]
    whole, before, joined = sum(lengths) or 1.0, 0.0, []
    for road, length in zip(roads, lengths, strict=True):
        for span in road.spans:
            start, end = ((before + share * length) / whole for share in (span.start, span.end))
            joined.append(span._replace(start=start, end=end))
        before += length
    return tuple(joined)


def distances_along(line: Sequence[Point]) -> list[float]:
    """Return the kilometres along a line of longitudes and latitudes to each of its points."""
    return [0.0, *np.linalg.norm(np.diff(in_space(line), axis=0), axis=1).cumsum().tolist()]
