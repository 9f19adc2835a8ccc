"""Bad GPS fixes: stops that no vehicle could have got to, and back from, in the time."""

from collections.abc import Iterator, Sequence

from byway.scenarios.readers.logs.log import CALLS, LogRow, kilometres_between

FASTEST = 3.0  # kilometres a minute
LEEWAY = 20.0  # kilometres, for drivers who tick several stops off at once


def spikes(route: Sequence[LogRow]) -> Iterator[LogRow]:
    """Each is out of reach of the two stops beside it, which are in reach of each other."""
    for number, entry in enumerate(route if len(route) > 2 else ()):
        first = min(max(0, number - 1), len(route) - 3)
        one, other = (each for each in route[first : first + 3] if each is not entry)
        is_alone = entry.kind in CALLS and _is_too_far(entry, one) and _is_too_far(entry, other)
        if is_alone and not _is_too_far(one, other):
            yield entry


def _is_too_far(one: LogRow, other: LogRow) -> bool:
    if one.time is None or other.time is None:
        return False
    apart = kilometres_between(one.place, other.place) or 0.0
    return apart > LEEWAY + FASTEST * abs(one.time - other.time)
