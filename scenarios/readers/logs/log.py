"""A log, whatever file it came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from byway.scenarios.readers.logs.location import Location

RowKind = Literal[
    "delivered",
    "refused",
    "not_home",
    "cancelled",
    "depot",
    "break",
    "break_end",
    "breakdown",
    "repaired",
    "closure",
    "reopening",
    "position",
    "ignored",
]
FAILED = ("refused", "not_home")  # the second is any failure that the customer did not choose
ATTEMPTS = ("delivered", *FAILED)  # the vehicle got to the customer
BREAKS = ("break", "break_end")
ORDERS = (*ATTEMPTS, "cancelled")
ON_ROUTE = (*ATTEMPTS, "depot")
ON_ROADS = ("closure", "reopening")
SAME_SCAN = 2.0  # minutes within which two rows at one door are of one call


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class LogRow:
    """One row. Its times are minutes since the midnight that begins its `day`."""

    line: int
    kind: RowKind
    status: str | None = None  # the log's own word for its kind
    day: int | None = None  # the ordinal of the date on which its working day began
    id: str | None = None
    vehicle: str | None = None
    location: Location = field(default_factory=dict)
    time: float | None = None
    order: float | None = None  # among its vehicle's stops
    ordered: float | None = None
    opens: float | None = None
    closes: float | None = None
    duration: float | None = None  # of the call, break, repair or closure
    size: float | None = None
    capacity: float | None = None  # of its vehicle
    is_carried_over: bool = False  # a copy of a closure that is on another day


@dataclass(kw_only=True)
class Log:
    """A log that has been read. Every line is in `rows` or in `unused`, and never in both."""

    files: tuple[Path, ...]
    rows: list[LogRow]
    unused: dict[int, str]  # the reason for each line
    columns: dict[str, str]  # the heading of each meaning
    ignored: tuple[str, ...] = ()  # the other headings
    outcomes: dict[str, RowKind] = field(default_factory=dict)  # what each word was taken for
    assumptions: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)  # doubts that touch every figure
    has_vehicles: bool = True
    has_pickups: bool = False

    @property
    def used(self) -> set[int]:
        return {row.line for row in self.rows}

    def leave_out(self, reasons: Mapping[LogRow, str]) -> None:
        """Move the rows in `reasons` to `unused`. One that is there already keeps its reason."""
        if dropped := [row for row in self.rows if row in reasons]:
            self.rows = [row for row in self.rows if row not in reasons]
            used = self.used
            self.unused.update((row.line, reasons[row]) for row in dropped if row.line not in used)
