"""Who is to do what, in which order."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from byway.events.task import Task
from byway.solvers.instance import load_limit


class Stop(NamedTuple):
    task: str
    reverse: bool = False


Trip = list[Stop]


@dataclass
class Schedule:
    """A plan as the vehicles hold it.

    Each working vehicle has at least one trip. The first is the one that it is on, which is
    empty if it has only to drive home, or is idle there.
    """

    trips: dict[str, list[Trip]]
    waiting: list[Trip] = field(default_factory=list)  # for the first vehicles to be free

    def stops(self) -> Iterator[Stop]:
        for trips in (*self.trips.values(), self.waiting):
            for trip in trips:
                yield from trip

    def holders(self) -> dict[str, str]:
        """The vehicle of each task that has one."""
        return {
            stop.task: vehicle
            for vehicle, trips in self.trips.items()
            for trip in trips
            for stop in trip
        }

    def keeping(self, wanted: Callable[[Stop], bool]) -> "Schedule":
        """A copy with only some stops, and without the later trips that this empties."""

        def thinned(trips: list[Trip]) -> list[Trip]:
            return [[stop for stop in trip if wanted(stop)] for trip in trips]

        return Schedule(
            {
                vehicle: [*thinned(trips[:1]), *filter(None, thinned(trips[1:]))]
                for vehicle, trips in self.trips.items()
            },
            list(filter(None, thinned(self.waiting))),
        )

    def copy(self) -> "Schedule":
        return self.keeping(lambda _: True)


def fill_trips(
    stops: Iterable[Stop], tasks: Mapping[str, Task], capacity: float, load: float = 0.0
) -> list[Trip]:
    """The stops in order, with a new trip whenever the next does not fit.

    The first trip begins with `load` aboard, and may be empty.
    """
    trips: list[Trip] = [[]]
    for stop in stops:
        demand = tasks[stop.task].demand
        if load + demand > load_limit(capacity):
            trips.append([])
            load = 0.0
        trips[-1].append(stop)
        load += demand
    return trips
