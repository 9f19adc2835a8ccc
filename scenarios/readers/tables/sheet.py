"""A table that has been read, whose cells are asked for by meaning."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from byway.scenarios.readers.coordinates import on_earth
from byway.scenarios.readers.tables import durations
from byway.scenarios.readers.tables.cells import decimal_marks, readings
from byway.scenarios.readers.tables.header import RawRow
from byway.scenarios.readers.values import finite_number
from byway.sim.roads.geo import Point
from byway.support.errors import InputError, located
from byway.support.limits import LARGEST

FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "on", "x"), True),
    **dict.fromkeys(("ja", "oui", "si", "sí", "wahr", "vrai", "verdadero"), True),
    **dict.fromkeys(("no", "n", "false", "f", "0", "0.0", "off"), False),
    **dict.fromkeys(("nein", "non", "falsch", "faux", "falso"), False),
}
_WKT_POINT = re.compile(r"(?i)(?:SRID=\d+;)?POINT ?Z?M? ?\( ?(\S+) ([^ )]+)[^()]*\)")


def unused_columns(headings: Sequence[str]) -> str:
    listed = ", ".join(map(repr, headings))
    return f"these columns are not used, as each is unknown or another was used for it: {listed}"


class Sheet:
    """The rows below the header. `headings` gives the file's own heading for each meaning found."""

    def __init__(
        self,
        header: RawRow,
        body: Sequence[RawRow],
        columns: Mapping[str, int],
        skipped: Sequence[tuple[int, str]],
        separator: str | None,
    ) -> None:
        self.header_line = header.line
        self.whole_header = header.cells
        self.headings = {meaning: header.cells[index] for meaning, index in columns.items()}
        self.unread_columns = {
            index: heading or f"column {index + 1}"
            for index, heading in enumerate(header.cells)
            if index not in columns.values() and any(cells[index] for _, cells in body)
        }
        self.unrecognised = tuple(self.unread_columns.values())
        self.skipped = tuple(skipped)  # line and reason, for all but blank lines and the header
        self.rows = tuple(
            Row(self, line, {meaning: cells[index] for meaning, index in columns.items()})
            for line, cells in body
        )
        self.whole_rows = [cells for _, cells in body]  # with the cells that have no meaning
        self._separator = separator
        self._time_units: dict[str, float] = {}

    def __iter__(self) -> Iterator["Row"]:
        return iter(self.rows)

    def warn_of_unrecognised(self, path: Path) -> None:
        if self.unrecognised:
            logging.getLogger("byway").warning("%s: %s", path, unused_columns(self.unrecognised))

    def check_unique(self, meaning: str) -> None:
        first: dict[str, int] = {}
        for row in self.rows:
            if (text := row.text(meaning)) and first.setdefault(text, row.line) != row.line:
                raise row.error(
                    f"duplicate {text!r} under {self.headings[meaning]!r}; "
                    f"row {first[text]} has it too"
                )

    def time_unit(self, meaning: str) -> float:
        """Return the minutes in one unit of a column's bare numbers."""
        if meaning not in self._time_units:
            found = (readings(row.cells.get(meaning, "")).values() for row in self.rows)
            are_days = durations.are_days([min(values) for values in found if values])
            stated = durations.heading_unit(self.headings.get(meaning, ""))
            if are_days and stated != durations.HOUR:  # 0.0333 hours are two minutes
                stated = durations.DAY
            self._time_units[meaning] = stated or durations.MINUTE
        return self._time_units[meaning]

    def decimal_mark(self, meaning: str, cell: str) -> str | None:
        """Return the decimal mark of a cell like 1,234, as its column or else the others show."""
        marks = self._marks[meaning]
        if not marks:
            marks = set().union(*self._marks.values())
            if self._separator != ";":
                marks = marks or {"."}.intersection(cell)
            elif "," in cell and marks == {"."}:
                return None  # semicolons speak for decimal commas, and the other columns against
        return next(iter(marks)) if len(marks) == 1 else None

    @cached_property
    def _marks(self) -> dict[str, set[str]]:
        return {
            meaning: decimal_marks(row.cells[meaning] for row in self.rows)
            for meaning in self.headings
        }


@dataclass(frozen=True, slots=True)
class Row:
    """A row's cells, by meaning. A blank cell or missing column gives None; errors name the row."""

    sheet: Sheet
    line: int
    cells: Mapping[str, str]

    def text(self, meaning: str) -> str | None:
        return str(self.cells.get(meaning, "")) or None

    def number(self, meaning: str, *, small: bool = False) -> float | None:
        """Return a cell's number. If `small` it is below 1,000, so no mark is for thousands."""
        if not (cell := self.cells.get(meaning)):
            return None
        if len(cell) < 15 and cell.isascii() and cell.isdecimal():
            return float(cell)
        found = readings(cell)
        if not found:
            raise self.invalid(meaning, "must be a number")
        value = min(found.values(), key=abs)
        if len(set(found.values())) > 1 and not small:
            value = found[self._decimal_mark(meaning)]
        if abs(value) > LARGEST:
            raise self.invalid(meaning, f"must be at most {LARGEST:g}")
        return value

    def amount(self, meaning: str) -> float | None:
        """Return a number that is not negative."""
        value = self.number(meaning)
        if value is not None and value < 0:
            raise self.invalid(meaning, "must be 0 or more")
        return value

    def minutes(self, meaning: str) -> float | None:
        """Return a length of time, whatever its unit. 5:00 could be hours or minutes."""
        if (span := durations.span_minutes(self.text(meaning) or "")) is not None:
            return span
        if ":" in (self.text(meaning) or ""):
            raise self.invalid(meaning, "must be minutes, or H:MM:SS")
        amount, unit = self.amount(meaning), self.sheet.time_unit(meaning)
        if amount and unit == durations.DAY:
            return round(amount * 86_400) / 60
        return amount and amount * unit

    def flag(self, meaning: str) -> bool | None:
        if (text := self.text(meaning)) is None:
            return None
        if text.casefold() not in FLAGS:
            raise self.invalid(meaning, "must be yes or no")
        return FLAGS[text.casefold()]

    def point(self, x: str, y: str, *, geographic: bool) -> Point | None:
        """Return the point under the meanings `x` and `y`: if geographic, longitude first."""
        across, up = self.number(x, small=geographic), self.number(y, small=geographic)
        if across is None and up is None:
            return None
        if across is None or up is None:
            given, missing = (y, x) if across is None else (x, y)
            headings = self.sheet.headings
            raise self.error(f"has {headings[given]!r} but no {headings.get(missing, missing)!r}")
        with located(f"row {self.line}"):
            return on_earth(across, up) if geographic else (across, up)

    def wkt_point(self, meaning: str) -> Point | None:
        """Return x and y, if the cell is a point in well-known text."""
        if not (found := _WKT_POINT.fullmatch(self.text(meaning) or "")):
            return None
        with located(f"row {self.line}"):
            return finite_number(found[1], "x"), finite_number(found[2], "y")

    def error(self, cause: object) -> InputError:
        return InputError(f"row {self.line}: {cause}")

    def invalid(self, meaning: str, rule: str) -> InputError:
        """Return the error for a cell that breaks a `rule`, such as "must be a number"."""
        return self.error(
            f"{self.sheet.headings[meaning]!r} {rule}, not {self.cells[meaning][:40]!r}"
        )

    def _decimal_mark(self, meaning: str) -> str:
        cell = self.cells[meaning]
        if mark := self.sheet.decimal_mark(meaning, cell):
            return mark
        whole = cell.replace(",", "").replace(".", "")
        raise self.error(
            f"{cell} under {self.sheet.headings[meaning]!r} is ambiguous; "
            f"write {whole} if it is in thousands, or {cell}0 if it has decimals"
        )
