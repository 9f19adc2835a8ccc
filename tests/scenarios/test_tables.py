import sys
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pandas as pd
import pytest

from byway.scenarios.readers.tables import read_table
from byway.support.errors import InputError

COLUMNS = {"id": ["id", "name"], "size": ["parcel size"], "lat": ["lat"], "ok": ["ok"]}
CLEAN = "id,parcel size\nNA,1.5\n007,20\nCafé,\n"
ROWS = [("NA", 1.5), ("007", 20), ("Café", None)]


@pytest.fixture
def table(tmp_path):
    def read(text, encoding="utf-8", **overrides):
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        return read_table(tmp_path / "t.csv", COLUMNS, overrides=overrides)

    return read


def contents(sheet):
    return [(row.text("id"), row.number("size")) for row in sheet]


def workbook(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return book


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(table, encoding, caplog):
    assert contents(table(CLEAN, encoding)) == ROWS
    assert ("Windows-1252" in caplog.text and "line 4" in caplog.text) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=^\n" + CLEAN.replace(",", "^"),
        "Stops, Monday; north\n\n" + CLEAN,
        ' ID , Parcel_Size,,\n "NA" , "1,5"\n,,\n="007",\xa020,,,\nCafé',
        "id,parcel size,id\nNA,1.5,NA\n007,20,007\nCafé,,Café",
    ],
)
def test_ways_of_saving(table, text):
    assert contents(table(text)) == ROWS


def test_rows_know_their_lines_and_none_is_lost(table, caplog):
    sheet = table('sep=,\nTitle\nid,ok,note\n\na,yes,"two\nlines"\nid,ok,note\nb,FALSE\nc\n')
    assert [(row.line, row.flag("ok")) for row in sheet] == [(5, True), (8, False), (9, None)]
    assert sheet.skipped == ((2, "stands above the header"), (7, "repeats the header"))
    assert sheet.unrecognised == ("note",)
    assert "row 7 repeats the header" in caplog.text


def test_a_total_is_not_a_row(table, caplog):
    assert len(table("id,parcel size\na,1\nb,2\nTotal,5").rows) == 3
    assert len(table("id,parcel size\na,1\nb,2\nTotal,3").rows) == 2
    assert "row 4 is a total" in caplog.text


def test_a_stray_byte_does_not_make_a_code_page(table):
    with pytest.raises(InputError, match="line 3: not UTF-8"):
        table("id\nCafé Zoë\n".encode().decode("latin-1") + "\xff", "latin-1")


def test_text_is_on_one_line(table):
    assert table('id\n"High\xa0St\n north"').rows[0].text("id") == "High St north"


def test_the_earlier_spelling_wins_unless_overridden(table):
    text = "name,id,Ref No.\na,b,c"
    assert table(text).rows[0].text("id") == "b"
    assert table(text, id="ref no").rows[0].text("id") == "c"
    with pytest.raises(InputError, match=r"unknown column 'Ref'; did you mean 'Ref No\.'"):
        table(text, id="Ref")
    with pytest.raises(InputError, match="unknown column meaning 'sise'"):
        table(text, sise="name")


@pytest.mark.parametrize(
    ("rows", "size"),
    [
        ("1,234\t\n2,5", 1.234),
        ("1,234\t\n2.5", 1234),
        ("1,234\t43,75", 1.234),
        ("1,234\t43.75", 1234),
        ("1.234\t43,75", 1234),
        ("1.234", 1.234),
        ("0,234", 0.234),
        ("1.234,5", 1234.5),
        ("1,234,567", 1234567),
        ("1 234,5", 1234.5),
        ("1,5E+3", 1500),
        ("\u22122", -2),
    ],
)
def test_decimal_marks(table, rows, size):
    assert table(f"parcel size\tlat\n{rows}").rows[0].number("size") == size


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('id,parcel size\na,"1,234"', r"row 2: 1,234 .* ambiguous; write 1234 .* 1,2340"),
        ("id;parcel size\n1.1;1,234", "row 2: 1,234 .* ambiguous"),
        ("id;parcel size\na;1.234", "row 2: 1.234 .* ambiguous"),
        ("id,parcel size\na,nan", "row 2: 'parcel size' must be a number, not 'nan'"),
        ("id,parcel size\na,1e999", "row 2: .* at most"),
        ("id,parcel size\na,1,5", "row 2: has 3 cells, but the header has 2"),
        ('id,parcel size\n"a,1\nb,2', "row 2: a cell opens with a quote"),
        ("id,ID\na,b", "row 1: two columns are headed 'id', and they differ in row 2"),
        ("a,1\nb,2", "row 1: no column is recognised among 'a', '1'"),
        ("\n,,\n", "is empty"),
        ("PK\x03\x04 cut short", "damaged"),
    ],
)
def test_faults(table, text, message):
    with pytest.raises(InputError, match=message):
        contents(table(text))


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("1250", "Łódź,Żabka Piotrkowska,Świętokrzyska"),
        ("1250", "Dvořák,Náměstí Míru,Plzeň"),
        ("1250", "Łąkowa"),
        ("1251", "Пекарня,Школа"),
        ("1252", "L'Église,Crèche,Hôtel"),
        ("1252", "Tromsø,Bodø"),
        ("1252", "Città,Forlì"),
        ("1252", "José,María,Peña"),
        ("1253", "Φούρνος,Σχολείο"),
        ("1254", "Şişli,Beyoğlu"),
        ("1255", "מאפייה,בית ספר"),
        ("1256", "مخبز,مدرسة"),
        ("1257", "Šiauliai,Panevėžys,Žirmūnų"),
        ("932", "パン屋,東京都港区"),
        ("936", "面包店,北京市朝阳区"),
        ("949", "빵집,서울특별시"),
        ("950", "麵包店,台北市中山區"),
    ],
)
def test_code_pages(table, caplog, page, names):
    text = "id,parcel size\n" + "".join(f"{name},1\n" for name in names.split(","))
    assert [row.text("id") for row in table(text, f"cp{page}")] == names.split(",")
    assert f"Windows-{page}" in caplog.text


def test_excel_cells(tmp_path, caplog):
    path = tmp_path / "t.xlsx"
    ids = [7, 12.0, "NA", time(9, 30), timedelta(hours=25), datetime(2024, 6, 7, 9), "=1+1"]
    book = workbook(path, [["Title"], [], ["ID", "Parcel size", "lat"]])
    for name in ids:
        book.active.append([name, 1.234, "43,75"])
    book.active["A4"].number_format = "000"
    book.create_sheet("Notes", 0).append(["Read me"])
    book.save(path)
    sheet = read_table(path, COLUMNS)
    texts = ["007", "12", "NA", "09:30:00", "25:00:00", "2024-06-07 09:00:00", "=1+1"]
    assert contents(sheet) == [(text, 1.234) for text in texts]
    assert sheet.rows[0].line == 4
    assert "not 'Notes'" in caplog.text


def test_entities_in_a_workbook_are_refused(tmp_path):
    workbook(tmp_path / "t.xlsx", [["id"], ["a"]])
    with zipfile.ZipFile(tmp_path / "t.xlsx", "a") as archive:
        archive.writestr("xl/more.xml", '<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>')
    with pytest.raises(InputError, match="XML entity"):
        read_table(tmp_path / "t.xlsx", COLUMNS)


def test_a_missing_extra_names_the_install_command(tmp_path, monkeypatch):
    workbook(tmp_path / "t.xlsx", [["id"], ["a"]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r'pip install "byway\[excel\]"'):
        read_table(tmp_path / "t.xlsx", COLUMNS)


def test_jilin_is_the_same_in_both_formats(data):
    columns = {"id": ["order id"], "lat": ["lat"], "at": ["pickup time"]}
    as_text, as_workbook = (
        [(row.text("id"), row.number("lat"), row.text("at")) for row in read_table(path, columns)]
        for path in (data / "logs/lade/jilin.csv", data / "logs/lade/jilin.xlsx")
    )
    assert len(as_text) == 767
    assert as_text == as_workbook


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("orient", ["columns", "index", "records", "split", "table"])
def test_each_layout_of_json_that_pandas_writes(table, orient, indent):
    frame = pd.DataFrame(ROWS, columns=["id", "parcel size"])
    assert contents(table(frame.to_json(orient=orient, indent=indent))) == ROWS


def test_an_array_is_the_table_only_if_its_object_has_nothing_else(table):
    assert contents(table('{"stops": [{"id": "a"}, {"id": "b"}]}')) == [("a", None), ("b", None)]
    assert contents(table('{"id": "order", "items": [{"id": "a"}]}')) == [("order", None)]
