"""Snapshots that are altered to allow for events to come, and the schedules solved from them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import inf

from byway.events.task import Task
from byway.events.types import Breakdown, Event, RoadClosed, Traffic
from byway.sim.features import task_features
from byway.sim.planning.insertion import Inserter
from byway.sim.planning.subproblem import Subproblem
from byway.sim.schedule import Schedule, Stop
from byway.sim.snapshot import Snapshot
from byway.solvers.instance import SPLIT

CLOSED_FACTOR = 3.0  # on a road that is going to close: dear, but still open to its own tasks


def with_tasks(snapshot: Snapshot, changed: Iterable[Task]) -> Snapshot:
    """Return a snapshot with these tasks changed or added. Split tasks keep their present parts."""
    tasks = {task.id: task for task in changed}
    features = snapshot.features | task_features(tasks.values(), snapshot.cargo)
    features |= {"windows" for task in tasks.values() if task.not_before or task.latest < inf}
    return replace(snapshot, tasks={**snapshot.tasks, **tasks}, features=features - {SPLIT})


def due_by(task: Task, time: float) -> Task:
    """Return a task that has to begin by `time`; or as it is, if it cannot begin so early."""
    if not max(task.window[0], task.limits[0], task.not_before) <= time < task.latest:
        return task
    window = task.window[0], min(task.window[1], time)
    return replace(task, window=window, limits=(task.limits[0], time))


def before_closures(snapshot: Snapshot, events: Sequence[Event]) -> Snapshot:
    """Return a snapshot whose vehicles are back from any task before it is cut off for good."""
    closures = [event for event in events if isinstance(event, RoadClosed) and event.until is None]
    vehicles = list({(v.depot, v.profile): v for v in snapshot.fleet.values()}.values())
    due: dict[str, Task] = {}
    for time in sorted({event.at for event in closures}):
        roads = snapshot.roads.changed_by(event for event in closures if event.at <= time)
        for name, task in snapshot.tasks.items():
            if name not in due and not any(roads.in_reach(v, task) for v in vehicles):
                paths = snapshot.roads.paths(vehicles[0].profile)
                is_road_alone = all(roads.reach(vehicles[0])[1][node] for node in task.ends(False))
                way_back = 0.0 if is_road_alone else paths.leg(task.end, vehicles[0].depot)[1]
                due[name] = due_by(task, time - task.service_time - way_back)
    return with_tasks(snapshot, due.values())


def before_breakdowns(snapshot: Snapshot, events: Sequence[Event]) -> Snapshot:
    """Return a snapshot in which a vehicle that is going to be lost has to be home by then."""
    vehicles = dict(snapshot.vehicles)
    for event in events:
        if isinstance(event, Breakdown) and event.repair_time is None and event.vehicle in vehicles:
            status = vehicles[event.vehicle]
            vehicles[event.vehicle] = status._replace(
                resources=status.resources.with_shift_end(event.at)
            )
    if vehicles == snapshot.vehicles:
        return snapshot
    return replace(snapshot, vehicles=vehicles, features=snapshot.features | {"shifts"})


def avoiding_roads(snapshot: Snapshot, events: Sequence[Event]) -> Snapshot:
    """Return a snapshot in which the roads that will be jammed or closed are dear already."""
    jams = [e for e in events if isinstance(e, Traffic) and e.factor > 1]
    jams += [
        Traffic(at=e.at, road=e.road, factor=CLOSED_FACTOR)
        for e in events
        if isinstance(e, RoadClosed)
    ]
    return replace(snapshot, roads=snapshot.roads.changed_by(jams)) if jams else snapshot


def with_every_task(
    subproblem: Subproblem, schedule: Schedule, but_for: Iterable[str] = ()
) -> Schedule:
    """Return a schedule with each task inserted that it lacks, or that its vehicle would skip."""
    index, routes = subproblem.index, subproblem.to_vehicle_routes(schedule)
    driven = {task for route in routes for trip in route for task, _ in trip}
    missing = {name for name, task in index.items() if task not in driven}.difference(but_for)
    if not missing:
        return schedule
    planned: Mapping[str, Stop] = {stop.task: stop for stop in schedule.stops()}
    inserter = Inserter(subproblem, schedule.keeping(lambda stop: stop.task not in missing))
    inserter.insert_all([planned.get(name, Stop(name)) for name in index if name in missing])
    return inserter.schedule
