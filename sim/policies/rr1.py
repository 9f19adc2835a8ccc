"""Minimal rerouting: only the tasks that an event displaces are moved.

Nagy, Werner-Stark and Dulai, "An Artificial Bee Colony Algorithm for Static and Dynamic
Capacitated Arc Routing Problems".
"""

from collections.abc import Sequence

from byway.events.types import Breakdown, DemandChanged, Event, Refusal, TaskAdded
from byway.sim.planning.insertion import Inserter, is_cheaper
from byway.sim.planning.solver_runner import SolverRunner
from byway.sim.planning.subproblem import Subproblem
from byway.sim.policies.policy import Decision, Policy, if_changed
from byway.sim.schedule import Schedule, Stop
from byway.sim.snapshot import Snapshot
from byway.solvers.routes.evaluation import NO_GOODS, OVERLOAD


class RR1(Policy):
    def ignores(self, news: Sequence[Event], *, any_unplanned: bool) -> bool:
        return not any_unplanned and not any(isinstance(event, DemandChanged) for event in news)

    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision | None:
        any_servable = any(map(snapshot.is_servable, snapshot.unplanned))
        if self.ignores(snapshot.news, any_unplanned=any_servable):
            return None  # and distances, which are dear, are never worked out
        subproblem = Subproblem(snapshot)
        return if_changed(subproblem, repair(subproblem))


def repair(subproblem: Subproblem) -> Schedule:
    """The plan in hand, with a place for every task that can be given one."""
    snapshot = subproblem.snapshot
    schedule = snapshot.schedule.copy()
    unplanned = {stop.task: stop for stop in snapshot.unplanned if snapshot.is_servable(stop)}
    for event in snapshot.news:
        if isinstance(event, DemandChanged) and event.task not in unplanned:
            stops = _take_out_if_overloading(subproblem, schedule, event.task)
        else:
            stops = [
                unplanned.pop(name) for name in _displaced(event, snapshot) if name in unplanned
            ]
        if stops:
            schedule = _place(subproblem, schedule, stops)
    inserter = Inserter(subproblem, schedule)
    inserter.place_anyhow(list(unplanned.values()))
    return inserter.schedule.copy()


def _displaced(event: Event, snapshot: Snapshot) -> list[str]:
    match event:
        case TaskAdded():
            return [event.task.id]
        case Refusal():
            return [event.task]  # if there is to be a second attempt
        case Breakdown(repair_time=None):
            return [
                t for t, _ in snapshot.unplanned if snapshot.assignments.get(t) == event.vehicle
            ]
    return []


def _take_out_if_overloading(subproblem: Subproblem, schedule: Schedule, task: str) -> list[Stop]:
    for vehicle, name in enumerate(subproblem.vehicles):
        for number, trip in enumerate(schedule.trips[name]):
            if task in (tasks := [stop.task for stop in trip]):
                alone = subproblem.as_given(vehicle, [[], trip] if number else [trip])
                if (
                    subproblem.fleet.evaluate(vehicle, alone).violation in (OVERLOAD, NO_GOODS)
                    and task in subproblem.index
                ):
                    return [trip.pop(tasks.index(task))]
    return []


def _place(subproblem: Subproblem, schedule: Schedule, stops: list[Stop]) -> Schedule:
    """On a new trip, or all in the unfinished trip where they add least; a tie goes to the new."""
    in_old_trip = Inserter(subproblem, schedule)
    on_new_trips = in_old_trip.fork()
    added, left = on_new_trips.add_extra_trips(stops)
    insertion = in_old_trip.cheapest_insertion(stops)
    if insertion and (left or is_cheaper(insertion.added, added)):
        in_old_trip.insert(insertion)
        return in_old_trip.schedule
    on_new_trips.place_anyhow(left)
    return on_new_trips.schedule
