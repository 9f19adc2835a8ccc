"""A morning plan that the user wrote."""

from collections.abc import Mapping

from byway.scenarios.schema.scenario import StopTable
from byway.scenarios.setting import Setting
from byway.sim.model import Fleet, GivenPlan, GivenStop
from byway.sim.planning.snapshot import Snapshot
from byway.sim.roads.paths import Paths
from byway.solvers.instance import load_limit
from byway.support.errors import InputError, located


def build_plan(
    setting: Setting, fleet: Fleet, tables: Mapping[str, list[list[StopTable]]]
) -> GivenPlan:
    """The plan, once it is known to be legal. Tasks that cannot be served may be in it or not."""
    hopeless = Snapshot.at_dawn(Paths(setting.network), fleet, setting.tasks).obstacles
    plan: dict[str, tuple[tuple[GivenStop, ...], ...]] = {}
    planned: dict[str, str] = {}
    for vehicle, given in tables.items():
        with located(f"plan.{vehicle}"):
            setting.vehicle(vehicle)
            trips = tuple(tuple(_stop(setting, stop) for stop in trip) for trip in given if trip)
            for number, trip in enumerate(trips, 1):
                for task, _ in trip:
                    if task in planned:
                        raise InputError(f"duplicate task {task!r}: {planned[task]} has it already")
                    planned[task] = vehicle
                load = sum(setting.tasks[task].demand for task, _ in trip if task not in hopeless)
                if load > load_limit(fleet.capacity):
                    raise InputError(
                        f"trip {number} carries {load:g}, over the capacity of {fleet.capacity:g}; "
                        'write several trips as [["a", "b"], ["c"]]'
                    )
            plan[vehicle] = trips
    if missing := [task for task in setting.tasks if task not in planned and task not in hopeless]:
        more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
        raise InputError(f"plan: no vehicle has task {', '.join(map(repr, missing[:5]))}{more}")
    return plan


def _stop(setting: Setting, table: StopTable) -> GivenStop:
    name, reverse = setting.morning_stop(table.task)
    task = setting.tasks[name]
    if table.start is not None:
        node = setting.node(table.start)
        if node not in (task.start, task.end):
            raise InputError(f"task {name!r} does not touch node {table.start!r}")
        reverse = node != task.start
    if reverse and not task.reversible:
        raise InputError(f"task {name!r} is on a one-way road, and cannot be served backwards")
    return GivenStop(name, reverse)
