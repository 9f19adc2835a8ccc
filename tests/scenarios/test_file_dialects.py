"""Corners of the formats, and what other programs write in them."""

import gzip
from datetime import date, timedelta

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import byway
from byway.scenarios.readers.logs.times import TimeParser
from byway.scenarios.readers.maps import read_map
from byway.scenarios.readers.stops import read_stops
from helpers import samples


def stops(path):
    return [stop for _, stop in read_stops(path, {})]


def test_graphml_has_defaults_and_edges_of_both_sorts(tmp_path):
    (tmp_path / "a.graphml").write_text(samples.GRAPHML)
    first, second = read_map(tmp_path / "a.graphml").roads
    assert (first.id, first.oneway, first.time, second.oneway) == ("A-B", False, 2, True)


def test_parquet_types(tmp_path):
    columns = {
        "node": pa.array([b"P", b"P"]),
        "demand": pa.array([0.1, None], pa.float32()),
        "service time": pa.array([timedelta(seconds=90)] * 2, pa.duration("ns")),
        "tags": [["a"], []],
    }
    pq.write_table(pa.table(columns), tmp_path / "a.parquet", row_group_size=1)
    both = {"node": "P", "service_time": 1.5}
    assert stops(tmp_path / "a.parquet") == [both | {"demand": 0.1}, both]


def test_a_compressed_table_says_so(tmp_path):
    (tmp_path / "a.csv").write_bytes(gzip.compress(b"node\nP\n"))
    with pytest.raises(byway.InputError, match="is compressed; unpack it first"):
        stops(tmp_path / "a.csv")


def test_an_accent_saved_apart_from_its_letter(tmp_path):
    (tmp_path / "a.csv").write_text("node\nCafe\u0301\n", encoding="utf-8")
    assert stops(tmp_path / "a.csv") == [{"node": "Caf\xe9"}]


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("refusal chance", "0,25", 0.25),
        ("refusal chance", "2,5 %", 0.025),
        ("Refusal chance (%)", "1", 0.01),
        ("Refusal chance (%)", "0.5", "is ambiguous below 1"),
        ("refusal chance", "5", "row 2: 'refusal chance' must be from 0 to 1, or a percentage"),
    ],
)
def test_a_probability(tmp_path, heading, cell, expected):
    (tmp_path / "a.csv").write_text(f"node;{heading}\nP;{cell}\n")
    if isinstance(expected, str):
        with pytest.raises(byway.InputError, match=expected):
            stops(tmp_path / "a.csv")
    else:
        assert stops(tmp_path / "a.csv")[0]["refusal_probability"] == expected


def test_a_percentage_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["node", "Refusal chance (%)"])
    book.active.append(["P", 0.05])
    book.active["B2"].number_format = "0%"
    book.save(tmp_path / "a.xlsx")
    assert stops(tmp_path / "a.xlsx")[0]["refusal_probability"] == 0.05


@pytest.mark.parametrize(
    "cell",
    [
        "Tue Jun 25 09:30:00 2024",
        "Tue Jun 25 09:30:00 UTC 2024",
        "Tue Jun 25 11:30:00 +0200 2024",
        "Tue, 25 Jun 2024 09:30:00 GMT",
        "Tue Jun 25 2024 11:30:00 GMT+0200 (Central European Summer Time)",
        "2024-06-25T11:30+02:00[Europe/Paris]",
    ],
)
def test_moments_as_programs_print_them(cell):
    stamps = TimeParser({"time": [cell]}, None, "UTC").stamps
    assert stamps["time", cell] == (date(2024, 6, 25).toordinal(), 570)


def test_a_time_that_is_not_understood_is_not_dropped_from_its_date():
    assert not TimeParser({"time": ["09:30 25 Jun 2024 EST"]}, None, None).stamps
