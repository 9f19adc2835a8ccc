"""Excel workbooks, with every cell turned into text."""

import logging
import re
import warnings
from contextlib import closing
from datetime import date, datetime, time, timedelta
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from byway.scenarios.readers.clock import duration_text
from byway.scenarios.readers.safe_xml import refuse_entities
from byway.scenarios.readers.tables.cells import NumericCell, cell_text, check_table_size
from byway.scenarios.readers.tables.header import KnownHeadings, RawRow
from byway.scenarios.readers.values import one_line
from byway.support.errors import InputError, located
from byway.support.extras import require_extra
from byway.support.files import read_bytes
from byway.support.limits import check_bytes

_DAY_ZERO = datetime(1899, 12, 31)

Cells = dict[tuple[int, int], str]  # by row and column, each from 1


def read_workbook(path: Path, known: KnownHeadings) -> list[RawRow]:
    """Return the rows of the sheet with the best header."""
    sheets = {name: _records(cells) for name, cells in _sheets(read_bytes(path)).items() if cells}
    if not sheets:
        return []
    best = max(sheets, key=lambda name: known.best_header(sheets[name])[0].meanings)
    if others := [repr(name) for name in sheets if name != best]:
        logging.getLogger("byway").warning(
            "%s: only the sheet %r was read, not %s", path, best, ", ".join(others)
        )
    return sheets[best]


def _sheets(data: bytes) -> dict[str, Cells]:
    try:
        _check_parts(data)
        sheets = _load(data, results=False)
        if any(text.startswith("=") for cells in sheets.values() for text in cells.values()):
            # A formula that was never calculated stays as written, rather than pass for a blank.
            for name, cells in _load(data, results=True).items():
                sheets[name] |= cells
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever a damaged part happens to raise
        raise InputError("not an Excel workbook, or a damaged one; save it as .xlsx") from None
    return sheets


def _check_parts(data: bytes) -> None:
    with ZipFile(BytesIO(data)) as archive:
        # zipfile unpacks no more of a part than its stated size.
        check_bytes(sum(part.file_size for part in archive.infolist()), unpacked=True)
        for part in archive.infolist():
            with located(part.filename), archive.open(part) as file:
                refuse_entities(file)


def _load(data: bytes, *, results: bool) -> dict[str, Cells]:
    openpyxl = require_extra("openpyxl", "excel", "reading an Excel file")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they are about styles and other things not read here
        workbook = openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=results)
        with closing(workbook):
            return {sheet.title: _cells(sheet) for sheet in workbook.worksheets}


def _cells(sheet: Any) -> Cells:
    sheet.reset_dimensions()  # some programs state too small a size, which would lose rows
    cells, cell_count = {}, 0
    # openpyxl makes up every row and cell that the file skips, so those count too.
    for number, row in enumerate(sheet.iter_rows(), 1):
        cell_count += len(row)
        check_table_size(number, cell_count)
        for cell in row:
            if cell.value is not None or cell.data_type == "str":  # a formula with a blank result
                cells[cell.row, cell.column] = _text(cell.value, cell.number_format)
    return cells


def _text(value: object, style: str | None) -> str:
    match value:
        case None | bool() | timedelta():
            return cell_text(value)
        case int() | float() if style and style.endswith(("0%", "#%")):
            return f"{100 * value:.15g}%"
        case int() | float() if value % 1 == 0:
            # An id such as 007 is often the number 7 in the format 000.
            width = len(style) if style and re.fullmatch("0+", style) else 0
            return NumericCell(str(int(value)).zfill(width))
        case float():
            return NumericCell(f"{value:.15g}")
        case datetime() if value.year == 1900:  # a time of 24:00 or later
            return duration_text(value - _DAY_ZERO)
        case time():
            return duration_text(datetime.combine(date.min, value) - datetime.min)
        case str() | date():
            return one_line(str(value))
    return "=formula"


def _records(cells: Cells) -> list[RawRow]:
    """Return the rows, each as wide as the sheet, because no cell can have slipped its column."""
    filled = {cell: text for cell, text in cells.items() if text}
    width = max((column for _, column in filled), default=0)
    rows = sorted({row for row, _ in filled})
    check_table_size(len(rows), len(rows) * width)
    return [
        RawRow(row, [filled.get((row, column), "") for column in range(1, width + 1)])
        for row in rows
    ]
