"""The sheets of an Excel workbook, with every cell turned into text."""

import re
import warnings
from contextlib import closing
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from byway.scenarios.readers.clock import duration_text
from byway.scenarios.readers.safe_xml import refuse_entities
from byway.scenarios.readers.tables.cells import (
    NumericCell,
    UncalculatedCell,
    cell_text,
    check_table_size,
)
from byway.scenarios.readers.values import one_line
from byway.support.errors import InputError, located
from byway.support.extras import require_extra
from byway.support.limits import check_bytes

_DAY_ZERO = {1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}  # of each date system
_TO_BE_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)|calcOnSave=["'](0|false)""")

Cell = tuple[int, int]  # row and column, each from 1


@dataclass
class Worksheet:
    """A sheet's cells, and how they are shown."""

    name: str
    is_hidden: bool
    cells: dict[Cell, str] = field(default_factory=dict)
    formulas: set[Cell] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    merged: list[tuple[range, int]] = field(default_factory=list)  # rows, and the first column


def read_worksheets(data: bytes) -> list[Worksheet]:
    try:
        _check_parts(data)
        sheets = _load(data, results=False)
        if any(sheet.formulas for sheet in sheets):
            has_placeholders = _asks_to_be_calculated(data)
            for sheet, results in zip(sheets, _load(data, results=True), strict=True):
                _put_results(sheet, results.cells, has_placeholders)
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


def _asks_to_be_calculated(data: bytes) -> bool:
    """Read from the file itself, since openpyxl says so of any workbook that is silent."""
    with ZipFile(BytesIO(data)) as archive:
        parts = (name for name in archive.namelist() if name.endswith("workbook.xml"))
        return any(_TO_BE_CALCULATED.search(archive.read(name)) for name in parts)


def _put_results(sheet: Worksheet, results: dict[Cell, str], has_placeholders: bool) -> None:
    """Replace formulas by their results. Libraries that cannot calculate store none, or 0."""
    calculated = {cell[1] for cell in sheet.formulas if results.get(cell, "").strip("0:%")}
    for cell in sheet.formulas:
        if cell in results and (cell[1] in calculated or not has_placeholders):
            sheet.cells[cell] = results[cell]
        else:
            sheet.cells[cell] = UncalculatedCell(sheet.cells[cell])


def _load(data: bytes, *, results: bool) -> list[Worksheet]:
    openpyxl = require_extra("openpyxl", "excel", "reading an Excel file")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they are about styles and other things not read here
        workbook = openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=results)
        with closing(workbook):
            return [_worksheet(openpyxl, workbook, sheet) for sheet in workbook.worksheets]


def _worksheet(openpyxl: Any, workbook: Any, source: Any) -> Worksheet:
    """Use openpyxl's parser itself, as a streamed sheet forgets what is hidden or merged."""
    sheet = Worksheet(source.title, source.sheet_state != "visible")
    with source._get_source() as file:
        parser = openpyxl.worksheet._reader.WorkSheetParser(
            file,
            source._shared_strings,
            workbook.data_only,
            workbook.epoch,
            workbook._date_formats,
            workbook._timedelta_formats,
        )
        count = 0
        for number, row in parser.parse():
            count += len(row)
            check_table_size(number, count)
            for parsed in row:
                cell = openpyxl.cell.read_only.ReadOnlyCell(source, **parsed)
                if cell.value is not None or cell.data_type == "str":  # a formula's blank result
                    sheet.cells[cell.row, cell.column] = _text(cell.value, cell.number_format)
                if cell.data_type == "f":
                    sheet.formulas.add((cell.row, cell.column))
    sheet.hidden_rows = {int(row) for row, its in parser.row_dimensions.items() if _is_hidden(its)}
    columns = filter(_is_hidden, parser.column_dimensions.values())
    sheet.hidden_columns = [range(int(its["min"]), int(its["max"]) + 1) for its in columns]
    areas = parser.merged_cells.mergeCell if parser.merged_cells else ()
    sheet.merged = [(range(area.min_row, area.max_row + 1), area.min_col) for area in areas]
    return sheet


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("hidden") in ("1", "true")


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
        case datetime() if value.year in _DAY_ZERO:  # a time of 24:00 or later
            return duration_text(value - _DAY_ZERO[value.year])
        case time():
            return duration_text(datetime.combine(date.min, value) - datetime.min)
        case str() | date():
            return one_line(str(value))
    return "=formula"
