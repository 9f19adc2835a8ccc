"""The format of Kim, Kim and Sahoo, "Waste collection vehicle routing problem with time windows".

Five lines each begin with a number, and a table of stops follows. Distances become miles, and
times minutes after midnight.
"""

import logging
import re
from math import floor, inf
from typing import NamedTuple

import numpy as np

from byway.events.types import round_time
from byway.scenarios.readers.keyword_file import Fields, check_width, node_numbers, numbered_lines
from byway.scenarios.readers.values import amount, finite_number, positive_amount, whole_number
from byway.scenarios.readers.vrp import distances
from byway.scenarios.readers.vrp.benchmark import PointBenchmark, check_size
from byway.sim.fleet import Break
from byway.support.arrays import Floats
from byway.support.errors import InputError, located

_HEADING = re.compile(r"(?im)^[^\S\n]*+Stop_ID\s+X\(feet\)")
_FEET_IN_MILE = 5280
_LUNCH_WINDOW = 11 * 60.0, 12 * 60.0
_DEPOT, _STOP, _FACILITY = range(3)
_HEADER = (
    ("the capacity", positive_amount),
    ("the load a day", positive_amount),
    ("the stops a day", positive_amount),
    ("the lunch time", amount),
    ("the speed", positive_amount),
)


class _Row(NamedTuple):
    """A row of the table, without its number."""

    x: float
    y: float
    opens: float
    closes: float
    service_time: float
    load: float
    kind: int


def is_waste_collection(text: str) -> bool:
    return bool(_HEADING.search(text[:100_000]))


def read_waste_collection(text: str) -> PointBenchmark:
    lines = list(numbered_lines(text))
    heading = next(index for index, (_, line) in enumerate(lines) if _HEADING.match(line))
    capacity, daily_load, daily_stops, lunch, speed = _header(lines[: heading + 1])
    listed = [(number, line.split()) for number, line in lines[heading + 1 :]]
    check_size(len(listed))
    rows = [_row(fields) for fields in listed]
    depots, stops, facilities = (
        [index for index, row in enumerate(rows) if row.kind == kind]
        for kind in (_DEPOT, _STOP, _FACILITY)
    )
    if len(depots) != 1:
        raise InputError(f"needs one depot, a row of type 0, but has {len(depots)}")
    if not facilities:
        raise InputError("needs a facility to unload at, a row of type 2")
    table, depot = np.array(rows), rows[depots[0]]
    if lunch and lunch / 60 >= depot.closes - depot.opens:
        raise InputError(f"line {lines[3][0]}: lunch takes all of the depot's hours")
    with located(f"line {lines[2][0]}"):
        _check_daily_stops([rows[stop] for stop in stops], depot, daily_load, daily_stops)
    has_lunch = lunch and depot.opens <= _LUNCH_WINDOW[1]
    return PointBenchmark(
        node_ids=tuple(map(str, node_numbers(listed))),
        distance=distances.metric_matrix(table[:, :2], _miles),
        coordinates=table[:, :2],
        depot=depots[0],
        demand=table[:, 5],
        capacity=min(capacity, daily_load),
        vehicles=None,
        service_time=table[:, 4],
        windows=table[:, 2:4],
        pace=60 / speed,
        facilities=tuple(facilities),
        breaks=(Break(*_LUNCH_WINDOW, round_time(lunch / 60)),) if has_lunch else (),
        max_trips=_max_trips(capacity, daily_load, float(table[stops, 5].sum())),
    )


def _header(lines: list[tuple[int, str]]) -> list[float]:
    """Return the five numbers. `lines` end with the table's heading."""
    if len(lines) - 1 != len(_HEADER):
        raise InputError(
            f"line {lines[-1][0]}: the table comes after {len(lines) - 1} lines, not five: "
            + ", ".join(what for what, _ in _HEADER)
        )
    values = []
    for (number, line), (what, parse) in zip(lines, _HEADER, strict=False):
        with located(f"line {number}"):
            values.append(parse(line.split("//")[0].strip(), what))
    return values


def _row(fields: Fields) -> _Row:
    line, words = fields
    with located(f"line {line}"):
        check_width(words, 8)
        x, y = map(finite_number, words[1:3], "xy")
        opens, closes = map(_minutes, words[3:5], ("the early start", "the late start"))
        if closes < opens:
            raise InputError(f"the window closes at {words[4]}, before it opens at {words[3]}")
        seconds, load = map(amount, words[5:7], ("the service time", "the load"))
        if (kind := whole_number(words[7], "the type")) > _FACILITY:
            raise InputError(f"the type must be 0 (depot), 1 (stop) or 2 (facility), not {kind}")
        return _Row(x, y, opens, closes, seconds / 60, load, kind)


def _minutes(text: str, what: str) -> float:
    hours, minutes = divmod(whole_number(text, what), 100)
    if minutes > 59 or (hours, minutes) > (24, 0):
        raise InputError(f"{what} must be a time as HHMM, from 0000 to 2400, not {text}")
    return 60.0 * hours + minutes


def _miles(here: Floats, there: Floats) -> Floats:
    return np.asarray(np.abs(there - here).sum(axis=-1) / _FEET_IN_MILE)


def _max_trips(capacity: float, daily_load: float, total_load: float) -> float:
    """Return a number of trips that surely keeps to the load a day, for which there is no rule."""
    if total_load <= daily_load:
        return inf
    if daily_load <= capacity:
        trips, most = 1, daily_load
    else:
        trips = floor(daily_load / capacity)
        most = trips * capacity
    logging.getLogger("byway").warning(
        "the benchmark allows a vehicle a load of %g a day, which Byway keeps by the stricter "
        "max_trips = %d (a load of %g), so costs may be above published ones",
        *(daily_load, trips, most),
    )
    return float(trips)


def _check_daily_stops(stops: list[_Row], depot: _Row, daily_load: float, limit: float) -> None:
    """Raise InputError unless a day's load or hours keep every vehicle within its stops."""
    by_load = np.cumsum(sorted(row.load for row in stops)) <= daily_load
    by_time = np.cumsum(sorted(row.service_time for row in stops)) <= depot.closes - depot.opens
    if (most := min(by_load.sum(), by_time.sum())) > limit:
        raise InputError(
            f"Byway has no rule for a limit of {limit:g} stops a day, and a vehicle might make "
            f"{most}; raise the limit to solve the file without it"
        )
