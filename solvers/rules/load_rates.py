"""The drive from one place to another, by the path that is cheapest for the load aboard."""

from typing import NamedTuple

import numpy as np

from byway.solvers.details import COST, LENGTH, NO_INDEX, TIME
from byway.solvers.routes.data import RATE, TOP, RouteData
from byway.support.jit import step

BAND_SLACK = 1e-9  # so that a sum that rounds up stays in its band


class Leg(NamedTuple):
    cost: float
    time: float
    length: float  # 0 where lengths do not matter


@step
def load_cost_rate(fleet: RouteData, vehicle: int, load: float) -> float:
    """What a load adds to the cost of a unit of length. Past the last band, that band holds."""
    rate = 0.0
    for band in range(fleet.bands.shape[1]):
        rate = fleet.bands[vehicle, band, RATE]
        if load <= fleet.bands[vehicle, band, TOP] * (1 + BAND_SLACK):
            break
    return float(max(load, 0.0) * rate)


@step
def drive(fleet: RouteData, profile: int, start: int, end: int, per_length: float) -> Leg:
    """To NOBODY, there is nothing to drive."""
    if end == NO_INDEX:
        return Leg(0.0, 0.0, 0.0)
    if len(fleet.paths) == 0:
        return Leg(
            fleet.travel.cost[profile, start, end], fleet.travel.time[profile, start, end], 0.0
        )
    best, paths = Leg(np.inf, np.inf, 0.0), fleet.paths[profile, start, end]
    for choice in range(len(paths)):
        time, length = paths[choice, TIME], paths[choice, LENGTH]
        cost = paths[choice, COST] + per_length * length
        if cost < best.cost * (1 - 1e-12) or (cost <= best.cost * (1 + 1e-12) and time < best.time):
            best = Leg(cost, time, length)
    return best
