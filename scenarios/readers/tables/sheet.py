"""A table that has been read, whose cells are asked for by meaning."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from byway.scenarios.readers.tables.header import Record
from byway.scenarios.readers.tables.numbers import decimal_marks, readings
from byway.support.errors import InputError
from byway.support.limits import LARGEST

_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "on", "x"), True),
    **dict.fromkeys(("ja", "oui", "si", "sí", "wahr", "vrai", "verdadero"), True),
    **dict.fromkeys(("no", "n", "false", "f", "0", "0.0", "off"), False),
    **dict.fromkeys(("nein", "non", "falsch", "faux", "falso"), False),
}


class Sheet:
    """The rows below the header. `headings` gives the file's own heading for each meaning found."""

    def __init__(
        self,
        header: Record,
        body: Sequence[Record],
        columns: Mapping[str, int],
        skipped: Sequence[tuple[int, str]],
        separator: str | None,
    ) -> None:
        self.header_line = header.line
        self.headings = {meaning: header.cells[place] for meaning, place in columns.items()}
        self.unrecognised = tuple(
            heading or f"column {place + 1}"
            for place, heading in enumerate(header.cells)
            if place not in columns.values() and any(cells[place] for _, cells in body)
        )
        self.skipped = tuple(skipped)  # line and reason, for all but blank lines and the header
        self.rows = tuple(
            Row(self, line, {meaning: cells[place] for meaning, place in columns.items()})
            for line, cells in body
        )
        self.whole_rows = [cells for _, cells in body]  # with the cells that have no meaning
        self._separator = separator

    def __iter__(self) -> Iterator["Row"]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def warn_of_unrecognised(self, path: Path) -> None:
        if self.unrecognised:
            logging.getLogger("byway").warning(
                "%s: these columns are not used, being not recognised or second of a kind: %s",
                path,
                ", ".join(map(repr, self.unrecognised)),
            )

    def check_unique(self, meaning: str) -> None:
        first: dict[str, int] = {}
        for row in self.rows:
            if (text := row.text(meaning)) and first.setdefault(text, row.line) != row.line:
                raise row.error(
                    f"duplicate {text!r} under {self.headings[meaning]!r}; "
                    f"row {first[text]} has it too"
                )

    def decimal_mark(self, meaning: str, cell: str) -> str | None:
        """How to read a cell such as 1,234 or 1.234: as its column shows, or else the others."""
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
    """A blank cell and a missing column both give None. Errors name the row themselves."""

    sheet: Sheet
    line: int
    cells: Mapping[str, str]

    def text(self, meaning: str) -> str | None:
        return str(self.cells.get(meaning, "")) or None

    def number(self, meaning: str, *, small: bool = False) -> float | None:
        """`small` says that the value cannot reach 1,000, so that no mark stands for thousands."""
        if not (cell := self.cells.get(meaning)):
            return None
        found = readings(cell)
        if not found:
            raise self.fault(meaning, "must be a number")
        value = min(found.values(), key=abs)
        if len(set(found.values())) > 1 and not small:
            value = found[self._decimal_mark(meaning)]
        if abs(value) > LARGEST:
            raise self.fault(meaning, f"must be at most {LARGEST:g}")
        return value

    def amount(self, meaning: str) -> float | None:
        """A number that is not negative."""
        value = self.number(meaning)
        if value is not None and value < 0:
            raise self.fault(meaning, "must be 0 or more")
        return value

    def minutes(self, meaning: str) -> float | None:
        """Minutes, or H:MM:SS as in an Excel time cell. 5:00 could be hours or minutes."""
        if span := re.fullmatch(r"(\d{1,3}):([0-5]\d):([0-5]\d)", self.text(meaning) or ""):
            return 60 * int(span[1]) + int(span[2]) + int(span[3]) / 60
        if ":" in (self.text(meaning) or ""):
            raise self.fault(meaning, "must be minutes, or H:MM:SS")
        return self.amount(meaning)

    def flag(self, meaning: str) -> bool | None:
        if (text := self.text(meaning)) is None:
            return None
        if text.casefold() not in _FLAGS:
            raise self.fault(meaning, "must be yes or no")
        return _FLAGS[text.casefold()]

    def error(self, cause: object) -> InputError:
        return InputError(f"row {self.line}: {cause}")

    def fault(self, meaning: str, demand: str) -> InputError:
        """The error for a cell that does not meet a `demand`, such as "must be a number"."""
        return self.error(
            f"{self.sheet.headings[meaning]!r} {demand}, not {self.cells[meaning][:40]!r}"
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
