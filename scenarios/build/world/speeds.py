"""The speed curves of roads, from `[[speeds]]`."""

import logging
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from statistics import harmonic_mean
from typing import NamedTuple

import numpy as np

from byway.events.types import round_time
from byway.scenarios.build.names import NameResolver
from byway.scenarios.geography.naming import line_of
from byway.scenarios.readers.clock import DAY, minutes_text
from byway.scenarios.readers.speed_table import SpeedRow, read_speeds
from byway.scenarios.schema.speeds import LEAST_FACTOR, MOST_FACTOR, SpeedsTable
from byway.sim.roads.network import Network, Road
from byway.sim.roads.points import PointNetwork
from byway.sim.roads.speeds import RoadSpeeds, SpeedCurve
from byway.support.errors import InputError, located
from byway.support.limits import MOST_ROAD_EVENTS, check_tally

_RANGE = f"from {LEAST_FACTOR:g} to {MOST_FACTOR:g}"


class _Period(NamedTuple):
    start: float
    end: float
    factor: float


_Periods = tuple[_Period, ...]


class _Entry(NamedTuple):
    """What one `[[speeds]]` table says of roads in general, and instead of some roads."""

    usual: _Periods
    own: Mapping[int, _Periods]


def apply_speeds(names: NameResolver, tables: Sequence[SpeedsTable], folder: Path) -> None:
    """Give the network its speed curves. Where tables overlap, their factors multiply."""
    if not tables:
        return
    if names.network.speeds is not None:
        raise InputError("speeds: the network's file has its own speeds by the time of day")
    entries, picked = [], 0
    for number, table in enumerate(tables):
        with located(f"speeds[{number}]"):
            entries.append(_entry(names, table, folder))
            picked += len(entries[-1].own)
            check_tally(picked, MOST_ROAD_EVENTS, "speeds of single roads")
    with located("speeds"):
        speeds = _speeds(names.network, entries)
    names.network = names.network.with_rules(names.network.turn_rules, speeds)


def _entry(names: NameResolver, table: SpeedsTable, folder: Path) -> _Entry:
    if table.file:
        with located(folder / table.file):
            rows = read_speeds(folder / table.file, table.columns or {})
            return _from_rows(names, _of_known_roads(names, rows, folder / table.file))
    start, end = map(round_time, table.between or ())
    period = _Period(start, end, table.factor or 1.0)
    periods = _daily([period]) if table.is_daily and end - start <= DAY else (period,)
    if not table.picks_roads:
        return _Entry(periods, {})
    return _Entry((), dict.fromkeys(_originals(names.network, names.roads(table)), periods))


def _originals(network: Network, roads: Iterable[int]) -> set[int]:
    return {network.copied_roads.get(road, road) for road in roads}


def _daily(periods: Iterable[_Period]) -> _Periods:
    """Return periods of a day as they fall today and tomorrow, with what is left of last night."""
    return tuple(
        _Period(max(0.0, start + day), end + day, factor)
        for start, end, factor in periods
        for day in (-DAY, 0, DAY)
        if end + day > 0
    )


def _of_known_roads(names: NameResolver, rows: Sequence[SpeedRow], path: Path) -> list[SpeedRow]:
    """Return the rows without those for ways that a map lacks, as a whole city's table has."""
    is_known = cache(lambda name: bool(names.parts_of(name)))
    # A blank cell makes pandas write the column's other ids as 7.0.
    rows = [
        row._replace(road=row.road[:-2])
        if row.road and row.road.endswith(".0") and not is_known(row.road)
        else row
        for row in rows
    ]
    named = {row.road: None for row in rows if row.road}
    lacking = [road for road in named if not is_known(road)]
    if not (names.is_map and 0 < len(lacking) < len(named)):
        return rows
    message = "%s: %d of its %d roads are not driven on this map, and are left out, such as %r"
    logging.getLogger("byway").warning(message, path, len(lacking), len(named), lacking[0])
    return [row for row in rows if not row.road or is_known(row.road)]


def _from_rows(names: NameResolver, rows: Sequence[SpeedRow]) -> _Entry:
    """Return a file's speeds. In its own hours, a road's row replaces those for every road."""
    network = names.network
    general = _split_at_midnight(row for row in rows if row.road is None)
    by_road = defaultdict(list)
    roads_named = cache(lambda name: _originals(network, names.named_roads(name)))
    for row in rows:
        with located(f"row {row.line}"):
            for road in roads_named(row.road) if row.road else ():
                by_road[road].append(row)

    def periods(own: Iterable[SpeedRow], road: Road | None) -> _Periods:
        rows = _over(_split_at_midnight(own), general)
        return _daily(_Period(row.start, row.end, _factor(row, road)) for row in rows)

    own = {
        road: periods(_averaged(rows, network.roads[road]), network.roads[road])
        for road, rows in by_road.items()
    }
    if all(row.is_factor for row in general):
        return _Entry(periods((), None), own)
    if isinstance(network, PointNetwork):  # whose roads all have one speed
        return _Entry(periods((), next((r for r in network.roads if r.length), None)), own)
    by_speed: dict[float | None, _Periods] = {}
    for index, each in enumerate(network.roads):
        if index not in own and index not in network.copied_roads:
            if (speed := _speed(each)) not in by_speed:
                by_speed[speed] = periods((), each)
            own[index] = by_speed[speed]
    return _Entry((), own)


def _averaged(rows: Sequence[SpeedRow], road: Road) -> Sequence[SpeedRow]:
    """Return one row at a time for a road whose merged ways each have their own."""
    by_way = defaultdict(list)
    for row in rows:
        by_way[row.road].append(row)
    lengths = {
        way: sum(length for cut, length in road.merged if way in (cut, line_of(cut)))
        for way in by_way
    }
    if len(by_way) == 1 or not all(lengths.values()):
        return rows
    pieces = [row for own in by_way.values() for row in _split_at_midnight(own)]
    means = []
    for start, end in pairwise(sorted({time for row in pieces for time in (row.start, row.end)})):
        if now := [row for row in pieces if row.start <= start < row.end]:
            factor = harmonic_mean(
                [_factor(row, road) for row in now], [lengths[row.road] for row in now]
            )
            means.append(now[0]._replace(start=start, end=end, figure=factor, is_factor=True))
    return means


def _split_at_midnight(rows: Iterable[SpeedRow]) -> list[SpeedRow]:
    """Return one road's rows in order, each within the day. They must not overlap."""
    pieces = []
    for row in rows:
        pieces.append(row._replace(end=min(row.end, DAY)))
        if row.end > DAY:
            pieces.append(row._replace(start=0.0, end=row.end - DAY))
    pieces.sort(key=lambda row: row.start)
    for before, after in pairwise(pieces):
        if after.start < before.end:
            first, second = sorted((before.line, after.line))
            roads = f"road {after.road!r}" if after.road else "all roads"
            if before.road != after.road:
                raise InputError(
                    f"row {second}: {before.road!r} and {after.road!r} share a road, so only one "
                    f"may have a speed at {minutes_text(after.start)}; row {first} has the other"
                )
            raise InputError(
                f"row {second}: duplicate speed for {roads} at {minutes_text(after.start)}; "
                f"row {first} has it too (a single time stands for a whole hour; "
                "write a shorter period as 07:00-07:15)"
            )
    return pieces


def _over(own: Sequence[SpeedRow], general: Sequence[SpeedRow]) -> list[SpeedRow]:
    """Return the rows of `own`, and the parts of `general` that lie between them."""
    gaps = zip([0.0, *(row.end for row in own)], [*(row.start for row in own), DAY], strict=True)
    return [*own] + [
        row._replace(start=max(start, row.start), end=min(end, row.end))
        for start, end in gaps
        if start < end
        for row in general
        if row.start < end and start < row.end
    ]


def _speed(road: Road | None) -> float | None:
    """Return a road's own km/h, rounded so that roads of one speed share a curve."""
    if road is None or not (road.length and road.time):
        return None
    return float(f"{60 * road.length / road.time:.9g}")


def _factor(row: SpeedRow, road: Road | None) -> float:
    speed = 1.0 if row.is_factor else _speed(road) or row.figure
    if LEAST_FACTOR <= (factor := row.figure / speed) <= MOST_FACTOR:
        return factor
    if row.is_factor or road is None:
        raise InputError(f"row {row.line}: the factor must be {_RANGE}, not {factor:g}")
    raise InputError(
        f"row {row.line}: {row.figure:g} km/h must be {_RANGE} times the speed of road "
        f"{road.id!r}, which is {speed:g} km/h by its length and time"
    )


def _speeds(network: Network, entries: Sequence[_Entry]) -> RoadSpeeds | None:
    usual = {number: entry.usual for number, entry in enumerate(entries) if entry.usual}
    by_road = defaultdict(list)
    for number, entry in enumerate(entries):
        for road, periods in entry.own.items():
            by_road[road].append((number, periods))
    curves: dict[SpeedCurve, int] = {}

    @cache
    def position(*own: tuple[int, _Periods]) -> int:
        curve = _curve([period for each in (usual | dict(own)).values() for period in each])
        return curves.setdefault(curve, len(curves))

    position()
    curve_of = {road: at for road in sorted(by_road) if (at := position(*by_road[road]))}
    copies = network.faster_copies.items()
    curve_of |= {copy: curve_of[road] for road, copy in copies if road in curve_of}
    return None if list(curves) == [SpeedCurve()] else RoadSpeeds(tuple(curves), curve_of)


def _curve(periods: Sequence[_Period]) -> SpeedCurve:
    times = sorted({0.0, *(float(time) for period in periods for time in period[:2])})
    factors = np.ones(len(times))
    with np.errstate(over="ignore"):
        for start, end, factor in periods:
            factors[bisect_left(times, start) : bisect_left(times, end)] *= factor
    steps: dict[float, float] = {}
    last = None
    for time, factor in zip(times, factors.round(12).tolist(), strict=True):
        if not LEAST_FACTOR <= factor <= MOST_FACTOR:
            raise InputError(
                f"the factors that overlap at minute {time:g} multiply to {factor:g}, "
                f"and must come to {_RANGE.removeprefix('from ')}"
            )
        if factor != last:
            steps[time] = last = factor
    return SpeedCurve(tuple(steps), tuple(steps.values()))
