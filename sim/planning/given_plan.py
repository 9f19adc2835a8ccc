"""A morning plan that the user wrote."""

from collections.abc import Sequence

from byway.sim.model import GivenPlan, GivenStop
from byway.sim.planning.placing import Placing
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.schedule import Schedule, Stop, Trip
from byway.solvers.evaluate import describe_fault
from byway.solvers.kernels.days.walk import OVERLOAD, STRANDED
from byway.solvers.kernels.orient import oriented
from byway.solvers.kernels.problem import to_ways
from byway.support.errors import InputError


def schedule_as_given(rest: Remainder, plan: GivenPlan) -> Schedule:
    """With the cheapest direction for each stop that the user left open."""
    schedule = rest.snapshot.schedule.copy()
    for vehicle, name in enumerate(rest.vehicles):
        plain = [[Stop(task, bool(way)) for task, way in trip] for trip in plan.get(name, ())]
        turned = [_turned(rest, vehicle, trip) for trip in plan.get(name, ())]
        # A vehicle that starts away from its depot may have to fetch its first trip's goods.
        fetching = [[], *turned], [[], *plain]
        options = (turned, plain, *(fetching if rest.fleet.is_under_way(vehicle) else ()))
        legal = (o for o in options if rest.fleet.is_legal(vehicle, rest.as_given(vehicle, o)))
        schedule.trips[name] = next(legal, turned) or [[]]
    return schedule


def completed_draft(rest: Remainder, draft: GivenPlan) -> Schedule:
    """What does not fit where it is, or is missing, goes wherever it can."""
    schedule = schedule_as_given(rest, draft)
    for name, day in zip(rest.vehicles, rest.to_days(schedule), strict=True):
        schedule.trips[name] = rest.to_trips(day)
    return _completed(rest, schedule)


def check_given_plan(rest: Remainder, plan: GivenPlan) -> None:
    """Tasks that cannot be served may be in it or not."""
    schedule = schedule_as_given(rest, plan)
    for vehicle, name in enumerate(rest.vehicles):
        day = rest.as_given(vehicle, schedule.trips[name])
        if (walked := rest.fleet.follow(vehicle, day)).fault > STRANDED:
            hint = '; it is over capacity, so write several trips, as in [["a", "b"], ["c"]]'
            fault = describe_fault(rest.fleet, day, walked) + hint * (walked.fault == OVERLOAD)
            raise InputError(f"plan.{name}: {fault}")
    planned = schedule.holders()
    if missing := [task for task in _completed(rest, schedule).holders() if task not in planned]:
        more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
        raise InputError(f"plan: no vehicle has task {', '.join(map(repr, missing[:5]))}{more}")


def _completed(rest: Remainder, schedule: Schedule) -> Schedule:
    placing, planned = Placing(rest, schedule), schedule.holders()
    placing.place_anyhow([Stop(task) for task in rest.index if task not in planned])
    return placing.schedule.copy()


def _turned(rest: Remainder, vehicle: int, trip: Sequence[GivenStop]) -> Trip:
    problem = rest.fleet.fleet.problem
    start, end = problem.start.copy(), problem.end.copy()
    for name, reverse in trip:
        if reverse is not None and name in rest.index:
            # With both ways alike, the kernel has nothing to choose.
            way = 2 * rest.index[name] + reverse
            start[way ^ 1], end[way ^ 1] = start[way], end[way]
    depot = type(problem.depot)(rest.fleet.details.vehicles.depot[vehicle])
    plain = [Stop(task, bool(reverse)) for task, reverse in trip]
    route = sum(rest.as_given(vehicle, [plain]), ())
    ways = oriented(problem._replace(start=start, end=end, depot=depot), to_ways(route))
    best = dict(rest.to_trips(rest.fleet.to_day(vehicle, ways))[0])
    return [Stop(task, best.get(task, reverse)) for task, reverse in plain]
