"""What each road is like at each time, worked out from the day's events alone."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from typing import assert_never

from byway.events.types import RoadClosed, RoadEvent, RoadOpened, Traffic


class RoadHistory:
    """The closures and traffic of each road. A road of None is open and clear."""

    def __init__(self, events: Iterable[RoadEvent]) -> None:
        self._by_road: defaultdict[int, list[RoadEvent]] = defaultdict(list)
        changes = set()
        for event in events:
            self._by_road[event.road].append(event)
            changes.add(event.at)
            if isinstance(event, RoadClosed | Traffic) and event.until is not None:
                changes.add(event.until)
        self._changes = sorted(changes)

    def is_closed(self, road: int | None, time: float) -> bool:
        for event in self._latest_first(road, time):
            match event:
                case RoadOpened():
                    return False
                case RoadClosed() if _lasts(event, time):
                    return True
                case RoadClosed() | Traffic():
                    pass
                case _:
                    assert_never(event)
        return False

    def factor(self, road: int | None, time: float) -> float:
        for event in self._latest_first(road, time):
            if isinstance(event, Traffic):
                return event.factor if _lasts(event, time) else 1.0
        return 1.0

    def expiries(self) -> set[tuple[str, int, float]]:
        """Return the record type, road and time of each closure or jam that ends at its `until`."""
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

    def version(self, time: float) -> int:
        """Return a number that is the same for two times only if the roads are."""
        return bisect_right(self._changes, time)

    def affected_roads(self) -> Iterable[int]:
        return self._by_road.keys()

    def _latest_first(self, road: int | None, time: float) -> list[RoadEvent]:
        events = None if road is None else self._by_road.get(road)
        return [event for event in reversed(events) if event.at <= time] if events else []


def _lasts(event: RoadClosed | Traffic, time: float) -> bool:
    return event.until is None or time < event.until
