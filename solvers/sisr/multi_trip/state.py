"""The state of the multi-trip search. Every plan in it is feasible."""

from typing import NamedTuple

import numpy as np

from byway.solvers.common.modes import mode_scratch
from byway.solvers.common.neighbours import NEIGHBOURS
from byway.solvers.common.rng import Rng, new_rng
from byway.solvers.common.route_set import RouteSet, empty_route_set
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.evaluation import evaluate_route
from byway.solvers.routes.packed import is_depot, price_of_move, task_of
from byway.solvers.routes.repair import drop_empty_trips, repair_route
from byway.solvers.routes.visits import copy_visits
from byway.solvers.rules.balance import price_of_finish
from byway.solvers.rules.rule import STRANDED
from byway.solvers.sisr.multi_trip.filters import (
    DEPARTURE,
    LABELS,
    LATEST,
    label_latest_arrivals,
    label_trip_loads,
    spare_time,
)
from byway.support.arrays import Bools, Floats, Indices, Ints
from byway.support.jit import large_step, shared_step, step


class MultiTripPlan(NamedTuple):
    """A plan as one row of visits for each vehicle, with depot visits between its trips."""

    visits: Indices  # (vehicles, positions), of which each row's first `length` count
    labels: Floats  # (vehicles, LABELS, positions)
    length: Ints  # (vehicles,), as are the rest
    cost: Floats  # with the prices of moved tasks, unhappy customers and overlap
    finish: Floats
    finish_price: Floats  # that the plan is charged, if no other route's is higher
    spare: Floats  # the most time that an insertion can add
    served: Ints  # tasks served, less one if the vehicle is stranded


class MultiTripState(NamedTuple):
    """One thread's trial, current and best plans, and its scratch, all changed in place."""

    trial: MultiTripPlan
    current: MultiTripPlan
    best: MultiTripPlan
    touched: RouteSet  # where `trial` differs from `current`
    since_best: RouteSet  # where `current` differs from `best`
    vehicle_of: Ints  # (tasks + 1,) in `trial`, or NO_INDEX
    is_duplicate: Bools  # (vehicles,) whether it is just like the vehicle before it
    neighbours: Indices
    removed: Indices  # scratch, as are the rest
    tried: RouteSet
    sort_keys: Floats
    ruined_trips: Ints
    route: Indices
    departures: Floats
    mode_costs: Floats
    rng: Rng


def rank(plan: MultiTripPlan) -> tuple[int, float]:
    """Return a sort key by which better plans come first."""
    return -int(plan.served.sum()), objective(plan)


@shared_step
def objective(plan: MultiTripPlan) -> float:
    """Return a plan's cost, with all its prices."""
    return float(plan.cost.sum()) + highest_finish_price(plan)


@shared_step
def highest_finish_price(plan: MultiTripPlan) -> float:
    highest = 0.0
    for price in plan.finish_price:
        highest = max(highest, price)
    return float(highest)


def routes_of(plan: MultiTripPlan) -> list[Indices]:
    return [visits[:length] for visits, length in zip(plan.visits, plan.length, strict=True)]


def new_state(
    data: RouteData, routes: list[Indices], neighbours: Indices, rng: np.random.Generator
) -> MultiTripState:
    tasks, count = data.problem.tasks, len(routes)
    width = 2 * tasks + 4

    def empty_plan() -> MultiTripPlan:
        whole, real = np.zeros((2, count), np.int64), np.zeros((4, count))
        visits, labels = np.zeros((count, width), np.uint32), np.zeros((count, LABELS, width))
        return MultiTripPlan(visits, labels, whole[0], real[0], real[1], real[2], real[3], whole[1])

    records = data.vehicles.copy()
    records["number"] = 0
    is_duplicate = np.append(False, records[1:] == records[:-1])
    is_duplicate[1:] &= (data.cargo[1:] == data.cargo[:-1]).all(axis=1)
    is_duplicate[1:] &= (data.bands[1:] == data.bands[:-1]).all(axis=(1, 2))
    for rows in (data.allowed, data.breaks.windows):
        if len(rows):
            is_duplicate[1:] &= (rows[1:] == rows[:-1]).all(axis=tuple(range(1, rows.ndim)))
    state = MultiTripState(
        trial=empty_plan(),
        current=empty_plan(),
        best=empty_plan(),
        touched=empty_route_set(count),
        since_best=empty_route_set(count),
        vehicle_of=np.full(tasks + 1, NO_INDEX),
        is_duplicate=is_duplicate & (data.problem.move_price == 0),
        neighbours=neighbours,
        removed=np.zeros(tasks, np.uint32),
        tried=empty_route_set(count),
        sort_keys=np.zeros(tasks),
        ruined_trips=np.zeros(NEIGHBOURS, np.int64),
        route=np.zeros(width, np.uint32),
        departures=np.zeros(width),
        mode_costs=mode_scratch(data.problem),
        rng=new_rng(rng),
    )
    for vehicle, route in enumerate(routes):
        state.trial.visits[vehicle, : len(route)] = route
        state.trial.length[vehicle] = len(route)
    return state


@large_step
def update_or_repair(data: RouteData, state: MultiTripState, vehicle: int) -> None:
    """Update a changed route of the trial plan, and repair it if it is infeasible."""
    plan = state.trial
    route, departures = plan.visits[vehicle], plan.labels[vehicle, DEPARTURE]
    for _ in range(2):
        length = plan.length[vehicle] = drop_empty_trips(data, vehicle, route, plan.length[vehicle])
        if update_route(data, state, vehicle):
            return
        for visit in route[:length]:
            state.vehicle_of[task_of(visit)] = NO_INDEX
        plan.length[vehicle] = repair_route(data, vehicle, route, length, departures)


@step
def update_route(data: RouteData, state: MultiTripState, vehicle: int) -> bool:
    """Recompute a trial route's figures and labels, and return whether it is feasible."""
    plan = state.trial
    route, labels = plan.visits[vehicle, : plan.length[vehicle]], plan.labels[vehicle]
    result = evaluate_route(data, vehicle, route, labels[DEPARTURE])
    cost, served = result.objective, -int(result.violation == STRANDED)
    for visit in route:
        if not is_depot(data.problem, visit):
            state.vehicle_of[task_of(visit)] = vehicle
            cost += price_of_move(data.problem, task_of(visit), vehicle)
            served += 1
    plan.cost[vehicle], plan.finish[vehicle], plan.served[vehicle] = cost, result.finish, served
    plan.finish_price[vehicle] = price_of_finish(data.vehicles[vehicle], served > 0, result.finish)
    plan.spare[vehicle] = spare_time(data, vehicle, len(route), result.finish)
    label_latest_arrivals(data, vehicle, route, labels[LATEST])
    label_trip_loads(data, route, labels)
    return result.violation <= STRANDED


@step
def copy_route(source: MultiTripPlan, target: MultiTripPlan, vehicle: int) -> None:
    length = target.length[vehicle] = source.length[vehicle]
    copy_visits(source.visits[vehicle, :length], target.visits[vehicle])
    for label in range(LABELS):
        for pos in range(length + 1):
            target.labels[vehicle, label, pos] = source.labels[vehicle, label, pos]
    target.cost[vehicle], target.finish[vehicle] = source.cost[vehicle], source.finish[vehicle]
    target.served[vehicle], target.spare[vehicle] = source.served[vehicle], source.spare[vehicle]
    target.finish_price[vehicle] = source.finish_price[vehicle]
