"""What a replay assumed, and how far it can be trusted."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from byway.events.trace import Record
from byway.scenarios.readers.logs.log import Log
from byway.scenarios.replay.driven.calibration import Calibration, Route
from byway.scenarios.replay.driven.timing import needs_service_time, window_of
from byway.scenarios.replay.logged.days import LoggedDay
from byway.scenarios.replay.to_scenario import LATE_PRICE, ReplayAssumptions
from byway.scenarios.schema.replay import ReplayOptions

POOR_FIT, VERY_POOR_FIT = 15.0, 60.0  # minutes of error, at the median and the 90th percentile
FASTEST = 120.0  # km/h
MANY_FAULTS = 0.1  # of the rows
_CARGOES = {
    "collect": "Any vehicle with room can take any stop; --cargo parcels changes that.",
    "bulk": "Vehicles leave full of one good, which any stop can be given.",
    "parcels": "Once a parcel is loaded at the depot, only that vehicle can deliver it.",
}
_CHOSEN = ("is on another day", "is outside the hours", "repeats", "stands above", "is a pause")


def row_summary(used: int, unused: Mapping[int, str]) -> dict[str, Any]:
    listed = [{"line": line, "reason": reason} for line, reason in sorted(unused.items())]
    return {"total": used + len(listed), "used": used, "unused": listed}


def fit_summary(
    calibration: Calibration, routes: Sequence[Route], stops: Sequence[Record]
) -> dict[str, Any]:
    legs = [leg for _, route in routes for leg in route]
    minutes = sum(leg.driving + leg.working for leg in legs) / calibration.pace.speed
    pairs = [(row["held_out"], row["logged"]) for row in stops]
    errors = np.array([ours - theirs for ours, theirs in pairs if None not in (ours, theirs)])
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
        "fitted_on": calibration.gaps,
        "held_out": held_out,
    }


def as_driven(
    days: Sequence[LoggedDay],
    terms: ReplayAssumptions,
    calibration: Calibration,
    options: ReplayOptions,
) -> Iterator[str]:
    routes = [route for day in days for route in day.routes.values()]
    if detour := terms.network.get("detour"):
        yield "Distances are straight lines" + (
            f" times {detour:g}." if detour > 1 else "; --detour or --network would add the bends."
        )
    else:
        yield "Vehicles take the shortest open path from stop to stop."
    entries = [entry for route in routes for entry in route]
    if any(route[0].kind != "depot" for route in routes):
        yield "With no depot, a route runs from its first stop to its last."
    if any(entry.kind != "depot" and entry.time is entry.order is None for entry in entries):
        yield "Stops with no time or order were driven in the order of the file."
    stated = ([e.order for e in route if e.order is not None and e.line] for route in routes)
    if astray := sum(orders != sorted(orders) for orders in stated):
        yield f"Where times contradict the stated order (routes: {astray:,}), the times are true."
    if any(all(entry.time is None for entry in route) for route in routes):
        yield "A route with no times begins at 08:00."
    if not calibration.gaps:
        speed = (
            f"{options.speed or terms.network['speed']:g} km/h" if detour else "the map's speeds"
        )
        yield f"No times calibrate the pace, so vehicles drive at {speed}."
        if any(needs_service_time(entry) for day in days for entry, *_ in day.orders.values()):
            yield f"A stop takes {terms.pace.service_time:g} min, unless its row says."
    if early := sum(window_of(entry)[0] < (entry.opens or 0.0) for entry in entries):
        yield f"Stops that were served before their windows ({early:,}) may be served early."


def what_if(
    days: Sequence[LoggedDay], terms: ReplayAssumptions, options: ReplayOptions
) -> Iterator[str]:
    orders = [attempts[0] for day in days for attempts in day.orders.values()]
    if options.vehicles:
        where = "the depot given" if options.depot else "a depot in the middle"
        yield f"The fleet works from {where}, for the hours asked for or else those of the log."
    else:
        yield "A shift lasts as long as its route did, to the next quarter of an hour."
        yield (
            "The morning plan is the logged one, for the orders known by then."
            if options.keep_plan
            else "The logged routes are improved in the morning; --keep-plan tests rerouting alone."
        )
    if any(entry.ordered is not None for entry in orders):
        yield "An order is known from when it was placed."
    if any("road" not in entry.place for entry in orders):
        yield _CARGOES[terms.cargo]
    if (
        terms.usual_size
        and not (options.capacity or options.vehicles)
        and not any(e.capacity for e in orders)
    ):
        yield f"A vehicle holds {terms.capacity:g}, the most on any trip; --capacity changes that."
    if any(entry.closes is not None for entry in orders):
        yield f"A window may be missed, and a minute late weighs as much as {LATE_PRICE:g} km."


def doubts(fit: Mapping[str, Any], log: Log, routes: Sequence[Route]) -> Iterator[str]:
    if not fit["fitted_on"]:
        yield "the log has too few times to check the speed against"
    elif fit["held_out"] is None:
        yield "too few vehicles have times for the fit to be checked"
    elif (error := fit["held_out"]["median_error"]) > POOR_FIT:
        yield (
            f"simulated times are typically {error:.0f} min from the logged ones, "
            "so drivers were busy with things that the log does not show"
        )
    elif (error := fit["held_out"]["p90_error"]) > VERY_POOR_FIT:
        yield f"a tenth of the simulated times are over {error:.0f} min from the logged ones"
    if fit["fitted_on"] and (fit["speed_kmh"] or 0) > FASTEST:
        yield f"its times imply {fit['speed_kmh']:.0f} km/h, so its places or times are not true"
    if defied := [leg.entry.line for _, route in routes for leg in route if leg.defies_closure]:
        where = f"row {defied[0]}" if defied[0] else "a depot"
        yield f"a closure leaves no way to {where}, which binds the policies, yet it was reached"
    faults = sum(not reason.startswith(_CHOSEN) for reason in log.unused.values())
    if faults > MANY_FAULTS * (faults + len(log.entries)):
        yield f"{faults:,} rows could not be used"
