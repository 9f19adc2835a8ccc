"""A logged day as the keys of an ordinary scenario."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import ceil, floor, inf
from statistics import median
from typing import Any

from byway.scenarios.build.names import NameResolver
from byway.scenarios.readers.clock import LAST_HOUR
from byway.scenarios.readers.logs.log import LogRow, Place
from byway.scenarios.replay.driven.legs import DrivenLeg, is_lost
from byway.scenarios.replay.driven.network import tasks_of
from byway.scenarios.replay.driven.timing import Pace, sets_out, timetable, window_of
from byway.scenarios.replay.logged.days import LoggedDay
from byway.sim.cargo import Cargo

LATE_PRICE = 1.0  # in kilometres, for each minute
SHIFT_STEP = 15  # minutes
_FAILED = ("refused", "not_home")

Table = dict[str, Any]


@dataclass(frozen=True)
class ReplayAssumptions:
    """What the log does not say of any one day, but holds for all."""

    network: Table
    pace: Pace
    cargo: Cargo
    usual_size: float  # of an order that has none
    capacity: float


def size_of(entry: LogRow, usual: float) -> float:
    return usual if entry.size is None else entry.size


def trips_of(route: Sequence[DrivenLeg]) -> list[list[LogRow]]:
    entries = (leg.entry for leg in route)
    return [
        [*trip] for is_call, trip in groupby(entries, lambda e: e.kind == "depot") if not is_call
    ]


def heaviest_trip(route: Sequence[DrivenLeg], usual_size: float) -> float:
    loads = ({entry.id: size_of(entry, usual_size) for entry in trip} for trip in trips_of(route))
    return ceil(max(sum(load.values()) for load in loads) * 1e6) / 1e6


def logged_fleet(
    routes: Mapping[str, Sequence[DrivenLeg]], setting: NameResolver, terms: ReplayAssumptions
) -> list[Table]:
    """Each shift is long enough for the route as logged, and as simulated."""
    shifts = {}
    for vehicle, route in routes.items():
        times = timetable(route, terms.pace)
        pairs = zip(route, times, strict=True)
        lags = [leg.entry.time - own.begins for leg, own in pairs if leg.entry.time is not None]
        # A plan has to allow for serving those who turned out to take nothing.
        spared = sum(terms.pace.planned(leg.entry) for leg in route if leg.entry.kind in _FAILED)
        shifts[vehicle] = (
            sets_out(route, terms.pace),
            times[-1].ends + spared + max([0.0, *lags[-1:]]),
        )
    fleet = []
    for vehicle, route in routes.items():
        first, last = route[0].entry, route[-1].entry
        start, end = shifts[vehicle]
        if is_lost(route):  # nobody knew that its day would be cut short
            end = max(end for _, end in shifts.values())
        stated = next((leg.entry.capacity for leg in route if leg.entry.capacity), None)
        table = _vehicle(
            terms, max(stated or terms.capacity, heaviest_trip(route, terms.usual_size))
        )
        table |= {"id": vehicle, "depot": depot_place(first, setting)}
        table["shift"] = [
            _clock(floor(start * 60) / 60),
            _clock(ceil(end / SHIFT_STEP) * SHIFT_STEP),
        ]
        if first.kind != "depot":
            table |= {"open_end": True, "max_trips": 1}
        elif last.place != first.place:
            table["end"] = last.place
        if reloads := [leg.entry.duration for leg in route[1:-1] if leg.entry.kind == "depot"]:
            table["reload_time"] = median(minutes or 0.0 for minutes in reloads)
        fleet.append({"id": vehicle} | table)
    return fleet


def stated_fleet(
    count: int, depot: Place, span: Sequence[float], terms: ReplayAssumptions
) -> list[Table]:
    shift = [_clock(time) for time in span]
    return [{"count": count, **_vehicle(terms, terms.capacity), "depot": depot, "shift": shift}]


def depot_place(entry: LogRow, setting: NameResolver) -> Place:
    if "road" in entry.place:
        return {"node": setting.network.node_ids[tasks_of(setting, entry)[0].start]}
    return entry.place


def day_document(
    day: LoggedDay,
    routes: Mapping[str, Sequence[DrivenLeg]],
    fleet: list[Table],
    dawn: float,
    setting: NameResolver,
    terms: ReplayAssumptions,
) -> Table:
    """Orders placed by `dawn` are in the morning plan. The others come as events."""
    tasks: list[Table] = []
    events: list[Table] = []
    for attempts in day.orders.values():
        ordered = attempts[0].ordered or 0.0
        for task in _tasks(attempts[0], setting, terms):
            if ordered > dawn:
                events.append({"at": _clock(ordered), "type": "task_added", "task": task})
            else:
                tasks.append(task)
            events += _news(task["id"], attempts)
    for vehicle, route in routes.items():
        for broken, repair_time in (each for leg in route for each in leg.breakdowns):
            event = {"at": _clock(broken.time), "type": "breakdown", "vehicle": vehicle}
            events.append(event | {"repair_time": repair_time and round(repair_time, 2)})
    for entry in (entry for entry in day.mishaps if entry.place):
        kind = "road_closed" if entry.kind == "closure" else "road_opened"
        events.append({"at": _clock(entry.time), "type": kind, **entry.place})
        if entry.kind == "closure" and entry.duration is not None:
            events[-1]["until"] = _clock((entry.time or 0.0) + entry.duration)
    network = dict(terms.network)
    if "speed" in network:
        network["speed"] = round(network["speed"] * terms.pace.speed, 9)
    return {
        "cargo": terms.cargo,
        "network": network,
        "fleet": fleet,
        "tasks": tasks,
        "events": events,
    }


def _vehicle(terms: ReplayAssumptions, capacity: float) -> Table:
    has_own_speed = "speed" not in terms.network and terms.pace.speed != 1
    return {"capacity": capacity or 1, "speed_factor": terms.pace.speed if has_own_speed else None}


def _tasks(entry: LogRow, setting: NameResolver, terms: ReplayAssumptions) -> Iterator[Table]:
    """The parts of a road share its size and its time."""
    parts, (opens, closes) = tasks_of(setting, entry), window_of(entry)
    whole = sum(task.service_time for task in parts)
    for task in parts:
        share = task.service_time / whole if whole else 1 / len(parts)
        table: Table = {"id": task.id, **entry.place}
        table["demand"] = round(size_of(entry, terms.usual_size) * share, 9) or None
        minutes = terms.pace.planned(entry)
        if task.road is None:
            table["service_time"] = round(minutes, 9)
        else:
            table["road"] = setting.network.road_ids[task.road]
            if entry.duration is not None:  # a vehicle's speed divides the time of serving a road
                table["service_time"] = round(minutes * share * terms.pace.speed, 9)
        if (opens, closes) != (0, inf):
            table["window"] = [_clock(opens), _clock(min(closes, 1e15))]
            table["late_price"] = LATE_PRICE
        yield table


def _news(task: str, attempts: Sequence[LogRow]) -> Iterator[Table]:
    """A customer who was tried again is out for as long as the log's driver stayed away."""
    for entry, again in pairwise([*attempts, None]):
        if entry and entry.kind == "cancelled":
            yield {"at": _clock(entry.time), "type": "task_cancelled", "task": task}
        elif entry and entry.kind != "delivered":
            again = again if again and again.kind != "cancelled" else None
            away = again and max(1.0, round((again.time or 0.0) - (entry.time or 0.0), 2))
            yield {"type": "refusal", "task": task, "notice": "door", "retry_after": away}


def _clock(minutes: float | None) -> str | float:
    """To the second."""
    hours, seconds = divmod(round(max(0.0, minutes or 0.0) * 60), 3600)
    if hours > LAST_HOUR:
        return minutes or 0.0
    return f"{hours:02}:{seconds // 60:02}" + f":{seconds % 60:02}" * (seconds % 60 > 0)
