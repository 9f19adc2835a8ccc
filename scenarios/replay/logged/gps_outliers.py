"""Bad GPS fixes: stops that no vehicle could have got to, and back from, in the time."""

from collections.abc import Iterator, Sequence

from byway.scenarios.readers.logs.location import kilometres_between
from byway.scenarios.readers.logs.log import ATTEMPTS, LogRow

MAX_SPEED = 3.0  # kilometres a minute
LEEWAY = 20.0  # kilometres, for drivers who tick several stops off at once


def gps_outliers(route: Sequence[LogRow]) -> Iterator[LogRow]:
    """Yield each stop that is out of reach of both its neighbours, which reach each other."""
    for number, row in enumerate(route if len(route) > 2 else ()):
        first = min(max(0, number - 1), len(route) - 3)
        one, other = (each for each in route[first : first + 3] if each is not row)
        is_isolated = row.kind in ATTEMPTS and _is_too_far(row, one) and _is_too_far(row, other)
        if is_isolated and not _is_too_far(one, other):
            yield row


def _is_too_far(one: LogRow, other: LogRow) -> bool:
    if one.time is None or other.time is None:
        return False
    apart = kilometres_between(one.location, other.location) or 0.0
    return apart > LEEWAY + MAX_SPEED * abs(one.time - other.time)
