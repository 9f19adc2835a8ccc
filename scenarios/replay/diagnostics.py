"""What a replay assumed, and how far it can be trusted."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from byway.events.trace import Record
from byway.scenarios.readers.logs.log import FAILED, Log
from byway.scenarios.readers.logs.pings import POSITION
from byway.scenarios.readers.logs.statuses import UNKNOWN_STATUS
from byway.scenarios.replay.driven.calibration import Calibration, DrivenRoute
from byway.scenarios.replay.driven.timing import Pace, needs_service_time, timetable, window_of
from byway.scenarios.replay.logged.days import LoggedDay
from byway.scenarios.replay.to_scenario import LATE_PRICE, ReplayAssumptions
from byway.scenarios.schema.replay import ReplayOptions

POOR_FIT, VERY_POOR_FIT = 15.0, 60.0  # minutes of error, at the median and the 90th percentile
MOST_UNEXPLAINED = 25.0  # minutes of a route, which is about the shortest lunch
MAX_SPEED = 120.0  # km/h
MANY_BAD_ROWS = 0.1  # of the rows
_CARGOES = {
    "collect": "Any vehicle with room can take over any stop; --cargo parcels changes that.",
    "bulk": "Vehicles leave full of one product, such as salt, and can serve any stop.",
    "parcels": "Once a parcel is loaded at the depot, only that vehicle can deliver it.",
}
_BENIGN = (
    *("is on another day", "is outside the hours", "repeats", "stands above"),
    *("is a break", "has a status that", "is a further pass", POSITION),
)


def row_summary(used: int, unused: Mapping[int, str]) -> dict[str, Any]:
    listed = [{"line": line, "reason": reason} for line, reason in sorted(unused.items())]
    return {"total": used + len(listed), "used": used, "unused": listed}


def fit_summary(
    calibration: Calibration, routes: Sequence[DrivenRoute], stops: Sequence[Record]
) -> dict[str, Any]:
    legs = [leg for _, route in routes for leg in route]
    minutes = sum(leg.driving + leg.working for leg in legs) / calibration.pace.speed
    pairs = [(row["held_out"], row["logged"]) for row in stops]
    errors = np.array([ours - theirs for ours, theirs in pairs if None not in (ours, theirs)])
    served = [leg.row for leg in legs if leg.row.kind == "delivered"]
    logged = [row.duration for row in served if row.duration is not None]
    is_logged = logged and not any(map(needs_service_time, served))
    held_out = None
    if len(errors):
        median, p90 = np.quantile(abs(errors), [0.5, 0.9]).round(2).tolist()
        held_out = {
            "stops": len(errors),
            "median_error": median,
            "p90_error": p90,
            "median_bias": round(float(np.median(errors)), 2),
            "median_leg_error": round(float(np.median(np.abs(calibration.gap_errors))), 2),
        }
    return {
        "speed_kmh": round(60 * sum(leg.length for leg in legs) / minutes, 2) if minutes else None,
        "service_time": calibration.pace.service_time,
        "logged_service_time": round(float(np.median(logged)), 2) if is_logged else None,
        "failed_call_time": calibration.pace.failed_time,
        "fitted_on": calibration.gaps,
        "held_out": held_out,
    }


def as_driven_assumptions(
    days: Sequence[LoggedDay], assumed: ReplayAssumptions, options: ReplayOptions, is_fitted: bool
) -> Iterator[str]:
    routes = [route for day in days for route in day.routes.values()]
    if detour := assumed.network.get("detour"):
        yield "Distances are straight lines" + (
            f" times {detour:g}." if detour > 1 else "; --detour or --network would add the bends."
        )
    else:
        yield "Vehicles take the shortest open path from stop to stop."
    if not assumed.network.get("restrictions", True):
        yield "Turn restrictions and barriers are left out, as driven and for every policy."
    rows = [row for route in routes for row in route]
    if any(route[0].kind != "depot" for route in routes):
        yield "With no depot, a route runs from its first stop to its last."
    if any(row.kind != "depot" and row.time is row.order is None for row in rows):
        yield "Stops with no time or order were driven in the order of the file."
    stated = ([e.order for e in route if e.order is not None and e.line] for route in routes)
    if count := sum(orders != sorted(orders) for orders in stated):
        yield f"Where times and stop numbers disagree (routes: {count:,}), the times are followed."
    if any(all(row.time is None for row in route) for route in routes):
        yield "A route with no times begins at 08:00."
    if not is_fitted:
        kmh = options.speed or assumed.network.get("speed")
        speed = f"{kmh:g} km/h" if detour else "the map's speeds"
        yield f"The log has too few times to measure a speed, so vehicles drive at {speed}."
        if any(needs_service_time(row) for day in days for row, *_ in day.orders.values()):
            yield f"A stop takes {assumed.pace.service_time:g} min, unless its row says."
    yield from _time_spent(days, assumed.pace)
    if early := sum(window_of(row)[0] < (row.opens or 0.0) for row in rows):
        yield f"Stops that the log has before their windows ({early:,}) need not wait for them."


def _time_spent(days: Sequence[LoggedDay], pace: Pace) -> Iterator[str]:
    if any(row.kind in FAILED and row.duration is None for day in days for row in day.rows):
        if pace.failed_time is None:
            yield "A failed call takes as long as a delivery."
        else:
            yield f"A failed call takes {pace.failed_time:g} min, as the log's times suggest."
    if any(day.breaks for day in days):
        yield "A break needs no detour. With no end, it lasts until the driver must have left."


def what_if_assumptions(
    days: Sequence[LoggedDay], assumed: ReplayAssumptions, options: ReplayOptions
) -> Iterator[str]:
    orders = [attempts[0] for day in days for attempts in day.orders.values()]
    if options.vehicles:
        where = "the depot given" if options.depot else "a depot in the middle"
        yield f"The fleet works from {where}, for the hours asked for or else those of the log."
    else:
        yield "A shift lasts as long as its route did, to the next quarter of an hour."
        if any(day.breaks for day in days):
            yield "Every policy gives each driver the breaks that are in the log."
        yield (
            "The morning plan is the logged one, for the orders known by then."
            if options.keep_plan
            else "Policies start from a new morning plan; --keep-plan keeps the logged routes."
        )
    if any(row.ordered is not None for row in orders):
        yield "An order is known from when it was placed."
    if any("road" not in row.location for row in orders):
        yield _CARGOES[assumed.cargo]
    is_stated = options.capacity or options.vehicles or any(row.capacity for row in orders)
    if assumed.default_size and not is_stated:
        most = assumed.capacity
        yield f"A vehicle holds {most:g}, the largest load in the log; --capacity changes that."
    if any(row.closes is not None for row in orders):
        yield f"Plans drive up to {LATE_PRICE:g} km to avoid a minute's lateness."


def fit_warnings(
    fit: Mapping[str, Any], log: Log, routes: Sequence[DrivenRoute], pace: Pace
) -> Iterator[str]:
    if not fit["fitted_on"]:
        yield "the log has too few times to check the speed against"
    elif fit["held_out"] is None:
        yield "too few vehicles have times to check the simulated ones against"
    elif (error := fit["held_out"]["median_error"]) > POOR_FIT:
        yield (
            f"simulated times are typically {error:.0f} min from the logged ones, "
            "so drivers were busy with things that the log does not show"
        )
    elif (error := fit["held_out"]["p90_error"]) > VERY_POOR_FIT:
        yield f"a tenth of the simulated times are over {error:.0f} min from the logged ones"
    elif (longest := max(_unexplained(routes, pace)))[0] > MOST_UNEXPLAINED:
        yield (
            f"{longest[1]} took {longest[0]:.0f} min longer between two stops than is explained, "
            "perhaps for a break that is not logged, and policies may work through that time"
        )
    if fit["fitted_on"] and (fit["speed_kmh"] or 0) > MAX_SPEED:
        yield f"its times imply {fit['speed_kmh']:.0f} km/h, so its places or times are not true"
    if blocked := [leg.row.line for _, route in routes for leg in route if leg.ignores_closure]:
        where = f"row {blocked[0]}" if blocked[0] else "a depot"
        yield f"a closure leaves no way to {where}, so the driver got where no policy can"
    bad_rows = _faulty_rows(log)
    if bad_rows > MANY_BAD_ROWS * (bad_rows + len(log.rows)):
        yield f"{bad_rows:,} rows could not be used"


def notices(log: Log) -> Iterator[str]:
    """Yield what the reader should know before trusting any figure."""
    yield from log.notices
    if count := _faulty_rows(log, UNKNOWN_STATUS):
        yield f"The figures leave out {count:,} faulty row{'s' * (count > 1)}."


def _faulty_rows(log: Log, *explained: str) -> int:
    faults = (reason for reason in log.unused.values() if not reason.startswith(_BENIGN))
    return sum(not any(words in reason for words in explained) for reason in faults)


def _unexplained(routes: Sequence[DrivenRoute], pace: Pace) -> Iterator[tuple[float, str]]:
    """Yield the most minutes that each vehicle lost between two stops, against the simulation."""
    for vehicle, route in routes:
        pairs = zip(route, timetable(route, pace), strict=True)
        lags = [leg.row.time - own.begins for leg, own in pairs if leg.row.time is not None]
        yield max((later - earlier for earlier, later in pairwise(lags)), default=0.0), vehicle
