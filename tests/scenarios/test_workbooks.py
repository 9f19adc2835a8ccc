"""What a workbook holds besides plain cells."""

from datetime import date, datetime, time, timedelta
from zipfile import ZipFile

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from byway.scenarios.readers.stops import read_stops
from byway.support.errors import InputError


def book_of(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.fixture
def stops(tmp_path):
    def read(book, *changes):
        """Each change replaces some of the XML, as other programs would write it."""
        book.save(tmp_path / "first.xlsx")
        with ZipFile(tmp_path / "first.xlsx") as old, ZipFile(tmp_path / "a.xlsx", "w") as new:
            for name in old.namelist():
                text = old.read(name).decode().replace("<v></v>", "<v />").replace("<v/>", "<v />")
                for before, after in changes:
                    text = text.replace(before, after)
                new.writestr(name, text)
        return [stop for _, stop in read_stops(tmp_path / "a.xlsx", {})]

    return read


@pytest.mark.parametrize("stored", ["<v />", "<v>0</v>"])
def test_a_formula_that_was_never_calculated_is_refused(stops, stored):
    with pytest.raises(InputError, match=r"row 2: 'demand' is the formula '=2\*3', .* never"):
        stops(book_of(["node", "demand"], ["A", "=2*3"]), ("<v />", stored))


def test_stored_results_are_read_even_if_zero(stops):
    book = book_of(["node", "demand"], ["A", "=1-1"])
    zero = "1-1</f><v />", "1-1</f><v>0</v>"
    assert stops(book, zero, (' fullCalcOnLoad="1"', "")) == [{"node": "A", "demand": 0}]
    book.active.append(["B", "=2*3"])
    assert [stop["demand"] for stop in stops(book, zero, ("<v />", "<v>6</v>"))] == [0, 6]


def test_formulas_that_are_not_needed_need_no_result(stops):
    book = book_of(["node", "demand", "note"], ["A", 2, "=B2"], ["Total", "=SUM(B2:B2)"])
    assert stops(book) == [{"node": "A", "demand": 2}]


def test_merged_cells(stops, caplog):
    book = book_of(
        ["Monday's round"],
        ["node", "demand", "open", "contents"],
        ["A", 1, time(9), "tea"],
        [None, None, None, "rice"],
        ["B", None, None, "salt"],
    )
    for area in ("A1:D1", "A3:A4", "B3:B5", "C3:C5"):
        book.active.merge_cells(area)
    assert stops(book) == [{"node": n, "demand": 1, "window": ["09:00", None]} for n in "AB"]
    assert "row 5 shares a merged number" in caplog.text


def test_a_header_of_two_rows(stops):
    book = book_of(["node", "Hours", None], [None, "from", "to"], ["A", time(9), time(10)])
    book.active.merge_cells("A1:A2")
    book.active.merge_cells("B1:C1")
    assert stops(book) == [{"node": "A", "window": ["09:00", "10:00"]}]


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_gives_way(stops, caplog, state):
    book = book_of(["node", "demand"], ["A", 1])
    old = book.create_sheet("Old", 0)
    old.append(["id", "node", "demand"])
    old.append(["b", "B", 2])
    old.sheet_state = state
    assert stops(book) == [{"node": "A", "demand": 1}]
    assert "not 'Old' (hidden)" in caplog.text


def test_hidden_rows_and_columns_are_read_with_a_warning(stops, caplog):
    book = book_of(["node", "demand"], ["A", 1], ["B", 2])
    book.active.row_dimensions[3].hidden = book.active.column_dimensions["B"].hidden = True
    assert [stop["demand"] for stop in stops(book)] == [1, 2]
    assert "row 3 is hidden" in caplog.text
    assert "'demand' is hidden" in caplog.text


@pytest.mark.parametrize("style", ["h:mm", "[h]:mm"])
def test_the_1904_system(stops, style):
    book = book_of(["node", "open", "close"], ["A", datetime(2026, 3, 18, 9), timedelta(hours=25)])
    book.epoch, book.active["C2"].number_format = MAC_EPOCH, style
    assert stops(book)[0]["window"] == ["09:00", "25:00"]


def test_a_due_date_means_the_end_of_that_day(stops):
    book = book_of(["node", "due"], ["A", date(2026, 3, 18)], ["B", datetime(2026, 3, 18, 9)])
    assert [stop["window"] for stop in stops(book)] == [[None, "24:00"], [None, "09:00"]]
