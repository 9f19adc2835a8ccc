"""From a log of stops to days that can be replayed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

from byway.events.trace import Record
from byway.scenarios.build.names import NameResolver
from byway.scenarios.build.world.network import USUAL_SPEED
from byway.scenarios.readers.logs.dates import day_name
from byway.scenarios.readers.logs.log import CALLS, Log, Place
from byway.scenarios.replay import diagnostics
from byway.scenarios.replay.driven.calibration import Calibration, calibrate
from byway.scenarios.replay.driven.legs import DrivenLeg, follow_routes
from byway.scenarios.replay.driven.network import LogNetwork, tasks_of
from byway.scenarios.replay.driven.timing import records, sets_out, timetable, window_of
from byway.scenarios.replay.logged.days import (
    LoggedDay,
    carry_over_closures,
    keep_span,
    logged_days,
)
from byway.scenarios.replay.logged.rates import estimate_hazards
from byway.scenarios.replay.replayed import Replayable, ReplayedDay, starting_from
from byway.scenarios.replay.to_scenario import (
    ReplayAssumptions,
    day_document,
    depot_place,
    heaviest_trip,
    logged_fleet,
    stated_fleet,
    trips_of,
)
from byway.scenarios.schema.replay import ReplayOptions
from byway.sim.cargo import Cargo
from byway.support.errors import InputError


class _Followed(NamedTuple):
    day: LoggedDay
    setting: NameResolver
    depot: Place  # the first vehicle's
    routes: dict[str, list[DrivenLeg]]


def replay_log(log: Log, map_file: Path | None, options: ReplayOptions) -> Replayable:
    _require_rows(log)
    _check_fleet(log, options)
    if map_file and (options.speed or options.detour):
        raise InputError("--speed and --detour are for straight lines; a map has its own roads")
    ground = LogNetwork(log, map_file, options.detour)
    ground.settle_places(log)
    _require_rows(log)
    depot = ground.place_called(options.depot, log) if options.depot else None
    carry_over_closures(log)
    uncut = replace(log, unused={})
    keep_span(log, options.day, options.between)
    days = logged_days(log, depot)
    _require_rows(log)
    # Rates come from the whole log, however little of it is replayed.
    every_day = logged_days(uncut, depot) if options.day or options.between else days

    followed = [_follow(day, ground, depot) for day in days]
    routes = [route for each in followed for route in each.routes.items()]
    evidence = routes
    if options.between:  # a few hours seldom tell driving from serving
        names = {day.name for day in days if day.routes}
        whole = (_follow(day, ground, depot) for day in every_day if day.name in names)
        evidence = [route for each in whole for route in each.routes.items()]
    calibration = calibrate(routes, evidence, options.speed and options.speed / USUAL_SPEED)
    terms = _terms(log, ground, calibration, [route for _, route in routes], options)
    held_out = iter(calibration.held_out or ())
    replayed = [_replayed(each, terms, options, held_out) for each in followed]
    fit = diagnostics.fit_summary(
        calibration, routes, [row for day in replayed for row in day.stops]
    )
    about = {
        "columns": log.columns,
        "ignored_columns": list(log.ignored),
        "outcomes": log.outcomes,
        "rows": diagnostics.row_summary(len(log.used), log.unused),
        "calibration": fit if log.has_vehicles else None,
        "hazards": estimate_hazards(every_day, has_map=ground.map is not None),
        "hazard_days": len(every_day),
    }
    return Replayable(
        days=replayed,
        files=(*log.files, *filter(None, [map_file])),
        about=about,
        assumptions=[*log.assumptions, *diagnostics.as_driven(days, terms, calibration, options)],
        what_if_assumptions=[*diagnostics.what_if(days, terms, options)],
        doubts=[*diagnostics.doubts(fit, log, routes)] if log.has_vehicles else [],
    )


def _require_rows(log: Log) -> None:
    if not any(entry.kind in CALLS for entry in log.entries):
        reasons = sorted(log.unused.items(), key=lambda item: ("another day" in item[1], item))
        first = "; row {} {}".format(*reasons[0]) if reasons else ""
        raise InputError(f"has no stops that can be used{first}")


def _check_fleet(log: Log, options: ReplayOptions) -> None:
    if log.has_vehicles and options.vehicles:
        raise InputError("names its own vehicles, so --vehicles is not for it")
    if not log.has_vehicles and options.keep_plan:
        raise InputError("names no vehicles, so it has no plan to keep")
    if not log.has_vehicles and options.vehicles is None:
        raise InputError(
            "has no vehicle column, so nothing says how it was driven. Name one with "
            "--column vehicle=HEADING, or state a fleet and its hours, as in --vehicles 5 "
            "--between 06:00-10:00, with a --day if it has several. "
            f"Not recognised: {', '.join(log.ignored) or 'none'}"
        )


def _follow(day: LoggedDay, ground: LogNetwork, depot: Place | None) -> _Followed:
    first = next(iter(day.routes.values()))[0] if day.routes else None
    if first:
        depot = depot_place(first, ground.map) if ground.map else first.place
    depot = depot or ground.centre(day)
    setting = ground.lay_out(day, depot)
    return _Followed(day, setting, depot, follow_routes(day, setting))


def _terms(
    log: Log,
    ground: LogNetwork,
    calibration: Calibration,
    routes: Sequence[Sequence[DrivenLeg]],
    options: ReplayOptions,
) -> ReplayAssumptions:
    cargo: Cargo = options.cargo or (
        "parcels"
        if routes and not log.is_of_pickups and all(map(_was_loaded, routes))
        else "collect"
    )
    sizes = [entry.size for entry in log.entries if entry.size is not None and entry.kind in CALLS]
    counts_orders = cargo == "parcels" or options.capacity is not None
    usual_size = median(sizes) if sizes else float(counts_orders)
    loads = [heaviest_trip(route, usual_size) for route in routes]
    capacity = options.capacity or max(loads, default=usual_size * len(log.entries) + sum(sizes))
    return ReplayAssumptions(ground.table, calibration.pace, cargo, usual_size, capacity)


def _was_loaded(route: Sequence[DrivenLeg]) -> bool:
    """Whether all of its orders could have come from its depot, going by when they were placed."""
    left_by = 0.0
    for before, leg in pairwise(route):
        if before.entry.kind == "depot":
            left_by = leg.entry.time or float("inf")
        if (leg.entry.ordered or 0.0) > left_by:
            return False
    return route[0].entry.kind == "depot"


def _replayed(
    followed: _Followed,
    terms: ReplayAssumptions,
    options: ReplayOptions,
    held_out: Iterator[list[float]],
) -> ReplayedDay:
    day, setting, depot, routes = followed
    driven: list[Record] = []
    stops: list[Record] = []
    starts = []
    for vehicle, route in routes.items():
        anchor = next((n for n, leg in enumerate(route) if leg.entry.time is not None), 0)
        times, unseen = timetable(route, terms.pace), next(held_out, None)
        starts.append(sets_out(route, terms.pace))
        for number, (leg, timed) in enumerate(zip(route, times, strict=True)):
            driven += records(vehicle, leg, timed, setting.network)
            if leg.entry.kind in CALLS:
                predicted = unseen[number] if unseen and number > anchor else None
                stops.append(_stop_row(leg, timed.begins, predicted))
    if routes:
        fleet = logged_fleet(routes, setting, terms)
    else:
        starts = options.between or _logged_span(day)
        fleet = stated_fleet(options.vehicles or 1, depot, starts, terms)
    parts = {name: tasks_of(setting, attempts[0]) for name, attempts in day.orders.items()}
    document = day_document(day, routes, fleet, min(starts), setting, terms)
    if routes:  # so that no policy begins with a worse plan than the one driven
        document = starting_from(document, _logged_trips(routes, setting), keep=options.keep_plan)
    return ReplayedDay(
        name=day.name,
        document=document,
        network=setting.network,
        driven=sorted(driven, key=lambda record: record["t"]) if routes else None,
        stops=stops,
        stop_of={task.id: name for name, tasks in parts.items() for task in tasks},
        counts_tows=all(route[0].entry.kind == "depot" for route in routes.values()),
    )


def _stop_row(leg: DrivenLeg, simulated: float, held_out: float | None) -> Record:
    entry = leg.entry
    late = None if entry.time is None else max(0.0, entry.time - window_of(entry)[1])
    return {
        "day": day_name(entry.day),
        "vehicle": entry.vehicle,
        "stop": entry.id,
        "row": entry.line,
        "outcome": entry.kind,
        "distance_km": round(leg.length, 6),
        "ordered": entry.ordered,
        "logged": entry.time,
        "simulated": round(simulated, 6),
        "held_out": held_out and round(held_out, 6),
        "logged_lateness": late if entry.kind == "delivered" else None,
    }


def _logged_span(day: LoggedDay) -> list[float]:
    times = [e.time for attempts in day.orders.values() for e in attempts if e.time is not None]
    if len(set(times)) < 2:
        raise InputError("has no vehicles and no times, so it needs --between, as in 08:00-16:00")
    return [min(times), max(times)]


def _logged_trips(
    routes: Mapping[str, Sequence[DrivenLeg]], setting: NameResolver
) -> dict[str, list[list[str]]]:
    return {
        vehicle: [
            [task.id for e in trip for task in tasks_of(setting, e)] for trip in trips_of(own)
        ]
        for vehicle, own in routes.items()
    }
