"""Dates as people write them. A log's dates are read together, since each tells of the others."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

from byway.support.errors import InputError

ORDERS = ("day-first", "month-first")
_NO_YEAR = 4  # a leap year that no log is from

_YEAR_FIRST = re.compile(r"(\d{4})[-/.年]? ?(\d\d?)[-/.月]? ?(\d\d?)[.日]?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)(?:\2 ?(\d{4}|\d\d)|\.)?")


class Dates(NamedTuple):
    days: dict[str, int]  # the ordinal of each text that is a date
    assumption: str | None


def read_dates(texts: Collection[str], order: str | None) -> Dates:
    """`order` is one of ORDERS, if the user has said."""
    unsure = {text: found for text in texts if (found := _YEAR_LAST.fullmatch(text))}
    sure = {text: day for text in texts if text not in unsure and (day := _unmistakable(text))}
    readings = {
        name: _ordinals(sure | {t: day for t, m in unsure.items() if (day := _read_as(name, m))})
        for name in ((order,) if order else ORDERS)
    }
    if order or readings[ORDERS[0]] == readings[ORDERS[1]]:
        return Dates(next(iter(readings.values())), None)
    day_first, month_first = readings.values()
    # A date such as 25/06 settles it, unless another such as 06/25 speaks against it.
    if day_first.keys() > month_first.keys() or day_first.keys() < month_first.keys():
        return Dates(max(readings.values(), key=len), None)
    example = next(text for text in unsure if day_first.get(text) != month_first.get(text))
    if day_first.keys() == month_first.keys() and (
        usual := _usual_order(unsure[example], readings)
    ):
        return Dates(
            readings[usual], f"Dates such as {example} were read {usual.replace('-', ' ')}."
        )
    raise InputError(
        f"the date {example!r} could have its day or its month first; "
        "say which with --time-format day-first or --time-format month-first"
    )


def day_name(ordinal: int | None) -> str:
    """Without the year, if the log has none."""
    if ordinal is None:
        return ""
    day = date.fromordinal(ordinal)
    return day.isoformat()[5:] if day.year <= _NO_YEAR else day.isoformat()


def _usual_order(example: re.Match[str], readings: dict[str, dict[str, int]]) -> str | None:
    """Dots always have the day first. 06-07 is an ISO date cut short, unless that scatters them."""
    if example[2] == ".":
        return "day-first"
    if example[2] == "-" and not example[4]:
        spans = {name: max(days.values()) - min(days.values()) for name, days in readings.items()}
        return min(reversed(ORDERS), key=spans.__getitem__)
    return None


def _read_as(order: str, found: re.Match[str]) -> date | None:
    first, second, year = int(found[1]), int(found[3]), found[4]
    day, month = (first, second) if order == "day-first" else (second, first)
    with suppress(ValueError):
        return date(int(year) + 2000 * (len(year) == 2) if year else _NO_YEAR, month, day)
    return None


def _unmistakable(text: str) -> date | None:
    """With the year first, or the month in words."""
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

    def placed(day: date) -> date:
        if day.year != _NO_YEAR:
            return day
        return day.replace(year=_NO_YEAR - (not has_leap_day) - (spans_new_year and day.month > 6))

    return {text: placed(day).toordinal() for text, day in days.items()}
