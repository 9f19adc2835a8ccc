"""The units of a map's lengths and times, checked against its coordinates and plausible speeds."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import dist, inf
from statistics import median

from byway.scenarios.readers.maps.notices import Notices
from byway.scenarios.readers.maps.pgrouting import direction
from byway.scenarios.readers.maps.records import Record
from byway.scenarios.readers.maps.streets import Dialect
from byway.scenarios.readers.maps.tags import KM_PER_MILE
from byway.scenarios.readers.tables.header import normalise

KM_PER_DEGREE = 111.2
SLOWEST, FASTEST = 3.0, 150.0  # km/h, of a map's median road
LONGEST_KM, LONGEST_MINUTES = 50.0, 60.0  # of the median road, beyond which its unit is in doubt

# What each figure is multiplied by to give kilometres or minutes.
_LENGTHS = {"length": 1.0, "length_m": 0.001, "length_miles": KM_PER_MILE}
_TIMES = {"time": 1.0, "time_s": 1 / 60, "time_h": 60.0}
_NO_UNIT = ("length", "distance", "time", "traveltime", "traveltim", "duration")
# For each unit: its kilometres, and the median stated length over a kilometre on the ground.
_LENGTH_UNITS = {
    "kilometres": (1.0, 0.9, 30),
    "miles": (KM_PER_MILE, 0.55, 0.9),
    "feet": (0.0003048, 3100, 5000),
    "metres": (0.001, 800, 3100),
    "degrees": (0.0, 0.008, 0.03),  # of no fixed length, so the line is measured
}


@dataclass
class MapUnits:
    """Converts a record's figures to kilometres and minutes."""

    lengths: dict[str, float]
    times: dict[str, float]
    has_costs: bool = True  # false if they only repeat the lengths or times

    def length(self, record: Record) -> float | None:
        return _converted(record, self.lengths)

    def time(self, record: Record) -> float | None:
        return _converted(record, self.times)


def _converted(record: Record, units: Mapping[str, float]) -> float | None:
    given = (abs(record.figures[key]) * units[key] for key in units if key in record.figures)
    return next(given, None)


def find_units(
    records: Sequence[Record],
    drawn: Sequence[float | None],
    headings: Mapping[str, str],
    dialect: Dialect,
    notices: Notices,
) -> MapUnits:
    """Return the units of `records`, whose lengths on the ground are `drawn` where known."""
    units = MapUnits(dict(_LENGTHS), dict(_TIMES))
    given = {key for record in records for key in record.figures}
    doubted = {key for key in given if normalise(headings.get(key, key)) in _NO_UNIT}
    if dialect.is_osmnx:
        doubted -= _osmnx_units(units, records, drawn, doubted)
    for key, table in (("length", units.lengths), ("time", units.times)):
        if key in doubted and len(given & table.keys()) > 1:  # a column that names its unit wins
            del table[key]
            doubted.remove(key)
    is_sure = "length" not in doubted and bool(given & units.lengths.keys())
    if any(drawn):
        heading = next((headings.get(key, key) for key in units.lengths if key in given), "")
        _check_lengths(units, records, drawn, heading, "length" in doubted, notices)
        is_sure = True
    lengths = [units.length(record) or km for record, km in zip(records, drawn, strict=True)]
    if "time" in doubted:
        _check_times(units, records, lengths, headings.get("time", "time"), is_sure, notices)
    if not is_sure and "length" in doubted and (_median(lengths) or 0) > LONGEST_KM:
        notices.say(
            f"{headings.get('length', 'length')!r} was read as kilometres, which makes the median "
            f"road {_median(lengths):,.0f} km long; head it length_m if it is in metres, or "
            "length_km if this is right"
        )
    if dialect.is_pgrouting and is_sure:
        _check_costs(units, records, lengths, notices)
    return units


def _osmnx_units(
    units: MapUnits, records: Sequence[Record], drawn: Sequence[float | None], doubted: set[str]
) -> set[str]:
    """Set metres and seconds unless the user has since converted them. Return those settled."""
    settled = set()
    lengths = [record.figures.get("length") for record in records]
    if "length" in doubted and (_ratio(lengths, drawn) or 1000) > 100:
        units.lengths["length"] = 0.001
        settled.add("length")
    seconds = [record.figures.get("time") for record in records]
    if "time" in doubted and 3600 * (_ratio(map(units.length, records), seconds) or 0) <= FASTEST:
        units.times["time"] = 1 / 60
        settled.add("time")
    return settled


def _median(values: Iterable[float | None]) -> float | None:
    known = list(filter(None, values))
    return median(known) if known else None


def _ratio(tops: Iterable[float | None], bottoms: Iterable[float | None]) -> float | None:
    pairs = zip(tops, bottoms, strict=True)
    return _median(top / bottom for top, bottom in pairs if top and bottom)


def _check_lengths(
    units: MapUnits,
    records: Sequence[Record],
    drawn: Sequence[float | None],
    heading: str,
    in_doubt: bool,
    notices: Notices,
) -> None:
    if (ratio := _ratio(map(units.length, records), drawn)) is None:
        return
    unit = next((name for name, (_, a, b) in _LENGTH_UNITS.items() if a <= ratio < b), None)
    if unit == "kilometres":
        return
    if not (unit and in_doubt):
        notices.say(
            f"the lengths under {heading!r} are {ratio:.3g} times what the coordinates give, and "
            "were kept; check their unit"
        )
        return
    units.lengths["length"] = _LENGTH_UNITS[unit][0]
    if unit == "degrees":
        del units.lengths["length"]
    notices.say(f"{heading!r} was read as {unit}, which is what the coordinates show")


def _check_times(
    units: MapUnits,
    records: Sequence[Record],
    lengths: Sequence[float | None],
    heading: str,
    is_sure: bool,
    notices: Notices,
) -> None:
    """Check times that name no unit. They are converted only if the lengths' unit `is_sure`."""
    times = [units.time(record) for record in records]
    advice = "time_s for seconds, time_h for hours, or time_min if this is right"
    if (pace := _ratio(lengths, times)) is None:
        if (minutes := _median(times) or 0) > LONGEST_MINUTES:
            notices.say(
                f"{heading!r} was read as minutes, so the median road takes {minutes / 60:,.1f} "
                f"hours; head it {advice}"
            )
        return
    if SLOWEST <= (speed := 60 * pace) <= FASTEST:
        return
    for unit, minutes in (("seconds", 1 / 60), ("hours", 60.0)):
        if is_sure and SLOWEST <= speed / minutes <= FASTEST:
            units.times["time"] = minutes
            notices.say(
                f"{heading!r} was read as {unit}, for a median of {speed / minutes:.0f} km/h; "
                f"as minutes it would be {speed:,.4g} km/h"
            )
            return
    notices.say(
        f"lengths were read as kilometres and {heading!r} as minutes, for a median of "
        f"{speed:,.4g} km/h; head the columns length_m for metres, {advice}"
    )


def _check_costs(
    units: MapUnits, records: Sequence[Record], lengths: Sequence[float | None], notices: Notices
) -> None:
    """Drop pgRouting's costs if they are only the lengths or the hours, and else say so."""
    costs = list(map(_lowest_cost, records))
    hours = [
        (km or 0) / r.figures.get("speed", inf) for r, km in zip(records, lengths, strict=True)
    ]
    repeated = {
        "kilometres": lengths,
        "metres": [1000 * (km or 0) for km in lengths],
        "degrees": [record.figures.get("length") or _degrees(record) for record in records],
        "hours": hours,
    }
    # By the median, because a line that is known only by its ends may bend.
    ratios = {unit: _ratio(costs, figures) or 0 for unit, figures in repeated.items()}
    unit = next((unit for unit, ratio in ratios.items() if 0.98 < ratio < 1.05), None)
    are_even = all(
        r.figures.get("cost") == r.figures.get("reverse_cost") for r in _two_way(records)
    )
    if unit == "kilometres":
        return
    if unit is None or not (are_even or unit == "hours"):
        notices.say("its costs are not kilometres, and were kept in their own unit")
        return
    units.has_costs = False
    notices.say(f"its costs are {unit}, so each road's kilometres are its cost")
    for record, km, cost in zip(records, lengths, costs, strict=True):
        if units.length(record) is None and unit != "hours":
            per_degree = km / _degrees(record) if km else KM_PER_DEGREE
            record.figures["length_m"] = cost if unit == "metres" else 1000 * cost * per_degree


def _two_way(records: Iterable[Record]) -> Iterator[Record]:
    return (r for r in records if "reverse_cost" in r.figures and direction(r.figures, 0) == 0)


def _lowest_cost(record: Record) -> float:
    costs = (record.figures.get(key, -1) for key in ("cost", "reverse_cost"))
    return min((cost for cost in costs if cost >= 0), default=0.0)


def _degrees(record: Record) -> float:
    return sum(dist(*pair) for line in record.lines for pair in pairwise(line))
