"""Cutting a road into parts."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from byway.sim.roads.geo import Point
from byway.sim.roads.network import Road


def split_road(
    road: Road, reached: Sequence[float], cuts: Sequence[tuple[float, str]], names: Sequence[str]
) -> list[Road]:
    """The parts of `road`, called `names`, sharing its cost, time and length in proportion.

    `reached` is the distance along the road's geometry to each of its points. `cuts` are
    distances along it too, in order, each with the id of the new node there.
    """
    xs, ys = zip(*road.geometry, strict=True)

    def point_at(along: float) -> Point:
        return float(np.interp(along, reached, xs)), float(np.interp(along, reached, ys))

    ends = [(0.0, road.start), *cuts, (reached[-1], road.end)]
    parts = []
    for name, ((first, start), (last, end)) in zip(names, pairwise(ends), strict=True):
        share = (last - first) / reached[-1]
        between = road.geometry[bisect_right(reached, first) : bisect_left(reached, last)]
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
            )
        )
    return parts
