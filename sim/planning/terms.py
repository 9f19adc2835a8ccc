"""The parts of an instance that only load rates, cabins, satisfaction and fuel call for."""

from collections.abc import Sequence
from math import inf
from typing import Any

import numpy as np

from byway.events.task import Task
from byway.sim.fleet import Band, Profile, Vehicle
from byway.sim.snapshot import Snapshot
from byway.solvers.details import TaskTerms, Travel, VehicleTerms
from byway.support.arrays import Floats

# Where satisfaction comes first, a whole customer's is worth this many of the dearest legs.
LEGS_PER_CUSTOMER = 10_000


def terms_of(
    snapshot: Snapshot,
    tasks: Sequence[Task],
    nodes: Sequence[int],
    profiles: Sequence[Profile],
    travel: Travel,
) -> dict[str, Any]:
    """As keyword arguments of `Details`."""
    if snapshot.features.isdisjoint(("load_rates", "cabins", "satisfaction", "fuel")):
        return {}
    needs_lengths = not snapshot.features.isdisjoint(("load_rates", "fuel"))
    return {
        "task_terms": _task_terms(snapshot, tasks, travel),
        "vehicle_terms": _vehicle_terms(snapshot),
        "paths": _paths(snapshot, nodes, profiles) if needs_lengths else None,
    }


def _task_terms(snapshot: Snapshot, tasks: Sequence[Task], travel: Travel) -> TaskTerms:
    roads, (price, expects_refusals) = snapshot.roads.network.roads, snapshot.weights
    if price == inf:
        price = LEGS_PER_CUSTOMER * (travel.cost.max(where=travel.cost < inf, initial=0) or 1.0)
    curves = np.reshape([task.terms.satisfaction or (inf, inf) for task in tasks], (-1, 2))
    return TaskTerms(
        length=np.array([0.0 if task.road is None else roads[task.road].length for task in tasks]),
        refusal=np.array([task.terms.refusal * expects_refusals for task in tasks]),
        happy_until=curves[:, 0],
        unhappy_from=curves[:, 1],
        unhappy_price=np.where(curves[:, 0] < inf, price, 0.0),
        refuels=np.array([task.terms.refuels for task in tasks]),
    )


def _vehicle_terms(snapshot: Snapshot) -> VehicleTerms:
    fleet = [snapshot.fleet[name] for name in snapshot.connected]
    most = max((len(vehicle.load_rates) for vehicle in fleet), default=0)
    padded = [(*v.load_rates, *[(v.load_rates or [Band(0, 0)])[-1]] * most)[:most] for v in fleet]
    bands = np.reshape(padded, (len(fleet), most, 2))
    cabins = np.reshape([vehicle.cabins or (0, 0) for vehicle in fleet], (-1, 2))
    return VehicleTerms(
        band_tops=bands[..., 0],
        band_rates=bands[..., 1],
        leaves_full=np.full(len(fleet), snapshot.cargo == "bulk"),
        cabins=cabins[:, 0],
        cabin_size=cabins[:, 1],
        fuel=np.array([max(0.0, position.fuel) for position in snapshot.connected.values()]),
        tank=np.array([vehicle.tank for vehicle in fleet]),
        reserve=np.array([vehicle.reserve for vehicle in fleet]),
    )


def _paths(snapshot: Snapshot, nodes: Sequence[int], profiles: Sequence[Profile]) -> Floats:
    max_load_cost_rate = max(map(_max_load_cost_rate, set(snapshot.fleet.values())))
    choices = [
        snapshot.roads.paths(profile).choices(nodes, max_load_cost_rate) for profile in profiles
    ]
    width = max(each.shape[2] for each in choices)
    return np.stack([each[:, :, np.arange(width) % each.shape[2]] for each in choices])


def _max_load_cost_rate(vehicle: Vehicle) -> float:
    return max(
        (min(top, vehicle.most_load) * rate for top, rate in vehicle.load_rates), default=0.0
    )
