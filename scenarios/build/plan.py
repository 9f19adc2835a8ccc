"""Building an initial plan that the user wrote."""

from collections.abc import Mapping

from byway.scenarios.build.names import NameResolver
from byway.scenarios.schema.scenario import StopTable
from byway.sim.model import GivenPlan, GivenStop
from byway.support.errors import InputError, located


def build_plan(
    names: NameResolver, tables: Mapping[str, list[list[StopTable]]]
) -> tuple[GivenPlan, dict[str, int]]:
    """Return the plan, and the number of the facility after each task that has one named."""
    calls: dict[str, int] = {}
    plan: dict[str, tuple[tuple[GivenStop, ...], ...]] = {}
    planned: dict[str, str] = {}
    for vehicle, given in tables.items():
        with located(f"plan.{vehicle}"):
            own = {
                facility.id: facility for facility in names.fleet[names.vehicle(vehicle)].facilities
            }
            trips: list[list[GivenStop]] = []
            for trip in given:
                trips.append([])
                for table in trip:
                    if table.task in names.task_names or table.task not in own | names.facilities:
                        trips[-1].append(_stop(names, table))
                    elif table.task not in own:
                        raise InputError(f"{table.task!r} is not one of this vehicle's facilities")
                    else:
                        last = next((each[-1] for each in reversed(trips) if each), None)
                        calls |= {last.task: own[table.task].number} if last else {}
                        trips.append([])
            plan[vehicle] = tuple(tuple(trip) for trip in trips if trip)
            for task in (task for trip in plan[vehicle] for task, _ in trip):
                if task in planned and not names.tasks[task].terms.split:
                    raise InputError(f"duplicate task {task!r}: {planned[task]} has it already")
                planned[task] = vehicle
    return plan, calls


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
