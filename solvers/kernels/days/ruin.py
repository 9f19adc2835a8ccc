"""Ruining days: strings from nearby trips, a crossing, or two vehicles trading their days."""

from byway.solvers.details import NOBODY
from byway.solvers.kernels.chance import below, uniform
from byway.solvers.kernels.days.crossing import cross
from byway.solvers.kernels.days.fleet import Fleet
from byway.solvers.kernels.days.search import Search, settle_day
from byway.solvers.kernels.problem import is_depot, task_of
from byway.solvers.kernels.route_set import add, members
from byway.solvers.kernels.strings.choices import Settings, choose_string, count_strings
from byway.support.arrays import Indices
from byway.support.jit import large_step, step

TRADE_RATE, CROSSING_RATE = 0.02, 0.7
MOST_RETRIED = 8  # tasks that were already left out, and are offered a place again


@large_step
def ruin(fleet: Fleet, search: Search, settings: Settings) -> int:
    """List in `search.removed` the tasks now to be placed, and return how many."""
    if uniform(search.chance) < TRADE_RATE:
        _trade_days(fleet, search)
    elif not (
        uniform(search.chance) < CROSSING_RATE and cross(fleet, search, settings.temperature)
    ):
        _mark_strings(fleet, search, settings)
    for vehicle in members(search.touched):
        day, kept = search.trial.ways[vehicle], 0
        for way in day[: search.trial.length[vehicle]]:
            if is_depot(fleet.problem, way) or search.vehicle_of[task_of(way)] != NOBODY:
                day[kept] = way
                kept += 1
        search.trial.length[vehicle] = kept
        settle_day(fleet, search, vehicle)
    return _list_unplaced(fleet, search)


@step
def _mark_strings(fleet: Fleet, search: Search, settings: Settings) -> None:
    strings, ruined = count_strings(search.chance, settings), 0
    for task in search.neighbours[below(search.chance, fleet.problem.tasks)]:
        vehicle = search.vehicle_of[task]
        if vehicle == NOBODY:
            continue
        day = search.trial.ways[vehicle, : search.trial.length[vehicle]]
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
def _mark_string(search: Search, trip: Indices, centre: int, longest: float) -> None:
    taken, spared, more = choose_string(search.chance, len(trip), longest)
    span = taken + spared + more
    earliest, latest = max(0, centre - span + 1), min(centre, len(trip) - span)
    first = earliest + below(search.chance, latest - earliest + 1)
    for at in range(span):
        if not taken <= at < taken + spared:
            search.vehicle_of[task_of(trip[first + at])] = NOBODY


@step
def _trade_days(fleet: Fleet, search: Search) -> None:
    """Strings alone would hardly ever move a whole day to a cheaper kind of vehicle."""
    days = search.trial
    one, other = below(search.chance, len(days.length)), below(search.chance, len(days.length))
    for at in range(max(days.length[one], days.length[other])):
        days.ways[one, at], days.ways[other, at] = days.ways[other, at], days.ways[one, at]
    days.length[one], days.length[other] = days.length[other], days.length[one]
    add(search.touched, one)
    add(search.touched, other)


@step
def _list_unplaced(fleet: Fleet, search: Search) -> int:
    """Those just taken out, and a few of those that were left out before."""
    problem, count = fleet.problem, 0
    for vehicle in members(search.touched):
        for way in search.current.ways[vehicle, : search.current.length[vehicle]]:
            if not is_depot(problem, way) and search.vehicle_of[task_of(way)] == NOBODY:
                search.removed[count] = task_of(way)
                search.vehicle_of[task_of(way)] = NOBODY - 1  # so that it is not listed twice
                count += 1
    just_removed, real = count, problem.tasks - problem.virtual_tasks
    if search.current.credit.sum() < real:
        offset = below(search.chance, real)
        for turn in range(real):
            task = problem.virtual_tasks + (offset + turn) % real
            if search.vehicle_of[task] == NOBODY and count < just_removed + MOST_RETRIED:
                search.removed[count] = task
                count += 1
    for task in search.removed[:just_removed]:
        search.vehicle_of[task] = NOBODY
    return count
