"""A log's rows, sorted into days and into each vehicle's route."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import inf
from typing import TypeVar

from byway.scenarios.readers.logs.dates import day_name
from byway.scenarios.readers.logs.location import Location
from byway.scenarios.readers.logs.log import (
    ATTEMPTS,
    BREAKS,
    ON_ROADS,
    ON_ROUTE,
    ORDERS,
    Log,
    LogRow,
)
from byway.scenarios.readers.logs.times import DAY
from byway.scenarios.replay.logged.gps_outliers import gps_outliers
from byway.scenarios.replay.logged.orders import is_same_call, named_orders
from byway.support.errors import InputError

NAMED_DAYS = 6

Key = TypeVar("Key")


@dataclass(frozen=True)
class LoggedDay:
    """One day of a log. Every order has an id, which only the attempts on it share."""

    name: str
    routes: dict[str, list[LogRow]]  # each vehicle's stops in order, with its calls at a depot
    orders: dict[str, list[LogRow]]  # by id: the attempts on it, or its cancellation
    disruptions: list[LogRow]  # breakdowns and closures and their ends, in time order
    breaks: list[LogRow]  # and their ends, likewise

    @property
    def rows(self) -> list[LogRow]:
        """The rows of its routes, then those of its orders."""
        groups = (*self.routes.values(), *self.orders.values())
        return [row for group in groups for row in group]


def select_days(
    log: Log, depot: Location | None, day: str | None, between: Sequence[float] | None
) -> tuple[list[LoggedDay], list[LoggedDay]]:
    """Return the days to replay, and all of the log's. Rows not replayed are left out of `log`."""
    _carry_over_closures(log)
    every_day, unusable = _logged_days(log, depot)
    _keep_span(log, day, between)
    names = {day_name(ordinal) for ordinal in {row.day for row in log.rows}}
    days = [each for each in every_day if each.name in names]
    if between:  # a day that is cut short has other routes and orders
        days, unusable = _logged_days(log, depot)
    log.leave_out(unusable)
    return days, every_day


def working_hours(log: Log, between: Sequence[float]) -> list[float]:
    """Return hours as minutes into the log's working days, where the small hours may come last."""
    start, end = between
    times = [row.time for row in log.rows if row.kind in ATTEMPTS and row.time is not None]
    before, same, after = (sum(start <= t - day < end for t in times) for day in (-DAY, 0, DAY))
    if same and before + after:
        log.notices.append(
            f"--between leaves out {before + after:,} of the stops at those hours, which the log "
            "has in the working day before or after."
        )
    return [start + DAY, end + DAY] if after and not same else [start, end]


def _carry_over_closures(log: Log) -> None:
    """Copy each closure whose end is logged to the other days that it touches."""
    last_stop: dict[int, float] = {}
    for row in log.rows:
        if row.kind in ATTEMPTS and row.day:
            last_stop[row.day] = max(last_stop.get(row.day, 0.0), row.time or DAY)
    openings = [row for row in log.rows if row.kind == "reopening"]
    for closure in [row for row in log.rows if row.kind == "closure" and row.day]:
        start = _absolute_minutes(closure)
        reopened = (_absolute_minutes(row) for row in openings if row.location == closure.location)
        ends = [end for end in reopened if end > start]
        end = start + closure.duration if closure.duration is not None else min(ends, default=start)
        for day, last in last_stop.items():
            if day != closure.day and day * DAY < end and start < day * DAY + last:
                time = max(0.0, start - day * DAY)
                copy = replace(closure, day=day, time=time, duration=end - day * DAY - time)
                log.rows.append(replace(copy, is_carried_over=True))


def _absolute_minutes(row: LogRow) -> float:
    return (row.day or 0) * DAY + (row.time or 0.0)


def _keep_span(log: Log, day: str | None, between: Sequence[float] | None) -> None:
    """Leave out the rows of other days and hours. An earlier closure may still hold."""
    if day is not None:
        wanted = _find_day(day, log)
        log.leave_out({e: "is on another day" for e in log.rows if e.day != wanted})
    elif not log.has_vehicles and len({row.day for row in log.rows}) > 1:
        raise InputError(f"has no vehicles, so it needs a --day; {_busiest_days(log)}")
    if between:
        start, end = between
        outside = [row for row in log.rows if row.time is None or row.time >= end]
        outside += [row for row in log.rows if (row.time or 0) < start and row.kind not in ON_ROADS]
        log.leave_out(dict.fromkeys(outside, "is outside the hours asked for"))


def _logged_days(log: Log, depot: Location | None) -> tuple[list[LoggedDay], dict[LogRow, str]]:
    """Return the log's days in order, and the reason for each row that fits in none of them."""
    by_day = _grouped((row.day, row) for row in log.rows)
    unusable: dict[LogRow, str] = {}
    days = [_day(by_day[day], log, depot, unusable) for day in sorted(by_day, key=lambda d: d or 0)]
    return [day for day in days if day], unusable


def _day(
    rows: list[LogRow], log: Log, depot: Location | None, unusable: dict[LogRow, str]
) -> LoggedDay | None:
    driven = _grouped((e.vehicle, e) for e in rows if e.vehicle and e.kind in ON_ROUTE)
    routes = {vehicle: _in_order(route, unusable) for vehicle, route in sorted(driven.items())}
    for vehicle, route in routes.items():
        outliers = gps_outliers(route)
        unusable |= dict.fromkeys(outliers, "is too far from the stops around it to be true")
        routes[vehicle] = [row for row in route if row not in unusable]
    for vehicle in [v for v, route in routes.items() if all(e.kind == "depot" for e in route)]:
        unusable |= dict.fromkeys(routes.pop(vehicle), "is of a vehicle that made no stop")
    streets: dict[str, int] = {}
    broken = {row.vehicle for row in rows if row.kind == "breakdown"}
    for row in sorted(rows, key=_by_time):
        if row.kind in ("breakdown", "repaired", *BREAKS) and row.vehicle not in routes:
            unusable[row] = "is of a vehicle that made no stop"
        elif row.kind in BREAKS and not _is_during(row, routes[row.vehicle or ""]):
            unusable[row] = "is a break before or after its vehicle's route"
        elif row.kind == "repaired" and row.vehicle not in broken:
            unusable[row] = "ends no breakdown of its day"
        is_pass = not log.has_vehicles and "road" in row.location and row.kind in ATTEMPTS
        if is_pass and streets.setdefault(row.location["road"], row.line) != row.line:
            unusable[row] = "is a further pass of a road that is a task already"
    usable = sorted((row for row in rows if row not in unusable), key=_by_time)
    if not any(row.kind in ATTEMPTS for row in usable):
        unusable |= dict.fromkeys(usable, "is on a day with no stops")
        return None
    named = named_orders([row for row in usable if row.kind in ORDERS], unusable)
    for route in routes.values():
        _share_calls(route, named)
    return LoggedDay(
        name=day_name(rows[0].day),
        routes={
            vehicle: _from_depot([named.get(row, row) for row in route], depot)
            for vehicle, route in routes.items()
        },
        orders=_grouped((row.id or "", row) for row in named.values()),
        disruptions=[row for row in usable if row.kind not in (*ORDERS, *BREAKS, "depot")],
        breaks=[row for row in usable if row.kind in BREAKS],
    )


def _is_during(row: LogRow, route: list[LogRow]) -> bool:
    first, last = route[0].time, route[-1].time
    if row.time is None or first is None or last is None:
        return bool(row.duration)
    return first <= row.time and (row.time < last or row.kind == "break_end")


def _share_calls(route: list[LogRow], named: dict[LogRow, LogRow]) -> None:
    """Count the time of a call with several parcels once, by giving it to the last of them."""
    for earlier, row in pairwise(route):
        if is_same_call(earlier, row) and earlier.time == row.time:
            stated = [named[each].duration for each in (earlier, row)]
            if row.time is not None or stated == [None, None]:  # untimed, each has its own
                longest = max((each for each in stated if each is not None), default=None)
                named[earlier] = replace(named[earlier], duration=0.0)
                named[row] = replace(named[row], duration=longest)


def _in_order(route: list[LogRow], unusable: dict[LogRow, str]) -> list[LogRow]:
    """Return a route's rows by time if all have one, or else by stated order, or as in the file."""
    if any(row.time is None for row in route):
        if all(row.order is not None for row in route):
            return sorted(route, key=lambda row: row.order or 0)
        if any(row.kind != "depot" and row.time is not None for row in route):
            unusable |= {row: "has no time" for row in route if row.time is None}
        elif any(row.order is not None for row in route):
            unusable |= {row: "has no time or order" for row in route if row.order is None}
            return _in_order([row for row in route if row not in unusable], unusable)
        else:
            return route
    return sorted((row for row in route if row not in unusable), key=_by_time)


def _by_time(row: LogRow) -> tuple[float, float]:
    return inf if row.time is None else row.time, row.order or 0


def _from_depot(route: list[LogRow], depot: Location | None) -> list[LogRow]:
    """Return the route from and to its depot, if it has one. The log may end it at another."""
    depot = next((row.location for row in route if row.kind == "depot"), depot)
    if depot is None:
        return route
    at_depot = [LogRow(line=0, kind="depot", location=depot)]
    return at_depot * (route[0].kind != "depot") + route + at_depot * (route[-1].kind != "depot")


def _grouped(pairs: Iterable[tuple[Key, LogRow]]) -> dict[Key, list[LogRow]]:
    groups = defaultdict(list)
    for key, row in pairs:
        groups[key].append(row)
    return dict(groups)


def _find_day(wanted: str, log: Log) -> int:
    """Return the ordinal of a day. The year may be left out, or given where the log has none."""
    names = {day_name(day): day for day in {row.day for row in log.rows} if day}
    matches = [name for name in names if name.endswith(f"-{wanted}") or wanted.endswith(f"-{name}")]
    if wanted in names or len(matches) == 1:
        return names[wanted if wanted in names else matches[0]]
    raise InputError(f"has no day {wanted!r}; {_busiest_days(log) if names else 'it has no dates'}")


def _busiest_days(log: Log) -> str:
    counts = Counter(row.day for row in log.rows)
    busiest = ", ".join(f"{day_name(day)} ({n:,})" for day, n in counts.most_common(NAMED_DAYS))
    return f"{'most rows' if len(counts) > NAMED_DAYS else 'its rows'} are on {busiest}"
