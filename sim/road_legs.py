"""The roads as a source of legs, for the itinerary steps that drivers share with the evaluator."""

from itertools import accumulate
from math import inf
from types import SimpleNamespace

from byway.sim.fleet import Vehicle
from byway.sim.roads.state import NetworkState
from byway.solvers.details import NO_INDEX
from byway.solvers.rules.breaks import MARGIN
from byway.solvers.rules.rule import NO_LEG, Leg, Record


class DriverLegs:
    """One vehicle's legs, facilities and breaks. Its places are nodes, and its number is 0."""

    def __init__(self, roads: NetworkState, spec: Vehicle) -> None:
        self._paths = roads.paths(spec.profile)
        self.facilities = [
            SimpleNamespace(
                number=facility.number,
                place=facility.node,
                cost=facility.cost,
                service_time=facility.service_time,
                opens=facility.window[0],
                closes=facility.window[1],
                is_closed=roads.is_facility_closed(facility.id),
            )
            for facility in spec.facilities
        ]
        self.allowed = [[True] * len(spec.facilities)]
        self.breaks = SimpleNamespace(windows=[spec.breaks])

    def leg(self, vehicle: Record, start: int, end: int) -> Leg:
        """Return the cheapest leg. Its length takes a search, and is found only for rare rules."""
        if end == NO_INDEX:
            return NO_LEG
        paths = self._paths.with_load(vehicle.load_cost_rate)
        length = paths.length(start, end) if vehicle.has_rare_rules else 0.0
        return Leg(*paths.leg(start, end), length)

    def stretch(self, vehicle: Record, start: int, end: int, done: float) -> tuple[float, float]:
        """Return the time of the next road, as a stretch with no junction in it."""
        path = self._paths.with_load(vehicle.load_cost_rate).path(start, end)
        junctions = accumulate(self._paths.priced(road)[1] for road, _ in path)
        return next((time for time in junctions if time > done + MARGIN), inf) - done, inf
