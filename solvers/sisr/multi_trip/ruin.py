"""Ruining days: strings from nearby trips, a crossing, or two vehicles trading their days."""

from byway.solvers.common.rng import below, uniform
from byway.solvers.common.route_set import add, members
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import is_depot, task_of
from byway.solvers.sisr.multi_trip.state import MultiTripState, settle_day
from byway.solvers.sisr.multi_trip.two_opt import cross
from byway.solvers.sisr.sampling import Settings, choose_string, count_strings
from byway.support.arrays import Indices
from byway.support.jit import large_step, step

TRADE_RATE, CROSSING_RATE = 0.02, 0.7
MOST_RETRIED = 8  # tasks that were already left out, and are offered a place again


@large_step
def ruin(fleet: RouteData, search: MultiTripState, settings: Settings) -> int:
    """List in `search.removed` the tasks now to be placed, and return how many."""
    if uniform(search.chance) < TRADE_RATE:
        _trade_days(fleet, search)
    elif not (
        uniform(search.chance) < CROSSING_RATE and cross(fleet, search, settings.temperature)
    ):
        _mark_strings(fleet, search, settings)
    for vehicle in members(search.touched):
        day, kept = search.trial.visits[vehicle], 0
        for visit in day[: search.trial.length[vehicle]]:
            if is_depot(fleet.problem, visit) or search.vehicle_of[task_of(visit)] != NO_INDEX:
                day[kept] = visit
                kept += 1
        search.trial.length[vehicle] = kept
        settle_day(fleet, search, vehicle)
    return _list_unplaced(fleet, search)


@step
def _mark_strings(fleet: RouteData, search: MultiTripState, settings: Settings) -> None:
    strings, ruined = count_strings(search.chance, settings), 0
    for task in search.neighbours[below(search.chance, fleet.problem.tasks)]:
        vehicle = search.vehicle_of[task]
        if vehicle == NO_INDEX:
            continue
        day = search.trial.visits[vehicle, : search.trial.length[vehicle]]
        first = centre = 0
        while task_of(day[centre]) != task:
            centre += 1
            first = centre if is_depot(fleet.problem, day[centre - 1]) else first
        is_fresh = True
        for earlier in search.ruined_trips[:ruined]:
            is_fresh &= earlier != task_of(day[first])
        if not is_fresh:
            continue
        stop = centre
        while stop < len(day) and not is_depot(fleet.problem, day[stop]):
            stop += 1
        _mark_string(search, day[first:stop], centre - first, settings.longest_string)
        add(search.touched, vehicle)
        search.ruined_trips[ruined] = task_of(day[first])
        ruined += 1
        if ruined >= strings:
            return


@step
def _mark_string(search: MultiTripState, trip: Indices, centre: int, longest: float) -> None:
    taken, spared, more = choose_string(search.chance, len(trip), longest)
    span = taken + spared + more
    earliest, latest = max(0, centre - span + 1), min(centre, len(trip) - span)
    first = earliest + below(search.chance, latest - earliest + 1)
    for at in range(span):
        if not taken <= at < taken + spared:
            search.vehicle_of[task_of(trip[first + at])] = NO_INDEX


@step
def _trade_days(fleet: RouteData, search: MultiTripState) -> None:
    """Strings alone would hardly ever move a whole day to a cheaper kind of vehicle."""
    days = search.trial
    one, other = below(search.chance, len(days.length)), below(search.chance, len(days.length))
    for at in range(max(days.length[one], days.length[other])):
        days.visits[one, at], days.visits[other, at] = days.visits[other, at], days.visits[one, at]
    days.length[one], days.length[other] = days.length[other], days.length[one]
    add(search.touched, one)
    add(search.touched, other)


@step
def _list_unplaced(fleet: RouteData, search: MultiTripState) -> int:
    """Those just taken out, and a few of those that were left out before."""
    problem, count = fleet.problem, 0
    for vehicle in members(search.touched):
        for visit in search.current.visits[vehicle, : search.current.length[vehicle]]:
            if not is_depot(problem, visit) and search.vehicle_of[task_of(visit)] == NO_INDEX:
                search.removed[count] = task_of(visit)
                search.vehicle_of[task_of(visit)] = NO_INDEX - 1  # so that it is not listed twice
                count += 1
    just_removed, real = count, problem.tasks - problem.virtual_tasks
    if search.current.served.sum() < real:
        offset = below(search.chance, real)
        for turn in range(real):
            task = problem.virtual_tasks + (offset + turn) % real
            if search.vehicle_of[task] == NO_INDEX and count < just_removed + MOST_RETRIED:
                search.removed[count] = task
                count += 1
    for task in search.removed[:just_removed]:
        search.vehicle_of[task] = NO_INDEX
    return count
