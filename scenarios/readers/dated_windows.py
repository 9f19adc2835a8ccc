"""Windows whose times come with a date or a time zone."""

import logging
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from dateutil.parser import parse

from byway.scenarios.readers.clock import DAY, LAST_HOUR, clock_minutes, minutes_text
from byway.scenarios.readers.tables import Row

_MONTH = r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_WORDED = rf"\d\d?[- ]{_MONTH}[- ]\d\d(?:\d\d)?|{_MONTH} \d\d?,? \d{{4}}"
_DATE = rf"(?:\d{{1,4}}[-/.]\d\d?(?:[-/.]\d{{1,4}})?|{_WORDED})"
_WHOLE_DATE = re.compile(
    rf"\d{{4}}([-/.]\d\d?){{2}}|(\d\d?[-/.]){{2}}\d{{4}}|(\d\d?/){{2}}\d\d|{_WORDED}"
)
_DATED = re.compile(rf"(?P<date>{_DATE})[ T,]+(?=\d{{1,2}}:)")
# With no date, a minus needs the seconds before it, or 09:00-12:00 would be a time in a zone.
_ZONE = re.compile(
    r" ?(?:Z|UTC|GMT|(?:UTC|GMT)?(?P<sign>[-+])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?)"
    r"(?: ?\[[\w/+-]+\]| [A-Z]{3,4})?$"
)
_BETWEEN = re.compile(rf"(?: ?[/\u2013\u2014] ?| - | to )(?={_DATE}[ T,]+\d{{1,2}}:)| - | to ")

End = tuple[int, str]  # a row's number, and "open" or "close"


class DatedTime(NamedTuple):
    """One end of a window, with a date, a zone or both."""

    row: Row
    date: str | None  # as written
    minutes: float | None  # since its midnight; None for a date alone
    offset: int | None  # minutes ahead of UTC


def dated_time(row: Row, text: str) -> DatedTime | None:
    """Return the time in `text`, if it has a date or a zone."""
    if not text or text.isdecimal():
        return None
    if _WHOLE_DATE.fullmatch(text):
        return DatedTime(row, text, None, None)
    dated = _DATED.match(text)
    clock, offset = text[dated.end() :] if dated else text, None
    zone = _ZONE.search(clock)
    if zone and (dated or zone["sign"] != "-" or clock[: zone.start()].count(":") == 2):
        offset = 60 * int(zone["hours"] or 0) + int(zone["minutes"] or 0)
        clock, offset = clock[: zone.start()], -offset if zone["sign"] == "-" else offset
    if (minutes := clock_minutes(clock)) is None or (not dated and offset is None):
        return None
    return DatedTime(row, dated["date"] if dated else None, minutes, offset)


def dated_range(row: Row, text: str) -> dict[str, DatedTime]:
    """Return both ends of a cell such as 2026-03-18T09:00/2026-03-18T10:00, or else none."""
    if not (dated := _DATED.match(text)):
        return {}
    if between := _BETWEEN.search(text):
        first, last = text[: between.start()], text[between.end() :]
    else:  # one date, and then 09:00-10:00
        first, _, last = text[dated.end() :].replace("\u2013", "-").partition("-")
        first = dated[0] + first
    opens, closes = (
        dated_time(row, first),
        dated_time(row, last) or dated_time(row, dated[0] + last),
    )
    return {"open": opens, "close": closes} if opens and closes else {}


def on_one_clock(
    times: Mapping[End, DatedTime], path: Path, *, overnight: bool
) -> dict[End, float | str | None]:
    """Return the times on one day's clock, or with `overnight` on that of a night."""
    days = _days(times, overnight)
    zone = _common_zone(times, path)
    has_no_hours = not any(time.minutes for time in times.values())
    placed: dict[End, float | str | None] = {}
    for end, time in times.items():
        day = days.get(time.date or "", 0)
        # Spreadsheets and databases write a date alone as the midnight that begins it.
        is_midnight = (
            time.date and time.minutes == 0 and not day and (has_no_hours or not overnight)
        )
        if time.minutes is None or (is_midnight and (overnight or end[1] == "close")):
            if overnight:
                raise time.row.error("a window has a date but no time, which a night shift needs")
            placed[end] = "24:00" if end[1] == "close" else None
            continue
        minutes = time.minutes + DAY * day + (0 if time.offset is None else zone - time.offset)
        if not 0 <= minutes < 60 * (LAST_HOUR + 1):
            raise time.row.error("a window's time zone puts it on another day than the others")
        # A number is never moved to the next day, and these dates have said which day it is.
        is_settled = overnight and time.date and len(days) > 1 and not day
        placed[end] = minutes if is_settled else minutes_text(minutes)
    return placed


def _days(times: Mapping[End, DatedTime], overnight: bool) -> dict[str, int]:
    """Return 0 for the first date, and 1 for the next if the work may reach it."""
    rows = {time.date: time.row for time in reversed([*times.values()]) if time.date}
    dates = sorted(rows, key=lambda written: rows[written].line)
    if len(dates) < 2:
        return dict.fromkeys(dates, 0)
    if len(dates) == 2 and (pair := _consecutive(*dates)):
        first, second = ([(e, t) for e, t in times.items() if t.date == d] for d in pair)
        ends_at_midnight = all(end[1] == "close" and time.minutes == 0 for end, time in second)
        if overnight or (ends_at_midnight and any(time.minutes for _, time in first)):
            return {pair[0]: 0, pair[1]: 1}
    raise rows[dates[-1]].error(
        f"a window is on {dates[-1]}, but another is on {dates[0]}; "
        "give the stops of one day, or of one night with a shift that passes midnight"
    )


def _consecutive(one: str, other: str) -> tuple[str, str] | None:
    """Return two dates in order, if one is the day after the other, day first or month first."""
    for day_first in (False, True):
        with suppress(ValueError, OverflowError):
            start, end = (_date(written, day_first) for written in (one, other))
            if abs((end - start).days) == 1:
                return (one, other) if start < end else (other, one)
    return None


def days_between(first: str, last: str) -> int:
    """Return the days from one date to another, in the nearer reading; 0 if either is no date."""
    spans = []
    for day_first in (False, True) if first != last and _WHOLE_DATE.match(first) else ():
        with suppress(ValueError, OverflowError):
            spans.append((_date(last, day_first) - _date(first, day_first)).days)
    return min(spans, key=abs, default=0)


def _date(written: str, day_first: bool) -> date:
    has_year_first = written[:4].isdecimal()
    return parse(written.replace(".", "/"), dayfirst=day_first and not has_year_first).date()


def _common_zone(times: Mapping[End, DatedTime], path: Path) -> int:
    """Return the offset whose clock the day goes by: the first one that is not UTC."""
    offsets = [time.offset for time in times.values() if time.offset is not None]
    zone = next(filter(None, offsets), 0)
    if offsets and (not zone or len(set(offsets)) > 1):
        name = f"UTC{'-' if zone < 0 else '+'}{minutes_text(abs(zone))}" if zone else "UTC"
        logging.getLogger("byway").warning(
            "%s: the windows were read by the clock of %s; give shifts and events by it too",
            path,
            name,
        )
    return zone
