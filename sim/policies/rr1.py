"""Minimal rerouting: only the tasks that an event displaces are moved.

Nagy, Werner-Stark and Dulai, "An Artificial Bee Colony Algorithm for Static and Dynamic
Capacitated Arc Routing Problems".
"""

from functools import cached_property
from itertools import pairwise

from byway.events.types import Breakdown, DemandChanged, Event, TaskAdded
from byway.sim.planning.desk import Desk
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.schedule import Schedule, Stop, Trip
from byway.sim.planning.snapshot import Snapshot
from byway.sim.policies.policy import Decision, Policy, if_changed
from byway.sim.policies.stick import add_extra_trips, extra_trips
from byway.solvers.instance import Instance

ROUNDING = 1e-12


class RR1(Policy):
    def decide(self, snapshot: Snapshot, desk: Desk) -> Decision | None:
        return if_changed(snapshot, repair(snapshot))


def repair(snapshot: Snapshot) -> Schedule:
    """The plan in hand, with a place for every servable task."""
    return _Repair(snapshot).run()


class _Repair:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.schedule = snapshot.schedule.copy()
        self.unplanned = {stop.task: stop for stop in snapshot.unplanned}

    def run(self) -> Schedule:
        for event in self.snapshot.news:
            if stops := list(filter(self.snapshot.is_servable, self._displaced_by(event))):
                self._place(stops)
        add_extra_trips(self.snapshot, self.schedule, self.unplanned.values())
        return self.schedule.copy()

    def _displaced_by(self, event: Event) -> list[Stop]:
        """Take the tasks that an event displaces from wherever they are."""
        names: list[str] = []
        match event:
            case TaskAdded():
                names = [event.task.id]
            case Breakdown(repair_time=None):
                names = [n for n in self.unplanned if self.snapshot.holders.get(n) == event.vehicle]
            case DemandChanged():
                for trip, origin in self.snapshot.trips(self.schedule):
                    tasks = [stop.task for stop in trip]
                    if event.task in tasks and self.snapshot.room(trip, origin.load) < 0:
                        return [trip.pop(tasks.index(event.task))]
        return [self.unplanned.pop(name) for name in names if name in self.unplanned]

    def _place(self, stops: list[Stop]) -> None:
        """Put the stops on a new trip, or all into the unfinished trip where they add least."""
        snapshot, depot = self.snapshot, self.snapshot.fleet.depot
        new_trips = extra_trips(snapshot, stops)
        least = sum(self._drive(*gap) for trip in new_trips for _, gap in self._gaps(trip, depot))
        best = None
        for trip, origin in snapshot.trips(self.schedule):
            if snapshot.room([*trip, *stops], origin.load) >= 0:
                longer = list(trip)
                added = sum(self._insert(longer, origin.node, stop.task) for stop in stops)
                is_new = not trip and origin.node == depot
                if not is_new and added < least - abs(least) * ROUNDING:
                    least, best = added, (trip, longer)
        if best:
            trip, longer = best
            trip[:] = longer
        else:
            self.schedule.waiting += new_trips

    def _insert(self, trip: Trip, origin: int, name: str) -> float:
        """Insert a task at its cheapest place and direction, and return the driving added."""
        task, drive = self.snapshot.tasks[name], self._drive
        added, position, reverse = min(
            (drive(before, start) + drive(end, after) - drive(before, after), position, reverse)
            for position, (before, after) in self._gaps(trip, origin)
            for reverse in task.directions
            for start, end in [task.ends(reverse)]
        )
        trip.insert(position, Stop(name, reverse))
        return added

    def _gaps(self, trip: Trip, origin: int) -> list[tuple[int, tuple[int, int]]]:
        """Each drive of a trip: its position, and the nodes that it is from and to."""
        snapshot = self.snapshot
        stops = [
            (position, *snapshot.tasks[stop.task].ends(stop.reverse))
            for position, stop in enumerate(trip)
            if snapshot.is_servable(stop)
        ]
        depot = snapshot.fleet.depot
        tour = [(0, origin, origin), *stops, (len(trip), depot, depot)]
        return [
            (position, (left, entered)) for (*_, left), (position, entered, _) in pairwise(tour)
        ]

    def _drive(self, source: int, target: int) -> float:
        instance, place = self._places
        return float(instance.cost[place[source], place[target]])

    @cached_property
    def _places(self) -> tuple[Instance, dict[int, int]]:
        """Built only once there is something to place, since distances are dear."""
        instance, node = Remainder(self.snapshot).instance, self.snapshot.paths.network.node_index
        return instance, {node[name]: place for place, name in enumerate(instance.place_ids)}
