"""Where an itinerary gets its legs: kernels from an instance's matrices, drivers from the roads."""

from math import inf
from typing import Any, Protocol

from byway.solvers.routes.data import RouteData, leg_between
from byway.solvers.rules.breaks import MARGIN
from byway.solvers.rules.rule import Leg, Record
from byway.support.jit import compiled_as

LegSource = Any  # `RouteData` in a kernel, and `RoadLegs` in Python


class RoadLegs(Protocol):
    """A source of legs for Python. It also has `facilities`, `allowed` and `breaks.windows`."""

    def leg(self, vehicle: Record, start: int, end: int) -> Leg: ...
    def stretch(
        self, vehicle: Record, start: int, end: int, done: float
    ) -> tuple[float, float]: ...


def _leg_from_matrix(data: RouteData, vehicle: Record, start: int, end: int) -> Leg:
    return leg_between(data, vehicle, start, end)


def _stretch_from_matrix(
    data: RouteData, vehicle: Record, start: int, end: int, done: float
) -> tuple[float, float]:
    """A long road is on a leg if going by way of it costs and takes no more."""
    costs, times = data.travel.cost[vehicle.profile], data.travel.time[vehicle.profile]
    until, longest = inf, data.breaks.longest_other[vehicle.profile]
    for road in data.breaks.long_roads[vehicle.profile]:
        near, far, entered = int(road[0]), int(road[1]), times[start, int(road[0])]
        cost, time = costs[start, near] + road[2] + costs[far, end], entered + road[3]
        is_on_leg = cost <= costs[start, end] * (1 + 1e-9)
        if is_on_leg and time + times[far, end] <= times[start, end] * (1 + 1e-9):
            if entered <= done + 4 * MARGIN < time:
                return time - done, inf
            until = min(until, entered) if entered > done + 4 * MARGIN else until
    return until - done, longest


@compiled_as(_leg_from_matrix)
def find_leg(source: RoadLegs, vehicle: Record, start: int, end: int) -> Leg:
    """Return the leg that is cheapest at the vehicle's `load_cost_rate`; none to NO_INDEX."""
    return source.leg(vehicle, start, end)


@compiled_as(_stretch_from_matrix)
def next_stretch(
    source: RoadLegs, vehicle: Record, start: int, end: int, done: float
) -> tuple[float, float]:
    """Return the time to a known junction, `done` into a leg, and the longest road until there."""
    return source.stretch(vehicle, start, end, done)
