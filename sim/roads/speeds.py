"""Speeds by the time of day, which are known in advance."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


class SpeedCurve(NamedTuple):
    """How a road's speed varies over the day. `times` begin at 0 and never fall.

    Each factor multiplies speed from its time until the next, and the last for ever. With
    `by_entry` the factors multiply the time of the whole road instead, by when it is entered. They
    are then joined by straight lines, and where a time is repeated the first factor holds at it.
    """

    times: tuple[float, ...] = (0.0,)
    factors: tuple[float, ...] = (1.0,)
    by_entry: bool = False


@dataclass(frozen=True)
class Speeds:
    """The speed curve of every road."""

    curves: tuple[SpeedCurve, ...]  # the first is for the roads that `curve_of` leaves out
    curve_of: Mapping[int, int] = field(default_factory=dict)  # by road, a position in `curves`
