from datetime import time

import openpyxl
import pytest

from byway.scenarios.readers.stops import read_stops
from byway.support.errors import InputError


@pytest.fixture
def stops(tmp_path):
    def read(text, **overrides):
        (tmp_path / "stops.csv").write_text(text, encoding="utf-8")
        return read_stops(tmp_path / "stops.csv", overrides)

    return read


def test_only_the_keys_that_a_row_gives(stops, caplog):
    text = (
        "Stop ID;Latitude;Lng;Street;Kilos;Service time (min);Late price;Phone\n"
        "007;43,731;7,421;High St;2,5;4;0;123\n\n"
        "NA;;;High St;;;;456\n"
    )
    first = {"id": "007", "lat": 43.731, "lon": 7.421, "demand": 2.5, "service_time": 4}
    assert stops(text, demand="kilos") == [
        (2, first | {"late_price": 0}),
        (4, {"id": "NA", "street": "High St"}),
    ]
    assert caplog.text.count("'Phone'") == 1


def test_compartments(stops):
    assert stops("node,demand_2,Demand 1,pickup\nA,3,,1\nB,,,") == [
        (2, {"node": "A", "demand": [0, 3], "pickup": 1}),
        (3, {"node": "B"}),
    ]


@pytest.mark.parametrize(
    ("cells", "window"),
    [
        ("9:00,12:30:15,", ["09:00", "12:30:15"]),
        ("12:00 AM,12:05 p.m.,", ["00:00", "12:05"]),
        ("09h00,5pm,", ["09:00", "17:00"]),
        ("2024-06-07 09:00:00,2024-06-07T11:00,", ["09:00", "11:00"]),
        ("0,90.5,", [0, 90.5]),
        (",14h,", [None, "14:00"]),
        (",,09:00-12:00", ["09:00", "12:00"]),
        (",,9 AM \u2013 1:30 PM", ["09:00", "13:30"]),
        (",,60 to 180", [60, 180]),
        (",,-12:00", [None, "12:00"]),
        (",,", None),
    ],
)
def test_windows(stops, cells, window):
    assert stops(f"node,earliest,latest,window\nA,{cells}")[0][1].get("window") == window


def test_windows_that_look_like_hours(stops, caplog):
    assert stops("node,window\nA,9-12")[0][1]["window"] == [9, 12]
    assert "read as minutes" in caplog.text


def test_excel_times(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["x", "y", "open", "close", "service"])
    book.active.append([1, -2.5, time(9), time(11, 30), time(0, 4, 30)])
    book.save(tmp_path / "stops.xlsx")
    assert read_stops(tmp_path / "stops.xlsx", {}) == [
        (2, {"x": 1, "y": -2.5, "window": ["09:00", "11:30"], "service_time": 4.5})
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lat,lon\n1,2\n-122.2,37.8", "row 3: latitude -122.2 .* look swapped"),
        ("lat,lon\n45,200", "row 2: longitude 200 is not between -180 and 180 degrees$"),
        ("lat,lon\n45,", "row 2: has 'lat' but no 'lon'"),
        ("id,node\na,A\nTotal,", "row 3: has no place"),
        ("id,address\na,1 High St", "row 1: no column says where .* 'address'"),
        ("id,node\na,A\na,B", "row 3: duplicate 'a' under 'id'; row 2"),
        ("node,demand\nA,-1", "row 2: 'demand' must be 0 or more"),
        ("node,demand 2\nA,1", "row 1: has no column 'demand_1'"),
        ("node,open\nA,9:75", "row 2: 'open' must be minutes or a time"),
        ("node,open\nA,0900", "row 2: 'open' must be minutes or a time"),
        ("node,window\nA,9-11am", "row 2: 'window' must be a range"),
        ("node,open\nA,2024-06-07 9:00\nB,2024-06-08 9:00", "row 3: .* one day"),
        ("node,demand\n", "no stops"),
    ],
)
def test_faults(stops, text, message):
    with pytest.raises(InputError, match=message):
        stops(text)
