"""A morning plan that the user wrote."""

from collections.abc import Sequence

from byway.sim.model import GivenPlan, GivenStop
from byway.sim.planning.insertion import Inserter
from byway.sim.planning.subproblem import Subproblem
from byway.sim.schedule import Schedule, Stop, Trip
from byway.solvers.common.orient import oriented
from byway.solvers.evaluate import describe_violation
from byway.solvers.routes.evaluation import OVERLOAD, STRANDED
from byway.solvers.routes.packed import to_visits
from byway.support.errors import InputError


def schedule_as_given(subproblem: Subproblem, plan: GivenPlan) -> Schedule:
    """With the cheapest direction for each stop that the user left open."""
    schedule = subproblem.snapshot.schedule.copy()
    for vehicle, name in enumerate(subproblem.vehicles):
        plain = [[Stop(task, bool(way)) for task, way in trip] for trip in plan.get(name, ())]
        turned = [_turned(subproblem, vehicle, trip) for trip in plan.get(name, ())]
        # A vehicle that starts away from its depot may have to fetch its first trip's goods.
        fetching = [[], *turned], [[], *plain]
        options = (turned, plain, *(fetching if subproblem.fleet.is_under_way(vehicle) else ()))
        legal = (
            o
            for o in options
            if subproblem.fleet.is_feasible(vehicle, subproblem.as_given(vehicle, o))
        )
        schedule.trips[name] = next(legal, turned) or [[]]
    return schedule


def completed_draft(subproblem: Subproblem, draft: GivenPlan) -> Schedule:
    """What does not fit where it is, or is missing, goes wherever it can."""
    schedule = schedule_as_given(subproblem, draft)
    for name, day in zip(subproblem.vehicles, subproblem.to_vehicle_routes(schedule), strict=True):
        schedule.trips[name] = subproblem.to_trips(day)
    return _completed(subproblem, schedule)


def check_given_plan(subproblem: Subproblem, plan: GivenPlan) -> None:
    """Tasks that cannot be served may be in it or not."""
    schedule = schedule_as_given(subproblem, plan)
    for vehicle, name in enumerate(subproblem.vehicles):
        day = subproblem.as_given(vehicle, schedule.trips[name])
        if (result := subproblem.fleet.evaluate(vehicle, day)).violation > STRANDED:
            hint = '; it is over capacity, so write several trips, as in [["a", "b"], ["c"]]'
            violation = describe_violation(subproblem.fleet, day, result) + hint * (
                result.violation == OVERLOAD
            )
            raise InputError(f"plan.{name}: {violation}")
    planned = schedule.assignments()
    if missing := [
        task for task in _completed(subproblem, schedule).assignments() if task not in planned
    ]:
        more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
        raise InputError(f"plan: no vehicle has task {', '.join(map(repr, missing[:5]))}{more}")


def _completed(subproblem: Subproblem, schedule: Schedule) -> Schedule:
    inserter, planned = Inserter(subproblem, schedule), schedule.assignments()
    inserter.place_anyhow([Stop(task) for task in subproblem.index if task not in planned])
    return inserter.schedule.copy()


def _turned(subproblem: Subproblem, vehicle: int, trip: Sequence[GivenStop]) -> Trip:
    problem = subproblem.fleet.fleet.problem
    start, end = problem.start.copy(), problem.end.copy()
    for name, reverse in trip:
        if reverse is not None and name in subproblem.index:
            # With both ways alike, the kernel has nothing to choose.
            way = 2 * subproblem.index[name] + reverse
            start[way ^ 1], end[way ^ 1] = start[way], end[way]
    depot = type(problem.depot)(subproblem.fleet.details.vehicles.depot[vehicle])
    plain = [Stop(task, bool(reverse)) for task, reverse in trip]
    route = sum(subproblem.as_given(vehicle, [plain]), ())
    ways = oriented(problem._replace(start=start, end=end, depot=depot), to_visits(route))
    best = dict(subproblem.to_trips(subproblem.fleet.to_vehicle_route(vehicle, ways))[0])
    return [Stop(task, best.get(task, reverse)) for task, reverse in plain]
