"""A morning plan that the user wrote."""

from collections.abc import Sequence

import numpy as np

from byway.sim.model import GivenPlan, GivenStop, Model
from byway.sim.planning.calls import parts_of_given_plan
from byway.sim.planning.insertion import Inserter
from byway.sim.planning.split_insertion import with_split_tasks
from byway.sim.planning.subproblem import Subproblem
from byway.sim.schedule import Schedule, Stop, Trip
from byway.sim.snapshot import Snapshot
from byway.solvers.common.orient import oriented
from byway.solvers.evaluate import describe_violation
from byway.solvers.plan import Visit
from byway.solvers.routes.packed import to_visits, visit_of
from byway.solvers.rules.rule import OVERLOAD, STRANDED
from byway.solvers.splitting import whole_id
from byway.solvers.without_turns import cheapest_modes
from byway.support.errors import InputError


def subproblem_of(model: Model, plan: GivenPlan) -> tuple[Subproblem, GivenPlan]:
    """Return the day's subproblem with a part for each call at a split task, and the plan of it."""
    snapshot = Snapshot.initial(model)
    divisions, plan = parts_of_given_plan(snapshot, plan)
    return Subproblem(snapshot.divided(divisions)), plan


def schedule_as_given(subproblem: Subproblem, plan: GivenPlan) -> Schedule:
    """Return the plan as a schedule, with the cheapest direction wherever that is left open."""
    schedule, evaluator = subproblem.snapshot.schedule.copy(), subproblem.evaluator
    for vehicle, name in enumerate(subproblem.vehicles):
        plain = [[Stop(task, bool(way)) for task, way in trip] for trip in plan.get(name, ())]
        if subproblem.instance.modes:
            plain = turned = with_modes(subproblem, vehicle, plan.get(name, ()))
        else:
            turned = [_oriented(subproblem, vehicle, trip) for trip in plan.get(name, ())]
        options, fallback = [turned, plain], turned
        if evaluator.is_under_way(vehicle):  # it may have to fetch its first trip's goods
            options += [[], *turned], [[], *plain]
        if subproblem.snapshot.fleet[name].facilities:
            options += [_with_calls(subproblem, vehicle, trips) for trips in (turned, plain)]
            fallback = options[-2]
        fits = (
            o for o in options if evaluator.is_feasible(vehicle, subproblem.as_given(vehicle, o))
        )
        schedule.trips[name] = next(fits, fallback) or [[]]
    return schedule


def _with_calls(subproblem: Subproblem, vehicle: int, trips: list[Trip]) -> list[Trip]:
    """Return trips with a call at a facility wherever the next task does not fit."""
    route = subproblem.as_given(vehicle, trips)
    while (result := subproblem.evaluator.evaluate(vehicle, route)).violation == OVERLOAD:
        visits = subproblem.evaluator.to_visits(route)
        call = 2 * subproblem.instance.size
        if (
            visits[result.at - 1] == call
            if result.at
            else not subproblem.evaluator.is_under_way(vehicle)
        ):
            break
        route = subproblem.evaluator.to_vehicle_route(vehicle, np.insert(visits, result.at, call))
    cut = subproblem.to_trips(route)
    unservable = [stop for trip in trips for stop in trip if stop.task not in subproblem.index]
    return [*cut, unservable] if unservable else cut


def completed_draft(subproblem: Subproblem, draft: GivenPlan) -> Schedule:
    """Return a feasible schedule: what is missing from a draft, or does not fit, is inserted."""
    schedule = schedule_as_given(subproblem, draft)
    trips = map(subproblem.to_trips, subproblem.to_vehicle_routes(schedule))
    schedule.trips.update(zip(subproblem.vehicles, trips, strict=True))
    return _completed(subproblem, schedule)


def check_given_plan(subproblem: Subproblem, plan: GivenPlan) -> None:
    """Raise InputError if a plan is infeasible, or lacks a task that could be served."""
    schedule = schedule_as_given(subproblem, plan)
    for vehicle, name in enumerate(subproblem.vehicles):
        route = subproblem.as_given(vehicle, schedule.trips[name])
        if (result := subproblem.evaluator.evaluate(vehicle, route)).violation > STRANDED:
            hint = '; it is over capacity, so write several trips, as in [["a", "b"], ["c"]]'
            problem = describe_violation(subproblem.evaluator, route, result)
            raise InputError(f"plan.{name}: {problem}{hint * (result.violation == OVERLOAD)}")
    planned, servable = schedule.assignments(), _completed(subproblem, schedule).assignments()
    if missing := [*dict.fromkeys(whole_id(task) for task in servable if task not in planned)]:
        more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
        raise InputError(f"plan: no vehicle has task {', '.join(map(repr, missing[:5]))}{more}")


def _completed(subproblem: Subproblem, schedule: Schedule) -> Schedule:
    inserter, planned = Inserter(subproblem, schedule), schedule.assignments()
    inserter.insert_all([Stop(task) for task in subproblem.index if task not in planned])
    return with_split_tasks(subproblem, inserter.schedule.copy())


def with_modes(
    subproblem: Subproblem, vehicle: int, trips: Sequence[Sequence[GivenStop]]
) -> list[Trip]:
    """Return trips in their cheapest modes, among those that keep any direction that is given."""
    snapshot, problem = subproblem.snapshot, subproblem.evaluator.data.problem
    start, end, roads = problem.start.copy(), problem.end.copy(), snapshot.roads
    allowed: dict[str, list[int]] = {}
    for name, reverse in (stop for trip in trips for stop in trip if stop.task in subproblem.index):
        task, usable = snapshot.tasks[name], snapshot.modes[name]
        ways = [
            n
            for n, mode in enumerate(usable)
            if reverse is None or roads.node_of(roads.ends(task, mode)[0]) == task.ends(reverse)[0]
        ]
        allowed[name] = ways = ways or list(range(len(usable)))
        visits = [visit_of(subproblem.index[name], n) for n in range(len(usable))]
        like = [visits[n if n in ways else ways[0]] for n in range(len(usable))]
        start[visits], end[visits] = start[like], end[like]
    plain = [[Stop(task) for task, _ in trip] for trip in trips]
    route = [tuple(Visit(subproblem.index[t]) for t, _ in trip if t in allowed) for trip in plain]
    route = cheapest_modes(
        subproblem.evaluator, vehicle, route, problem._replace(start=start, end=end)
    )
    names = subproblem.instance.task_ids
    chosen = {names[task]: mode for trip in route for task, mode in trip}
    best = {
        n: snapshot.modes[n][m if m in allowed[n] else allowed[n][0]] for n, m in chosen.items()
    }
    return [[Stop(task, best.get(task, 0)) for task, _ in trip] for trip in plain]


def _oriented(subproblem: Subproblem, vehicle: int, trip: Sequence[GivenStop]) -> Trip:
    problem = subproblem.evaluator.data.problem
    start, end = problem.start.copy(), problem.end.copy()
    for name, reverse in trip:
        if reverse is not None and name in subproblem.index:
            # With both directions alike, the kernel has nothing to choose.
            visit = 2 * subproblem.index[name] + reverse
            start[visit ^ 1], end[visit ^ 1] = start[visit], end[visit]
    depot = type(problem.depot)(subproblem.evaluator.details.vehicles.depot[vehicle])
    plain = [Stop(task, bool(reverse)) for task, reverse in trip]
    visits = to_visits(sum(subproblem.as_given(vehicle, [plain]), ()))
    visits = oriented(problem._replace(start=start, end=end, depot=depot), visits)
    best = dict(subproblem.to_trips(subproblem.evaluator.to_vehicle_route(vehicle, visits))[0])
    return [Stop(task, best.get(task, reverse)) for task, reverse in plain]
