"""2-opt within a vehicle route and 2-opt* between two, where they pass close by."""

from byway.solvers.common.rng import below
from byway.solvers.common.route_set import add
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import is_depot, signed, task_of
from byway.solvers.routes.two_opt import Cut, reverse, two_opt_delta, two_opt_star_delta
from byway.solvers.routes.visits import copy_visits, position_of
from byway.solvers.sisr.multi_trip.filters import DEPARTURE, LATEST
from byway.solvers.sisr.multi_trip.state import MultiTripState
from byway.support.jit import large_step, step

NEAR = 8  # neighbours that a task may be joined to


@large_step
def try_two_opt(data: RouteData, state: MultiTripState, threshold: float) -> bool:
    """Make a neighbour follow a random task, if its legs add at most `threshold`."""
    task = below(state.rng, data.problem.tasks)
    vehicle = state.vehicle_of[task]
    if vehicle == NO_INDEX:
        return False
    pos = position_of(state.trial.visits[vehicle], task)
    for neighbour in state.neighbours[task, 1 : NEAR + 1]:
        other = state.vehicle_of[neighbour]
        if other == NO_INDEX:
            continue
        other_pos = position_of(state.trial.visits[other], signed(neighbour))
        if other == vehicle:
            first, last = (pos + 1, other_pos) if pos < other_pos else (other_pos, pos - 1)
            if _two_opt(data, state, vehicle, first, last, threshold):
                return True
        elif other_pos and _two_opt_star(
            data, state, (vehicle, pos + 1), (other, other_pos), threshold
        ):
            return True
    return False


@step
def _cut(data: RouteData, state: MultiTripState, vehicle: int, cut: int) -> Cut:
    """Return the places before and after a position. Both ends of a route count as its depot."""
    packed, route = data.problem, state.trial.visits[vehicle]
    left = entered = data.vehicles[vehicle].depot
    if cut and not is_depot(packed, route[cut - 1]):
        left = signed(packed.end[route[cut - 1]])
    if cut < state.trial.length[vehicle] and not is_depot(packed, route[cut]):
        entered = signed(packed.start[route[cut]])
    return left, entered


@step
def _two_opt(
    data: RouteData, state: MultiTripState, vehicle: int, first: int, last: int, threshold: float
) -> bool:
    costs, route = data.travel.cost[data.vehicles[vehicle].profile], state.trial.visits[vehicle]
    cuts = _cut(data, state, vehicle, first), _cut(data, state, vehicle, last + 1)
    if first >= last:
        return False
    turned = cuts[1][0], cuts[0][1]
    if data.problem.has_turns:
        turned = (
            signed(data.problem.start[route[last] ^ 1]),
            signed(data.problem.end[route[first] ^ 1]),
        )
    if not two_opt_delta(costs, cuts[0], cuts[1], turned) <= threshold:
        return False
    for pos in range(first, last):
        # Each would be served about when its mirror image is now.
        then = state.trial.labels[vehicle, DEPARTURE, first + last - pos - 1]
        if is_depot(data.problem, route[pos]) or then > data.tasks[task_of(route[pos])].closes:
            return False
    reverse(route, first, last)
    add(state.touched, vehicle)
    return True


@step
def _two_opt_star(
    data: RouteData,
    state: MultiTripState,
    one: tuple[int, int],
    other: tuple[int, int],
    threshold: float,
) -> bool:
    """Swap two tails, if that is cheap and in time. Each is a vehicle and a first position."""
    (vehicle, cut), (other_vehicle, other_cut), plan = one, other, state.trial
    profile = data.vehicles[vehicle].profile
    costs, times = data.travel.cost[profile], data.travel.time[profile]
    left, entered = _cut(data, state, vehicle, cut)
    other_left, other_entered = _cut(data, state, other_vehicle, other_cut)
    delta = two_opt_star_delta(costs, (left, entered), (other_left, other_entered))
    labels, other_labels = plan.labels[vehicle], plan.labels[other_vehicle]
    is_in_time = (
        labels[DEPARTURE, cut - 1] + times[left, other_entered] <= other_labels[LATEST, other_cut]
        and other_labels[DEPARTURE, other_cut - 1] + times[other_left, entered]
        <= labels[LATEST, cut]
    )
    if not (delta <= threshold and is_in_time):
        return False
    swap_tails(state, one, other)
    return True


@step
def swap_tails(state: MultiTripState, one: tuple[int, int], other: tuple[int, int]) -> None:
    (vehicle, cut), (other_vehicle, other_cut), length = one, other, state.trial.length
    tail = state.trial.visits[vehicle, cut:]
    other_tail = state.trial.visits[other_vehicle, other_cut:]
    count = copy_visits(tail[: length[vehicle] - cut], state.route)
    length[vehicle] = cut + copy_visits(other_tail[: length[other_vehicle] - other_cut], tail)
    length[other_vehicle] = other_cut + copy_visits(state.route[:count], other_tail)
    add(state.touched, vehicle)
    add(state.touched, other_vehicle)
