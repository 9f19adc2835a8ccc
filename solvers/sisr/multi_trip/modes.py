"""Choosing a route's modes afresh: an insertion takes those of its neighbours as they are."""

from byway.solvers.common.modes import choose_modes
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import is_depot, signed
from byway.solvers.routes.visits import copy_visits
from byway.solvers.sisr.multi_trip.state import MultiTripState, update_route
from byway.support.arrays import Floats, Indices
from byway.support.jit import step


@step
def improve_modes(data: RouteData, state: MultiTripState, vehicle: int) -> None:
    """Give a trial route its cheapest modes, if the evaluator finds that feasible and no dearer."""
    plan, before = state.trial, state.route
    route, cost = plan.visits[vehicle, : plan.length[vehicle]], plan.cost[vehicle]
    copy_visits(route, before)
    if not _choose_for_trips(data, vehicle, route, state.mode_costs):
        return
    for is_undone in (False, True):
        if is_undone:
            copy_visits(before[: len(route)], route)
        if update_route(data, state, vehicle) and plan.cost[vehicle] <= cost:
            return


@step
def _choose_for_trips(data: RouteData, number: int, route: Indices, least: Floats) -> bool:
    """Return whether any mode has changed. A task beside a facility keeps its own."""
    packed, vehicle = data.problem, data.vehicles[number]
    first, is_changed = 0, False
    for stop in range(len(route) + 1):
        if stop < len(route) and not is_depot(packed, route[stop]):
            continue
        left = vehicle.depot if first else vehicle.start
        entered, last = vehicle.depot if stop < len(route) else vehicle.end, stop
        if vehicle.has_facilities and 0 < first < last:
            first, left = first + 1, signed(packed.end[route[first]])
        if vehicle.has_facilities and first < last and (stop < len(route) or vehicle.ends_empty):
            last, entered = last - 1, signed(packed.start[route[last - 1]])
        cost = data.travel.cost[vehicle.profile]
        is_changed |= choose_modes(packed, cost, route[first:last], (left, entered), least)
        first = stop + 1
    return is_changed
