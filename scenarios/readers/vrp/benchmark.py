"""What a benchmark of points holds, whatever its format."""

from collections.abc import Iterable
from dataclasses import dataclass

from byway.scenarios.readers.keyword_file import whole_number
from byway.support.arrays import Floats
from byway.support.errors import InputError, located
from byway.support.limits import MOST_POINTS

Fields = tuple[int, list[str]]  # a line's number and its words


@dataclass(frozen=True, kw_only=True)
class PointBenchmark:
    node_ids: tuple[str, ...]  # the file's own numbers; every array follows their order
    distance: Floats  # (n, n)
    coordinates: Floats | None  # (n, 2), in a plane
    depot: int  # a position in `node_ids`
    demand: Floats
    capacity: float | None
    vehicles: int | None
    service_time: Floats
    windows: Floats | None  # (n, 2)


def check_size(points: int) -> None:
    if not 2 <= points <= MOST_POINTS:
        raise InputError(f"must have from 2 to {MOST_POINTS} points, not {points}")


def node_numbers(rows: Iterable[Fields]) -> list[int]:
    """The number that each row begins with."""
    lines: dict[int, int] = {}
    for line, words in rows:
        with located(f"line {line}"):
            node = whole_number(words[0], "a node's number")
            if lines.setdefault(node, line) != line:
                raise InputError(f"duplicate node {node}; line {lines[node]} has it too")
    return list(lines)


def check_width(words: list[str], width: int) -> None:
    if len(words) != width:
        hint = "; is the file cut short?" * (len(words) < width)
        raise InputError(f"the row has {len(words)} values, not {width}{hint}")


def check_window(opens: float, closes: float) -> None:
    if closes < opens:
        raise InputError(f"the window closes at {closes:g}, before it opens at {opens:g}")
