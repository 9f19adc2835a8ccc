"""The state of a ruin-and-recreate search over whole days. Every plan in it is legal."""

from typing import NamedTuple

import numpy as np

from byway.solvers.common.neighbours import NEIGHBOURS
from byway.solvers.common.rng import Rng, new_rng
from byway.solvers.common.route_set import RouteSet, empty_route_set
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.evaluation import evaluate_route
from byway.solvers.routes.packed import is_depot, price_of_move, signed, task_of
from byway.solvers.routes.repair import drop_empty_trips, repair_route
from byway.solvers.rules.extend import latest_return
from byway.solvers.rules.rule import STRANDED
from byway.support.arrays import Bools, Floats, Indices, Ints
from byway.support.jit import large_step, step

# What is noted for each position of a day, to rule insertions out without walking it.
LEFT_AT, LATEST, DELIVERED, PICKED_UP, TRIP_LENGTH = range(5)
LABELS = 5


class Days(NamedTuple):
    visits: Indices  # (vehicles, positions), of which each row's first `length` count
    labels: Floats  # (vehicles, NOTES, positions)
    length: Ints  # (vehicles,), as are the rest
    cost: Floats  # with the prices of moved tasks and unhappy customers
    finish: Floats
    served: Ints  # tasks served, less one if the vehicle is stranded


class MultiTripState(NamedTuple):
    trial: Days
    current: Days
    best: Days
    touched: RouteSet  # where `trial` differs from `current`
    drifted: RouteSet  # where `current` differs from `best`
    vehicle_of: Ints  # (tasks + 1,) in `trial`, or NOBODY
    is_twin: Bools  # (vehicles,) whether it is just like the vehicle before it
    neighbours: Indices
    removed: Indices  # scratch, as are the rest
    tried: RouteSet
    sort_keys: Floats
    ruined_trips: Ints
    day: Indices
    left_at: Floats
    chance: Rng


def standing(days: Days) -> tuple[int, float]:
    """The less the better."""
    return -int(days.served.sum()), float(days.cost.sum())


def new_search(
    fleet: RouteData, days: list[Indices], neighbours: Indices, rng: np.random.Generator
) -> MultiTripState:
    tasks, count = fleet.problem.tasks, len(days)
    width = 2 * tasks + 4

    def no_days() -> Days:
        whole, real = np.zeros((2, count), np.int64), np.zeros((2, count))
        visits, labels = np.zeros((count, width), np.uint32), np.zeros((count, LABELS, width))
        return Days(visits, labels, whole[0], real[0], real[1], whole[1])

    records = fleet.vehicles.copy()
    records["number"] = 0
    is_twin = np.append(False, records[1:] == records[:-1])
    is_twin[1:] &= (fleet.cargo[1:] == fleet.cargo[:-1]).all(axis=1)
    is_twin[1:] &= (fleet.bands[1:] == fleet.bands[:-1]).all(axis=(1, 2))
    search = MultiTripState(
        trial=no_days(),
        current=no_days(),
        best=no_days(),
        touched=empty_route_set(count),
        drifted=empty_route_set(count),
        vehicle_of=np.full(tasks + 1, NO_INDEX),
        is_twin=is_twin & (fleet.problem.move_price == 0),
        neighbours=neighbours,
        removed=np.zeros(tasks, np.uint32),
        tried=empty_route_set(count),
        sort_keys=np.zeros(tasks),
        ruined_trips=np.zeros(NEIGHBOURS, np.int64),
        day=np.zeros(width, np.uint32),
        left_at=np.zeros(width),
        chance=new_rng(rng),
    )
    for vehicle, day in enumerate(days):
        search.trial.visits[vehicle, : len(day)] = day
        search.trial.length[vehicle] = len(day)
    return search


@large_step
def settle_day(fleet: RouteData, search: MultiTripState, vehicle: int) -> None:
    """Review a changed day, and mend it if it is not legal."""
    days = search.trial
    for _ in range(2):
        day, length = days.visits[vehicle], days.length[vehicle]
        length = days.length[vehicle] = drop_empty_trips(fleet, vehicle, day, length)
        if review_day(fleet, search, vehicle):
            return
        for visit in day[:length]:
            search.vehicle_of[task_of(visit)] = NO_INDEX
        days.length[vehicle] = repair_route(
            fleet, vehicle, day, length, days.labels[vehicle, LEFT_AT]
        )


@step
def review_day(fleet: RouteData, search: MultiTripState, vehicle: int) -> bool:
    """Work out a day's figures and notes, and say if it is legal."""
    days = search.trial
    day, labels = days.visits[vehicle, : days.length[vehicle]], days.labels[vehicle]
    result = evaluate_route(fleet, vehicle, day, labels[LEFT_AT])
    cost, served = result.objective, -int(result.violation == STRANDED)
    for visit in day:
        if not is_depot(fleet.problem, visit):
            search.vehicle_of[task_of(visit)] = vehicle
            cost += price_of_move(fleet.problem, task_of(visit), vehicle)
            served += 1
    days.cost[vehicle], days.finish[vehicle], days.served[vehicle] = cost, result.finish, served
    _note_latest_arrivals(fleet, vehicle, day, labels[LATEST])
    _note_trip_loads(fleet, day, labels)
    return result.violation <= STRANDED


@step
def _note_latest_arrivals(fleet: RouteData, vehicle: int, day: Indices, latest: Floats) -> None:
    """For each position, and the day's end: arriving later breaks a window or the shift."""
    problem = fleet.problem
    profile, place = fleet.vehicles[vehicle].profile, fleet.vehicles[vehicle].end
    deadline = latest[len(day)] = latest_return(fleet.vehicles[vehicle])
    for at in range(len(day) - 1, -1, -1):
        visit, task = day[at], task_of(day[at])
        is_call = is_depot(problem, visit)
        left = fleet.vehicles[vehicle].depot if is_call else signed(problem.end[visit])
        deadline -= 0.0 if place == NO_INDEX else fleet.travel.time[profile, left, place]
        if is_call:
            place, deadline = left, deadline - fleet.vehicles[vehicle].reload_time
        else:
            place = signed(problem.start[visit])
            deadline = min(
                deadline - fleet.travel.service_time[profile, task], fleet.tasks[task].not_after
            )
        latest[at] = deadline


@step
def _note_trip_loads(fleet: RouteData, day: Indices, labels: Floats) -> None:
    """Each trip's length and its totals in the first compartment, noted where it begins."""
    first, delivered, picked_up = 0, 0.0, 0.0
    for at in range(len(day) + 1):
        if at == len(day) or is_depot(fleet.problem, day[at]):
            labels[DELIVERED, first], labels[PICKED_UP, first] = delivered, picked_up
            labels[TRIP_LENGTH, first] = at - first
            first, delivered, picked_up = at + 1, 0.0, 0.0
        else:
            delivered += fleet.flows[task_of(day[at]), 0].delivery
            picked_up += fleet.flows[task_of(day[at]), 0].pickup


@step
def copy_day(source: Days, target: Days, vehicle: int) -> None:
    length = target.length[vehicle] = source.length[vehicle]
    for at in range(length):
        target.visits[vehicle, at] = source.visits[vehicle, at]
    for note in range(LABELS):
        for at in range(length + 1):
            target.labels[vehicle, note, at] = source.labels[vehicle, note, at]
    target.cost[vehicle], target.finish[vehicle] = source.cost[vehicle], source.finish[vehicle]
    target.served[vehicle] = source.served[vehicle]
