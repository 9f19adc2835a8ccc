"""Telling a day's orders apart, and finding the rows that are about the same one."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.readers.logs.location import kilometres_between
from byway.scenarios.readers.logs.log import ATTEMPTS, FAILED, SAME_SCAN, LogRow

SAME_DOOR, SAME_DOOR_WITH_ID = 0.03, 0.5  # kilometres, since no two GPS fixes are alike


def named_orders(rows: Sequence[LogRow], unusable: dict[LogRow, str]) -> dict[LogRow, LogRow]:
    """Return each row with its order's id. A later row at a failed attempt's door shares it."""
    taken: set[str] = set()
    repeats: Counter[str] = Counter()
    failed: defaultdict[object, list[LogRow]] = defaultdict(list)
    named = {}
    for row in rows:
        waiting = failed[row.id or (row.vehicle,)]
        if earlier := next((each for each in waiting if _is_retry(each, row)), None):
            waiting.remove(earlier)
            named[row] = replace(row, id=earlier.id, location=row.location or earlier.location)
        elif row.location:
            stem = row.id or row.location.get("road") or f"row-{row.line}"
            repeats[stem] += 1
            name = fresh_id(f"{stem}#{repeats[stem]}" if repeats[stem] > 1 else stem, taken)
            named[row] = replace(row, id=name)
        else:
            unusable[row] = "has no place"
        if row.kind == "not_home" or (row.kind == "refused" and row.id):
            waiting.append(named[row])
    return named


def is_same_call(earlier: LogRow, row: LogRow) -> bool:
    """Return whether two rows are of parcels that were brought to one door together."""
    if {earlier.kind, row.kind} - set(ATTEMPTS) or earlier.vehicle != row.vehicle:
        return False
    if earlier.time is None or row.time is None:
        is_together = row.order is not None and row.order == earlier.order
    else:
        leeway = SAME_SCAN if earlier.kind in FAILED and row.kind in FAILED else 0.0
        is_together = abs(row.time - earlier.time) <= leeway
    return is_together and row.location == earlier.location


def _is_retry(earlier: LogRow, row: LogRow) -> bool:
    if is_same_call(earlier, row):
        return False
    if not row.location or row.location == earlier.location:
        return True
    apart = kilometres_between(earlier.location, row.location)
    return apart is not None and apart <= (SAME_DOOR_WITH_ID if row.id else SAME_DOOR)
