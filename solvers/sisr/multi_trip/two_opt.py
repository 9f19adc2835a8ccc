"""Cutting days where they pass close by, and joining them up anew: 2-opt* and 2-opt."""

from byway.solvers.common.rng import below
from byway.solvers.common.route_set import add
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import is_depot, signed, task_of
from byway.solvers.sisr.multi_trip.state import LATEST, LEFT_AT, MultiTripState
from byway.support.jit import large_step, step

NEAR = 8  # neighbours that a task may be joined to


@large_step
def cross(fleet: RouteData, search: MultiTripState, allowed: float) -> bool:
    """Make a neighbour follow a random task, if the driving says that adds at most `allowed`."""
    task = below(search.chance, fleet.problem.tasks)
    vehicle = search.vehicle_of[task]
    if vehicle == NO_INDEX:
        return False
    at = _position(search, vehicle, task)
    for neighbour in search.neighbours[task, 1 : NEAR + 1]:
        other = search.vehicle_of[neighbour]
        if other == NO_INDEX:
            continue
        other_at = _position(search, other, signed(neighbour))
        if other == vehicle:
            first, last = (at + 1, other_at) if at < other_at else (other_at, at - 1)
            if _reverse(fleet, search, vehicle, first, last, allowed):
                return True
        elif other_at and _swap_tails(fleet, search, (vehicle, at + 1), (other, other_at), allowed):
            return True
    return False


@step
def _position(search: MultiTripState, vehicle: int, task: int) -> int:
    at = 0
    while task_of(search.trial.visits[vehicle, at]) != task:
        at += 1
    return at


@step
def _sides(fleet: RouteData, search: MultiTripState, vehicle: int, cut: int) -> tuple[int, int]:
    """The places before and after a cut. The depot stands in for either end of the day."""
    problem, day = fleet.problem, search.trial.visits[vehicle]
    left = entered = fleet.vehicles[vehicle].depot
    if cut and not is_depot(problem, day[cut - 1]):
        left = signed(problem.end[day[cut - 1]])
    if cut < search.trial.length[vehicle] and not is_depot(problem, day[cut]):
        entered = signed(problem.start[day[cut]])
    return left, entered


@step
def _reverse(
    fleet: RouteData, search: MultiTripState, vehicle: int, first: int, last: int, allowed: float
) -> bool:
    costs, day = fleet.travel.cost[fleet.vehicles[vehicle].profile], search.trial.visits[vehicle]
    before, start = _sides(fleet, search, vehicle, first)
    end, after = _sides(fleet, search, vehicle, last + 1)
    added = costs[before, end] + costs[start, after] - costs[before, start] - costs[end, after]
    if first >= last or not added <= allowed:
        return False
    for at in range(first, last):
        # Each would be served about when its mirror image is now.
        then = search.trial.labels[vehicle, LEFT_AT, first + last - at - 1]
        if is_depot(fleet.problem, day[at]) or then > fleet.tasks[task_of(day[at])].closes:
            return False
    while first <= last:
        day[first], day[last] = day[last] ^ 1, day[first] ^ 1
        first, last = first + 1, last - 1
    add(search.touched, vehicle)
    return True


@step
def _swap_tails(
    fleet: RouteData,
    search: MultiTripState,
    one: tuple[int, int],
    other: tuple[int, int],
    allowed: float,
) -> bool:
    """Each is a vehicle, and the position where its tail begins."""
    (vehicle, cut), (other_vehicle, other_cut), days = one, other, search.trial
    profile = fleet.vehicles[vehicle].profile
    costs, times = fleet.travel.cost[profile], fleet.travel.time[profile]
    left, entered = _sides(fleet, search, vehicle, cut)
    other_left, other_entered = _sides(fleet, search, other_vehicle, other_cut)
    added = costs[left, other_entered] + costs[other_left, entered]
    added -= costs[left, entered] + costs[other_left, other_entered]
    labels, other_notes = days.labels[vehicle], days.labels[other_vehicle]
    is_in_time = (
        labels[LEFT_AT, cut - 1] + times[left, other_entered] <= other_notes[LATEST, other_cut]
        and other_notes[LEFT_AT, other_cut - 1] + times[other_left, entered] <= labels[LATEST, cut]
    )
    if not (added <= allowed and is_in_time):
        return False
    tail, other_tail = days.length[vehicle] - cut, days.length[other_vehicle] - other_cut
    day, other_day = days.visits[vehicle, cut:], days.visits[other_vehicle, other_cut:]
    for at in range(tail):
        search.day[at] = day[at]
    for at in range(other_tail):
        day[at] = other_day[at]
    for at in range(tail):
        other_day[at] = search.day[at]
    days.length[vehicle], days.length[other_vehicle] = cut + other_tail, other_cut + tail
    add(search.touched, vehicle)
    add(search.touched, other_vehicle)
    return True
