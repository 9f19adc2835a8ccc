"""Telling the unit of a log's durations from the times between its stops."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from statistics import median_low

from byway.scenarios.readers.logs.log import ATTEMPTS, Log
from byway.scenarios.readers.tables import Sheet, durations
from byway.scenarios.readers.tables.cells import readings

_FEWEST_GAPS = 3
_OVERRUN = 3  # times the gap to the next stop, which no rounding explains
_SMALLER_UNITS = {"seconds": durations.SECOND, "milliseconds": durations.MILLISECOND}


def settle_duration_unit(log: Log, sheet: Sheet) -> None:
    """Read bare durations in the largest unit at which most do not run far past the next stop."""
    if not (heading := sheet.headings.get("duration")):
        return
    if sheet.time_unit("duration") == durations.DAY:
        log.assumptions.append(
            f"{heading!r} is in fractions of a day, as spreadsheets store times."
        )
        return
    if durations.heading_unit(heading):
        return
    bare = {r.line for r in sheet if readings(r.text("duration") or "") and not r.text("until")}
    routes = defaultdict(list)
    for row in log.rows:
        if row.kind in ATTEMPTS and row.vehicle and row.time is not None:
            routes[row.vehicle, row.day].append((row.time, row.line, row.duration or 0.0))
    shares = [
        duration / (later - time)
        for route in routes.values()
        for (time, line, duration), (later, _, _) in pairwise(sorted(route))
        if line in bare and duration and later > time
    ]
    if len(shares) < _FEWEST_GAPS or (usual := median_low(shares)) <= _OVERRUN:
        return
    name = "seconds" if usual * durations.SECOND <= _OVERRUN else "milliseconds"
    unit = _SMALLER_UNITS[name]
    log.rows = [
        replace(row, duration=row.duration * unit) if row.line in bare and row.duration else row
        for row in log.rows
    ]
    log.assumptions.append(
        f"{heading!r} is in {name}: as minutes, most stops would last beyond the next one."
    )
