"""The one evaluator: it alone decides what a plan costs and whether it is legal."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from math import fsum

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.instance import Instance, load_limit
from byway.solvers.plan import Plan, Route, cut_at_virtual_tasks
from byway.solvers.routes import evaluation
from byway.solvers.routes.evaluator import RouteEvaluator, VehicleRoute, route_evaluator
from byway.support.arrays import Ints

_FAULTS = {
    evaluation.OVERLOAD: "has no room for, or not the goods for,",
    evaluation.NO_GOODS: "cannot get the goods for",
    evaluation.NO_TRIPS: "has no trip left for",
    evaluation.NO_ROAD: "has no road to or from",
    evaluation.TOO_LATE: "misses the window of",
    evaluation.NO_FUEL: "has too little fuel to go on to",
    evaluation.SHIFT_OVER: "cannot end its shift in time after",
}


@dataclass(frozen=True)
class Evaluation:
    cost: float
    price: float  # of moved tasks and unhappy customers: weighed in planning, but never paid
    problems: tuple[str, ...]
    # Only an instance with details allows these, and any plan with fewer is better.
    left_out: tuple[int, ...] = ()
    stranded: int = 0

    @property
    def feasible(self) -> bool:
        return not self.problems

    @property
    def objective(self) -> float:
        """What solvers minimise, once they serve all that they can."""
        return self.cost + self.price

    def beats(self, other: "Evaluation") -> bool:
        """Whether this plan is legal, and better by more than rounding."""
        own = len(self.left_out) + self.stranded, self.objective
        to_beat = len(other.left_out) + other.stranded, other.objective * (1 - 1e-12)
        return self.feasible and own < to_beat


def evaluate(instance: Instance, plan: Plan) -> Evaluation:
    """Cost and check a plan."""
    tasks = (task for route in plan.routes for task, _ in route)
    if strangers := [f"there is no task {task}" for task in tasks if not 0 <= task < instance.size]:
        return Evaluation(np.inf, 0.0, tuple(strangers))
    return _evaluate_days(instance, plan) if instance.details else _evaluate_routes(instance, plan)


def _evaluate_routes(instance: Instance, plan: Plan) -> Evaluation:
    """A route is cut wherever a virtual task stands in its middle."""
    routes = cut_at_virtual_tasks(instance, plan).routes
    loads = (sum(instance.demand[task] for task, _ in route) for route in routes)
    overloads = [
        f"route {number} carries {load:g}, over the capacity of {instance.capacity:g}"
        for number, load in enumerate(loads, 1)
        if load > load_limit(instance.capacity)
    ]
    moves = instance.move_price
    vehicles = [route_holder(instance, moves.holder, route) for route in routes] if moves else []
    return Evaluation(
        cost=fsum(route_cost(instance, route) for route in routes),
        price=_price_of_moves(instance, Plan(routes, vehicles=vehicles)) if moves else 0.0,
        problems=(*_visit_problems(instance, plan, instance.size), *overloads),
    )


def _evaluate_days(instance: Instance, plan: Plan) -> Evaluation:
    fleet = route_evaluator(instance)
    problems = [*_visit_problems(instance, plan, instance.virtual_tasks)]
    if problems := problems or [*_vehicle_problems(fleet, plan)]:
        return Evaluation(np.inf, 0.0, tuple(problems))
    days = fleet.to_vehicle_routes(plan)
    results = fleet.evaluate_all(enumerate(days))
    served = {task for route in plan.routes for task, _ in route}
    return Evaluation(
        cost=fsum(result.cost for result in results),
        price=_price_of_moves(instance, plan)
        + fsum(w.objective - w.cost for w in results if w.cost < np.inf),
        problems=tuple(
            f"{name} {describe_violation(fleet, day, result)}"
            for name, day, result in zip(fleet.details.vehicle_ids, days, results, strict=True)
            if result.violation > evaluation.STRANDED
        ),
        left_out=tuple(task for task in range(instance.size) if task not in served),
        stranded=sum(result.violation == evaluation.STRANDED for result in results),
    )


def describe_violation(
    fleet: RouteEvaluator, day: VehicleRoute, result: evaluation.RouteResult
) -> str:
    task = fleet.to_visits(day)[result.at] >> 1
    return f"{_FAULTS[result.violation]} task {fleet.instance.task_ids[task]!r}"


def route_cost(instance: Instance, route: Route) -> float:
    """Of one trip from the depot and back, in an instance with no details."""
    tasks = np.array([visit.task for visit in route], dtype=np.int64)
    reverse = np.array([visit.reverse for visit in route], dtype=np.bool_)
    start, end = instance.start[tasks], instance.end[tasks]
    left = np.concatenate([[instance.depot], np.where(reverse, start, end)])
    entered = np.concatenate([np.where(reverse, end, start), [instance.depot]])
    return float(instance.cost[left, entered].sum() + instance.service_cost[tasks].sum())


def route_holder(instance: Instance, holder: Ints, route: Route) -> int:
    """The vehicle that a route belongs with: its virtual task's, or else the one holding most."""
    if route[0].task < instance.virtual_tasks:
        return int(holder[route[0].task])
    held = Counter(int(holder[task]) for task, _ in route if holder[task] != NO_INDEX)
    return held.most_common(1)[0][0] if held else NO_INDEX


def _price_of_moves(instance: Instance, plan: Plan) -> float:
    if (moves := instance.move_price) is None:
        return 0.0
    pairs = zip(plan.vehicles or (), plan.routes, strict=True)
    return moves.price * sum(moves.holder[t] not in (NO_INDEX, v) for v, r in pairs for t, _ in r)


def _visit_problems(instance: Instance, plan: Plan, required: int) -> Iterator[str]:
    """The first `required` tasks must be served; no task may be served twice."""
    visits = [visit for route in plan.routes for visit in route]
    times_served = Counter(visit.task for visit in visits)
    for task, name in enumerate(instance.task_ids):
        if not (task < required) <= times_served[task] <= 1:
            yield f"task {name!r} is served {times_served[task]} times"
    for task, reverse in visits:
        if reverse and not instance.reversible[task]:
            yield f"task {instance.task_ids[task]!r} is served in the wrong direction"


def _vehicle_problems(fleet: RouteEvaluator, plan: Plan) -> Iterator[str]:
    vehicles = plan.vehicles or ()
    if len(vehicles) != len(plan.routes) or not all(v in fleet.vehicles for v in vehicles):
        yield "each route must name one of the instance's vehicles"
        return
    first_routes = dict(zip(reversed(vehicles), reversed(plan.routes), strict=True))
    for vehicle, virtual in enumerate(fleet.details.vehicles.virtual):
        if virtual != NO_INDEX and first_routes.get(vehicle, ((NO_INDEX, False),))[0][0] != virtual:
            yield f"{fleet.details.vehicle_ids[vehicle]} must begin with its virtual task"
