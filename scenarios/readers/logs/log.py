"""A log, whatever file it came from."""

from dataclasses import dataclass, field
from math import dist
from pathlib import Path
from typing import Any, Literal

from byway.sim.roads.geo import great_circle

Kind = Literal[
    "delivered",
    "refused",
    "not_home",
    "cancelled",
    "depot",
    "breakdown",
    "repaired",
    "closure",
    "reopening",
]
CALLS = ("delivered", "refused", "not_home")  # the vehicle got to the customer
ORDERS = (*CALLS, "cancelled")
ON_ROUTE = (*CALLS, "depot")
ON_ROADS = ("closure", "reopening")

Place = dict[str, Any]  # with a scenario's keys: lat and lon, x and y, node, road or street


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class LogRow:
    """One row. Its times are minutes since the midnight that begins its `day`."""

    line: int
    kind: Kind
    day: int | None = None  # the ordinal of the date on which its working day began
    id: str | None = None
    vehicle: str | None = None
    place: Place = field(default_factory=dict)
    time: float | None = None
    order: float | None = None  # among its vehicle's stops
    ordered: float | None = None
    opens: float | None = None
    closes: float | None = None
    duration: float | None = None  # of the service, repair or closure
    size: float | None = None
    capacity: float | None = None  # of its vehicle
    is_carried_over: bool = False  # a copy of a closure that is on another day


@dataclass(kw_only=True)
class Log:
    """Every row is in `entries` or in `unused`, and never in both."""

    files: tuple[Path, ...]
    entries: list[LogRow]
    unused: dict[int, str]  # the reason for each line
    columns: dict[str, str]  # the heading of each meaning
    ignored: tuple[str, ...] = ()  # the other headings
    outcomes: dict[str, Kind] = field(default_factory=dict)  # what each word was taken for
    assumptions: list[str] = field(default_factory=list)
    has_vehicles: bool = True
    is_of_pickups: bool = False

    @property
    def used(self) -> set[int]:
        return {entry.line for entry in self.entries}

    def leave_out(self, reasons: dict[LogRow, str]) -> None:
        if reasons:
            self.entries = [entry for entry in self.entries if entry not in reasons]
            used = self.used
            self.unused.update((e.line, why) for e, why in reasons.items() if e.line not in used)


def point_of(place: Place) -> tuple[float, float] | None:
    x, y = ("lon", "lat") if "lat" in place else ("x", "y")
    return (place[x], place[y]) if x in place else None


def kilometres_between(one: Place, other: Place) -> float | None:
    """In a straight line, if both are points."""
    if (here := point_of(one)) is None or (there := point_of(other)) is None:
        return None
    return float(great_circle(here, there)) if "lat" in one else dist(here, there)
