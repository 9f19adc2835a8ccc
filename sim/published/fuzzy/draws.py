"""Fuzzy roads and tasks made definite: by a day's luck, or by how careful a plan is to be."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from byway.events.fuzzy import FuzzyNumber
from byway.events.streams import Stream
from byway.events.task import Task
from byway.events.types import DemandChanged
from byway.sim.roads.network import Road

FUZZY = "fuzzy"  # the name under which these draws are shown


def road_at(road: Road, cost_share: float, time_share: float | None = None) -> Road:
    """With its figures at these shares of their cumulative membership, or else as planned."""
    cost = road.cost * _factor(road.fuzzy_cost, cost_share)
    return replace(road, cost=cost, time=road.time * _factor(road.fuzzy_time, time_share))


def task_at(
    task: Task, road: Road | None, cost_share: float, time_share: float | None = None
) -> Task:
    """Service of a road varies as the road does, unless the task says otherwise."""
    cost = task.terms.service_cost or (road.fuzzy_cost if road else None)
    time = task.terms.service_time or (road.fuzzy_time if road else None)
    if cost is None and time is None:
        return task
    return replace(
        task,
        service_cost=task.service_cost * _factor(cost, cost_share),
        service_time=task.service_time * _factor(time, time_share),
    )


def sized(task: Task, degree: float) -> Task:
    """With its demand that share of the way from low to high."""
    parts = task.terms.demand
    return replace(task, demand=tuple(part.at_degree(degree) for part in parts)) if parts else task


def luck(seed: int, road: Road | None, task: Task | None) -> float:
    """One draw a day for each road, and for each task at a node, settles both cost and time."""
    subject = f"road {road.id}" if road else f"task {task.id if task else ''}"
    return Stream(f"{seed}\0{FUZZY}").uniform(subject)


def real_demands(seed: int, tasks: Iterable[Task]) -> Iterator[DemandChanged]:
    for task in tasks:
        if task.terms.demand:
            stream = Stream(f"{seed}\0{FUZZY}").branch(task.id)
            parts = enumerate(task.terms.demand)
            demand = tuple(round(part.quantile(stream.uniform(n)), 9) for n, part in parts)
            yield DemandChanged(at=0.0, task=task.id, demand=demand, notice="door", hazard=FUZZY)


def _factor(fuzzy: FuzzyNumber | None, share: float | None) -> float:
    return 1.0 if fuzzy is None or share is None else fuzzy.quantile(share)
