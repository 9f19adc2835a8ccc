"""What each road is like at each time, worked out from the day's events alone."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable

from byway.events.types import Event, RoadClosed, RoadEvent, RoadOpened, Traffic


class RoadHistory:
    def __init__(self, events: Iterable[Event]) -> None:
        self._by_road: defaultdict[int, list[RoadEvent]] = defaultdict(list)
        changes = set()
        for event in events:
            if isinstance(event, RoadEvent):
                self._by_road[event.road].append(event)
                changes.add(event.at)
            if isinstance(event, RoadClosed | Traffic) and event.until is not None:
                changes.add(event.until)
        self._changes = sorted(changes)

    def is_closed(self, road: int, time: float) -> bool:
        for event in self._latest_first(road, time):
            if isinstance(event, RoadOpened):
                return False
            if isinstance(event, RoadClosed) and _lasts(event, time):
                return True
        return False

    def factor(self, road: int, time: float) -> float:
        for event in self._latest_first(road, time):
            if isinstance(event, Traffic):
                return event.factor if _lasts(event, time) else 1.0
        return 1.0

    def lapses(self) -> set[tuple[str, int, float]]:
        """Each closure or jam that ends at its `until`, as a record's type, road and time."""
        ended: set[tuple[str, int, float]] = set()
        for road, events in self._by_road.items():
            for position, event in enumerate(events):
                if not isinstance(event, RoadClosed | Traffic) or event.until is None:
                    continue
                meanwhile = {type(e) for e in events[position + 1 :] if e.at <= event.until}
                if isinstance(event, Traffic):
                    if Traffic not in meanwhile:
                        ended.add((Traffic.type, road, event.until))
                elif RoadOpened not in meanwhile and not self.is_closed(road, event.until):
                    ended.add((RoadOpened.type, road, event.until))
        return ended

    def era(self, time: float) -> int:
        """Two times with the same era have the same roads."""
        return bisect_right(self._changes, time)

    def affected_roads(self) -> Iterable[int]:
        return self._by_road.keys()

    def _latest_first(self, road: int, time: float) -> list[RoadEvent]:
        events = self._by_road.get(road)
        return [event for event in reversed(events) if event.at <= time] if events else []


def _lasts(event: RoadClosed | Traffic, time: float) -> bool:
    return event.until is None or time < event.until
