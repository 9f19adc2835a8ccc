"""The plan that every policy starts from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

from byway.sim.model import GivenStop, Model
from byway.sim.planning.desk import Desk, Solving
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.schedule import Schedule, Stop, Trip
from byway.sim.planning.snapshot import Snapshot
from byway.sim.roads.paths import Paths
from byway.solvers.evaluate import RouteFigures, measure
from byway.solvers.instance import Instance
from byway.solvers.kernels.orient import oriented
from byway.solvers.kernels.problem import pack, to_plan, to_ways
from byway.solvers.plan import Visit

# The day's first plan starts from nothing and is made only once, so it gets more search.
FIRST_PLAN_EFFORT = 6.0


@dataclass(frozen=True)
class Morning:
    schedule: Schedule
    cost: float
    finish_time: float
    left_out: dict[str, str]  # tasks that cannot be served, with the reasons
    solver_seconds: float
    trips: list[tuple[str, Trip, RouteFigures]]  # what each vehicle will really drive


def dawn(model: Model) -> Snapshot:
    return Snapshot.at_dawn(Paths(model.network), model.fleet, model.tasks)


def solve_morning(model: Model, how: Solving, seed: int) -> Morning:
    rest, desk = Remainder(dawn(model)), Desk(seed)
    how = replace(how, budget=replace(how.budget, effort=FIRST_PLAN_EFFORT))
    schedule = rest.to_schedule(desk.solve(how, 0.0, rest.instance, None))
    return _morning(rest, schedule, desk.seconds)


def plan_morning(model: Model, how: Solving, seed: int) -> Morning:
    """The scenario's own plan if it has one; otherwise the solver's."""
    if model.plan is None:
        return solve_morning(model, how, seed)
    rest = Remainder(dawn(model))
    reverse = _directions(rest.instance, [trip for trips in model.plan.values() for trip in trips])
    schedule = rest.snapshot.schedule.copy()
    for vehicle, trips in model.plan.items():
        planned = [[Stop(task, reverse.get(task, bool(way))) for task, way in t] for t in trips]
        schedule.trips[vehicle] = planned or [[]]
    return _morning(rest, schedule, 0.0)


def _morning(rest: Remainder, schedule: Schedule, seconds: float) -> Morning:
    finish = max(rest.finish_of(vehicle, trips) for vehicle, trips in schedule.trips.items())
    trips = [
        (vehicle, rest.to_trip(route), measure(rest.instance, route))
        for vehicle, own in schedule.trips.items()
        for route in rest.to_plan(Schedule({vehicle: own})).routes
    ]
    cost = rest.cost_of(schedule)
    return Morning(schedule, cost, finish, rest.snapshot.obstacles, seconds, trips)


def _directions(instance: Instance, trips: Sequence[Sequence[GivenStop]]) -> dict[str, bool]:
    """The cheapest direction for each servable stop that the user left open."""
    index = {name: task for task, name in enumerate(instance.task_ids)}
    problem = pack(instance)
    for name, reverse in chain(*trips):
        if reverse is not None and name in index:
            # With both ways alike, the kernel has nothing to choose.
            way = 2 * index[name] + reverse
            problem.start[way ^ 1], problem.end[way ^ 1] = problem.start[way], problem.end[way]
    routes = [tuple(Visit(index[t], bool(way)) for t, way in trip if t in index) for trip in trips]
    best = to_plan(instance, (oriented(problem, to_ways(route)) for route in routes))
    return {instance.task_ids[task]: reverse for route in best.routes for task, reverse in route}
