"""What a route sheet holds."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from byway.reports.formatting import moment
from byway.sim.roads.geo import Point


@dataclass
class SheetStep:
    """One numbered row of a route sheet: a stretch of one street, or something done at a place."""

    kind: str  # drive, serve, stop, depot, facility, break or pause
    start: float
    end: float
    action: str  # such as "Serve" or "Unload"
    place: str
    line: list[Point]  # a single point for a place; empty if the network has no coordinates
    turn: str = ""
    angle: float | None = None  # of the turn, in degrees to the left
    length: float | None = None
    until: str = ""  # where the stretch ends
    notes: list[str] = field(default_factory=list)
    number: int = 0


class RouteSheet(NamedTuple):
    """One vehicle's day, as the steps of each trip."""

    vehicle: str
    trips: list[list[SheetStep]]
    served: int

    @property
    def steps(self) -> list[SheetStep]:
        return [step for trip in self.trips for step in trip]


class RouteSheets(NamedTuple):
    """The sheets of the vehicles that set out, and what is needed to print them."""

    sheets: list[RouteSheet]
    roads: Sequence[Sequence[Point]]  # around the routes
    is_geographic: bool
    has_kilometres: bool
    credit: str | None
    time_unit: str | None
    clock: bool
    is_disturbed: bool  # by events or by chance, so that it is not the plan
    unserved: str


def sheet_time(time: float, clock: bool, unit: str | None) -> str:
    """Return a time as hh:mm if it is in minutes, be they since midnight or since the start."""
    return moment(time, clock or unit == "minutes")
