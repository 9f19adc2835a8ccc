"""Keep every order and assignment, and put whatever has no place on an extra trip."""

from collections.abc import Iterable

from byway.sim.planning.desk import Desk
from byway.sim.planning.schedule import Schedule, Stop, Trip, fill_trips
from byway.sim.planning.snapshot import Snapshot
from byway.sim.policies.policy import Decision, Policy, if_changed


class Stick(Policy):
    """Detours, skipping and unloading early are the drivers' work, as under any policy."""

    def decide(self, snapshot: Snapshot, desk: Desk) -> Decision | None:
        if not any(map(snapshot.is_servable, snapshot.unplanned)):
            return None
        schedule = snapshot.schedule.copy()
        add_extra_trips(snapshot, schedule, snapshot.unplanned)
        return if_changed(snapshot, schedule)


def add_extra_trips(snapshot: Snapshot, schedule: Schedule, stops: Iterable[Stop]) -> None:
    schedule.waiting += extra_trips(snapshot, filter(snapshot.is_servable, stops))


def extra_trips(snapshot: Snapshot, stops: Iterable[Stop]) -> list[Trip]:
    """Trips from the depot that serve `stops` in their order and direction."""
    directed = (s if s.task in snapshot.holders else _best_way(snapshot, s.task) for s in stops)
    return list(filter(None, fill_trips(directed, snapshot.tasks, snapshot.fleet.capacity)))


def _best_way(snapshot: Snapshot, name: str) -> Stop:
    """A task that was never in a trip has no direction yet."""
    task, depot = snapshot.tasks[name], snapshot.fleet.depot
    costs = [snapshot.paths.round_trip(depot, task, reverse) for reverse in task.directions]
    return Stop(name, costs[-1] < costs[0])
