"""The least cost and time of getting from one place to another by way of a facility."""

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.support.jit import step


@step
def by_facility(data: RouteData, vehicle: int, start: int, end: int) -> tuple[float, float]:
    """Return them whatever the opening hours, so the evaluator may find more."""
    record = data.vehicles[vehicle]
    costs, times = data.travel.cost[record.profile], data.travel.time[record.profile]
    least_cost = least_time = closed_cost = np.inf
    for index in range(len(data.facilities)):
        if data.allowed[vehicle, index]:
            facility = data.facilities[index]
            cost = costs[start, facility.place] + facility.cost
            cost += facility.service_time * record.waiting_price
            time = times[start, facility.place] + facility.service_time
            if end != NO_INDEX:
                cost, time = cost + costs[facility.place, end], time + times[facility.place, end]
            least_time = min(least_time, time)
            if facility.is_closed:
                closed_cost = min(closed_cost, cost)
            else:
                least_cost = min(least_cost, cost)
    return least_cost if least_cost < np.inf else closed_cost, least_time


@step
def directly(data: RouteData, vehicle: int, start: int, end: int) -> tuple[float, float]:
    if end == NO_INDEX:
        return 0.0, 0.0
    profile = data.vehicles[vehicle].profile
    return data.travel.cost[profile, start, end], data.travel.time[profile, start, end]


@step
def way_between(
    data: RouteData, vehicle: int, start: int, end: int, calls: bool
) -> tuple[float, float]:
    return by_facility(data, vehicle, start, end) if calls else directly(data, vehicle, start, end)
