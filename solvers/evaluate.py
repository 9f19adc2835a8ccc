"""The one evaluator: it alone decides what a plan costs and whether it is feasible."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import fsum

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.instance import Instance, load_limit
from byway.solvers.plan import Plan, Route, cut_at_virtual_tasks
from byway.solvers.routes.evaluation import RouteResult
from byway.solvers.routes.evaluator import RouteEvaluator, VehicleRoute, route_evaluator
from byway.solvers.routes.packed import task_of
from byway.solvers.rules.records import VIOLATIONS
from byway.solvers.rules.rule import STRANDED
from byway.solvers.rules.tolerances import ROUNDING
from byway.solvers.splitting import amount_problems, divide, one_of_each_group, whole_id
from byway.support.arrays import Ints


@dataclass(frozen=True)
class Evaluation:
    """A plan's cost, and what makes it infeasible."""

    cost: float
    price: float  # of moved tasks, unhappy customers and so on: weighed in planning, but never paid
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
        """Return whether this plan is feasible, and better by more than rounding."""
        own = len(self.left_out) + self.stranded, self.objective
        to_beat = len(other.left_out) + other.stranded, other.objective * (1 - ROUNDING)
        return self.feasible and own < to_beat


def evaluate(instance: Instance, plan: Plan) -> Evaluation:
    """Return a plan's cost and its problems."""
    tasks = (task for trip in plan.routes for task, _ in trip)
    if unknown := [f"there is no task {task}" for task in tasks if not 0 <= task < instance.size]:
        return Evaluation(np.inf, 0.0, tuple(unknown))
    counts = instance.modes.count.tolist() if instance.modes else [2] * instance.size
    if wrong := [task for trip in plan.routes for task, mode in trip if mode >= counts[task]]:
        return Evaluation(np.inf, 0.0, tuple(_wrong_direction(instance, task) for task in wrong))
    if instance.splitting or plan.amounts:
        return _evaluate_split(instance, plan)
    return (_evaluate_detailed if instance.details else _evaluate_plain)(instance, plan)


def _evaluate_split(instance: Instance, plan: Plan) -> Evaluation:
    """A split task is left out, once, if any part of it is."""
    if problems := tuple(amount_problems(instance, plan)):
        return Evaluation(np.inf, 0.0, problems)
    by_calls, calls, source = divide(instance, plan)
    evaluation = _evaluate_detailed(by_calls, calls)
    left_out = source[list(evaluation.left_out)].tolist()
    return replace(evaluation, left_out=one_of_each_group(instance, left_out))


def _evaluate_plain(instance: Instance, plan: Plan) -> Evaluation:
    """A route is cut wherever a virtual task stands in its middle."""
    routes = cut_at_virtual_tasks(instance, plan).routes
    loads = (sum(instance.demand[task] for task, _ in trip) for trip in routes)
    overloads = [
        f"route {number} carries {load:g}, over the capacity of {instance.capacity:g}"
        for number, load in enumerate(loads, 1)
        if load > load_limit(instance.capacity)
    ]
    moves = instance.move_price
    vehicles = [route_holder(instance, moves.holder, trip) for trip in routes] if moves else []
    return Evaluation(
        cost=fsum(route_cost(instance, trip) for trip in routes),
        price=_price_of_moves(instance, Plan(routes, vehicles=vehicles)) if moves else 0.0,
        problems=(*_visit_problems(instance, plan, instance.size), *overloads),
    )


def _evaluate_detailed(instance: Instance, plan: Plan) -> Evaluation:
    evaluator = route_evaluator(instance)
    problems = [*_visit_problems(instance, plan, instance.virtual_tasks)]
    if problems := problems or [*_vehicle_problems(evaluator, plan)]:
        return Evaluation(np.inf, 0.0, tuple(problems))
    routes = evaluator.to_vehicle_routes(plan)
    results = evaluator.evaluate_all(enumerate(routes))
    names = evaluator.details.vehicle_ids
    served = {task for trip in plan.routes for task, _ in trip}
    return Evaluation(
        cost=fsum(result.cost for result in results),
        price=_price_of_moves(instance, plan)
        + fsum(r.objective - r.cost for r in results if r.cost < np.inf)
        + evaluator.finish_price(routes),
        problems=tuple(
            f"{name} {describe_violation(evaluator, routes[vehicle], result)}"
            for vehicle, (name, result) in enumerate(zip(names, results, strict=True))
            if result.violation > STRANDED
        ),
        left_out=tuple(task for task in range(instance.size) if task not in served),
        stranded=sum(result.violation == STRANDED for result in results),
    )


def describe_violation(evaluator: RouteEvaluator, route: VehicleRoute, result: RouteResult) -> str:
    task = task_of(int(evaluator.to_visits(route)[result.at]))
    name = whole_id(evaluator.instance.task_ids[task])
    return f"{VIOLATIONS[result.violation].message} task {name!r}"


def route_cost(instance: Instance, trip: Route) -> float:
    """Return the cost of one trip from the depot and back, in an instance with no details."""
    tasks = np.array([visit.task for visit in trip], dtype=np.int64)
    mode = np.array([visit.reverse for visit in trip], dtype=np.int64)
    if instance.modes:
        start, end = instance.modes.start[tasks, mode], instance.modes.end[tasks, mode]
    else:
        start, end = instance.start[tasks], instance.end[tasks]
        start, end = np.where(mode, end, start), np.where(mode, start, end)
    left, entered = np.append(instance.depot, end), np.append(start, instance.depot)
    return float(instance.cost[left, entered].sum() + instance.service_cost[tasks].sum())


def route_holder(instance: Instance, holder: Ints, trip: Route) -> int:
    """Return the vehicle that a trip belongs with: its virtual task's, or the one holding most."""
    if trip[0].task < instance.virtual_tasks:
        return int(holder[trip[0].task])
    held = Counter(int(holder[task]) for task, _ in trip if holder[task] != NO_INDEX)
    return held.most_common(1)[0][0] if held else NO_INDEX


def _price_of_moves(instance: Instance, plan: Plan) -> float:
    if (moves := instance.move_price) is None:
        return 0.0
    pairs = zip(plan.vehicles or (), plan.routes, strict=True)
    return moves.price * sum(moves.holder[t] not in (NO_INDEX, v) for v, r in pairs for t, _ in r)


def _visit_problems(instance: Instance, plan: Plan, required: int) -> Iterator[str]:
    """Yield the tasks served twice or backwards, and those of the first `required` left out."""
    visits = [visit for trip in plan.routes for visit in trip]
    times_served = Counter(visit.task for visit in visits)
    for task, name in enumerate(instance.task_ids):
        if not (task < required) <= times_served[task] <= 1:
            yield f"task {name!r} is served {times_served[task]} times"
    for task, reverse in visits:
        if reverse and not (instance.modes or instance.reversible[task]):
            yield _wrong_direction(instance, task)


def _wrong_direction(instance: Instance, task: int) -> str:
    return f"task {instance.task_ids[task]!r} is served in the wrong direction"


def _vehicle_problems(evaluator: RouteEvaluator, plan: Plan) -> Iterator[str]:
    vehicles = plan.vehicles or ()
    if len(vehicles) != len(plan.routes) or not all(v in evaluator.vehicles for v in vehicles):
        yield "each route must name one of the instance's vehicles"
        return
    first_routes = dict(zip(reversed(vehicles), reversed(plan.routes), strict=True))
    for vehicle, virtual in enumerate(evaluator.details.vehicles.virtual):
        if virtual != NO_INDEX and first_routes.get(vehicle, ((NO_INDEX, False),))[0][0] != virtual:
            yield f"{evaluator.details.vehicle_ids[vehicle]} must begin with its virtual task"
