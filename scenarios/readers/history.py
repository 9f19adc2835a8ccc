"""A table of past orders: a table of stops with each one's day, and when it came in."""

from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from byway.scenarios.readers.clock import DAY, clock_time, minutes_text
from byway.scenarios.readers.dated_windows import dated_time, days_between
from byway.scenarios.readers.stops import COLUMNS as STOP_COLUMNS
from byway.scenarios.readers.stops import check_columns, stop_keys
from byway.scenarios.readers.tables import Row, read_table
from byway.scenarios.readers.tables.cells import readings
from byway.scenarios.readers.windows import has_dates, read_windows
from byway.support.errors import InputError, located
from byway.support.limits import MOST_PAST_ORDERS, check_count

COLUMNS = STOP_COLUMNS | {
    "day": ["day", "date", "delivery date", "delivery day", "service date"],
    "ordered": [
        *("ordered", "ordered at", "order time", "time ordered", "received", "received at"),
        *("created", "created at", "placed at", "requested at", "request time"),
    ],
}
_NEEDED = {"day": "which day each order was for", "ordered": "when each order came in"}


class PastOrder(NamedTuple):
    """A row of the history."""

    line: int
    day: str
    ordered: float | str  # minutes, or a clock time
    stop: dict[str, Any]  # the task keys that it gives a value


def read_history(path: Path, *, overnight: bool = False) -> list[PastOrder]:
    """Return the orders, day by day. `overnight` is as for a table of stops."""
    sheet = read_table(path, COLUMNS)
    with located(f"row {sheet.header_line}"):
        for meaning, what in _NEEDED.items():
            if meaning not in sheet.headings:
                raise InputError(f"needs the column {meaning!r}, which says {what}")
    loads = check_columns(sheet)
    if not sheet.rows:
        raise InputError("has a header but no orders")
    check_count(len(sheet.rows), MOST_PAST_ORDERS, "past orders")
    sheet.warn_of_unrecognised(path)
    days = defaultdict(list)
    for row in sheet:
        days[_needed(row, "day")].append(row)
    rows = [row for day in days.values() for row in day]
    # Windows with dates are put on one clock for each day.
    groups = days.values() if has_dates(rows) else [rows]
    windows = [w for group in groups for w in read_windows(group, path, overnight=overnight)]
    return [
        PastOrder(row.line, row.cells["day"], _ordered(row), stop_keys(row, None, window, loads))
        for row, window in zip(rows, windows, strict=True)
    ]


def _needed(row: Row, meaning: str) -> str:
    if (text := row.text(meaning)) is None:
        raise row.error(f"{row.sheet.headings[meaning]!r} is blank; it says {_NEEDED[meaning]}")
    return text


def _ordered(row: Row) -> float | str:
    """Return when an order came in. One from an earlier date was known from the start."""
    text = _needed(row, "ordered")
    if text.isdecimal() and (text == "0" or text[0] != "0"):
        return row.amount("ordered") or 0.0
    if clock := clock_time(text):
        return clock
    if dated := dated_time(row, text):
        days = days_between(row.cells["day"], dated.date) if dated.date else 0
        if days < 0:
            return 0.0
        if days > 1 or dated.minutes is None:
            raise row.invalid("ordered", "must be a time on the order's day, or an earlier date")
        return minutes_text(dated.minutes + DAY * days)
    if (text[0] == "0" and text[1:2].isdecimal()) or not readings(text):
        raise row.invalid("ordered", "must be minutes or a time such as 09:00")
    return row.amount("ordered") or 0.0
