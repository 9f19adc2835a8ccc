"""A log's rows, sorted into days and into each vehicle's route."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf

from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.readers.logs.log import CALLS, ON_ROUTE, ORDERS, Entry, Log, Place
from byway.support.errors import InputError

NAMED_DAYS = 6


@dataclass(frozen=True)
class LoggedDay:
    """Every order has an id, which only the attempts on one order share."""

    name: str
    routes: dict[str, list[Entry]]  # each vehicle's stops in order, with its calls at a depot
    orders: dict[str, list[Entry]]  # by id: the attempts on it, or its cancellation
    mishaps: list[Entry]  # breakdowns and closures and their ends, in time order

    @property
    def places(self) -> list[Place]:
        entries = (*self.routes.values(), *self.orders.values())
        return [entry.place for group in entries for entry in group]


def keep_span(log: Log, day: str | None, between: Sequence[float] | None) -> None:
    """Leave out the rows of other days and hours. What befell a road before may still hold."""
    if day is not None:
        name = _day_called(day, log)
        log.leave_out({e: "is on another day" for e in log.entries if e.day != name})
    elif not log.has_vehicles and len({entry.day for entry in log.entries}) > 1:
        raise InputError(f"has no vehicles, so it needs a --day; {_some_days(log)}")
    if between:
        outside = (
            entry
            for entry in log.entries
            if entry.time is None
            or entry.time >= between[1]
            or (entry.time < between[0] and entry.kind not in ("closure", "reopening"))
        )
        log.leave_out(dict.fromkeys(outside, "is outside the hours asked for"))


def logged_days(log: Log, depot: Place | None) -> list[LoggedDay]:
    """Rows that have no place in any day are left out of the log."""
    by_day = _grouped((entry.day, entry) for entry in log.entries)
    unusable: dict[Entry, str] = {}
    days = [_day(name, by_day[name], log, depot, unusable) for name in sorted(by_day)]
    log.leave_out(unusable)
    return [day for day in days if day]


def _day(
    name: str, entries: list[Entry], log: Log, depot: Place | None, unusable: dict[Entry, str]
) -> LoggedDay | None:
    driven = _grouped((e.vehicle, e) for e in entries if e.vehicle and e.kind in ON_ROUTE)
    routes = {vehicle: _in_order(route, unusable) for vehicle, route in sorted(driven.items())}
    for vehicle in [v for v, route in routes.items() if all(e.kind == "depot" for e in route)]:
        unusable |= dict.fromkeys(routes.pop(vehicle), "is of a vehicle that made no stop")
    streets: dict[str, int] = {}
    for entry in sorted(entries, key=_by_time):
        if entry.kind in ("breakdown", "repaired") and entry.vehicle not in routes:
            unusable[entry] = "is of a vehicle that made no stop"
        is_pass = not log.has_vehicles and "road" in entry.place and entry.kind in CALLS
        if is_pass and streets.setdefault(entry.place["road"], entry.line) != entry.line:
            unusable[entry] = "is a further pass of a road that is a task already"
    usable = sorted((entry for entry in entries if entry not in unusable), key=_by_time)
    if not any(entry.kind in CALLS for entry in usable):
        unusable |= dict.fromkeys(usable, "is on a day with no stops")
        return None
    named = _named([entry for entry in usable if entry.kind in ORDERS])
    return LoggedDay(
        name=name,
        routes={
            vehicle: _from_depot([named.get(entry, entry) for entry in route], depot)
            for vehicle, route in routes.items()
        },
        orders=_grouped((entry.id or "", entry) for entry in named.values()),
        mishaps=[entry for entry in usable if entry.kind not in (*ORDERS, "depot")],
    )


def _in_order(route: list[Entry], unusable: dict[Entry, str]) -> list[Entry]:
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


def _by_time(entry: Entry) -> tuple[float, float]:
    return inf if entry.time is None else entry.time, entry.order or 0


def _named(orders: list[Entry]) -> dict[Entry, Entry]:
    """A later row with the id and place of a failed attempt is another attempt."""
    taken: set[str] = set()
    repeats: Counter[str] = Counter()
    failed: dict[tuple[str, str], str] = {}
    named = {}
    for entry in orders:
        stem = entry.id or entry.place.get("road") or f"row-{entry.line}"
        key = stem, repr(entry.place)
        name = failed.pop(key, None) if entry.kind in CALLS else None
        if name is None:
            repeats[stem] += 1
            name = fresh_id(f"{stem}#{repeats[stem]}" if repeats[stem] > 1 else stem, taken)
        if entry.kind in ("refused", "not_home"):
            failed[key] = name
        named[entry] = replace(entry, id=name)
    return named


def _from_depot(route: list[Entry], depot: Place | None) -> list[Entry]:
    """A route that has a depot begins there. It ends there too, unless the log ends at another."""
    depot = next((entry.place for entry in route if entry.kind == "depot"), depot)
    if depot is None:
        return route
    call = Entry(line=0, kind="depot", place=depot)
    return [*[call] * (route[0].kind != "depot"), *route, *[call] * (route[-1].kind != "depot")]


def _grouped(pairs: Iterable[tuple[str, Entry]]) -> dict[str, list[Entry]]:
    groups = defaultdict(list)
    for key, entry in pairs:
        groups[key].append(entry)
    return dict(groups)


def _day_called(wanted: str, log: Log) -> str:
    """The year may be left out, or given where the log has none."""
    names = {entry.day for entry in log.entries if entry.day}
    alike = [name for name in names if name.endswith(f"-{wanted}") or wanted.endswith(f"-{name}")]
    if wanted in names or len(alike) == 1:
        return wanted if wanted in names else alike[0]
    raise InputError(f"has no day {wanted!r}; {_some_days(log) if names else 'it has no dates'}")


def _some_days(log: Log) -> str:
    counts = Counter(entry.day for entry in log.entries)
    busiest = ", ".join(f"{day} ({rows:,} rows)" for day, rows in counts.most_common(NAMED_DAYS))
    return f"{'the busiest are' if len(counts) > NAMED_DAYS else 'it has'} {busiest}"
