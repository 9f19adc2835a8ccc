"""Speeds by the time of day, which are known in advance."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.support.arrays import Floats, Ints


class SpeedCurve(NamedTuple):
    """How a road's speed varies over the day. `times` begin at 0 and never fall.

    Each factor multiplies speed from its time until the next, and the last for ever. With
    `by_entry` the factors multiply the time of the whole road instead, by when it is entered. They
    are then joined by straight lines, and where a time is repeated the first factor holds at it.
    """

    times: tuple[float, ...] = (0.0,)
    factors: tuple[float, ...] = (1.0,)
    by_entry: bool = False


class CurveArrays(NamedTuple):
    """Curves as `solvers/rules/speeds.py` reads them."""

    knots: Floats
    curves: Ints


@dataclass(frozen=True)
class RoadSpeeds:
    """The speed curve of every road."""

    curves: tuple[SpeedCurve, ...]  # the first is for the roads that `curve_of` leaves out
    curve_of: Mapping[int, int] = field(default_factory=dict)  # by road, a position in `curves`

    def curve(self, road: int | None) -> int:
        """Return the position of a road's curve; NO_INDEX for no road."""
        return NO_INDEX if road is None else self.curve_of.get(road, 0)

    @cached_property
    def arrays(self) -> CurveArrays:
        knots = [knot for curve in self.curves for knot in zip(*curve[:2], strict=True)]
        stops = np.cumsum([len(curve.times) for curve in self.curves])
        by_entry = [curve.by_entry for curve in self.curves]
        rows = np.column_stack([np.append(0, stops[:-1]), stops - 1, by_entry])
        return CurveArrays(np.array(knots, np.float64), rows.astype(np.int64))
