"""A log's rows, sorted into days and into each vehicle's route."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import TypeVar

from byway.scenarios.readers.logs.dates import day_name
from byway.scenarios.readers.logs.log import CALLS, ON_ROADS, ON_ROUTE, ORDERS, Log, LogRow, Place
from byway.scenarios.readers.logs.times import DAY
from byway.scenarios.replay.logged.gps_outliers import spikes
from byway.scenarios.replay.logged.orders import named_orders
from byway.support.errors import InputError

NAMED_DAYS = 6

Key = TypeVar("Key")


@dataclass(frozen=True)
class LoggedDay:
    """Every order has an id, which only the attempts on one order share."""

    name: str
    routes: dict[str, list[LogRow]]  # each vehicle's stops in order, with its calls at a depot
    orders: dict[str, list[LogRow]]  # by id: the attempts on it, or its cancellation
    mishaps: list[LogRow]  # breakdowns and closures and their ends, in time order

    @property
    def entries(self) -> list[LogRow]:
        """Those of its routes, then those of its orders."""
        groups = (*self.routes.values(), *self.orders.values())
        return [entry for group in groups for entry in group]


def carry_over_closures(log: Log) -> None:
    """Copy each closure whose end is logged to the other days that it touches."""
    last_stop: dict[int, float] = {}
    for entry in (entry for entry in log.entries if entry.kind in CALLS and entry.day):
        last_stop[entry.day or 0] = max(last_stop.get(entry.day or 0, 0.0), entry.time or DAY)
    openings = [entry for entry in log.entries if entry.kind == "reopening"]
    for closure in [entry for entry in log.entries if entry.kind == "closure" and entry.day]:
        start = _since_ever(closure)
        ends = [
            end for e in openings if e.place == closure.place and (end := _since_ever(e)) > start
        ]
        end = start + closure.duration if closure.duration is not None else min(ends, default=start)
        for day, last in last_stop.items():
            if day != closure.day and day * DAY < end and start < day * DAY + last:
                time = max(0.0, start - day * DAY)
                copy = replace(closure, day=day, time=time, duration=end - day * DAY - time)
                log.entries.append(replace(copy, is_carried_over=True))


def _since_ever(entry: LogRow) -> float:
    return (entry.day or 0) * DAY + (entry.time or 0.0)


def keep_span(log: Log, day: str | None, between: Sequence[float] | None) -> None:
    """Leave out the rows of other days and hours. An earlier closure may still hold."""
    if day is not None:
        wanted = _day_called(day, log)
        log.leave_out({e: "is on another day" for e in log.entries if e.day != wanted})
    elif not log.has_vehicles and len({entry.day for entry in log.entries}) > 1:
        raise InputError(f"has no vehicles, so it needs a --day; {_some_days(log)}")
    if between:
        outside = (
            entry
            for entry in log.entries
            if entry.time is None
            or entry.time >= between[1]
            or (entry.time < between[0] and entry.kind not in ON_ROADS)
        )
        log.leave_out(dict.fromkeys(outside, "is outside the hours asked for"))


def logged_days(log: Log, depot: Place | None) -> list[LoggedDay]:
    """Rows that have no place in any day are left out of the log."""
    by_day = _grouped((entry.day, entry) for entry in log.entries)
    unusable: dict[LogRow, str] = {}
    days = [
        _day(by_day[day], log, depot, unusable) for day in sorted(by_day, key=lambda day: day or 0)
    ]
    log.leave_out(unusable)
    return [day for day in days if day]


def _day(
    entries: list[LogRow], log: Log, depot: Place | None, unusable: dict[LogRow, str]
) -> LoggedDay | None:
    driven = _grouped((e.vehicle, e) for e in entries if e.vehicle and e.kind in ON_ROUTE)
    routes = {vehicle: _in_order(route, unusable) for vehicle, route in sorted(driven.items())}
    for vehicle, route in routes.items():
        unusable |= dict.fromkeys(spikes(route), "is too far from the stops around it to be true")
        routes[vehicle] = [entry for entry in route if entry not in unusable]
    for vehicle in [v for v, route in routes.items() if all(e.kind == "depot" for e in route)]:
        unusable |= dict.fromkeys(routes.pop(vehicle), "is of a vehicle that made no stop")
    streets: dict[str, int] = {}
    broken = {entry.vehicle for entry in entries if entry.kind == "breakdown"}
    for entry in sorted(entries, key=_by_time):
        if entry.kind in ("breakdown", "repaired") and entry.vehicle not in routes:
            unusable[entry] = "is of a vehicle that made no stop"
        elif entry.kind == "repaired" and entry.vehicle not in broken:
            unusable[entry] = "ends no breakdown of its day"
        is_pass = not log.has_vehicles and "road" in entry.place and entry.kind in CALLS
        if is_pass and streets.setdefault(entry.place["road"], entry.line) != entry.line:
            unusable[entry] = "is a further pass of a road that is a task already"
    usable = sorted((entry for entry in entries if entry not in unusable), key=_by_time)
    if not any(entry.kind in CALLS for entry in usable):
        unusable |= dict.fromkeys(usable, "is on a day with no stops")
        return None
    named = named_orders([entry for entry in usable if entry.kind in ORDERS], unusable)
    return LoggedDay(
        name=day_name(entries[0].day),
        routes={
            vehicle: _from_depot([named.get(entry, entry) for entry in route], depot)
            for vehicle, route in routes.items()
        },
        orders=_grouped((entry.id or "", entry) for entry in named.values()),
        mishaps=[entry for entry in usable if entry.kind not in (*ORDERS, "depot")],
    )


def _in_order(route: list[LogRow], unusable: dict[LogRow, str]) -> list[LogRow]:
    """By time if every stop has one, or else by the stated order, or else as in the file."""
    if any(entry.time is None for entry in route):
        if all(entry.order is not None for entry in route):
            return sorted(route, key=lambda entry: entry.order or 0)
        if any(entry.kind != "depot" and entry.time is not None for entry in route):
            unusable |= {entry: "has no time" for entry in route if entry.time is None}
        elif any(entry.order is not None for entry in route):
            unusable |= {entry: "has no time or order" for entry in route if entry.order is None}
            return _in_order([entry for entry in route if entry not in unusable], unusable)
        else:
            return route
    return sorted((entry for entry in route if entry not in unusable), key=_by_time)


def _by_time(entry: LogRow) -> tuple[float, float]:
    return inf if entry.time is None else entry.time, entry.order or 0


def _from_depot(route: list[LogRow], depot: Place | None) -> list[LogRow]:
    """A route that has a depot begins there. It ends there too, unless the log ends at another."""
    depot = next((entry.place for entry in route if entry.kind == "depot"), depot)
    if depot is None:
        return route
    call = LogRow(line=0, kind="depot", place=depot)
    return [*[call] * (route[0].kind != "depot"), *route, *[call] * (route[-1].kind != "depot")]


def _grouped(pairs: Iterable[tuple[Key, LogRow]]) -> dict[Key, list[LogRow]]:
    groups = defaultdict(list)
    for key, entry in pairs:
        groups[key].append(entry)
    return dict(groups)


def _day_called(wanted: str, log: Log) -> int:
    """The year may be left out, or given where the log has none."""
    names = {day_name(day): day for day in {entry.day for entry in log.entries} if day}
    alike = [name for name in names if name.endswith(f"-{wanted}") or wanted.endswith(f"-{name}")]
    if wanted in names or len(alike) == 1:
        return names[wanted if wanted in names else alike[0]]
    raise InputError(f"has no day {wanted!r}; {_some_days(log) if names else 'it has no dates'}")


def _some_days(log: Log) -> str:
    counts = Counter(entry.day for entry in log.entries)
    busiest = ", ".join(
        f"{day_name(day)} ({rows:,})" for day, rows in counts.most_common(NAMED_DAYS)
    )
    return f"{'most rows' if len(counts) > NAMED_DAYS else 'its rows'} are on {busiest}"
