"""Building an initial plan that the user wrote."""

from collections.abc import Mapping

from byway.scenarios.build.names import NameResolver
from byway.scenarios.schema.scenario import StopTable
from byway.sim.model import GivenPlan, GivenStop
from byway.support.errors import InputError, located


def build_plan(names: NameResolver, tables: Mapping[str, list[list[StopTable]]]) -> GivenPlan:
    plan: dict[str, tuple[tuple[GivenStop, ...], ...]] = {}
    planned: dict[str, str] = {}
    for vehicle, given in tables.items():
        with located(f"plan.{vehicle}"):
            names.vehicle(vehicle)
            plan[vehicle] = tuple(tuple(_stop(names, s) for s in trip) for trip in given if trip)
            for task in (task for trip in plan[vehicle] for task, _ in trip):
                if task in planned and not names.tasks[task].terms.split:
                    raise InputError(f"duplicate task {task!r}: {planned[task]} has it already")
                planned[task] = vehicle
    return plan


def _stop(names: NameResolver, table: StopTable) -> GivenStop:
    name, reverse = names.initial_stop(table.task)
    task = names.tasks[name]
    if table.start is not None:
        node = names.node(table.start)
        if node not in (task.start, task.end):
            raise InputError(f"task {name!r} does not touch node {table.start!r}")
        reverse = node != task.start
    if reverse and not task.reversible:
        raise InputError(f"task {name!r} is on a one-way road, and cannot be served backwards")
    return GivenStop(name, reverse)
