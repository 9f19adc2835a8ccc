"""Which day a clock time is on, when a shift passes midnight."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import time
from math import inf
from typing import Any, TypeGuard

from byway.scenarios.readers.clock import DAY, clock_minutes, minutes_text
from byway.support.errors import InputError

Hours = tuple[float, float]  # a shift's start and end, in minutes
ALWAYS: Hours = (0.0, inf)
CLOCK_HINT = 'a number is minutes, and a time of day is written as "13:30"'
_NOON = DAY / 2


class MalformedTimeError(InputError):
    """Text that is no clock time."""


class ClockReader:
    """Turns a scenario's clock times into minutes since the first midnight.

    A number is always taken as it is, and so is a time from 24:00 on.
    """

    def __init__(self, shifts: Sequence[Hours] = ()) -> None:
        self._shifts = list(dict.fromkeys(shifts))
        self.is_used = False  # whether any time was written as a clock time

    @property
    def has_night(self) -> bool:
        return any(end > DAY for _, end in self._nights)

    @contextmanager
    def within(self, shift: Hours | None) -> Iterator[None]:
        """Read times by one shift alone, as for a fleet's own breaks."""
        every = self._shifts
        if shift:
            self._shifts = [shift]
        try:
            yield
        finally:
            self._shifts = every

    def check_shift(self, given: Any) -> None:
        """Refuse a shift of the small hours, which could be part of another fleet's night."""
        shift = shift_hours(given)
        if shift and is_time_of_day(given[0]) and all(map(self._is_in_night, shift)):
            raise _ambiguous(*shift)

    def moment(self, given: Any) -> Any:
        """Return the minutes of a clock time. Anything else is left for the schema to check."""
        minutes = self._minutes(given)
        if not (is_time_of_day(given) and self._is_in_night(minutes)):
            return minutes
        if any(start <= minutes <= end for start, end in self._shifts):
            raise _ambiguous(minutes)
        return minutes + DAY

    def period(self, first: Any, last: Any) -> list[Any]:
        """Return the minutes of a start and an end, each of which helps to place the other."""
        start, end = self._minutes(first), self._minutes(last)
        if not (self._nights and _is_number(end) and (start is None or _is_number(start))):
            return [self.moment(first), self.moment(last)]
        are_on_clock = is_time_of_day(first) and isinstance(last, str | time)
        if are_on_clock and start is not None and start < end <= DAY:
            return self._on_one_day(start, end)
        start = self.moment(first)
        if not is_time_of_day(last):
            return [start, end]
        if start and end < start:
            runs_on = self._is_in_night(end) or end <= _NOON <= start
        else:  # a deadline in the morning, before anyone has set out, is for the next morning
            runs_on = not start and self.has_night and end <= min(_NOON, min(self._shifts)[0])
        return [start, end + DAY if runs_on else self.moment(last)]

    @property
    def _nights(self) -> list[Hours]:
        """The shifts that reach midnight, but for any that runs on for days."""
        return [(start, end) for start, end in self._shifts if DAY <= end <= 2 * DAY]

    def _is_in_night(self, minutes: float) -> bool:
        """Whether this time of day is before a shift today, but inside it tomorrow."""
        return any(
            minutes < start <= minutes + DAY <= end and end > DAY for start, end in self._nights
        )

    def _on_one_day(self, start: float, end: float) -> list[float]:
        """Place a period that does not pass midnight on the day when someone is at work in it."""
        if start == 0 and end >= DAY - 1 and self.has_night:  # round the clock
            return [start, end + DAY]
        today, tomorrow = (
            any(start + day < closes and opens < end + day for opens, closes in shifts)
            for day, shifts in ((0, self._shifts), (DAY, self._nights))
        )
        if today and tomorrow and self._is_in_night(start):
            raise _ambiguous(start, end)
        day = DAY if not today and (tomorrow or self._is_in_night(start)) else 0
        return [start + day, end + day]

    def _minutes(self, given: Any) -> Any:
        if not isinstance(given, str | time):
            return given
        if (minutes := clock_minutes(str(given))) is None:
            raise MalformedTimeError(
                f'must be a number, or a clock time such as "08:30", not {given!r}'
            )
        self.is_used = True
        return minutes


def shift_hours(given: Any) -> Hours | None:
    """Return a shift in minutes, if it is a pair of times. One that ends earlier ends next day."""
    if not isinstance(given, list) or len(given) != 2:
        return None
    start, end = (clock_minutes(str(t)) if isinstance(t, str | time) else t for t in given)
    if not (_is_number(start) and _is_number(end)):
        return None
    return start, end + DAY if end < start and is_time_of_day(given[1]) else end


def keep_on_first_day(tables: Sequence[dict[str, Any]], keys: Sequence[str]) -> None:
    """Rewrite as minutes those times under `keys` that a night shift would move to the next day."""
    shifts = filter(None, (shift_hours(table.get("shift")) for table in tables))
    dusk = max((min(start, DAY) for start, end in shifts if end > DAY), default=0)

    def fixed(given: Any) -> Any:
        if isinstance(given, list):
            return [*map(fixed, given)]
        minutes = clock_minutes(given) if isinstance(given, str) else None
        return minutes if minutes is not None and minutes < dusk else given

    for table in tables:
        table |= {key: fixed(table[key]) for key in keys if key in table}


def _is_number(given: Any) -> TypeGuard[float]:
    return isinstance(given, int | float) and not isinstance(given, bool)


def is_time_of_day(given: Any) -> bool:
    minutes = clock_minutes(str(given)) if isinstance(given, str | time) else None
    return minutes is not None and minutes < DAY


def _ambiguous(*times: float) -> InputError:
    written, later = (" to ".join(minutes_text(t + day) for t in times) for day in (0, DAY))
    return InputError(
        f"{written} is ambiguous, as there is work at that hour both today and after midnight; "
        f"for after midnight count on from 24:00, so that 01:00 is 25:00 and this is {later}; "
        f"for today give minutes, {' to '.join(f'{t:g}' for t in times)}"
    )
