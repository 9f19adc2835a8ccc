"""What a benchmark of points holds, whatever its format."""

from dataclasses import dataclass
from math import inf

from byway.sim.fleet import Break
from byway.support.arrays import Floats
from byway.support.errors import InputError
from byway.support.limits import MOST_POINTS


@dataclass(frozen=True, kw_only=True)
class PointBenchmark:
    """The contents of a file of points, such as CVRPLIB's or Solomon's."""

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
    pace: float = 1.0  # the time that a unit of distance takes
    facilities: tuple[int, ...] = ()  # indices of the nodes that are these, and not tasks
    breaks: tuple[Break, ...] = ()
    max_trips: float = inf


def check_size(points: int) -> None:
    if not 2 <= points <= MOST_POINTS:
        raise InputError(f"must have from 2 to {MOST_POINTS} points, not {points}")


def require_ordered_window(opens: float, closes: float) -> None:
    if closes < opens:
        raise InputError(f"the window closes at {closes:g}, before it opens at {opens:g}")
