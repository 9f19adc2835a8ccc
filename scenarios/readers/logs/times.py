"""The cells of a log that say when: clock times, dates, zones, Excel's numbers and epochs."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

from byway.scenarios.readers.clock import clock_minutes
from byway.scenarios.readers.logs.dates import DATE_ORDERS, read_dates
from byway.scenarios.readers.tables.cells import readings
from byway.support.errors import InputError

DAY = 1440  # minutes
_EXCEL_DAYS = range(20_000, 80_000)  # 1954 to 2119
_EXCEL_ZERO = datetime(1899, 12, 30).toordinal()
_LEAST_EPOCH = 1e8  # seconds: 1973
# Hours east of UTC. Names that mean different zones in different places are left out.
_ZONES = {"PST": -8, "PDT": -7, "MST": -7, "MDT": -6, "CDT": -5, "EST": -5, "EDT": -4, "BST": 1}
_ZONES |= {"CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9, "AEST": 10, "AEDT": 11}

_MOMENT = re.compile(
    r"(?:(?P<date>.{3,40}?)(?: at |,? |T))??"
    r"(?P<clock>\d\d?[:h.]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?(?: ?[ap]\.? ?m\.?)?|\d\d? ?[ap]m)"
    r" ?(?:(?P<utc>Z|UTC|GMT)?(?:(?P<hours>[-+][01]?\d):?(?P<minutes>[0-5]\d)?)?"
    r"|(?P<zone>[a-z]{3,4}))",
    re.IGNORECASE | re.ASCII,
)
# As C, Java and JavaScript print a moment: Tue Jun 25 09:30:00 UTC 2024, +02:00[Europe/Paris].
_YEAR_AFTER_CLOCK = re.compile(r"^([^:]{3,30}) (\d\d?:\d\d(?::\d\d)?(?: \S{3,5})?) (\d{4})$")
_ZONE_NAME = re.compile(r"(?<=\d\d) ?(\([A-Za-z ]{3,40}\)|\[[\w/]{3,40}\])$")


class Stamp(NamedTuple):
    """A date and a time of day, either of which may be missing."""

    day: int | None  # an ordinal
    minutes: float | None


class _Parsed(NamedTuple):
    date: str | int | None  # as text while it may still be ambiguous
    minutes: float | None
    offset: timedelta | None = None  # from UTC


class TimeParser:
    """Parses all of a log's times into one zone. A cell that is not in `stamps` is no time."""

    def __init__(
        self, columns: Mapping[str, Collection[str]], time_format: str | None, zone: str | None
    ) -> None:
        """`columns` has the distinct cells under each heading."""
        self.assumptions: list[str] = []
        is_pattern = time_format is not None and time_format not in DATE_ORDERS
        if is_pattern and "%" not in str(time_format):
            names = " or ".join(DATE_ORDERS)
            raise InputError(f"time_format: must be {names}, or a pattern such as '%d/%m/%Y %H:%M'")
        parsed = {
            (heading, cell): found
            for heading, cells in columns.items()
            for style in [self._number_style(heading, cells)]
            for cell in cells
            if (found := (is_pattern and _by_pattern(cell, str(time_format))) or _read(cell, style))
        }
        texts = dict.fromkeys(w.date for w in parsed.values() if isinstance(w.date, str))
        days, assumption = read_dates(texts, None if is_pattern else time_format)
        self.assumptions += filter(None, [assumption])
        target = self._zone(zone, [w.offset for w in parsed.values() if w.offset is not None])
        self.stamps: dict[tuple[str, str], Stamp] = {}
        for key, (date, minutes, offset) in parsed.items():
            day = days.get(date) if isinstance(date, str) else date
            if (day is None) == (date is None):
                with suppress(OverflowError):
                    self.stamps[key] = _in_zone(Stamp(day, minutes), offset, target)

    def _number_style(self, heading: str, cells: Collection[str]) -> str:
        """Return what a column's small bare numbers are. Large ones are Excel dates or epochs."""
        small = {cell: n for cell in cells if (n := _number(cell)) is not None and n < 20_000}
        if not small:
            return "minutes"
        if max(small.values()) < 2 and any(n % 1 for n in small.values()):
            return "days"
        is_clock = all(re.fullmatch(r"[012]?\d\.?[0-5]\d", cell) for cell in small)
        if is_clock and any(re.match(r"0\d|\d+\.\d0", cell) for cell in small):
            return "clock"
        self.assumptions.append(f"The numbers under {heading!r} are minutes.")
        return "minutes"

    def _zone(self, name: str | None, offsets: list[timedelta]) -> tzinfo:
        if name is not None:
            try:
                return ZoneInfo(name)
            except (KeyError, ValueError, OSError):
                raise InputError(f"timezone: {name!r} is not one such as Europe/London") from None
        zone = timezone(Counter(offsets).most_common(1)[0][0]) if offsets else UTC
        if offsets and (zone == UTC or len(set(offsets)) > 1):
            self.assumptions.append(f"Days and times are in {zone}; --timezone changes that.")
        return zone


def _read(cell: str, style: str) -> _Parsed | None:
    if re.fullmatch(r"(19|20)\d{6}(T?\d{4}(\d\d)?(Z|[-+]\d{4})?)?", cell) and len(cell) != 10:
        with suppress(ValueError):
            compact = datetime.fromisoformat(re.sub(r"^(\d{8})(?=\d)", r"\1T", cell))
            return _of_datetime(compact) if len(cell) > 8 else _Parsed(compact.toordinal(), None)
    if (number := _number(cell)) is not None:
        return _from_number(number, cell, style)
    if (minutes := clock_minutes(cell)) is not None:
        return _Parsed(None, minutes)
    found = _MOMENT.fullmatch(_YEAR_AFTER_CLOCK.sub(r"\1 \3 \2", _ZONE_NAME.sub("", cell)))
    if not found or (not found["date"] and "." in found["clock"][:3]):
        return _Parsed(cell, None)
    minutes = clock_minutes(re.sub(r"^(\d+)\.", r"\1:", found["clock"]))
    offset = timedelta() if found["utc"] else None
    if (zone := (found["zone"] or "").upper()) in _ZONES:
        offset = timedelta(hours=_ZONES[zone])
    if hours := found["hours"]:
        offset = timedelta(hours=int(hours), minutes=int(hours[0] + (found["minutes"] or "0")))
    return None if minutes is None else _Parsed(found["date"], minutes, offset)


def _number(cell: str) -> float | None:
    values = readings(cell).values()
    return min(values) if values and min(values) >= 0 and cell.count(".") < 2 else None


def _from_number(number: float, cell: str, style: str) -> _Parsed | None:
    if _LEAST_EPOCH <= number < 1e20:
        while number >= 100 * _LEAST_EPOCH:  # milliseconds, or finer
            number /= 1000
        return _of_datetime(datetime.fromtimestamp(number, UTC))
    if _EXCEL_DAYS.start <= number < _EXCEL_DAYS.stop:
        return _Parsed(_EXCEL_ZERO + int(number), round(number % 1 * DAY * 60) / 60)
    if number >= _EXCEL_DAYS.start:
        return None
    if style == "clock":
        hours, minutes = divmod(int(cell.replace(".", "")), 100)
        return _Parsed(None, 60.0 * hours + minutes)
    return _Parsed(None, round(number * DAY * 60) / 60 if style == "days" else number)


def _by_pattern(cell: str, pattern: str) -> _Parsed | None:
    try:
        moment = datetime.strptime(cell, pattern)
    except (ValueError, re.error):
        return None
    parsed = _of_datetime(moment)
    if moment.year != 1900:
        return parsed
    return parsed._replace(date=moment.strftime("%d %B") if re.search("%[dj]", pattern) else None)


def _of_datetime(moment: datetime) -> _Parsed:
    minutes = 60 * moment.hour + moment.minute + moment.second / 60
    return _Parsed(moment.toordinal(), minutes, moment.utcoffset())


def _in_zone(stamp: Stamp, offset: timedelta | None, zone: tzinfo) -> Stamp:
    """Convert `stamp` to `zone`, unless it has no offset of its own or no date."""
    if offset is None or stamp.day is None or stamp.minutes is None:
        return stamp
    midnight = datetime.fromordinal(stamp.day).replace(tzinfo=timezone(offset))
    there = (midnight + timedelta(seconds=round(60 * stamp.minutes))).astimezone(zone)
    return Stamp(there.toordinal(), _of_datetime(there).minutes)
