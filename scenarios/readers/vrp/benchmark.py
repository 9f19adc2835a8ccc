"""What a benchmark of points holds, whatever its format."""

from dataclasses import dataclass

from byway.support.arrays import Floats
from byway.support.errors import InputError
from byway.support.limits import MOST_POINTS


@dataclass(frozen=True, kw_only=True)
class PointBenchmark:
    """The contents of a CVRPLIB, Solomon or TSPLIB file."""

    node_ids: tuple[str, ...]  # the file's own numbers; every array follows their order
    distance: Floats  # (n, n)
    coordinates: Floats | None  # (n, 2), in a plane
    depot: int  # an index in `node_ids`
    demand: Floats
    capacity: float | None
    vehicles: int | None
    service_time: Floats
    windows: Floats | None  # (n, 2)
    is_split: bool = False  # whether a demand may be shared among calls


def check_size(points: int) -> None:
    if not 2 <= points <= MOST_POINTS:
        raise InputError(f"must have from 2 to {MOST_POINTS} points, not {points}")


def check_window(opens: float, closes: float) -> None:
    if closes < opens:
        raise InputError(f"the window closes at {closes:g}, before it opens at {opens:g}")
