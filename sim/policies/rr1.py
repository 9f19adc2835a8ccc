"""Minimal rerouting: only the tasks that an event displaces are moved.

Nagy, Werner-Stark and Dulai, "An Artificial Bee Colony Algorithm for Static and Dynamic
Capacitated Arc Routing Problems".
"""

from collections.abc import Sequence
from typing import assert_never

from byway.events.types import (
    Breakdown,
    DemandChanged,
    Event,
    FacilityClosed,
    FacilityOpened,
    Refusal,
    RoadClosed,
    RoadOpened,
    TaskAdded,
    TaskCancelled,
    Traffic,
)
from byway.sim.planning.insertion import Inserter, is_cheaper
from byway.sim.planning.solver_runner import SolverRunner
from byway.sim.planning.split_insertion import with_split_tasks
from byway.sim.planning.subproblem import Subproblem
from byway.sim.policies.policy import Decision, Policy, if_changed
from byway.sim.schedule import Schedule, Stop
from byway.sim.snapshot import Snapshot
from byway.solvers.rules.rule import NO_GOODS, OVERLOAD
from byway.solvers.splitting import whole_id


class RR1(Policy):
    """The policy that puts displaced tasks into one trip, or on a new one, as is cheaper."""

    def ignores(self, news: Sequence[Event], *, any_unplanned: bool) -> bool:
        return not any_unplanned and not any(isinstance(event, DemandChanged) for event in news)

    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision | None:
        any_servable = any(map(snapshot.is_servable, snapshot.unplanned))
        if self.ignores(snapshot.news, any_unplanned=any_servable):
            return None  # without the cost of a table of paths
        subproblem = Subproblem(snapshot)
        return if_changed(subproblem, repair(subproblem))


def repair(subproblem: Subproblem) -> Schedule:
    """Return the current schedule, with every task inserted that can be."""
    snapshot = subproblem.snapshot
    schedule = snapshot.schedule.copy()
    unplanned = {stop.task: stop for stop in snapshot.unplanned if snapshot.is_servable(stop)}
    for event in snapshot.news:
        if isinstance(event, DemandChanged) and event.task not in unplanned:
            parts = [event.task] if event.task in snapshot.tasks else _parts(schedule, event.task)
            stops = [s for t in parts for s in _take_out_if_overloading(subproblem, schedule, t)]
        else:
            stops = [unplanned.pop(t) for t in _displaced(event, snapshot) if t in unplanned]
        if stops:
            schedule = _reinsert(subproblem, schedule, stops)
    inserter = Inserter(subproblem, schedule)
    inserter.insert_all(list(unplanned.values()))
    return with_split_tasks(subproblem, inserter.schedule.copy())


def _displaced(event: Event, snapshot: Snapshot) -> list[str]:
    match event:
        case TaskAdded():
            return [event.task.id]
        case Refusal():
            return [event.task]  # if there is to be a second attempt
        case Breakdown():
            if event.repair_time is not None:
                return []
            holders = snapshot.assignments
            return [task for task, _ in snapshot.unplanned if holders.get(task) == event.vehicle]
        case RoadClosed() | RoadOpened() | Traffic() | TaskCancelled() | DemandChanged():
            return []
        case FacilityClosed() | FacilityOpened():
            return []
        case _:
            assert_never(event)


def _parts(schedule: Schedule, task: str) -> list[str]:
    """Return the planned parts of a split task, last first."""
    return [name for name, _ in schedule.stops() if whole_id(name) == task][::-1]


def _take_out_if_overloading(subproblem: Subproblem, schedule: Schedule, task: str) -> list[Stop]:
    for vehicle, name in enumerate(subproblem.vehicles):
        for number, trip in enumerate(schedule.trips[name]):
            if task in (tasks := [stop.task for stop in trip]):
                alone = subproblem.as_given(vehicle, [[], trip] if number else [trip])
                violation = subproblem.evaluator.evaluate(vehicle, alone).violation
                if violation in (OVERLOAD, NO_GOODS) and task in subproblem.index:
                    return [trip.pop(tasks.index(task))]
    return []


def _reinsert(subproblem: Subproblem, schedule: Schedule, stops: list[Stop]) -> Schedule:
    """Put stops on a new trip, or all in the trip where they add least; the new one on a tie."""
    in_old_trip = Inserter(subproblem, schedule)
    on_new_trips = in_old_trip.fork()
    added, left = on_new_trips.add_extra_trips(stops)
    insertion = in_old_trip.cheapest_insertion(stops)
    if insertion and (left or is_cheaper(insertion.added, added)):
        in_old_trip.insert(insertion)
        return in_old_trip.schedule
    on_new_trips.insert_all(left)
    return on_new_trips.schedule
