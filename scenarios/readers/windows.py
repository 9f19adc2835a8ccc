"""The time windows in a table of stops."""

import logging
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from byway.scenarios.readers.clock import clock_time
from byway.scenarios.readers.dated_windows import (
    DatedTime,
    End,
    dated_range,
    dated_time,
    on_one_clock,
)
from byway.scenarios.readers.tables import Row

WindowEnd = float | str | None  # minutes, a clock time, or no limit

_SERIALS = (43_831, 54_789)  # how Excel numbers the days of 2020 to 2050
_EPOCHS = (1.5e9, 2.1e9)  # seconds since 1970, for 2017 to 2036
_ENDS = ("open", "close")
_RANGE = re.compile(r"[-\u2013\u2014~]|\.\.|\bto\b|\buntil\b|\bbis\b", re.IGNORECASE)
_AFTERNOON = re.compile(r"p\.? ?m", re.IGNORECASE)
_MINUTES = re.compile(r"(0|[1-9]\d{0,8})(\.\d+)?", re.ASCII)


def read_windows(
    rows: Sequence[Row], path: Path, *, overnight: bool
) -> list[list[WindowEnd] | None]:
    """Return each row's [open, close], or None where it has neither."""
    times = {(row.line, end): time for row in rows for end, time in _dated_ends(row).items()}
    dated = on_one_clock(times, path, overnight=overnight)
    windows = [_window(row, dated) for row in rows]
    ends = [
        (row, end)
        for row, window in zip(rows, windows, strict=True)
        for meaning, end in zip(_ENDS, window or (), strict=False)
        if isinstance(end, str) or (row.line, meaning) not in dated
    ]
    first = next((row for row, end in ends if isinstance(end, float) and end), None)
    if first is None:
        return windows
    if any(isinstance(end, str) for _, end in ends):
        raise first.error("the window is in bare numbers, but others are times of day; write 09:00")
    _check_minutes([end for _, end in ends if isinstance(end, float)], first, path)
    return windows


def has_dates(rows: Sequence[Row]) -> bool:
    return any(time.date for row in rows for time in _dated_ends(row).values())


def _check_minutes(minutes: list[float], first: Row, path: Path) -> None:
    """Refuse bare numbers that are dates, and warn of those that could be times of day."""
    if any(_EPOCHS[0] <= min(minutes) / per_second <= _EPOCHS[1] for per_second in (1, 1000)):
        raise first.error(
            "the windows look like seconds or milliseconds since 1970; write them as times, "
            "such as 2026-03-18 09:00 (in pandas' to_json, with date_format='iso')"
        )
    if _SERIALS[0] <= min(minutes) <= _SERIALS[1] and max(minutes) - min(minutes) < 2:
        raise first.error(
            "the windows look like a spreadsheet's dates saved as numbers; "
            "format them as times, such as 09:00"
        )
    looks_like_hhmm = all(m % 100 in (0, 15, 30, 45) and 600 <= m <= 2400 for m in minutes)
    looks_like_seconds = all(m % 300 == 0 for m in minutes) and 6 <= max(minutes) / 3600 <= 48
    if max(minutes) <= 24 or looks_like_hhmm or looks_like_seconds:
        logging.getLogger("byway").warning(
            "%s: row %d: the windows were read as minutes, though they could be %s; "
            "write those as 09:00",
            path,
            first.line,
            "seconds since midnight" if looks_like_seconds else "times of day",
        )


def _dated_ends(row: Row) -> dict[str, DatedTime]:
    if text := row.text("window"):
        if any(map(row.text, _ENDS)):
            raise row.error("has a window both in one column and in two; give only one")
        return dated_range(row, text)
    return {end: time for end in _ENDS if (time := dated_time(row, row.text(end) or ""))}


def _window(row: Row, dated: Mapping[End, WindowEnd]) -> list[WindowEnd] | None:
    if (text := row.text("window")) and (row.line, "open") not in dated:
        return window_range(row, text)
    ends = [
        dated[row.line, end] if (row.line, end) in dated else _window_end(row, end) for end in _ENDS
    ]
    return None if ends == [None, None] else ends


def _window_end(row: Row, meaning: str) -> WindowEnd:
    if (text := row.text(meaning)) is None:
        return None
    if not text.isdecimal() and (clock := clock_time(text)):
        return clock
    # 0900 is surely a time, but then 1200 in the next cell would pass for minutes.
    if re.match(r"0\d", text) or re.search(r"[^\d.,\s]", text):
        raise row.invalid(meaning, "must be minutes or a time such as 09:00")
    return row.amount(meaning)


def window_range(row: Row, text: str) -> list[WindowEnd] | None:
    parts = [part.strip() for part in _RANGE.split(text)]
    given = list(filter(None, parts))
    if len(parts) == 2 and all(map(_MINUTES.fullmatch, given)):
        return [float(part) if part else None for part in parts] if given else None
    if len(parts) == 2 and all(map(clock_time, given)):
        # In 1:00-3:00 PM, the PM goes for both, unless the window would then run backwards.
        opens_later = clock_time(f"{parts[0]} pm") if _AFTERNOON.search(parts[1]) else None
        if opens_later and opens_later <= (clock_time(parts[1]) or ""):
            parts[0] = opens_later
        return [clock_time(part) for part in parts]
    raise row.invalid("window", "must be a range such as 09:00-12:00, or of minutes such as 60-180")
