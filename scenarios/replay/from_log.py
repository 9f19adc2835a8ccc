"""From a log of stops to days that can be replayed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from byway.events.trace import Record
from byway.scenarios.build.names import NameResolver
from byway.scenarios.build.world.network import DEFAULT_SPEED
from byway.scenarios.readers.logs.dates import day_name
from byway.scenarios.readers.logs.location import Location
from byway.scenarios.readers.logs.log import ATTEMPTS, FAILED, Log
from byway.scenarios.replay import diagnostics, to_scenario
from byway.scenarios.replay.driven import timing
from byway.scenarios.replay.driven.calibration import DrivenRoute, calibrate
from byway.scenarios.replay.driven.legs import DrivenLeg, follow_routes
from byway.scenarios.replay.driven.network import LogNetwork, tasks_of
from byway.scenarios.replay.logged.days import LoggedDay, select_days, working_hours
from byway.scenarios.replay.logged.rates import estimate_hazards
from byway.scenarios.replay.replayed import ReplayedDay, ReplayedLog, with_initial_plan
from byway.scenarios.replay.to_scenario import ReplayAssumptions, Table
from byway.scenarios.schema.replay import ReplayOptions
from byway.sim.fleet import Cargo
from byway.support.errors import InputError


class _DrivenDay(NamedTuple):
    day: LoggedDay
    resolver: NameResolver
    depot: Location  # the first vehicle's
    routes: dict[str, list[DrivenLeg]]


def replay_log(log: Log, map_file: Path | None, options: ReplayOptions) -> ReplayedLog:
    """Return the log's days as driven and as scenarios. Unusable rows are left out of `log`."""
    _require_rows(log)
    _check_fleet(log, options)
    if map_file and (options.speed or options.detour):
        raise InputError("--speed and --detour are for straight lines; a map has its own roads")
    network = LogNetwork(log, map_file, options.detour)
    network.resolve_locations(log)
    _require_rows(log)
    depot = network.parse_depot(options.depot, log) if options.depot else None
    if options.between:
        options = options.model_copy(update={"between": working_hours(log, options.between)})
    days, every_day = select_days(log, depot, options.day, options.between)
    _require_rows(log)

    driven_days = [_drive(day, network, depot) for day in days]
    routes: list[DrivenRoute] = [route for each in driven_days for route in each.routes.items()]
    evidence = routes
    if options.between:  # a few hours seldom tell driving from serving
        names = {day.name for day in days if day.routes}
        whole = (_drive(day, network, depot) for day in every_day if day.name in names)
        evidence = [route for each in whole for route in each.routes.items()]
    calibration = calibrate(routes, evidence, options.speed and options.speed / DEFAULT_SPEED)
    assumed = _assumptions(log, network.table, calibration.pace, routes, options)
    held_out = iter(calibration.held_out or ())
    replayed = [_replayed(each, assumed, options, held_out) for each in driven_days]
    stops = [stop for day in replayed for stop in day.stops]
    fit = diagnostics.fit_summary(calibration, routes, stops)
    as_driven = diagnostics.as_driven_assumptions(days, assumed, options, calibration.gaps > 0)
    warnings = diagnostics.fit_warnings(fit, log, routes, assumed.pace)
    about = {
        "columns": log.columns,
        "ignored_columns": list(log.ignored),
        "outcomes": log.outcomes,
        "rows": diagnostics.row_summary(len(log.used), log.unused),
        "calibration": fit if log.has_vehicles else None,
        # Rates come from the whole log, however little of it is replayed.
        "hazards": estimate_hazards(every_day, has_map=network.map is not None),
        "hazard_days": len(every_day),
        "moved": _moved(driven_days),
        "notices": [*diagnostics.notices(log)],
    }
    return ReplayedLog(
        days=replayed,
        files=(*log.files, *filter(None, [map_file])),
        about=about,
        assumptions=[*log.assumptions, *as_driven],
        what_if_assumptions=[*diagnostics.what_if_assumptions(days, assumed, options)],
        warnings=[*warnings] if log.has_vehicles else [],
    )


def _moved(days: Sequence[_DrivenDay]) -> list[dict[str, Any]]:
    """Return the places that were far from a road, the furthest first, and each of them once."""
    places = {(m.name, m.distance): m for day in days for m in day.resolver.moved}
    return [place._asdict() for place in sorted(places.values(), key=lambda m: -m.distance)]


def _require_rows(log: Log) -> None:
    if not any(row.kind in ATTEMPTS for row in log.rows):
        reasons = sorted(log.unused.items(), key=lambda item: ("another day" in item[1], item))
        first = "; row {} {}".format(*reasons[0]) if reasons else ""
        raise InputError(". ".join([f"has no stops that can be used{first}", *log.notices]))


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


def _drive(day: LoggedDay, network: LogNetwork, depot: Location | None) -> _DrivenDay:
    first = next(iter(day.routes.values()))[0] if day.routes else None
    if first:
        depot = to_scenario.depot_location(first, network.map) if network.map else first.location
    depot = depot or network.centre(day)
    resolver = network.for_day(day, depot)
    return _DrivenDay(day, resolver, depot, follow_routes(day, resolver))


def _assumptions(
    log: Log, network: Table, pace: timing.Pace, routes: list[DrivenRoute], options: ReplayOptions
) -> ReplayAssumptions:
    is_preloaded = routes and not log.has_pickups and all(_was_loaded(legs) for _, legs in routes)
    cargo: Cargo = options.cargo or ("parcels" if is_preloaded else "collect")
    sizes = [row.size for row in log.rows if row.size is not None and row.kind in ATTEMPTS]
    counts_orders = cargo == "parcels" or options.capacity is not None
    default_size = median(sizes) if sizes else float(counts_orders)
    loads = [to_scenario.heaviest_trip(legs, default_size) for _, legs in routes]
    capacity = options.capacity or max(loads, default=default_size * len(log.rows) + sum(sizes))
    return ReplayAssumptions(network, pace, cargo, default_size, capacity)


def _was_loaded(route: Sequence[DrivenLeg]) -> bool:
    """Return whether all of a route's orders were placed before it left its depot."""
    left_by = 0.0
    for before, leg in pairwise(route):
        if before.row.kind == "depot":
            left_by = leg.row.time or float("inf")
        if (leg.row.ordered or 0.0) > left_by:
            return False
    return route[0].row.kind == "depot"


def _replayed(
    driven_day: _DrivenDay,
    assumed: ReplayAssumptions,
    options: ReplayOptions,
    held_out: Iterator[list[float]],
) -> ReplayedDay:
    day, resolver, depot, routes = driven_day
    driven: list[Record] = []
    stops: list[Record] = []
    starts = []
    for vehicle, route in routes.items():
        first_timed = next((n for n, leg in enumerate(route) if leg.row.time is not None), 0)
        times, forecast = timing.timetable(route, assumed.pace), next(held_out, None)
        starts.append(timing.departure_time(route, assumed.pace))
        for number, (leg, timed) in enumerate(zip(route, times, strict=True)):
            driven += timing.leg_moves(vehicle, leg, timed, resolver.network)
            if leg.row.kind in ATTEMPTS:
                predicted = forecast[number] if forecast and number > first_timed else None
                stops.append(_stop_row(leg, timed.begins, predicted))
    if routes:
        fleet = to_scenario.logged_fleet(routes, resolver, assumed)
    else:
        starts = options.between or _logged_span(day)
        fleet = to_scenario.stated_fleet(options.vehicles or 1, depot, starts, assumed)
    parts = {name: tasks_of(resolver, attempts[0]) for name, attempts in day.orders.items()}
    failed = [row for attempts in day.orders.values() for row in attempts if row.kind in FAILED]

    def document_of(logged: LoggedDay) -> Table:
        document = to_scenario.day_document(logged, routes, fleet, min(starts), resolver, assumed)
        if not routes:
            return document
        # No policy begins with a worse plan than the one driven.
        plan = {vehicle: to_scenario.task_ids(own, resolver) for vehicle, own in routes.items()}
        return with_initial_plan(document, plan, keep=options.keep_plan)

    return ReplayedDay(
        name=day.name,
        document=document_of(day),
        ordinary=document_of(_without_failures(day)) if failed else None,
        network=resolver.network,
        driven=sorted(driven, key=lambda record: record["t"]) if routes else None,
        stops=stops,
        stop_of={task.id: name for name, tasks in parts.items() for task in tasks},
        counts_tows=all(route[0].row.kind == "depot" for route in routes.values()),
        failed_calls={timing.failed_call_id(row): row.id or "" for row in failed},
        is_replanned=bool(routes) and not options.keep_plan,
    )


def _without_failures(day: LoggedDay) -> LoggedDay:
    """Return the day with every order delivered at its first attempt."""
    firsts = {name: replace(own[0], kind="delivered") for name, own in day.orders.items()}
    return replace(day, orders={name: [row] for name, row in firsts.items()})


def _stop_row(leg: DrivenLeg, simulated: float, held_out: float | None) -> Record:
    row = leg.row
    late = None if row.time is None else max(0.0, row.time - timing.window_of(row)[1])
    return {
        "day": day_name(row.day),
        "vehicle": row.vehicle,
        "stop": row.id,
        "row": row.line,
        "outcome": row.kind,
        "status": row.status,
        "distance_km": round(leg.length, 6),
        "ordered": row.ordered,
        "logged": row.time,
        "simulated": round(simulated, 6),
        "held_out": held_out and round(held_out, 6),
        "logged_lateness": late if row.kind == "delivered" else None,
    }


def _logged_span(day: LoggedDay) -> list[float]:
    times = [e.time for attempts in day.orders.values() for e in attempts if e.time is not None]
    if len(set(times)) < 2:
        raise InputError("has no vehicles and no times, so it needs --between, as in 08:00-16:00")
    return [min(times), max(times)]
