"""The table in an Excel workbook: which sheet it is on, and what its rows hold."""

import logging
from bisect import bisect_left
from collections.abc import Collection
from pathlib import Path

from byway.scenarios.readers.tables.cells import NumericCell, check_table_size
from byway.scenarios.readers.tables.header import KnownHeadings, RawRow
from byway.scenarios.readers.tables.workbook import Worksheet, read_worksheets
from byway.support.files import read_bytes

_warn = logging.getLogger("byway").warning


def read_workbook(path: Path, known: KnownHeadings) -> list[RawRow]:
    """Return the rows of the sheet with the best header. A hidden sheet is the last resort."""
    tables = [
        (sheet, rows) for sheet in read_worksheets(read_bytes(path)) if (rows := _rows(sheet))
    ]
    if not tables:
        return []

    def merit(table: tuple[Worksheet, list[RawRow]]) -> tuple[bool, int, bool]:
        meanings, is_shown = known.best_header(table[1])[0].meanings, not table[0].is_hidden
        return is_shown and meanings > 1, meanings, is_shown

    sheet, rows = max(tables, key=merit)
    if others := [_name(other) for other, _ in tables if other is not sheet]:
        _warn("%s: only the sheet %s was read, not %s", path, _name(sheet), ", ".join(others))
    first = known.best_header(rows)[1]
    header = rows[first]
    used = {number: text for number, text in enumerate(header.cells, 1) if known.knows(text)}
    body = _without_continuations(path, sheet, rows[first + 1 :], used)
    if hidden := [row.line for row in body if row.line in sheet.hidden_rows]:
        _warn(
            "%s: row %d is hidden or filtered out, but was read (%d such rows in all); "
            "to leave such rows out, delete them",
            path,
            hidden[0],
            len(hidden),
        )
    for number, heading in used.items():
        if any(number in columns for columns in sheet.hidden_columns):
            _warn("%s: the column %r is hidden, but was read", path, heading)
    return [*rows[: first + 1], *body]


def _name(sheet: Worksheet) -> str:
    return repr(sheet.name) + " (hidden)" * sheet.is_hidden


def _rows(sheet: Worksheet) -> list[RawRow]:
    """Return the rows, each as wide as the sheet. A merged cell's value is in all its rows."""
    filled = {cell: text for cell, text in sheet.cells.items() if text}
    width = max((column for _, column in filled), default=0)
    lines = sorted({line for line, _ in filled})
    check_table_size(len(lines), len(lines) * width)
    rows = [
        RawRow(line, [filled.get((line, column), "") for column in range(1, width + 1)])
        for line in lines
    ]
    index_of, copies = {line: index for index, line in enumerate(lines)}, 0
    for span, column in sheet.merged:
        if text := filled.get((span.start, column)):
            covered = rows[index_of[span.start] : bisect_left(lines, span.stop)]
            copies += len(covered)
            check_table_size(0, copies)
            for row in covered:
                row.cells[column - 1] = text
    return rows


def _without_continuations(
    path: Path, sheet: Worksheet, body: list[RawRow], used: Collection[int]
) -> list[RawRow]:
    """Drop the rows whose columns of interest hold only cells merged with the row above."""
    kept, repeats = [], []
    for row in body:
        filled = [column for column in used if row.cells[column - 1]]
        copied = [column for column in filled if not sheet.cells.get((row.line, column))]
        if not copied or copied != filled:
            kept.append(row)
            repeats += [row.line for c in copied if isinstance(row.cells[c - 1], NumericCell)]
    if repeats:
        _warn(
            "%s: row %d shares a merged number with the row above; it counts in full for each row",
            path,
            repeats[0],
        )
    return kept
