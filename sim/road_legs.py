"""The roads as a source of legs, for the itinerary steps that drivers share with the evaluator."""

from itertools import accumulate
from math import inf
from types import SimpleNamespace

from byway.sim.fleet import Vehicle
from byway.sim.roads.paths import Paths
from byway.sim.roads.state import NetworkState
from byway.solvers.details import NO_INDEX
from byway.solvers.rules.breaks import MARGIN
from byway.solvers.rules.rule import NO_LEG, Leg, Record


class DriverLegs:
    """One vehicle's legs, facilities and breaks. Its places are the roads', and its number is 0."""

    def __init__(self, roads: NetworkState, spec: Vehicle) -> None:
        self._paths, self._turns = roads.paths(spec.profile), roads.turns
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
        self._speeds = roads.network.speeds
        self.speeds = self._speeds and self._speeds.arrays
        self._last_leg: tuple[int, int, list[tuple[int | None, float]]] = NO_INDEX, NO_INDEX, []

    def leg(self, vehicle: Record, start: int, end: int) -> Leg:
        """Return the cheapest leg. Its length takes a search, and is found only for rare rules."""
        if end == NO_INDEX:
            return NO_LEG
        paths = self._paths.with_load(vehicle.load_cost_rate)
        length = paths.length(start, end) if vehicle.has_rare_rules else 0.0
        return Leg(*paths.leg(start, end), length)

    def stretch(self, vehicle: Record, start: int, end: int, done: float) -> tuple[float, float]:
        """Return the time of the next road, as a stretch with no junction in it."""
        moves = self._moves(self._paths.with_load(vehicle.load_cost_rate), start, end)
        junctions = accumulate(time for _, time in moves)
        return next((time for time in junctions if time > done + MARGIN), inf) - done, inf

    def road(self, start: int, end: int, count: int) -> tuple[int, float]:
        """Return the curve and the free-flow time of a leg's next road, after `count` of them."""
        if self._last_leg[:2] != (start, end):
            self._last_leg = start, end, self._moves(self._paths, start, end)
        road, time = (*self._last_leg[2][count : count + 1], (None, 0.0))[0]
        return self._speeds.curve(road) if self._speeds else NO_INDEX, time

    def _moves(self, paths: Paths, start: int, end: int) -> list[tuple[int | None, float]]:
        """Return each road of a leg, and its time with the turn into it; then any last turn."""
        moves: list[tuple[int | None, float]] = []
        for road, reached in paths.path(start, end):
            moves.append((road, paths.turn(start, road)[1] + paths.priced(road)[1]))
            start = reached
        served = self._turns.road_entered.get(end) if self._turns else None
        return moves if served is None else [*moves, (served, paths.turn(start, served)[1])]
