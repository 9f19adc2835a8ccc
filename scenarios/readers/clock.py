"""Times of day as people write them."""

import re
from datetime import timedelta

_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})"
    r"(?: ?(?P<mark>[:h.]) ?(?:(?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,]\d+)?)?)?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|(?P<word>h|uhr))?",
    re.ASCII,
)
_WORDS = {"noon": "12:00", "midday": "12:00"}
DAY = 1440  # minutes
LAST_HOUR = 47  # a shift may run past midnight


def clock_time(text: str) -> str | None:
    """Return `text` as HH:MM or HH:MM:SS, or None if it is no time of day, as 9 or 9.30 is not."""
    text = " ".join(text.casefold().split()).removeprefix("0 days ")  # as pandas writes a TIME
    found = _CLOCK.fullmatch(_WORDS.get(text, text))
    if not found or not (found["half"] or found["word"] or found["mark"] in (":", "h")):
        return None
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if hour > (12 if found["half"] else LAST_HOUR) or minute > 59 or second > 59:
        return None
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] == "p")
    return f"{hour:02}:{minute:02}" + (f":{second:02}" if second else "")


def duration_text(span: timedelta) -> str:
    """Return `span` as HH:MM:SS, with no days."""
    minutes, seconds = divmod(round(abs(span.total_seconds())), 60)
    return f"{'-' * (span.days < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def clock_minutes(text: str) -> float | None:
    """Return the minutes since midnight, if `text` is a time of day."""
    if (clock := clock_time(text)) is None:
        return None
    return float(sum(int(part) * 60 ** (1 - n) for n, part in enumerate(clock.split(":"))))


def minutes_text(minutes: float) -> str:
    """Return minutes since midnight as HH:MM, or HH:MM:SS if there are seconds."""
    return duration_text(timedelta(minutes=minutes)).removesuffix(":00")
