"""Lengths of time in a table: in cells that show their unit, and under headings that do."""

import re
from collections.abc import Sequence
from statistics import median

SECOND, MINUTE, HOUR, DAY = 1 / 60, 1.0, 60.0, 1440.0  # in minutes
MILLISECOND = SECOND / 1000

_UNITS = {
    MILLISECOND: ("ms", "millis", "milliseconds"),  # before the word that it ends with
    SECOND: ("s", "sec", "secs", "second", "seconds"),
    MINUTE: ("min", "mins", "minute", "minutes"),
    HOUR: ("h", "hr", "hrs", "hour", "hours"),
}
_NUMBER = r"\d{1,6}(?:\.\d{1,9})?"
_SPANS = (
    r"(?:(?P<d>\d{1,3}) days?,? )?(?P<h>\d{1,3}):(?P<m>[0-5]\d):(?P<s>[0-5]\d(?:\.\d{1,9})?)",
    rf"p(?:(?P<d>\d{{1,3}})d)?t(?:(?P<h>{_NUMBER})h)?(?:(?P<m>{_NUMBER})m)?(?:(?P<s>{_NUMBER})s)?",
    rf"(?:(?P<h>{_NUMBER}) ?(?:h|hrs?|hours?) ?)?(?:(?P<m>{_NUMBER}) ?(?:m|mins?|minutes?) ?)?"
    rf"(?:(?P<s>{_NUMBER}) ?(?:s|secs?|seconds?))?",
)
_PARTS = {"d": DAY, "h": HOUR, "m": MINUTE, "s": SECOND}


def with_units(*headings: str) -> str:
    """Return each heading alone and with each unit after it, as a list of spellings."""
    units = [f" {word}" for unit in (MINUTE, SECOND, HOUR, MILLISECOND) for word in _UNITS[unit]]
    spellings = (heading + unit for heading in headings for unit in ("", *units))
    return ", ".join(spellings)


def span_minutes(cell: str) -> float | None:
    """Return the minutes in H:MM:SS, pandas' "0 days 00:05:00", ISO 8601's PT5M or "1h 5min"."""
    for pattern in _SPANS:
        if (found := re.fullmatch(pattern, cell.lower(), re.ASCII)) and any(found.groups()):
            return round(sum(float(n) * _PARTS[p] for p, n in found.groupdict().items() if n), 9)
    return None


def heading_unit(heading: str) -> float | None:
    """Return the unit that a heading ends with, as "Service (s)" and "durationSeconds" do."""
    words = re.findall("[A-Z]+(?![a-z])|[A-Z]?[a-z]+", heading)
    last = words[-1].lower() if words else ""
    for unit, spellings in _UNITS.items():
        if last in spellings or any(len(word) > 2 and last.endswith(word) for word in spellings):
            return unit
    return None


def are_days(numbers: Sequence[float]) -> bool:
    """Return whether these are whole seconds as fractions of a day, as spreadsheets store them.

    As minutes they would be a second or two, written to many decimals.
    """
    given = [number for number in numbers if number]
    return (
        any(round(number, 4) != number for number in given)
        and median(given) < 1 / 24
        and all(abs(seconds - round(seconds)) < 0.05 for n in given for seconds in [n * 86_400])
    )
