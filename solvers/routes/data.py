"""An instance with details, in the form that kernels take."""

from typing import NamedTuple

import numpy as np

from byway.solvers.details import (
    BY_ENTRY,
    COST,
    LENGTH,
    NO_INDEX,
    TIME,
    Breaks,
    Details,
    Speeds,
    Travel,
)
from byway.solvers.routes.overlap import NO_NEIGHBOURHOOD, Neighbourhood, neighbourhood
from byway.solvers.routes.packed import PackedInstance
from byway.solvers.rules import records
from byway.solvers.rules.facilities import FACILITY_FIELDS, LEGS_PER_CLOSED_CALL
from byway.solvers.rules.rule import NO_LEG, Leg, Record
from byway.solvers.rules.tolerances import ROUNDING
from byway.support.arrays import Bools, Floats, Ints, Records, frozen
from byway.support.jit import step

_NO_PATHS = frozen(np.empty((0, 0, 0, 0, 3)), np.float64)
_NO_BREAKS = Breaks._make(frozen(np.empty((0,) * axes), np.float64) for axes in (3, 3, 1))
_NO_SPEEDS = Speeds._make(
    frozen(np.empty((0,) * axes), kind)
    for axes, kind in zip(
        (2, 2, 1, 3, 3), (np.float64, np.int64, np.int64, np.uint32, np.float64), strict=True
    )
)
_WAITS = ("opens", "not_before", "ready")
_NONE_ALLOWED = frozen(np.empty((0, 0)), np.bool_)


class RouteData(NamedTuple):
    """All that is needed to evaluate a route. `rules/records.py` lists the records' fields."""

    problem: PackedInstance
    travel: Travel
    tasks: Records  # (tasks,)
    flows: Records  # (tasks, compartments)
    vehicles: Records  # (vehicles,) as they begin their routes
    cargo: Records  # (vehicles, compartments)
    bands: Floats  # (vehicles, bands, 2) the most load and the rate of each
    paths: Floats  # as in `Details`; empty, unless lengths matter
    facilities: Records  # (facilities,)
    allowed: Bools  # (vehicles, facilities)
    breaks: Breaks
    speeds: Speeds
    near: Neighbourhood  # empty, unless overlap has a price
    has_route_costs: bool  # whether loads or times are priced, so that driving alone is no guide
    has_finish_price: bool
    has_least_times: bool  # whether no visit can be earlier than `travel` and the route's times say
    has_waiting: bool  # whether a window, goods or a break can keep a vehicle from setting out
    has_loads: bool  # whether every real task has goods, so that every trip needs its call
    has_gaps: bool  # whether a place with no road to a depot may still lead there, stop by stop
    scratch_vehicle: Records  # (1,) the vehicle being evaluated
    scratch_cargo: Records  # (compartments,)
    # (tasks + 1, 2) for each task of the route being evaluated: the facility called at after it,
    # and whether the vehicle hurries there. The last row is for the start of the route.
    scratch_choices: Ints
    scratch_served: Bools  # (tasks + 1,) all False between evaluations


def pack_route_data(problem: PackedInstance, details: Details) -> RouteData:
    of_tasks, of_vehicles = records.task_columns(details), records.vehicle_columns(details)
    count, terms = len(details.vehicle_ids), details.vehicle_terms
    tasks = records.new_records(records.TASK, problem.tasks, of_tasks)
    vehicles = records.new_records(records.VEHICLE, count, of_vehicles)
    virtual = details.vehicles.virtual
    under_way = vehicles["under_way"] = vehicles["has_left"] = virtual != NO_INDEX
    vehicles["counted"] &= under_way
    vehicles["number"] = np.arange(count)
    vehicles["start"] = np.where(under_way, problem.end[2 * virtual], vehicles["depot"])
    vehicles["cost"] = np.where(vehicles["used"], 0.0, vehicles["fixed_cost"])
    vehicles["has_rare_rules"] = records.has_rare_rules(vehicles)
    bands = np.stack([terms.band_tops, terms.band_rates], -1) if terms else np.zeros((count, 0, 2))
    sites, real = details.facilities, slice(problem.virtual_tasks, None)
    facilities = records.new_records(
        FACILITY_FIELDS, len(sites.place) if sites else 0, sites._asdict() if sites else {}
    )
    if sites and sites.is_closed.any() and (sites.allowed != sites.allowed[:1]).any():
        facilities["price"] = sites.is_closed * LEGS_PER_CLOSED_CALL * (problem.cost.max() or 1.0)
    quickest, slowest = _factors_on_time(details.speeds)
    if sites or details.breaks or details.speeds:
        _bound_ways_home(vehicles, details, slowest)
    is_flexible = bool(vehicles["flexible_start"].any())
    is_time_priced = (details.speeds or is_flexible) and vehicles["waiting_price"].any()
    has_choice_of_path = details.paths is not None and details.paths.shape[3] > 1
    return RouteData(
        problem,
        details.travel,
        tasks,
        records.new_records(records.FLOW, details.work.delivery.shape, of_tasks),
        vehicles,
        records.new_records(records.COMPARTMENT, details.vehicles.capacity.shape, of_vehicles),
        bands,
        _NO_PATHS if details.paths is None else details.paths,
        facilities,
        sites.allowed if sites else _NONE_ALLOWED,
        details.breaks or _NO_BREAKS,
        details.speeds or _NO_SPEEDS,
        neighbourhood(problem) if vehicles["overlap_price"].any() else NO_NEIGHBOURHOOD,
        has_route_costs=bool(bands.size or tasks["unhappy_price"].any() or is_time_priced),
        has_least_times=quickest >= 1 and not (is_flexible or has_choice_of_path),
        has_finish_price=bool(vehicles["finish_price"].any()),
        has_waiting=bool(
            details.breaks or is_flexible or any(tasks[name].any() for name in _WAITS)
        ),
        has_loads=bool((details.work.delivery + details.work.pickup)[real].any(axis=1).all()),
        has_gaps="missing_roads" in details.features,
        scratch_vehicle=records.new_records(records.VEHICLE, 1),
        scratch_cargo=records.new_records(records.COMPARTMENT, details.work.delivery.shape[1]),
        scratch_choices=np.zeros((problem.tasks + 1, 2), np.int64),
        scratch_served=np.zeros(problem.tasks + 1, np.bool_),
    )


def _factors_on_time(speeds: Speeds | None) -> tuple[float, float]:
    """Return the least and the most that speeds multiply any road's time by."""
    if speeds is None:
        return 1.0, 1.0
    factors = speeds.knots[:, 1]
    kinds = set(speeds.curves[:, BY_ENTRY].tolist())
    factors = np.concatenate([factors if by_entry else 1 / factors for by_entry in kinds])
    return float(factors.min(initial=1)), float(factors.max(initial=1))


def _bound_ways_home(vehicles: Records, details: Details, slowest: float) -> None:
    """Fill in the most time that ending a route can take, from any place and by any facility."""
    sites, breaks = details.facilities, details.breaks
    for number, vehicle in enumerate(vehicles.view(np.recarray)):
        times = details.travel.time[vehicle.profile]
        home = np.zeros(len(times)) if vehicle.end == NO_INDEX else times[:, vehicle.end]
        longest = home.max()
        if sites and (own := sites.allowed[number]).any():
            places = sites.place[own]
            by_each = times[:, places].max(axis=0) + sites.service_time[own] + home[places]
            longest = max(longest, by_each.max())
            vehicle.last_opening = sites.opens[own].max()
            vehicle.first_closing = sites.closes[own].min()
        longest *= slowest
        if breaks and longest < np.inf:
            # Rests come at most twice as often as the limit asks, and the wait for a window is
            # shorter than the move that it comes before.
            longest += (2 * longest / vehicle.rest_after + 1) * vehicle.rest_time
            longest += (longest + breaks.windows[number, :, 2]).sum()
        if details.paths is None:  # or else the load and the fuel have a say
            vehicle.longest_way_home = longest


def with_own_scratch(data: RouteData) -> RouteData:
    """Return a copy that another thread can evaluate routes on."""
    scratch = (name for name in data._fields if name.startswith("scratch_"))
    return data._replace(**{name: getattr(data, name).copy() for name in scratch})


def by_driving_alone(data: RouteData) -> RouteData:
    """Return a copy without load rates, satisfaction and fuel, which is much quicker to plan."""
    tasks = data.tasks.copy()
    tasks["unhappy_price"] = 0.0
    return data._replace(tasks=tasks, paths=_NO_PATHS, has_route_costs=False)


@step
def leg_between(data: RouteData, vehicle: Record, start: int, end: int) -> Leg:
    """Return the leg that is cheapest for a vehicle's load; to NO_INDEX, there is none to drive."""
    profile = vehicle.profile
    if end == NO_INDEX:
        return NO_LEG
    if len(data.paths) == 0:
        return Leg(
            data.travel.cost[profile, start, end], data.travel.time[profile, start, end], 0.0
        )
    best, paths = Leg(np.inf, np.inf, 0.0), data.paths[profile, start, end]
    for choice in range(len(paths)):
        time, length = paths[choice, TIME], paths[choice, LENGTH]
        cost = paths[choice, COST] + vehicle.load_cost_rate * length
        is_tie = cost <= best.cost * (1 + ROUNDING)
        if cost < best.cost * (1 - ROUNDING) or (is_tie and time < best.time):
            best = Leg(cost, time, length)
    return best
