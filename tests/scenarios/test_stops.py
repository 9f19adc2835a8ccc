import json
from datetime import time

import openpyxl
import pytest

import byway
from byway.scenarios.readers.stops import read_stops
from byway.support.errors import InputError


@pytest.fixture
def stops(tmp_path):
    def read(text, overnight=False, **overrides):
        (tmp_path / "stops.csv").write_text(text, encoding="utf-8")
        return read_stops(tmp_path / "stops.csv", overrides, overnight=overnight)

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
        ("2026-03-18T09:00:00+01:00,2026-03-18T09:30:00.000+0100,", ["09:00", "09:30"]),
        ("2026/03/18 09:00:00-05,10:00:00-05:00,", ["09:00", "10:00"]),
        ("2026-03-18T08:00Z,2026-03-18T15:00+05:30[Asia/Kolkata],", ["13:30", "15:00"]),
        ("3/18/2026 9:00 AM,3/18/2026 1:00 PM,", ["09:00", "13:00"]),
        ('"Mar 18, 2026 9:00 AM","Mar 18, 2026",', ["09:00", "24:00"]),
        ("18-Mar-26 09:00,,", ["09:00", None]),
        ("2026-03-18,2026-03-18,", [None, "24:00"]),
        ("2026-03-18 22:00,2026-03-19 00:00,", ["22:00", "24:00"]),
        (",,2026-03-18T09:00-05:00/2026-03-18T10:00-05:00", ["09:00", "10:00"]),
        (",,18/03/2026 09:00 - 18/03/2026 10:00", ["09:00", "10:00"]),
        (",,18.03.2026 09:00-10:00", ["09:00", "10:00"]),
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
        ("node,open,close\nA,46099.375,46099.5", "row 2: .* dates saved as numbers"),
        ("node,due\nA,2024-06-07\nB,2024-06-08", "row 3: .* one day"),
        ("node,open\nA,09:00-12:00", "row 2: 'open' must be minutes or a time"),
        ("node,open\nA,09.30.00", "row 2: 'open' must be minutes or a time"),
    ],
)
def test_faults(stops, text, message):
    with pytest.raises(InputError, match=message):
        stops(text)


def test_times_in_utc_are_said_to_be(stops, caplog):
    assert stops("node,due\nA,2026-03-18T09:00:00Z")[0][1]["window"] == [None, "09:00"]
    assert "by the clock of UTC;" in caplog.text


@pytest.mark.parametrize("dates", [("2026-03-01", "2026-03-02"), ("28/02/2026", "01/03/2026")])
def test_a_night_has_two_dates(stops, dates):
    text = "node,open,close\nA,{1} 01:00,{1} 02:00\nB,{0} 23:00,{1} 00:00".format(*dates)
    windows = [stop["window"] for _, stop in stops(text, overnight=True)]
    assert windows == [["25:00", "26:00"], [1380, "24:00"]]
    with pytest.raises(InputError, match="a date but no time"):
        stops(f"node,due\nA,{dates[0]}", overnight=True)


def test_parcels_for_one_stop_are_each_a_task(stops, caplog):
    rows = stops("customer,node,weight\nmill,A,2\nmill,A,2\nmill/2,B,1")
    assert [(s["id"], s["demand"]) for _, s in rows] == [("mill", 2), ("mill/3", 2), ("mill/2", 1)]
    assert "row 3 has the id and place of row 2" in caplog.text


def feature(geometry, **properties):
    return {"type": "Feature", "id": 7, "properties": properties, "geometry": geometry}


POINT = {"type": "Point", "coordinates": [10.5, 50.25, 120]}


@pytest.mark.parametrize(
    "write",
    [
        lambda one: json.dumps({"type": "FeatureCollection", "features": [one]}, indent=1),
        lambda one: f"\x1e{json.dumps(one)}\n",
    ],
)
def test_geojson_points(stops, write):
    moved = feature(POINT, name="mill", demand=1.125, Latitude=3, Longitude=4)
    assert stops(write(moved)) == [(1, {"id": "mill", "lon": 10.5, "lat": 50.25, "demand": 1.125})]
    assert stops(write(feature(POINT)))[0][1]["id"] == "7"
    with pytest.raises(InputError, match="row 1: is a LineString"):
        stops(write(feature({"type": "LineString", "coordinates": [[0, 0], [1, 1]]})))


def points_scenario(depot, x, y):
    fleet = [{"capacity": 1, "depot": depot}]
    return {"network": {"direct": True}, "fleet": fleet, "tasks": [{"x": x, "y": y}]}


def test_x_and_y_beside_a_latitude_are_degrees():
    depot = {"lat": 50.0, "lon": 10.0}
    network = byway.load(points_scenario(depot, 10.0, 50.01)).model.network
    assert network.geographic
    assert list(network.coordinates) == [(10, 50), (10, 50.01)]
    with pytest.raises(InputError, match="look swapped"):
        byway.load(points_scenario(depot, 50.01, 10.0))
    for x, y in ((571_666, 5_539_109), (3, 4)):
        with pytest.raises(InputError, match="are not degrees near them"):
            byway.load(points_scenario(depot, x, y))


def test_a_plane_that_looks_like_degrees_is_remarked_on(caplog):
    byway.load(points_scenario({"x": 0, "y": 0}, 10.123, 50.456))
    assert not caplog.text
    byway.load(points_scenario({"x": 10.1, "y": 50.4}, 10.123, 50.456))
    assert "look like degrees" in caplog.text


def test_a_point_as_well_known_text(stops):
    assert stops("WKT,name\nPOINT Z (10.5 -50.25 3),mill") == [
        (2, {"id": "mill", "x": 10.5, "y": -50.25})
    ]


def test_a_table_of_streets_gives_each_its_pace(tmp_path):
    roads = [{"id": ends, "from": ends[0], "to": ends[1], "cost": 2} for ends in ("HP", "PQ")]
    given = {
        "network": {"roads": roads},
        "fleet": [{"capacity": 1, "depot": "H"}],
        "tasks": [{"file": str(tmp_path / "streets.csv"), "service_time_per_length": 5}],
    }
    (tmp_path / "streets.csv").write_text("id,road,node,Minutes per km\na,HP,,30\nb,PQ,,\nc,,Q,\n")
    tasks = byway.run(given).tasks
    assert (tasks["end"] - tasks["start"]).to_dict() == {"a": 60, "b": 10, "c": 0}
    (tmp_path / "streets.csv").write_text("id,node,service_time_per_length\nc,Q,30\n")
    with pytest.raises(InputError, match=r"row 2.*is for tasks on roads"):
        byway.load(given)


@pytest.mark.parametrize(
    ("heading", "cell", "minutes"),
    [
        ("Service time (s)", "90", 1.5),
        ("duration_milliseconds", "90000", 1.5),
        ("durationSeconds", "90", 1.5),
        ("Time on site (hrs)", "0.25", 15),
        ("service (h)", "0.03333333333", 2),
        ("service (s)", "0:05:30", 5.5),
        ("service", "0 days 00:05:00", 5),
        ("service", "PT1H30S", 60.5),
        ("service", "1h 5min", 65),
        ("service", "0.003472222222", 5),
        ("service", "0.5", 0.5),
    ],
)
def test_durations_have_the_unit_of_their_cell_or_heading(stops, heading, cell, minutes):
    [(_, stop)] = stops(f"node,{heading}\nA,{cell}")
    assert stop["service_time"] == pytest.approx(minutes)


@pytest.mark.parametrize(("heading", "warns"), [("service", True), ("service (min)", False)])
def test_hours_at_every_stop_may_be_seconds(stops, caplog, heading, warns):
    assert stops(f"lat,lon,{heading}\n1,1,300")[0][1]["service_time"] == 300
    assert ("a usual stop takes 5 hours" in caplog.text) == warns


@pytest.mark.parametrize("headings", ["Slot from,Slot to", "Not before,Deliver by"])
def test_what_booking_systems_call_a_window(stops, headings):
    assert stops(f"node,{headings}\nA,10,20")[0][1]["window"] == [10, 20]


def test_hours_at_every_stop_are_doubted_at_points_in_degrees_too(stops, caplog):
    stops("geometry,service\nPOINT (7.421 43.731),300\nPOINT (7.425 43.735),300")
    assert "a usual stop takes 5 hours" in caplog.text


@pytest.mark.parametrize("cells", ["1773824400,1773831600", "1773824400000,1773831600000"])
def test_epochs_are_not_minutes(stops, cells):
    with pytest.raises(InputError, match=r"row 2.*since 1970"):
        stops(f"node,open,close\nA,{cells}")


@pytest.mark.parametrize(("cells", "warns"), [("32400,43200", True), ("300,900", False)])
def test_windows_may_be_seconds_since_midnight(stops, caplog, cells, warns):
    stops(f"node,open,close\nA,{cells}")
    assert ("seconds since midnight" in caplog.text) == warns


def test_a_time_of_day_that_pandas_holds_as_a_duration(stops):
    assert stops("node,close\nA,0 days 13:00:00")[0][1]["window"] == [None, "13:00"]


def test_a_demand_that_goes_to_each_segment_of_a_street_gets_a_warning(tmp_path, caplog):
    names = {"HP": "Lane", "PQ": "High Street", "QR": "High Street"}
    roads = [{"from": a, "to": b, "cost": 1, "name": name} for (a, b), name in names.items()]
    (tmp_path / "streets.csv").write_text("street,weight\nLane,1\nHigh Street,3\n")
    given = {
        "network": {"roads": roads},
        "fleet": [{"capacity": 10, "depot": "H"}],
        "tasks": [{"file": str(tmp_path / "streets.csv")}],
    }
    assert [route["load"] for route in byway.solve(given).summary["routes"]] == [7]
    [warning] = caplog.messages
    assert "row 3: the demand is for each of the 2 segments of High Street" in warning
