"""Dates as people write them. A log's dates are read together, as one may settle the others."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import date, datetime

from byway.support.errors import InputError

DATE_ORDERS = ("day-first", "month-first")
_NO_YEAR = 4  # a leap year that no log is from

_YEAR_FIRST = re.compile(r"(\d{4})[-/.年]? ?(\d\d?)[-/.月]? ?(\d\d?)[.日]?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)(?:\2 ?(\d{4}|\d\d)|\.)?")


def read_dates(texts: Collection[str], order: str | None) -> tuple[dict[str, int], str | None]:
    """Return each date's ordinal, and any assumption made. `order` is the user's, if given."""
    ambiguous = {text: found for text in texts if (found := _YEAR_LAST.fullmatch(text))}
    clear = {text: day for text in texts if text not in ambiguous and (day := _unambiguous(text))}
    readings = {}
    for name in (order,) if order else DATE_ORDERS:
        dates = {text: day for text, found in ambiguous.items() if (day := _read_as(name, found))}
        readings[name] = _ordinals(clear | dates)
    if order or readings[DATE_ORDERS[0]] == readings[DATE_ORDERS[1]]:
        return next(iter(readings.values())), None
    day_first, month_first = readings.values()
    # A date such as 25/06 settles it, unless another such as 06/25 speaks against it.
    if day_first.keys() > month_first.keys() or day_first.keys() < month_first.keys():
        return max(readings.values(), key=len), None
    example = next(text for text in ambiguous if day_first.get(text) != month_first.get(text))
    is_tie = day_first.keys() == month_first.keys()
    if is_tie and (usual := _usual_order(ambiguous[example], readings)):
        return readings[usual], f"Dates such as {example} were read {usual.replace('-', ' ')}."
    raise InputError(
        f"the date {example!r} could have its day or its month first; "
        "say which with --time-format day-first or --time-format month-first"
    )


def day_name(ordinal: int | None) -> str:
    """Return the day as an ISO date, without the year if the log has none."""
    if ordinal is None:
        return ""
    day = date.fromordinal(ordinal)
    return day.isoformat()[5:] if day.year <= _NO_YEAR else day.isoformat()


def _usual_order(example: re.Match[str], readings: dict[str, dict[str, int]]) -> str | None:
    """Return the customary order: day first with dots, and for 06-07 whichever scatters less."""
    if example[2] == ".":
        return "day-first"
    if example[2] == "-" and not example[4]:  # a tie goes to ISO's order
        spans = {name: max(days.values()) - min(days.values()) for name, days in readings.items()}
        return min(reversed(DATE_ORDERS), key=spans.__getitem__)
    return None


def _read_as(order: str, found: re.Match[str]) -> date | None:
    first, second, year = int(found[1]), int(found[3]), found[4]
    day, month = (first, second) if order == "day-first" else (second, first)
    with suppress(ValueError):
        return date(int(year) + 2000 * (len(year) == 2) if year else _NO_YEAR, month, day)
    return None


def _unambiguous(text: str) -> date | None:
    """Return the date, if it has the year first or the month in words."""
    with suppress(ValueError, ArithmeticError):
        if found := _YEAR_FIRST.fullmatch(text):
            return date(*map(int, found.groups()))
        # A time that is still in the text was not understood, and must not be dropped.
        is_worded = len(text) <= 60 and re.search(r"(?i)\d.*[a-z]{3}|[a-z]{3}.*\d", text)
        if is_worded and not re.search(r"\d:\d", text):
            from dateutil.parser import parse  # seldom needed

            # The defaults differ in day and month, so the two agree only if the text has both.
            one, other = (
                parse(text, ignoretz=True, default=datetime(_NO_YEAR, n, n)).date() for n in (1, 3)
            )
            return one if one == other else None
    return None


def _ordinals(days: dict[str, date]) -> dict[str, int]:
    months = {day.month for day in days.values() if day.year == _NO_YEAR}
    spans_new_year = 12 in months and months.isdisjoint(range(4, 10))
    has_leap_day = date(_NO_YEAR, 2, 29) in days.values()

    def with_year(day: date) -> date:
        if day.year != _NO_YEAR:
            return day
        return day.replace(year=_NO_YEAR - (not has_leap_day) - (spans_new_year and day.month > 6))

    return {text: with_year(day).toordinal() for text, day in days.items()}
