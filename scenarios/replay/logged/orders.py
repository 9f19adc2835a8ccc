"""Telling a day's orders apart, and finding the rows that are about the same one."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.readers.logs.log import LogRow, kilometres_between

SAME_DOOR, SAME_DOOR_WITH_ID = 0.03, 0.5  # kilometres, since no two GPS fixes are alike


def named_orders(entries: Sequence[LogRow], unusable: dict[LogRow, str]) -> dict[LogRow, LogRow]:
    """Each row with its order's id. A later row at the door of a failed attempt is of its order."""
    taken: set[str] = set()
    repeats: Counter[str] = Counter()
    failed: defaultdict[object, list[LogRow]] = defaultdict(list)
    named = {}
    for entry in entries:
        waiting = failed[entry.id or (entry.vehicle,)]
        if earlier := next((each for each in waiting if _is_same_door(each, entry)), None):
            waiting.remove(earlier)
            named[entry] = replace(entry, id=earlier.id, place=entry.place or earlier.place)
        elif entry.place:
            stem = entry.id or entry.place.get("road") or f"row-{entry.line}"
            repeats[stem] += 1
            name = fresh_id(f"{stem}#{repeats[stem]}" if repeats[stem] > 1 else stem, taken)
            named[entry] = replace(entry, id=name)
        else:
            unusable[entry] = "has no place"
        if entry.kind == "not_home" or (entry.kind == "refused" and entry.id):
            waiting.append(named[entry])
    return named


def _is_same_door(earlier: LogRow, entry: LogRow) -> bool:
    if not entry.place or entry.place == earlier.place:
        return True
    apart = kilometres_between(earlier.place, entry.place)
    return apart is not None and apart <= (SAME_DOOR_WITH_ID if entry.id else SAME_DOOR)
