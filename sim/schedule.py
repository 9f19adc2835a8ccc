"""Schedules: which vehicle serves which tasks, in which order."""

from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple

from byway.sim.parts import Division


class Stop(NamedTuple):
    """A task in a schedule, by id, and the mode in which it is served."""

    task: str
    mode: int = 0  # a position in `NetworkState.modes`; with no turn rules, 1 is in reverse


Trip = list[Stop]


@dataclass
class Schedule:
    """A plan as the vehicles hold it.

    Each working vehicle has at least one trip. The first is the one that it is on, which is
    empty if it has only to drive home, or is idle there.
    """

    trips: dict[str, list[Trip]]
    divisions: tuple[Division, ...] = ()  # of split tasks, in order, into the parts that it names
    # The tasks at which a vehicle must hurry, as `itinerary.py` has it; "@v1" is where v1 is now.
    hurried: frozenset[str] = field(default=frozenset(), compare=False)
    # By task, the time before which a trip that has it does not leave the depot.
    departures: Mapping[str, float] = field(default_factory=dict)

    def stops(self) -> Iterator[Stop]:
        return chain.from_iterable(chain.from_iterable(self.trips.values()))

    def assignments(self) -> dict[str, str]:
        """Return the vehicle of each task."""
        return {
            stop.task: vehicle
            for vehicle, trips in self.trips.items()
            for trip in trips
            for stop in trip
        }

    def leaves_at(self, trip: Trip) -> float:
        """Return the time until which a trip is held at the depot; 0 if it is not."""
        held = self.departures
        return max((held.get(stop.task, 0.0) for stop in trip), default=0.0) if held else 0.0

    def keeping(self, wanted: Callable[[Stop], bool]) -> "Schedule":
        """Return a copy with only some stops, without the later trips that this empties."""
        return self._trimmed(lambda trip: list(filter(wanted, trip)))

    def copy(self) -> "Schedule":
        return self._trimmed(list)

    def of_tasks(self, names: Container[str]) -> "Schedule":
        return self._trimmed(lambda trip: [stop for stop in trip if stop.task in names])

    def _trimmed(self, trim: Callable[[Trip], Trip]) -> "Schedule":
        trips = {v: [trim(t[0]), *filter(None, map(trim, t[1:]))] for v, t in self.trips.items()}
        return replace(self, trips=trips)
