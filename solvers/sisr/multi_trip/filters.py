"""Labels along a vehicle route, and the filters that use them to rule out insertions.

A filter only rejects, and the evaluator confirms what passes. `labels` is (LABELS, positions).
"""

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import is_depot, signed, task_of
from byway.solvers.rules import capacity, windows
from byway.solvers.rules.extend import latest_return
from byway.solvers.rules.tolerances import PLANNING
from byway.solvers.sisr.multi_trip.calls import way_between
from byway.support.arrays import Floats, Indices
from byway.support.jit import step

# The last three are kept where each trip begins, and the loads for the first compartment only.
DEPARTURE, LATEST, DELIVERED, PICKED_UP, TRIP_LENGTH = range(5)
LABELS = 5


@step
def label_latest_arrivals(data: RouteData, vehicle: int, route: Indices, latest: Floats) -> None:
    """Fill in the latest arrival, at each position and the end, that keeps windows and shift.

    The route must have just been evaluated. A call at a facility has the label of the next task.
    """
    packed, record = data.problem, data.vehicles[vehicle]
    profile, place = record.profile, record.end
    is_set_out = len(route) > 0 and not data.has_waiting  # so no insertion changes the departure
    deadline = latest_return(data.scratch_vehicle[0] if is_set_out else record)
    latest[len(route)], calls = deadline, record.ends_empty and data.has_loads
    for pos in range(len(route) - 1, -1, -1):
        visit, task = route[pos], task_of(route[pos])
        is_depot_visit = is_depot(packed, visit)
        if is_depot_visit and record.has_facilities:
            latest[pos], calls = deadline, data.has_loads
            continue
        left = record.depot if is_depot_visit else signed(packed.end[visit])
        deadline -= way_between(data, vehicle, left, place, calls)[1]
        if is_depot_visit:
            place, deadline = left, deadline - record.reload_time
        else:
            place = signed(packed.start[visit])
            deadline -= data.travel.service_time[profile, task]
            deadline = min(deadline, data.tasks[task].not_after)
        latest[pos], calls = deadline, False


@step
def spare_time(data: RouteData, vehicle: int, length: int, finish: float) -> float:
    """Return the most time that a route with breaks, just evaluated, could take on.

    The latest arrivals leave the breaks out, and so would let too many insertions through.
    """
    record = data.vehicles[vehicle]
    if record.has_speeds or not (data.has_least_times and length and record.has_breaks):
        return np.inf
    evaluated = data.scratch_vehicle[0]
    return float(latest_return(evaluated) - finish + evaluated.waited)


@step
def label_trip_loads(data: RouteData, route: Indices, labels: Floats) -> None:
    """Fill in each trip's length, and what it delivers and picks up."""
    first, delivered, picked_up = 0, 0.0, 0.0
    for pos in range(len(route) + 1):
        if pos == len(route) or is_depot(data.problem, route[pos]):
            labels[DELIVERED, first], labels[PICKED_UP, first] = delivered, picked_up
            labels[TRIP_LENGTH, first] = pos - first
            first, delivered, picked_up = pos + 1, 0.0, 0.0
        else:
            delivered += data.flows[task_of(route[pos]), 0].delivery
            picked_up += data.flows[task_of(route[pos]), 0].pickup


@step
def has_room(data: RouteData, vehicle: int, labels: Floats, first: int, task: int) -> bool:
    """Return whether the trip that begins at `first` may have room for a task."""
    record, flow = data.vehicles[vehicle], data.flows[task, 0]
    under_way = first == 0 and record.under_way
    if record.cabins and not under_way:
        return True
    delivered = labels[DELIVERED, first] + flow.delivery
    picked_up = labels[PICKED_UP, first] + flow.pickup
    needs_stock = data.tasks[task].carrier != vehicle and flow.delivery > 0
    return capacity.may_insert(data.cargo[vehicle, 0], delivered, picked_up, under_way, needs_stock)


@step
def is_in_time(
    data: RouteData, vehicle: int, labels: Floats, pos: int, visit: int, before: int, after: int
) -> bool:
    """Return whether a visit at `pos`, between two places, may keep all windows and the shift."""
    if not data.has_least_times:
        return True
    profile = data.vehicles[vehicle].profile
    times = data.travel.time[profile]
    left = labels[DEPARTURE, pos - 1] if pos else data.vehicles[vehicle].free_at
    arrival = left + times[before, data.problem.start[visit]]
    begin = windows.start_of_service(data.tasks[task_of(visit)], arrival)
    is_late = windows.check_window(data.tasks[task_of(visit)], begin, PLANNING)
    done = begin + data.travel.service_time[profile, task_of(visit)]
    onward = 0.0 if after == NO_INDEX else times[data.problem.end[visit], after]
    return bool(not is_late and done + onward <= labels[LATEST, pos] + 2 * PLANNING.absolute)


@step
def window_span(data: RouteData, labels: Floats, task: int, pos: int, stop: int) -> tuple[int, int]:
    """Return a range of positions, less the ends that a hard window rules out: times only rise."""
    if not data.has_least_times:
        return pos, stop
    record = data.tasks[task]
    if record.early_price == np.inf:
        while pos < stop and labels[LATEST, pos] + 2 * PLANNING.absolute < record.opens:
            pos += 1
    while stop > max(pos, 1) and labels[DEPARTURE, stop - 2] > record.not_after + PLANNING.absolute:
        stop -= 1
    return pos, stop
