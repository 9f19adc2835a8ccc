"""Telling a tracker's GPS positions from stops."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from statistics import median

from byway.scenarios.readers.logs.location import point_of
from byway.scenarios.readers.logs.log import ATTEMPTS, Log, LogRow
from byway.scenarios.readers.tables.header import normalise
from byway.support.errors import InputError

POSITION = "is a GPS position, not a stop"
FEWEST_GAPS = 8
RAPID, FREQUENT, SLOWEST = 1.0, 2.0, 5.0  # minutes between a vehicle's rows, at the median
REGULAR = 0.7  # of the gaps, within a tenth of their median
MOST_DOORS = 3  # of one order; an id at more places is that of a job under way
_TRACKER_HEADINGS = "^(gps)?(speed|heading|bearing|course|ignition|hdop|satellites)"
_ROW_NUMBERS = "id|name"  # headings of ids that need not be of orders
_ADVICE = "replay needs a row for each stop, with an order id or a status such as 'delivered'"


def leave_out_pings(log: Log, vague: Collection[str]) -> None:
    """Leave out rows that are clearly a tracker's, and give notice of any that may be.

    `vague` are the status words that do not show that anything was delivered.
    """
    bare = _without_orders(log, vague)
    gaps = list(_gaps(bare))
    usual = median(gaps) if len(gaps) >= FEWEST_GAPS else None
    if usual is not None and usual <= SLOWEST:
        is_regular = sum(abs(gap - usual) <= usual / 10 for gap in gaps) >= REGULAR * len(gaps)
        is_tracker = any(re.search(_TRACKER_HEADINGS, normalise(each)) for each in log.ignored)
        every = f"{60 * usual:.0f} seconds" if usual < FREQUENT else f"{usual:.0f} minutes"
        evidence = f"{len(bare):,} rows name no order and come about every {every}"
        if is_tracker or (is_regular and usual <= FREQUENT):
            log.leave_out(dict.fromkeys(bare, POSITION))
            if not any(row.kind in ATTEMPTS for row in log.rows):
                raise InputError(f"is a track of GPS positions: {evidence}; {_ADVICE}")
            log.notices.append(f"{evidence}, so they are left out as GPS positions.")
        elif is_regular or usual <= RAPID:
            log.notices.append(
                f"{evidence}. They are counted as stops, but may be GPS positions; {_ADVICE}."
            )


def _without_orders(log: Log, vague: Collection[str]) -> list[LogRow]:
    """Return the supposed deliveries of which nothing is known but a point and a time."""
    places = defaultdict(set)
    for row in log.rows:
        places[row.day, row.id].add(point_of(row.location))
    has_order_ids = not re.fullmatch(_ROW_NUMBERS, normalise(log.columns.get("id", "id")))

    def is_bare(row: LogRow) -> bool:
        is_named = has_order_ids and row.id and len(places[row.day, row.id]) <= MOST_DOORS
        is_stated = row.status and row.status not in vague
        details = row.duration, row.size, row.ordered, row.opens, row.closes
        is_point = row.location.keys() <= {"lat", "lon", "x", "y"}
        return is_point and not (is_named or is_stated or any(details))

    return [row for row in log.rows if row.kind == "delivered" and is_bare(row)]


def _gaps(rows: Sequence[LogRow]) -> Iterator[float]:
    times = defaultdict(set)
    for row in rows:
        if row.time is not None:
            times[row.day, row.vehicle].add(row.time)
    for own in times.values():
        yield from (later - earlier for earlier, later in pairwise(sorted(own)))
