"""A table of speeds by road and hour."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from byway.scenarios.readers.clock import DAY, clock_minutes
from byway.scenarios.readers.tables import Row, read_table
from byway.support.errors import InputError, located

_SPELLINGS = {
    "road": "road, road id, edge, edge id, link, link id, segment, segment id, way id, "
    "osm way id, osm id, id",
    "hour": "hour, hours, hour of day, time, time of day, period, between",
    "speed": "speed, speed km/h, speed kph, km/h, kph, mean speed, average speed, avg speed",
    "mph": "speed mph, mph",
    "factor": "factor, speed factor, multiplier",
}
COLUMNS = {meaning: spellings.split(", ") for meaning, spellings in _SPELLINGS.items()}
_FIGURES = ("speed", "mph", "factor")
_KM_IN_MILE = 1.609344
_HOUR = 60  # minutes


class SpeedRow(NamedTuple):
    """A speed during some minutes of every day. A period that passes midnight ends after DAY."""

    line: int
    road: str | None  # None for every road
    start: float
    end: float
    figure: float
    is_factor: bool  # or else in km/h


def read_speeds(path: Path, overrides: Mapping[str, str]) -> list[SpeedRow]:
    sheet = read_table(path, COLUMNS, overrides=overrides)
    with located(f"row {sheet.header_line}"):
        if "hour" not in sheet.headings:
            raise InputError("needs a column 'hour'")
        if sheet.headings.keys().isdisjoint(_FIGURES):
            raise InputError("needs a column 'speed' (in km/h) or 'factor'")
        if "road" not in sheet.headings and sheet.unrecognised:
            raise InputError(
                f"has no column 'road', so its speeds would be for all roads; if it is "
                f"{sheet.unrecognised[0]!r}, name that in `columns`, and otherwise remove it"
            )
    if not sheet.rows:
        raise InputError("has a header but no speeds")
    sheet.warn_of_unrecognised(path)
    return [SpeedRow(row.line, row.text("road"), *_period(row), *_figure(row)) for row in sheet]


def _figure(row: Row) -> tuple[float, bool]:
    given = {key: figure for key in _FIGURES if (figure := row.number(key, small=True)) is not None}
    if not given:
        raise row.error("has no speed or factor")
    if len(given) > 1:
        first, second, *_ = (row.sheet.headings[key] for key in given)
        raise row.error(f"has both {first!r} and {second!r}; give only one")
    ((key, figure),) = given.items()
    if figure <= 0:
        raise row.invalid(key, "must be more than 0 (to close a road, use a road_closed event)")
    return figure * (_KM_IN_MILE if key == "mph" else 1), key == "factor"


def _period(row: Row) -> tuple[float, float]:
    """Return the hour that begins at a single time, or the time between two."""
    if (cell := row.text("hour")) is None:
        raise row.error("has no hour")
    parts = re.split(r"[-\u2013\u2014]|\bto\b", cell[:100])
    times = [time for part in parts if (time := _minutes(part.strip())) is not None]
    if len(times) != len(parts) or len(times) > 2 or times[0] >= DAY or times[-1] > DAY:
        raise row.invalid("hour", "must be an hour from 0 to 23, such as 7, 07:00 or 7-9")
    if len(times) == 1:
        return times[0], times[0] + _HOUR
    start, end = times
    if start == end:
        raise row.invalid("hour", "must end at another time than it starts")
    return start, end + DAY * (end < start)


def _minutes(text: str) -> float | None:
    if whole := re.fullmatch(r"([0-9]{1,2})(?:[.,]0)?", text):
        return float(whole[1]) * _HOUR
    return clock_minutes(text)
