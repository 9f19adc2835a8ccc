"""Whether each facility was open for its calls, and had a bay for each."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from byway.events.trace import Record
from byway.events.types import FacilityClosed, FacilityEvent
from byway.sim.facilities import Facility


class FacilityHistory:
    """The closures of each facility, worked out from the day's events alone."""

    def __init__(self, events: Iterable[FacilityEvent]) -> None:
        self._events: defaultdict[str, list[FacilityEvent]] = defaultdict(list)
        for event in events:
            self._events[event.facility].append(event)

    def is_ever_closed(self, facility: str) -> bool:
        return bool(self._events[facility])

    def is_closed(self, facility: str, time: float) -> bool:
        for event in reversed([event for event in self._events[facility] if event.at <= time]):
            if not isinstance(event, FacilityClosed):
                return False
            if event.until is None or time < event.until:
                return True
        return False

    def reopenings(self) -> set[tuple[str, float]]:
        """Return the facility and time of each closure that ends at its `until`."""
        return {
            (facility, event.until)
            for facility, events in self._events.items()
            for position, event in enumerate(events)
            if isinstance(event, FacilityClosed) and event.until is not None
            for meanwhile in [[e for e in events[position + 1 :] if e.at <= event.until]]
            if all(isinstance(e, FacilityClosed) for e in meanwhile)
            and not self.is_closed(facility, event.until)
        }


def check_bays(facilities: Iterable[Facility], trace: Sequence[Record]) -> Iterator[str]:
    for facility in facilities:
        calls = [r for r in trace if r["type"] == "facility" and r["facility"] == facility.id]
        for call in calls:
            others = sum(c is not call and c["start"] <= call["start"] < c["t"] for c in calls)
            if others >= facility.bays and call["start"] < call["t"]:
                yield f"at {call['start']:.10g}, {facility.id} has no bay for {call['vehicle']}"
