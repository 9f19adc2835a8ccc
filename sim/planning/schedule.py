"""Who is to do what, in which order."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple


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

    def stops(self) -> Iterator[Stop]:
        return (stop for trips in self.trips.values() for trip in trips for stop in trip)

    def holders(self) -> dict[str, str]:
        """The vehicle of each task."""
        return {
            stop.task: vehicle
            for vehicle, trips in self.trips.items()
            for trip in trips
            for stop in trip
        }

    def keeping(self, wanted: Callable[[Stop], bool]) -> "Schedule":
        """A copy with only some stops, and without the later trips that this empties."""
        return Schedule({name: thinned(trips, wanted) for name, trips in self.trips.items()})

    def copy(self) -> "Schedule":
        return self.keeping(lambda _: True)


def thinned(trips: list[Trip], wanted: Callable[[Stop], bool]) -> list[Trip]:
    first, *later = ([stop for stop in trip if wanted(stop)] for trip in trips)
    return [first, *filter(None, later)]
