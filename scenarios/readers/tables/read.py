"""From a file to a sheet: the format, the header, and what becomes of each row."""

import logging
import re
from collections.abc import Mapping, Sequence
from math import isclose
from pathlib import Path
from types import MappingProxyType

from byway.scenarios.readers.tables.cells import UncalculatedCell, check_table_size, readings
from byway.scenarios.readers.tables.columnar import BadLines, read_json_rows, read_parquet
from byway.scenarios.readers.tables.delimited import read_delimited
from byway.scenarios.readers.tables.excel import read_workbook
from byway.scenarios.readers.tables.header import KnownHeadings, RawRow, normalise
from byway.scenarios.readers.tables.other_formats import refuse_other_formats
from byway.scenarios.readers.tables.sheet import Sheet
from byway.support.errors import InputError, located
from byway.support.files import read_bytes, read_text

_ZIP, _PARQUET = b"PK\x03\x04", b"PAR1"
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt")


def read_table(
    path: Path,
    columns: Mapping[str, Sequence[str]],
    *,
    overrides: Mapping[str, str] = MappingProxyType({}),
    lenient: bool = False,
) -> Sheet:
    """Read a table whose header may use any spelling in `columns`, the earlier ones preferred.

    `columns` gives the spellings of each meaning, and `overrides` the user's own heading for some.
    If `lenient`, a misshapen row is skipped, and the caller must report `Sheet.skipped`.
    """
    known = KnownHeadings(columns, overrides)
    records, separator, bad_lines = _records(path, known)
    if not records:
        raise InputError("is empty")
    _, first = known.best_header(records)
    above, header, below = records[:first], records[first], records[first + 1 :]
    width = len(header.cells)
    check_table_size(len(below), len(below) * width)
    # Programs leave off blank cells at the end. Extra cells mean that the others have slipped.
    slipped = f"but the header has {width}; put quotes round any cell that holds {separator!r}"
    bad_lines += [(line, f"has {len(c)} cells, {slipped}") for line, c in below if any(c[width:])]
    if bad_lines and not lenient:
        raise InputError("row {}: {}".format(*min(bad_lines)))
    below = [RawRow(line, [*c, *[""] * width][:width]) for line, c in below if not any(c[width:])]
    body = [record for record in below if record.cells != header.cells]
    with located(f"row {header.line}"):
        found = known.columns(header, body)
    skipped = [(record, "stands above the header") for record in above]
    skipped += [(record, "repeats the header") for record in below if record.cells == header.cells]
    if body and _is_total(body[-1], body[:-1]):
        skipped.append((body.pop(), "is a total of the rows above"))
    _check_calculated(header, body, found)
    for record, reason in skipped:
        is_title = record.line < header.line and sum(map(bool, record.cells)) == 1
        if not (is_title or lenient):
            logging.getLogger("byway").warning(
                "%s: row %d %s, and was skipped", path, record.line, reason
            )
    reasons = [(record.line, reason) for record, reason in skipped]
    return Sheet(header, body, found, reasons + bad_lines, separator)


def _records(path: Path, known: KnownHeadings) -> tuple[list[RawRow], str | None, BadLines]:
    """Return the rows, separator and bad lines. Content gives the format, as names mislead."""
    refuse_other_formats(path)
    start = read_bytes(path, 4)
    if start == _ZIP:
        return read_workbook(path, known), None, []
    if start == _PARQUET:
        return read_parquet(path), None, []
    text = read_text(path, code_page=True)
    if re.match(r'\s*((#|//).*\n\s*){0,20}(\[\s*)?\x1e?\{\s*"', text):
        records, bad_lines = read_json_rows(text)
        return records, None, bad_lines
    return *read_delimited(text, known), []


def _check_calculated(header: RawRow, body: Sequence[RawRow], columns: Mapping[str, int]) -> None:
    """Refuse a formula with no result. An id or a name may just be text that starts with =."""
    indices = [index for meaning, index in columns.items() if meaning not in ("id", "name")]
    for line, cells in body:
        for index in indices:
            if isinstance(cells[index], UncalculatedCell):
                raise InputError(
                    f"row {line}: {header.cells[index]!r} is the formula {cells[index][:40]!r}, "
                    "which was never calculated; open the workbook in a spreadsheet, "
                    "recalculate it and save it"
                )


def _is_total(last: RawRow, others: Sequence[RawRow]) -> bool:
    """Return whether `last` is labelled as a total and adds up: a customer may be called Total."""
    if normalise(next(filter(None, last.cells))) not in _TOTALS:
        return False
    return any(map(_is_uncalculated_sum, last.cells)) or any(
        isclose(total, sum(readings(cells[index]).get(mark, 0) for _, cells in others))
        for index, cell in enumerate(last.cells)
        for mark, total in readings(cell).items()
        if total
    )


def _is_uncalculated_sum(cell: str) -> bool:
    return isinstance(cell, UncalculatedCell) and cell.upper().startswith(("=SUM(", "=SUBTOTAL("))
