"""An instance with details, in the form that kernels take."""

from typing import NamedTuple

import numpy as np

from byway.solvers.details import COST, LENGTH, NO_INDEX, TIME, Details, Travel
from byway.solvers.routes.packed import PackedInstance
from byway.solvers.rules import records
from byway.solvers.rules.rule import NO_LEG, Leg, Record
from byway.solvers.rules.tolerances import ROUNDING
from byway.support.arrays import Floats, Records, frozen
from byway.support.jit import step

_NO_PATHS = frozen(np.empty((0, 0, 0, 0, 3)), np.float64)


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
    has_route_costs: bool  # whether loads or times are priced, so that driving alone is no guide
    has_gaps: bool  # whether a place with no road to a depot may still lead there, stop by stop
    scratch_vehicle: Records  # (1,) the vehicle being evaluated
    scratch_cargo: Records  # (compartments,)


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
    return RouteData(
        problem,
        details.travel,
        tasks,
        records.new_records(records.FLOW, details.work.delivery.shape, of_tasks),
        vehicles,
        records.new_records(records.COMPARTMENT, details.vehicles.capacity.shape, of_vehicles),
        bands,
        _NO_PATHS if details.paths is None else details.paths,
        has_route_costs=bool(bands.size or tasks["unhappy_price"].any()),
        has_gaps="missing_roads" in details.features,
        scratch_vehicle=records.new_records(records.VEHICLE, 1),
        scratch_cargo=records.new_records(records.COMPARTMENT, details.work.delivery.shape[1]),
    )


def with_own_scratch(data: RouteData) -> RouteData:
    """Return a copy that another thread can evaluate routes on."""
    vehicle, cargo = data.scratch_vehicle.copy(), data.scratch_cargo.copy()
    return data._replace(scratch_vehicle=vehicle, scratch_cargo=cargo)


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
