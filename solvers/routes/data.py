"""An instance with details, in the form that kernels take."""

from typing import NamedTuple

import numpy as np

from byway.solvers.details import NO_INDEX, Details, TaskTerms, Travel, Vehicles, VehicleTerms, Work
from byway.solvers.routes.packed import PackedInstance
from byway.support.arrays import Floats, Records, frozen
from byway.support.jit import step

TOP, RATE = range(2)

# Every array costs time in every call, so the terms that few instances have are kept as records.
_TASK = np.dtype([(name, np.float64) for name in TaskTerms._fields])
_VEHICLE = np.dtype([(name, np.float64) for name in VehicleTerms._fields[2:]])
_NO_PATHS = frozen(np.empty((0, 0, 0, 0, 3)), np.float64)


class RouteData(NamedTuple):
    problem: PackedInstance
    travel: Travel
    work: Work
    vehicles: Vehicles
    task_terms: Records
    vehicle_terms: Records
    bands: Floats  # (vehicles, bands, 2) the TOP and RATE of each
    paths: Floats  # empty, unless lengths matter
    has_route_costs: bool  # whether loads or times are priced, so that driving alone is no guide
    has_gaps: bool  # whether a place with no road to a depot may still lead there, stop by stop
    hold: Floats  # (2, compartments) scratch


def pack_route_data(problem: PackedInstance, details: Details) -> RouteData:
    count = len(details.vehicle_ids)
    tasks, vehicles = np.zeros(problem.tasks, _TASK), np.zeros(count, _VEHICLE)
    vehicles["fuel"] = vehicles["tank"] = np.inf
    bands = np.zeros((count, 0, 2))
    if details.task_terms:
        for name in TaskTerms._fields:
            tasks[name] = getattr(details.task_terms, name)
    if terms := details.vehicle_terms:
        for name in VehicleTerms._fields[2:]:
            vehicles[name] = getattr(terms, name)
        bands = np.stack([terms.band_tops, terms.band_rates], axis=-1)
    return RouteData(
        problem,
        details.travel,
        details.work,
        details.vehicles,
        tasks,
        vehicles,
        bands,
        _NO_PATHS if details.paths is None else details.paths,
        has_route_costs=bool(bands.size or tasks["unhappy_price"].any()),
        has_gaps="missing_roads" in details.features,
        hold=np.zeros((2, details.work.delivery.shape[1])),
    )


def by_driving_alone(fleet: RouteData) -> RouteData:
    """Blind to load rates, satisfaction and fuel, and so much quicker to plan for."""
    return fleet._replace(paths=_NO_PATHS, has_route_costs=False)


@step
def starting_place(fleet: RouteData, vehicle: int) -> int:
    virtual = fleet.vehicles.virtual[vehicle]
    return int(
        fleet.vehicles.depot[vehicle] if virtual == NO_INDEX else fleet.problem.end[2 * virtual]
    )
