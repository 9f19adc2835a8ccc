"""A logged day as the keys of an ordinary scenario."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, zip_longest
from math import ceil, floor, inf
from statistics import median
from typing import Any

from byway.scenarios.build.names import NameResolver
from byway.scenarios.readers.clock import LAST_HOUR
from byway.scenarios.readers.logs.location import Location
from byway.scenarios.readers.logs.log import FAILED, LogRow
from byway.scenarios.replay.driven.legs import DrivenLeg, is_lost
from byway.scenarios.replay.driven.network import tasks_of
from byway.scenarios.replay.driven.timing import (
    Pace,
    departure_time,
    failed_call_id,
    timetable,
    window_of,
)
from byway.scenarios.replay.logged.days import LoggedDay
from byway.scenarios.schema.clock import keep_on_first_day
from byway.sim.fleet import Cargo

LATE_PRICE = 1.0  # in kilometres, for each minute
SHIFT_STEP = 15  # minutes
_NEVER = 1e15

Table = dict[str, Any]


@dataclass(frozen=True)
class ReplayAssumptions:
    """What a log does not state, and is assumed for all of its days."""

    network: Table
    pace: Pace
    cargo: Cargo
    default_size: float  # of an order that has none
    capacity: float


def size_of(row: LogRow, default: float) -> float:
    return default if row.size is None else row.size


def trips_of(route: Sequence[DrivenLeg]) -> list[list[LogRow]]:
    groups = groupby((leg.row for leg in route), lambda row: row.kind == "depot")
    return [list(trip) for is_depot, trip in groups if not is_depot]


def task_ids(route: Sequence[DrivenLeg], resolver: NameResolver) -> list[list[str]]:
    def ids(row: LogRow) -> list[str]:
        parts = [task.id for task in tasks_of(resolver, row)]
        return parts + [failed_call_id(row)] * (row.kind in FAILED)

    return [[name for row in trip for name in ids(row)] for trip in trips_of(route)]


def heaviest_trip(route: Sequence[DrivenLeg], default_size: float) -> float:
    loads = ({row.id: size_of(row, default_size) for row in trip} for trip in trips_of(route))
    return ceil(max(sum(load.values()) for load in loads) * 1e6) / 1e6


def logged_fleet(
    routes: Mapping[str, Sequence[DrivenLeg]], resolver: NameResolver, assumed: ReplayAssumptions
) -> list[Table]:
    """Return the fleet's tables. Each shift covers its route, both as logged and as simulated."""
    shifts = {}
    for vehicle, route in routes.items():
        times = timetable(route, assumed.pace)
        pairs = zip(route, times, strict=True)
        lags = [leg.row.time - own.begins for leg, own in pairs if leg.row.time is not None]
        # A plan has to allow for serving those who turned out to take nothing.
        failed = (leg.row for leg in route if leg.row.kind in FAILED)
        unspent = sum(_unspent(row, assumed.pace) for row in failed)
        end = times[-1].ends + unspent + max([0.0, *lags[-1:]])
        shifts[vehicle] = departure_time(route, assumed.pace), end
    fleet = []
    for vehicle, route in routes.items():
        first, last = route[0].row, route[-1].row
        start, end = shifts[vehicle]
        if is_lost(route):  # nobody knew that its day would be cut short
            end = max(end for _, end in shifts.values())
        stated = next((leg.row.capacity for leg in route if leg.row.capacity), None)
        capacity = max(stated or assumed.capacity, heaviest_trip(route, assumed.default_size))
        shift = floor(start * 60) / 60, ceil(end / SHIFT_STEP) * SHIFT_STEP
        table = {"id": vehicle, **_vehicle(assumed, capacity)}
        table |= {"depot": depot_location(first, resolver), **_hours(route, shift, assumed.pace)}
        if first.kind != "depot":
            table |= {"open_end": True, "max_trips": 1}
        elif last.location != first.location:
            table["end"] = last.location
        if reloads := [leg.row.duration for leg in route[1:-1] if leg.row.kind == "depot"]:
            table["reload_time"] = median(minutes or 0.0 for minutes in reloads)
        fleet.append(table)
    return fleet


def _hours(route: Sequence[DrivenLeg], shift: tuple[float, float], pace: Pace) -> Table:
    """Return the keys of a vehicle's working hours, from which its logged breaks are taken."""
    unbroken = [replace(leg, breaks=[]) for leg in route]  # a wait may have hidden a break
    rested = timetable(route, pace)[-1].ends - timetable(unbroken, pace)[-1].ends
    return {"shift": [_clock(shift[0]), _clock(shift[1] - floor(max(0.0, rested)))]}


def stated_fleet(
    count: int, depot: Location, span: Sequence[float], assumed: ReplayAssumptions
) -> list[Table]:
    shift = [_clock(time) for time in span]
    return [{"count": count, **_vehicle(assumed, assumed.capacity), "depot": depot, "shift": shift}]


def depot_location(row: LogRow, resolver: NameResolver) -> Location:
    if "road" in row.location:
        return {"node": resolver.network.node_ids[tasks_of(resolver, row)[0].start]}
    return row.location


def day_document(
    day: LoggedDay,
    routes: Mapping[str, Sequence[DrivenLeg]],
    fleet: list[Table],
    start: float,
    resolver: NameResolver,
    assumed: ReplayAssumptions,
) -> Table:
    """Return a day's scenario. Orders placed by `start` are its tasks, and the rest are events."""
    tasks: list[Table] = []
    events: list[Table] = []
    for attempts in day.orders.values():
        ordered = attempts[0].ordered or 0.0
        own = [*_tasks(attempts, resolver, assumed)]
        for task in (*own, *_failed_calls(attempts, assumed.pace)):
            if ordered > start:
                events.append({"at": _clock(ordered), "type": "task_added", "task": task})
            else:
                tasks.append(task)
        events += (event for task in own for event in _order_events(task["id"], attempts))
    for vehicle, route in routes.items():
        for broken, repair_time in (each for leg in route for each in leg.breakdowns):
            event = {"at": _clock(broken.time), "type": "breakdown", "vehicle": vehicle}
            events.append(event | {"repair_time": repair_time and round(repair_time, 2)})
    for row in (row for row in day.disruptions if row.location):
        kind = "road_closed" if row.kind == "closure" else "road_opened"
        events.append({"at": _clock(row.time), "type": kind, **row.location})
        if row.kind == "closure" and row.duration is not None:
            events[-1]["until"] = _clock((row.time or 0.0) + row.duration)
    added = [event["task"] for event in events if event["type"] == "task_added"]
    keep_on_first_day([*fleet, *tasks, *added, *events], ("shift", "window", "at", "until"))
    network = dict(assumed.network)
    if "speed" in network:
        network["speed"] = round(network["speed"] * assumed.pace.speed, 9)
    return {
        "cargo": assumed.cargo,
        "network": network,
        "fleet": fleet,
        "tasks": tasks,
        "events": events,
    }


def _vehicle(assumed: ReplayAssumptions, capacity: float) -> Table:
    speed = assumed.pace.speed
    has_own_speed = "speed" not in assumed.network and speed != 1
    return {"capacity": capacity or 1, "speed_factor": speed if has_own_speed else None}


def _tasks(
    attempts: Sequence[LogRow], resolver: NameResolver, assumed: ReplayAssumptions
) -> Iterator[Table]:
    """Yield an order's task tables. The parts of a road share its size and its time."""
    row = attempts[0]
    last = next((each for each in attempts if each.kind == "delivered"), row)
    minutes = _unspent(last, assumed.pace)
    parts, (opens, closes) = tasks_of(resolver, row), window_of(row)
    whole = sum(task.service_time for task in parts)
    for task in parts:
        share = task.service_time / whole if whole else 1 / len(parts)
        table: Table = {"id": task.id, **row.location}
        table["demand"] = round(size_of(row, assumed.default_size) * share, 9) or None
        if task.road is None:
            table["service_time"] = round(minutes, 9)
        else:
            table["road"] = resolver.network.road_ids[task.road]
            if last.duration is not None:  # a vehicle's speed divides the time of serving a road
                table["service_time"] = round(minutes * share * assumed.pace.speed, 9)
        if (opens, closes) != (0, inf):
            table["window"] = [_clock(opens), _clock(min(closes, _NEVER))]
            table["late_price"] = LATE_PRICE
        yield table


def _failed_calls(attempts: Sequence[LogRow], pace: Pace) -> Iterator[Table]:
    """Yield a task for the time spent at each failed call, since a refusal itself takes none."""
    for row in attempts:
        if row.kind in FAILED and (minutes := pace.at_failed_call(row)):
            task = {"id": failed_call_id(row), **attempts[0].location}
            if opens := window_of(row)[0]:
                task["window"] = [_clock(opens), _NEVER]
            yield task | {"service_time": round(minutes, 9)}


def _unspent(row: LogRow, pace: Pace) -> float:
    """Return the minutes of a row's service, less any that its failed call takes."""
    spent = pace.at_failed_call(row) if row.kind in FAILED else 0.0
    return max(0.0, pace.planned(row) - spent)


def _order_events(task: str, attempts: Sequence[LogRow]) -> Iterator[Table]:
    """Yield an order's cancellation or refusals, each lasting until the logged next attempt."""
    for row, again in zip_longest(attempts, attempts[1:]):
        if row.kind == "cancelled":
            yield {"at": _clock(row.time), "type": "task_cancelled", "task": task}
        elif row.kind != "delivered":
            again = again if again and again.kind != "cancelled" else None
            away = again and max(1.0, round((again.time or 0.0) - (row.time or 0.0), 2))
            yield {"type": "refusal", "task": task, "notice": "door", "retry_after": away}


def _clock(minutes: float | None) -> str | float:
    """Return a clock time to the second, or the minutes themselves if it is too late for one."""
    hours, seconds = divmod(round(max(0.0, minutes or 0.0) * 60), 3600)
    if hours > LAST_HOUR:
        return minutes or 0.0
    return f"{hours:02}:{seconds // 60:02}" + f":{seconds % 60:02}" * (seconds % 60 > 0)
