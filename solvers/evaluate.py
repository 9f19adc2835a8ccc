"""The one evaluator: it alone decides what a plan costs and whether it is legal."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from math import fsum

import numpy as np

from byway.solvers.instance import NOBODY, Instance, load_limit
from byway.solvers.plan import Plan, Route, cut_at_virtual_tasks
from byway.support.arrays import Ints


@dataclass(frozen=True)
class RouteFigures:
    cost: float
    duration: float
    load: float


@dataclass(frozen=True)
class Evaluation:
    cost: float  # of driving and serving
    price: float  # of moving tasks between vehicles: weighed in planning, but never paid
    problems: tuple[str, ...]

    @property
    def feasible(self) -> bool:
        return not self.problems

    @property
    def objective(self) -> float:
        """What solvers minimise."""
        return self.cost + self.price

    def beats(self, other: "Evaluation") -> bool:
        """Whether this plan is legal, and better by more than rounding."""
        return self.feasible and self.objective < other.objective * (1 - 1e-12)


def evaluate(instance: Instance, plan: Plan) -> Evaluation:
    """Cost and check a plan. A route is cut wherever a virtual task stands in its middle."""
    strangers = [
        f"there is no task {task!r}"
        for route in plan.routes
        for task, _ in route
        if not 0 <= task < instance.size
    ]
    if strangers:
        return Evaluation(np.inf, 0.0, tuple(strangers))
    plan = cut_at_virtual_tasks(instance, plan)
    figures = [measure(instance, route) for route in plan.routes]
    overloads = [
        f"route {number} carries {route.load:g}, over the capacity of {instance.capacity:g}"
        for number, route in enumerate(figures, 1)
        if route.load > load_limit(instance.capacity)
    ]
    return Evaluation(
        cost=fsum(route.cost for route in figures),
        price=_price_of_moves(instance, plan),
        problems=(*_visit_problems(instance, plan), *overloads),
    )


def measure(instance: Instance, route: Route) -> RouteFigures:
    """The figures of one trip from the depot and back."""
    tasks = np.array([visit.task for visit in route], dtype=np.int64)
    reverse = np.array([visit.reverse for visit in route], dtype=np.bool_)
    start, end = instance.start[tasks], instance.end[tasks]
    legs = (
        np.concatenate([[instance.depot], np.where(reverse, start, end)]),
        np.concatenate([np.where(reverse, end, start), [instance.depot]]),
    )
    cost = instance.cost[legs].sum() + instance.service_cost[tasks].sum()
    timing = instance.timing
    duration = timing.travel[legs].sum() + timing.service[tasks].sum() if timing else cost
    return RouteFigures(float(cost), float(duration), float(instance.demand[tasks].sum()))


def route_holder(instance: Instance, holder: Ints, route: Route) -> int:
    """The vehicle that a route belongs with: its virtual task's, or else the one holding most."""
    if route[0].task < instance.virtual_tasks:
        return int(holder[route[0].task])
    held = Counter(int(holder[task]) for task, _ in route if holder[task] != NOBODY)
    return held.most_common(1)[0][0] if held else NOBODY


def _price_of_moves(instance: Instance, plan: Plan) -> float:
    if instance.move_price is None:
        return 0.0
    holder = instance.move_price.holder
    moved = 0
    for route in plan.routes:
        vehicle = route_holder(instance, holder, route)
        moved += sum(holder[task] not in (NOBODY, vehicle) for task, _ in route)
    return instance.move_price.price * moved


def _visit_problems(instance: Instance, plan: Plan) -> Iterator[str]:
    visits = [visit for route in plan.routes for visit in route]
    times_served = Counter(visit.task for visit in visits)
    for task, name in enumerate(instance.task_ids):
        if times_served[task] != 1:
            yield f"task {name!r} is served {times_served[task]} times"
    for task, reverse in visits:
        if reverse and not instance.reversible[task]:
            yield f"task {instance.task_ids[task]!r} is served in the wrong direction"
