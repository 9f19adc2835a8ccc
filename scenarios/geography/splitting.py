"""Cutting a road into parts."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from byway.scenarios.geography.spans import SAME_SHARE, spans_between, tightest
from byway.sim.roads.geo import Point
from byway.sim.roads.network import Road


def split_road(
    road: Road, cumulative: Sequence[float], cuts: Sequence[tuple[float, str]], names: Sequence[str]
) -> list[Road]:
    """Return the parts of `road`, called `names`, sharing its cost, time and length in proportion.

    `cumulative` is the distance along the road's geometry to each of its points. `cuts` are
    distances along it too, in order, each with the id of the new node there.
    """
    xs, ys = zip(*road.geometry, strict=True)

    def point_at(along: float) -> Point:
        return float(np.interp(along, cumulative, xs)), float(np.interp(along, cumulative, ys))

    def settled(along: float) -> float:
        """A cut at a bend must be exactly there, or it leaves a segment with no direction."""
        slack = SAME_SHARE * cumulative[-1]
        bend = cumulative[bisect_left(cumulative, along - slack)]
        return bend if bend <= along + slack else along

    inner = [(settled(along), node) for along, node in cuts]
    ends = [(0.0, road.start), *inner, (cumulative[-1], road.end)]
    parts = []
    for name, ((first, start), (last, end)) in zip(names, pairwise(ends), strict=True):
        share = (last - first) / cumulative[-1]
        between = road.geometry[bisect_right(cumulative, first) : bisect_left(cumulative, last)]
        spans = spans_between(road.spans, first / cumulative[-1], last / cumulative[-1])
        parts.append(
            replace(
                road,
                id=name,
                start=start,
                end=end,
                cost=road.cost * share,
                time=road.time * share,
                length=road.length * share,
                geometry=(point_at(first), *between, point_at(last)),
                spans=spans,
                limits=tightest(spans) if road.spans else road.limits,
            )
        )
    return parts
