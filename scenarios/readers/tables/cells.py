"""Cells as text, and their numbers: with a decimal point or comma, and thousands marks."""

import re
from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal
from math import isfinite

from byway.scenarios.readers.clock import duration_text
from byway.scenarios.readers.values import one_line
from byway.support.limits import MOST_CELLS, MOST_ROWS, check_tally

_SPACES = " '\u2019"
_STYLES = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)"
        rf"(\d*|[1-9]\d{{0,2}}([{other}{_SPACES}])(\d{{2,3}}\2)*\d{{3}})"
        rf"([{mark}]\d*)?([eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


class NumericCell(str):
    """A cell that was stored as a number, so that its point is a decimal point."""


class UncalculatedCell(str):
    """A formula, as written, whose result the workbook does not hold."""


def check_table_size(rows: int, cells: int) -> None:
    check_tally(rows, MOST_ROWS, "rows")
    check_tally(cells, MOST_CELLS, "cells")


def cell_text(value: object) -> str:
    """Return a typed value, such as JSON or Parquet holds, as the text of a cell."""
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case int() | Decimal():
            return NumericCell(value)
        case float():
            return NumericCell(f"{value:.15g}") if isfinite(value) else ""
        case bytes():  # some programs do not mark their text as such
            return one_line(value.decode("utf-8", "backslashreplace"))
        case timedelta():
            return duration_text(value)
    return one_line(str(value))


def readings(cell: str) -> dict[str, float]:
    """Return the cell's value under each decimal mark that it allows."""
    if isinstance(cell, NumericCell):
        return {".": float(cell)}
    if cell.isascii() and cell.isdecimal():
        return dict.fromkeys(_STYLES, float(cell))
    text = cell.replace("\u2212", "-").removeprefix("'")
    return {
        mark: float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
        for mark, style in _STYLES.items()
        if style.fullmatch(text)
    }


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the marks that some cell proves to be in use, as 1,5 does and 1,500 does not."""
    marked = {
        cell for cell in cells if not isinstance(cell, NumericCell) and re.search("[.,]", cell)
    }
    return {mark for found in map(readings, marked) if len(found) == 1 for mark in found}
