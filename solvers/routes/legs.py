"""Where an itinerary gets its legs: kernels from an instance's matrices, drivers from the roads."""

from math import inf
from typing import Any, Protocol

from byway.solvers.details import CURVE, FREE_FLOW, HEAD, IS_TURN, NO_INDEX
from byway.solvers.routes.data import RouteData, leg_between
from byway.solvers.rules.breaks import MARGIN
from byway.solvers.rules.rule import Leg, Record
from byway.support.jit import compiled_as

LegSource = Any  # `RouteData` in a kernel, and `RoadLegs` in Python


class RoadLegs(Protocol):
    """A source of legs for Python. It also has `facilities`, `allowed`, `breaks` and `speeds`."""

    def leg(self, vehicle: Record, start: int, end: int) -> Leg: ...
    def road(self, start: int, end: int, count: int) -> tuple[int, float]: ...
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


def _road_from_trees(
    data: RouteData, vehicle: Record, start: int, end: int, count: int, vertex: int
) -> tuple[int, int, float]:
    speeds, profile, vertices = data.speeds, vehicle.profile, data.speeds.next_arc.shape[2]
    curve, time = NO_INDEX, 0.0
    if count == 0:
        vertex = speeds.origin[start]
        if vertices == 0:
            curve, time = 0, data.travel.time[profile, start, end]
    is_turn, arcs = count < vertices, 0
    while is_turn and arcs < 2:  # a turn, and the road after it
        arc = speeds.next_arc[profile, end, vertex]
        if arc == 0:
            break
        row = speeds.arcs[profile, arc]
        vertex, curve, time = int(row[HEAD]), int(row[CURVE]), time + row[FREE_FLOW]
        is_turn, arcs = row[IS_TURN] > 0, arcs + 1
    return vertex, curve, time


@compiled_as(_road_from_trees)
def next_road(
    source: LegSource, vehicle: Record, start: int, end: int, count: int, vertex: int
) -> tuple[int, int, float]:
    """Return the next vertex, curve and free-flow time on a leg, after `count` of its roads.

    `vertex` is what the last call returned. At the leg's end, the curve is NO_INDEX.
    """
    curve, time = source.road(start, end, count)
    return vertex, curve, time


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
