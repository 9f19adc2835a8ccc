"""The ruin step: string removal from nearby trips, a 2-opt move, or a swap of two routes."""

from byway.solvers.common.rng import below, uniform
from byway.solvers.common.route_set import add, members
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import is_depot, task_of
from byway.solvers.sisr.multi_trip.state import MultiTripState, update_or_repair
from byway.solvers.sisr.multi_trip.two_opt import swap_tails, try_two_opt
from byway.solvers.sisr.sampling import SearchParams, choose_string, count_strings
from byway.support.arrays import Indices
from byway.support.jit import large_step, step

SWAP_RATE, TWO_OPT_RATE = 0.02, 0.7
MOST_RETRIED = 8  # tasks that were already left out, and are tried again


@large_step
def ruin(data: RouteData, state: MultiTripState, params: SearchParams) -> int:
    """Ruin the trial plan, list the tasks to insert in `state.removed`, and return how many."""
    ruin_routes(data, state, params)
    return _list_unassigned(data, state)


@step
def ruin_routes(data: RouteData, state: MultiTripState, params: SearchParams) -> None:
    if uniform(state.rng) < SWAP_RATE:
        _swap_routes(data, state)
    elif not (uniform(state.rng) < TWO_OPT_RATE and try_two_opt(data, state, params.temperature)):
        _mark_strings(data, state, params)
    for vehicle in members(state.touched):
        route, kept = state.trial.visits[vehicle], 0
        for visit in route[: state.trial.length[vehicle]]:
            if is_depot(data.problem, visit) or state.vehicle_of[task_of(visit)] != NO_INDEX:
                route[kept] = visit
                kept += 1
        state.trial.length[vehicle] = kept
        update_or_repair(data, state, vehicle)


@step
def _mark_strings(data: RouteData, state: MultiTripState, params: SearchParams) -> None:
    strings, ruined = count_strings(state.rng, params), 0
    for task in state.neighbours[below(state.rng, data.problem.tasks)]:
        vehicle = state.vehicle_of[task]
        if vehicle == NO_INDEX:
            continue
        route = state.trial.visits[vehicle, : state.trial.length[vehicle]]
        first = centre = 0
        while task_of(route[centre]) != task:
            centre += 1
            first = centre if is_depot(data.problem, route[centre - 1]) else first
        is_intact = True
        for earlier in state.ruined_trips[:ruined]:
            is_intact &= earlier != task_of(route[first])
        if not is_intact:
            continue
        stop = centre
        while stop < len(route) and not is_depot(data.problem, route[stop]):
            stop += 1
        _mark_string(state, route[first:stop], centre - first, params.longest_string)
        add(state.touched, vehicle)
        state.ruined_trips[ruined] = task_of(route[first])
        ruined += 1
        if ruined >= strings:
            return


@step
def _mark_string(state: MultiTripState, trip: Indices, centre: int, longest: float) -> None:
    taken, spared, more = choose_string(state.rng, len(trip), longest)
    span = taken + spared + more
    earliest, latest = max(0, centre - span + 1), min(centre, len(trip) - span)
    first = earliest + below(state.rng, latest - earliest + 1)
    for pos in range(span):
        if not taken <= pos < taken + spared:
            state.vehicle_of[task_of(trip[first + pos])] = NO_INDEX


@step
def _swap_routes(data: RouteData, state: MultiTripState) -> None:
    """Swap two vehicles' routes: strings would hardly ever move one to a cheaper vehicle."""
    plan = state.trial
    one, other = below(state.rng, len(plan.length)), below(state.rng, len(plan.length))
    swap_tails(state, (one, 0), (other, 0))


@step
def _list_unassigned(data: RouteData, state: MultiTripState) -> int:
    """List the tasks just removed and a few that were left out before, and return how many."""
    packed, count = data.problem, 0
    for vehicle in members(state.touched):
        for visit in state.current.visits[vehicle, : state.current.length[vehicle]]:
            if not is_depot(packed, visit) and state.vehicle_of[task_of(visit)] == NO_INDEX:
                state.removed[count] = task_of(visit)
                state.vehicle_of[task_of(visit)] = NO_INDEX - 1  # so that it is not listed twice
                count += 1
    just_removed, real = count, packed.tasks - packed.virtual_tasks
    if state.current.served.sum() < real:
        offset = below(state.rng, real)
        for turn in range(real):
            task = packed.virtual_tasks + (offset + turn) % real
            if state.vehicle_of[task] == NO_INDEX and count < just_removed + MOST_RETRIED:
                state.removed[count] = task
                count += 1
    for task in state.removed[:just_removed]:
        state.vehicle_of[task] = NO_INDEX
    return count
