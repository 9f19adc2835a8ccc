"""The times of a log's rows, each as minutes into the row's working day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from byway.scenarios.readers.logs.calendar import Calendar
from byway.scenarios.readers.logs.times import DAY, Stamp, TimeParser
from byway.scenarios.readers.tables import Row
from byway.scenarios.readers.windows import window_range
from byway.support.errors import InputError

_TIMES = ("time", "date", "ordered", "ordered_date", "open", "close", "until")
_WRONG_DAY = 18 * 60  # minutes from its window, which no stop is likely to be


class RowTimes(NamedTuple):
    """A row's working day, and its times in minutes since the midnight that begins it."""

    day: int | None  # an ordinal
    time: float | None
    ordered: float | None
    opens: float | None
    closes: float | None
    until: float | None


class RowTimeReader:
    """Reads each row's times, with formats and working days inferred from all the rows."""

    def __init__(
        self, rows: Sequence[Row], driven: Sequence[Row], time_format: str | None, zone: str | None
    ) -> None:
        """`driven` are the rows that say where a vehicle was."""
        cells: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for row in rows:
            for meaning, cell in _time_cells(row):
                cells[row.sheet.headings[meaning]][cell] = None
        self._times = TimeParser(cells, time_format, zone)
        served: defaultdict[str | None, list[Stamp]] = defaultdict(list)
        for row in driven:
            with suppress(InputError):  # it is met again, and listed, when the row is read
                served[row.text("vehicle")].append(self._dated(row, "time", "date"))
        everyone = [stamp for stamps in served.values() for stamp in stamps]
        apart = bool(rows) and "date" in rows[0].sheet.headings
        self._has_dates = any(stamp.day is not None for stamp in everyone)
        self._calendar = Calendar(everyone, dates_apart=apart)
        # In a fleet that never rests, each vehicle still does.
        self._own = {
            vehicle: Calendar(stamps, dates_apart=apart)
            for vehicle, stamps in served.items()
            if not self._calendar.day_starts
        }

    def assumptions(self) -> Iterator[str]:
        yield from self._times.assumptions
        calendars = self._calendar, *self._own.values()
        if any(calendar.day_starts for calendar in calendars):
            yield "Work that goes on past midnight belongs to the day on which it began."
        if any(calendar.dates_are_shifts for calendar in calendars):
            yield "Rows after midnight have the date of the evening before."

    def read(self, row: Row) -> RowTimes:
        calendar = self._own.get(row.text("vehicle"), self._calendar)
        day, time = calendar.working_time(self._dated(row, "time", "date"))
        if self._has_dates and day is None:
            raise InputError("has no date")

        def minutes(stamp: Stamp) -> float | None:
            return None if stamp == (None, None) else calendar.minutes(stamp, day)

        placed = self._dated(row, "ordered", "ordered_date")
        ordered = minutes(placed)
        if ordered and time and ordered > time and placed.day is None and calendar.day_starts:
            ordered -= DAY
        first, last = self._stamp(row, "open"), self._stamp(row, "close")
        if first == last == (None, None):
            first, last = (self._stamp(row, "window", end or "") for end in _window_cells(row))
        if last.day is not None and not last.minutes and first == (None, None):
            last = Stamp(last.day, DAY)  # a deadline of a date is the end of that day
        opens, closes = minutes(first), minutes(last)
        if opens is not None and closes is not None and closes < opens and last.day is None:
            closes += DAY
        if time is not None and first.day is last.day is None:
            opens, closes = _beside(time, opens, closes)
        ended = self._stamp(row, "until")
        until = minutes(ended)
        if time is not None and until is not None and until < time and ended.day is None:
            until = _beside(time, until, until)[0]
        return RowTimes(day, time, ordered, opens, closes, until)

    def _dated(self, row: Row, time: str, date: str) -> Stamp:
        """Return the stamp in a time column and a date column, either of which may hold both."""
        stamp = self._stamp(row, time)
        if stamp.day is not None:
            return stamp
        dated = self._stamp(row, date)
        return Stamp(dated.day, stamp.minutes if time in row.cells else dated.minutes or None)

    def _stamp(self, row: Row, meaning: str, cell: str | None = None) -> Stamp:
        if not (cell := row.cells.get(meaning) if cell is None else cell):
            return Stamp(None, None)
        if (stamp := self._times.stamps.get((row.sheet.headings[meaning], cell))) is None:
            raise row.invalid(meaning, f"must be a {'date' if 'date' in meaning else 'time'}")
        return stamp


def _beside(time: float, start: float | None, end: float | None) -> list[float | None]:
    """Return undated hours on the day before or after, if they are then much nearer to `time`."""
    ends = [each for each in (start, end) if each is not None]
    shift = 0
    if ends and min(ends) - time > _WRONG_DAY:
        shift = -DAY
    elif ends and time - max(ends) > _WRONG_DAY:
        shift = DAY
    return [None if each is None else each + shift for each in (start, end)]


def _time_cells(row: Row) -> Iterator[tuple[str, str]]:
    yield from ((meaning, cell) for meaning in _TIMES if (cell := row.cells.get(meaning)))
    with suppress(InputError):
        yield from (("window", end) for end in _window_cells(row) if end)


def _window_cells(row: Row) -> list[str | None]:
    ends = window_range(row, text) if (text := row.text("window")) else None
    return [None if end is None else str(end) for end in ends or (None, None)]
