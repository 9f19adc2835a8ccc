"""A vehicle's records divided into trips, each with all that it cost."""

from collections.abc import Sequence
from math import fsum
from typing import Any, NamedTuple

from byway.events.trace import MOVE_TYPES, Record
from byway.reports.formatting import grouped
from byway.reports.result import Rows
from byway.sim.halts import halts_of

_TRIP_ENDS = ("depot", "facility")
_BREAK_KEYS = ("start", "end", "node")


class DrivenTrip(NamedTuple):
    """The records of one trip or one tow: its moves, and its waits, fees and fixed cost."""

    records: list[Record]

    @property
    def moves(self) -> list[Record]:
        return [record for record in self.records if record["type"] in MOVE_TYPES]

    @property
    def tasks(self) -> list[str]:
        return [record["task"] for record in self.records if record["type"] == "serve"]

    @property
    def cost(self) -> float:
        return round(fsum(record.get("cost", 0.0) for record in self.records), 9)

    @property
    def halts(self) -> dict[str, Any]:
        """The `facility` at which it unloads or reloads, and its `breaks`, if it has any."""
        halts = halts_of(self.records)
        calls = [halt["facility"] for halt in halts if halt["type"] == "facility"]
        breaks = [{key: h[key] for key in _BREAK_KEYS} for h in halts if h["type"] == "break"]
        found = {"facility": calls[-1] if calls else None, "breaks": breaks}
        return {key: value for key, value in found.items() if value}

    @property
    def is_tow(self) -> bool:
        return any(record["type"] == "tow" for record in self.records)

    @property
    def is_transfer(self) -> bool:
        """Whether it only takes the vehicle from one place to another, such as to the depot."""
        moves = self.moves
        return not self.tasks and (self.is_tow or moves[0]["from"] != moves[-1]["to"])


def trips_of(trace: Sequence[Record]) -> dict[str, list[DrivenTrip]]:
    """Return each vehicle's trips. One that never moved has none."""
    records = grouped(trace, lambda record: record.get("vehicle"))
    return {vehicle: _divided(records[vehicle]) for vehicle in trace[0]["trips"]}


def as_planned(routes: Rows, trace: Sequence[Record]) -> list[DrivenTrip]:
    """Return the records of each of a solution's `routes`, from a day that follows them."""
    driven = trips_of(trace)
    found = [DrivenTrip([]) for _ in routes]
    for vehicle, numbers in grouped(range(len(routes)), lambda n: routes[n]["vehicle"]).items():
        at = 0
        for trip in driven[vehicle]:
            # A driver may call at a depot or a facility where the plan does not say so.
            is_done = len(found[numbers[at]].tasks) >= len(routes[numbers[at]]["tasks"])
            at += is_done and bool(found[numbers[at]].records) and at + 1 < len(numbers)
            found[numbers[at]].records.extend(trip.records)
    return found


def _divided(records: Sequence[Record]) -> list[DrivenTrip]:
    parts: list[list[Record]] = [[]]
    has_moved = False
    for record in records:
        kind = record["type"]
        if has_moved and kind == "tow":
            parts.append([])
        parts[-1].append(record)
        has_moved |= kind in MOVE_TYPES
        if has_moved and kind in _TRIP_ENDS:
            parts.append([])
            has_moved = False
    trips: list[DrivenTrip] = []
    for part in map(DrivenTrip, parts):
        # The drive home from a tip is the end of the trip that filled the vehicle.
        is_from_facility = trips and trips[-1].records[-1]["type"] == "facility"
        if part.moves and (part.tasks or part.is_tow or not is_from_facility):
            trips.append(part)
        elif trips:
            trips[-1].records.extend(part.records)
    return trips
