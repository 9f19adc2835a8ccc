"""Following one vehicle's day: what it costs, and the first rule that it breaks."""

from typing import NamedTuple

import numpy as np

from byway.solvers.details import NOBODY, Travel, Vehicles, Work
from byway.solvers.kernels.problem import Problem, is_depot, task_of
from byway.support.arrays import Floats, Indices
from byway.support.jit import kernel, large_step, step

LEGAL, STRANDED, OVERLOAD, NO_GOODS, NO_TRIPS, NO_ROAD, TOO_LATE, SHIFT_OVER = range(8)
TIME_SLACK = 1e-7
LOAD_SLACK = 5e-13  # of the capacity: half of what the engine allows


class Fleet(NamedTuple):
    problem: Problem
    travel: Travel
    work: Work
    vehicles: Vehicles
    hold: Floats  # (2, compartments) scratch


class Walked(NamedTuple):
    cost: float
    finish: float
    fault: int  # STRANDED, for a vehicle with no work and no road home, is no fault of the plan
    at: int  # the position of the fault


@kernel
def follow(fleet: Fleet, vehicle: int, day: Indices) -> Walked:
    return walk(fleet, vehicle, day, np.empty(len(day)))


@large_step
def walk(fleet: Fleet, vehicle: int, day: Indices, left_at: Floats) -> Walked:
    """`left_at` is filled in with the time of leaving each position."""
    problem, cars = fleet.problem, fleet.vehicles
    profile, depot, end = cars.profile[vehicle], cars.depot[vehicle], cars.end[vehicle]
    costs, times = fleet.travel.cost[profile], fleet.travel.time[profile]
    place, time = starting_place(fleet, vehicle), cars.free_at[vehicle]
    if len(day) == 0 and not cars.used[vehicle]:
        return Walked(0.0, time, LEGAL, 0)
    cost = 0.0 if cars.used[vehicle] else cars.fixed_cost[vehicle]
    under_way, trip_is_new, trips = cars.virtual[vehicle] != NOBODY, True, 0
    for at in range(len(day)):
        way, task = day[at], task_of(day[at])
        if is_depot(problem, way):
            cost += costs[place, depot]
            time += times[place, depot] + cars.reload_time[vehicle]
            place, under_way, trip_is_new, left_at[at] = depot, False, True, time
            continue
        waits_at_depot = trip_is_new and not under_way  # which is not paid for
        if trip_is_new:
            trips += not (under_way and cars.counted[vehicle])
            if trips > cars.trips_left[vehicle]:
                return Walked(cost, time, NO_TRIPS, at)
            time, trip_is_new = max(time, _begin_trip(fleet, vehicle, day[at:], under_way)), False
        fault = _handle_goods(fleet, vehicle, task, under_way)
        arrival = time + times[place, problem.start[way]]
        begin, price = start_of_service(fleet.work, task, arrival)
        cost += costs[place, problem.start[way]] + fleet.travel.service_cost[profile, task] + price
        cost += 0.0 if waits_at_depot else (begin - arrival) * cars.waiting_price[vehicle]
        place = int(np.int64(problem.end[way]))
        time = left_at[at] = begin + fleet.travel.service_time[profile, task]
        way_home = 0.0 if end == NOBODY or times[place, end] == np.inf else times[place, end]
        if fault == LEGAL:
            fault = _time_fault(arrival, price, time + way_home - cars.shift_end[vehicle])
        if fault != LEGAL:
            return Walked(cost, time, fault, at)
    if end == NOBODY:
        return Walked(cost, time, LEGAL, 0)
    if costs[place, end] == np.inf:
        return Walked(cost, time, NO_ROAD if len(day) else STRANDED, len(day) - 1)
    return Walked(cost + costs[place, end], time + times[place, end], LEGAL, 0)


@step
def starting_place(fleet: Fleet, vehicle: int) -> int:
    virtual = fleet.vehicles.virtual[vehicle]
    return int(
        fleet.vehicles.depot[vehicle] if virtual == NOBODY else fleet.problem.end[2 * virtual]
    )


@step
def start_of_service(work: Work, task: int, arrival: float) -> tuple[float, float]:
    """When service begins, and the price of its being early or late; infinite if too late."""
    begin = max(arrival, work.not_before[task])
    if begin < work.opens[task]:
        if work.early_price[task] == np.inf:
            return work.opens[task], 0.0
        return begin, (work.opens[task] - begin) * work.early_price[task]
    if begin > work.closes[task] + TIME_SLACK:
        return begin, (begin - work.closes[task]) * work.late_price[task]
    return begin, 0.0


@step
def _time_fault(arrival: float, price: float, overtime: float) -> int:
    if arrival == np.inf:
        return NO_ROAD
    if price == np.inf:
        return TOO_LATE
    return SHIFT_OVER if overtime > TIME_SLACK else LEGAL


@step
def _begin_trip(fleet: Fleet, vehicle: int, rest: Indices, under_way: bool) -> float:
    """Reset the hold, and return the time by which the trip's goods are ready."""
    for part in range(fleet.hold.shape[1]):
        fleet.hold[0, part] = fleet.vehicles.load[vehicle, part] if under_way else 0.0
        fleet.hold[1, part] = fleet.vehicles.stock[vehicle, part] if under_way else 0.0
    ready = 0.0
    for way in rest:
        if under_way or is_depot(fleet.problem, way):
            break
        ready = max(ready, fleet.work.ready[task_of(way)])
    return ready


@step
def _handle_goods(fleet: Fleet, vehicle: int, task: int, under_way: bool) -> int:
    """Under way, the hold has the load and the stock; on a new trip, the peak and the pickups."""
    work, hold = fleet.work, fleet.hold
    if not may_carry(fleet, vehicle, task):
        return NO_GOODS
    for part in range(hold.shape[1]):
        delivery, pickup = work.delivery[task, part], work.pickup[task, part]
        capacity = fleet.vehicles.capacity[vehicle, part]
        if under_way:
            hold[0, part] += pickup - delivery
            hold[1, part] -= 0.0 if work.carrier[task] == vehicle else delivery
        else:
            hold[1, part] += pickup
            hold[0, part] = max(hold[0, part] + delivery, hold[1, part])
        if max(hold[0, part] - capacity, -hold[1, part]) > capacity * LOAD_SLACK:
            return OVERLOAD
    return LEGAL


@step
def may_carry(fleet: Fleet, vehicle: int, task: int) -> bool:
    carrier, depot = fleet.work.carrier[task], fleet.work.goods_at[task]
    if carrier != NOBODY:
        return bool(carrier == vehicle)
    return bool(depot == NOBODY or depot == fleet.vehicles.depot[vehicle])
