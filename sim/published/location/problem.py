"""Building a location-routing problem from a model."""

from dataclasses import replace
from itertools import product
from math import prod

import numpy as np

from byway.sim.depots import Factory
from byway.sim.fleet import Profile, Vehicle
from byway.sim.model import Model, ObjectiveWeights
from byway.sim.planning.build_instance import build_instance
from byway.sim.snapshot import Snapshot
from byway.solvers.published.location.problem import LocationProblem
from byway.solvers.published.location.solution import LocationData
from byway.support.errors import InputError

MOST_VEHICLE_COPIES = 50_000
_CAUSES = {
    "too_large": "the vehicles' capacity",
    "window_missed": "the hard window",
    "shift_over": "the working day",
    "no_facility": "the lack of an open facility",
}


def traffic_of(model: Model) -> dict[float, float]:
    """Return the probability of each factor on travel times, the undisturbed day first."""
    traffic = {1.0: 0.0}
    for together in product(*(times.scenarios for times in model.travel_times if times.scenarios)):
        factor = prod((scenario.factor for scenario in together), start=1.0)
        traffic[factor] = traffic.get(factor, 0.0) + prod(s.probability for s in together)
    return traffic


def build_location_problem(model: Model, risk_weight: float) -> LocationProblem:
    if not model.depots or not model.tasks:
        raise InputError("needs [[tasks]], and [[depots]] to choose from")
    if split := next((task.id for task in model.tasks.values() if task.terms.split), None):
        raise InputError(f"tasks: {split!r} has 'split', but a design serves each task in one call")
    if away := next((v.id for v in model.fleet.values() if "start" in v.pinned), None):
        raise InputError(
            f"fleet: {away} has a 'start' of its own, but a design's vehicles start at its depots"
        )
    traffic, fleet = traffic_of(model), list(model.fleet.values())
    if len(traffic) * len(fleet) * len(model.depots) > MOST_VEHICLE_COPIES:
        raise InputError(
            f"vehicles times depots times traffic scenarios must be at most {MOST_VEHICLE_COPIES}"
        )
    copies = (
        _in_traffic(_based_at(model, vehicle, depot.node), factor)
        for factor, vehicle, depot in product(traffic, fleet, model.depots)
    )
    named = {str(number): replace(each, id=str(number)) for number, each in enumerate(copies)}
    weights = ObjectiveWeights(expects_refusals=False)
    snapshot = Snapshot.initial(replace(model, fleet=named, weights=weights))
    if unservable := snapshot.unservable:
        reason = next(iter(unservable.values()))
        names = ", ".join([repr(task) for task in unservable if unservable[task] == reason][:8])
        raise InputError(
            f"no design is feasible: {_CAUSES.get(reason, 'a missing road')} rules out {names}"
        )
    factories = model.factories or (Factory(""),)
    alike = [_in_traffic(_based_at(model, vehicle, -1), 1.0) for vehicle in fleet]
    data = LocationData(
        size=np.array([sum(task.demand) for task in model.tasks.values()], dtype=np.float64),
        opening_cost=np.array([depot.opening_cost for depot in model.depots], dtype=np.float64),
        depot_capacity=np.array([depot.capacity for depot in model.depots], dtype=np.float64),
        unit_cost=np.array([factory.unit_cost for factory in factories], dtype=np.float64),
        factory_capacity=np.array([factory.capacity for factory in factories], dtype=np.float64),
        probability=np.array(list(traffic.values()), dtype=np.float64),
        kind=np.array([alike.index(vehicle) for vehicle in alike]),
        risk_weight=float(risk_weight),
        dawn=float(min(vehicle.shift[0] for vehicle in fleet)),
    )
    depot_ids = tuple(depot.id for depot in model.depots)
    factory_ids = tuple(factory.id for factory in model.factories)
    return LocationProblem(
        build_instance(snapshot), data, tuple(model.fleet), depot_ids, factory_ids, tuple(traffic)
    )


def _based_at(model: Model, vehicle: Vehicle, node: int) -> Vehicle:
    """Return the vehicle at another depot. A depot that is one of its facilities moves too."""
    sites = (f if f in model.facilities else f._replace(node=node) for f in vehicle.facilities)
    return replace(vehicle.based_at(node), facilities=tuple(sites))


def _in_traffic(vehicle: Vehicle, factor: float) -> Vehicle:
    """Return the vehicle slowed, on the same paths. Its goods are priced with the design."""
    speed, per_length, per_time, _, size = vehicle.profile
    slowed = Profile(speed / factor, per_length, per_time / factor, size=size)
    return replace(vehicle, profile=slowed)
