"""Logs as people keep them."""

import json

import pandas as pd
import pytest

import byway
from helpers.logs import TRIANGLE, reasons, replay


def logged(folder, *times, **options):
    rows = "".join(f'A,{n},0,"{time}"\n' for n, time in enumerate(times))
    result = replay(folder, f"van,x,y,time\n{rows}", **options)
    assert reasons(result) == {}
    return result.summary["days"], result.stops["logged"].tolist()


@pytest.mark.parametrize(
    ("first", "second", "day"),
    [
        ("2024-06-25 09:30", "2024-06-25T14:05:00", "2024-06-25"),
        ("2024-06-25T09:30:00.000+02:00", "2024-06-25T14:05+0200", "2024-06-25"),
        ("2024-06-25T09:30Z", "2024-06-25 14:05:00 UTC", "2024-06-25"),
        ("25/06/2024 9:30", "25/06/24 14:05", "2024-06-25"),
        ("6/25/2024 9:30 AM", "6/25/2024 2:05:00 PM", "2024-06-25"),
        ("05.06.2024 09.30", "5.6.2024, 14:05", "2024-06-05"),
        ("25 Jun 2024 09:30", "Tuesday, June 25, 2024 at 2:05 pm", "2024-06-25"),
        ("06-25 09:30:00", "06-25 14:05:00", "06-25"),
        ("25-Jun 09:30", "25 June 14:05", "06-25"),
        ("04/04/2024 09:30", "04/04/2024 14:05", "2024-04-04"),
        ("45468.3958333333", "45468,5868055556", "2024-06-25"),
        ("1719307800", "1719324300", "2024-06-25"),
        ("1719307800000", "1719324300000", "2024-06-25"),
        ("202406250930", "20240625T140500", "2024-06-25"),
        ("9:30", "2:05 pm", ""),
        ("0930", "1405", ""),
        ("0.395833333", "0.586805556", ""),
        ("570", "845", ""),
    ],
)
def test_times(tmp_path, first, second, day):
    assert logged(tmp_path, first, second) == ([day], [570, 845])


def test_an_ambiguous_date_is_asked_about(tmp_path):
    times = "03/04/2024 09:30", "03/04/2024 14:05"
    with pytest.raises(byway.InputError, match=r"'03/04/2024' could have .* --time-format"):
        logged(tmp_path, *times)
    assert logged(tmp_path, *times, time_format="day-first")[0] == ["2024-04-03"]
    assert logged(tmp_path, *times, time_format="month-first")[0] == ["2024-03-04"]
    assert logged(tmp_path, *times, time_format="%m/%d/%Y %H:%M") == (["2024-03-04"], [570, 845])


def test_one_date_settles_the_others(tmp_path):
    assert logged(tmp_path, "03/04/2024 9:30", "13/04/2024 9:30")[0] == ["2024-04-03", "2024-04-13"]
    with pytest.raises(byway.InputError, match="day or its month first"):
        logged(tmp_path, "04/13/2024 9:30", "13/04/2024 9:30")


@pytest.mark.parametrize(
    "times",
    [
        ("00:20", "22:00", "23:50"),
        ("24:20", "22:00", "23:50"),
        ("2024-03-01 00:20", "2024-02-29 22:00", "2024-02-29 23:50"),
        ("01-01 00:20", "12-31 22:00", "12-31 23:50"),
    ],
)
def test_a_night_is_one_day(tmp_path, times):
    days, minutes = logged(tmp_path, *times)
    assert (len(days), minutes) == (1, [1320, 1430, 1460])


@pytest.mark.parametrize("date_after_midnight", ["2024-06-25", "2024-06-26"])
def test_a_column_of_dates_may_go_by_the_calendar_or_the_shift(tmp_path, date_after_midnight):
    text = f"van,x,y,date,time\nA,0,0,2024-06-25,23:00\nA,1,0,{date_after_midnight},00:30\n"
    result = replay(tmp_path, text)
    assert (result.summary["days"], [*result.stops["logged"]]) == (["2024-06-25"], [1380, 1470])


def test_zones(tmp_path):
    times = "2024-06-25T09:30+02:00", "2024-06-25T08:00Z", "2024-06-25T10:30+02:00"
    assert logged(tmp_path, *times)[1] == [570, 600, 630]
    assert logged(tmp_path, *times, timezone="America/New_York")[1] == [210, 240, 270]
    with pytest.raises(byway.InputError, match="timezone: 'Mars'"):
        logged(tmp_path, *times, timezone="Mars")


@pytest.mark.parametrize("ending", ["xlsx", "parquet", "jsonl", "json"])
def test_formats(tmp_path, ending):
    expected = replay(tmp_path, TRIANGLE).stops
    table, path = pd.read_csv(tmp_path / "log.csv"), tmp_path / f"log.{ending}"
    if "json" in ending:
        table.to_json(path, orient="records", lines=ending == "jsonl")
    else:
        (table.to_excel if ending == "xlsx" else table.to_parquet)(path, index=False)
    found = byway.replay(path).stops
    assert found.drop(columns="row").equals(expected.drop(columns="row"))


def test_rows_may_come_in_any_order_and_twice(tmp_path):
    header, *rows = TRIANGLE.splitlines()
    result = replay(tmp_path, "\n".join([header, *rows[::-1], rows[2]]))
    assert result.summary["as_driven"]["distance_km"] == 24
    assert reasons(result) == {10: "repeats row 7"}


def test_every_row_is_used_or_listed(tmp_path):
    rows = {
        "A,a,10:00,1,1,,delivered": None,
        "A,b,10:05,1,2,NaN,": None,
        "A,c,soon,1,1,,": "'time' must be a time, not 'soon'",
        "A,d,10:10,,,,": "has no place",
        "A,e,10:10,1,,,": "has 'lat' but no 'lon'",
        "A,f,10:10,0,0,,": "missing position",
        "A,g,10:10,95,1,,": "latitude 95",
        ",h,10:10,1,1,,": "has no vehicle",
        "A,i,,1,1,,": "has no time",
        "A,j,10:10,1,1,11:00,": "before it was ordered",
        "A,k,10:10,1,1,,eaten": "not 'eaten'",
        "A,l,10:10,1,1,,,extra": "has 8 cells",
        "Z,,10:10,,,,breakdown": "made no stop",
        ",,10:10,,,,road closed": "names no road",
    }
    result = replay(tmp_path, "\n".join(["van,id,time,lat,lon,ordered,status", *rows]))
    expected = {line: why for line, why in enumerate(rows.values(), 2) if why}
    assert reasons(result).keys() == expected.keys()
    assert [why for line, why in expected.items() if why not in reasons(result)[line]] == []
    assert (result.summary["rows"]["total"], result.summary["as_driven"]["stops"]) == (14, 2)
    assert "The figures leave out 11 faulty rows." in result.summary["verdict"]


def test_a_broken_line_of_json_is_listed(tmp_path):
    good = json.dumps({"van": "A", "x": 1, "y": 0, "time": "09:00"})
    assert reasons(replay(tmp_path, f"{good}\n{good[:-5]}\n", name="log.jsonl")).keys() == {2}


def test_columns_can_be_named_and_are_shown(tmp_path):
    text = TRIANGLE.replace("van,id,time", "Wagen,id,Stempel")
    with pytest.raises(byway.InputError, match=r"no vehicle column.*Wagen, Stempel"):
        replay(tmp_path, text)
    result = replay(tmp_path, text, columns={"vehicle": "Wagen", "Stempel": "time"})
    assert "vehicle = Wagen, time = Stempel" in str(result)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "is empty"),
        ("van,time\nA,09:00", {}, "no column says where"),
        ("van,x,y\nA,,", {}, "no stops that can be used; row 2 has no place"),
        ("van,node\nA,n", {}, "needs a --network"),
        (TRIANGLE, {"day": "06-25"}, "no day '06-25'; it has no dates"),
        (TRIANGLE, {"detour": 0.5}, "detour: must be at least 1"),
        (TRIANGLE, {"between": "9"}, r"between: must be \[start, end\]"),
        (TRIANGLE, {"depot": "home"}, "depot: must be two coordinates"),
        (TRIANGLE, {"vehicles": 2}, "names its own vehicles"),
        (TRIANGLE, {"columns": {"vehicel": "van"}}, "did you mean 'vehicle'"),
    ],
)
def test_bad_input(tmp_path, text, options, message):
    with pytest.raises(byway.InputError, match=message):
        replay(tmp_path, text, **options)


@pytest.mark.parametrize(
    ("word", "kind"),
    [
        ("Delivered on 2nd attempt", "delivered"),
        ("Delivered - nobody home, left with neighbour", "delivered"),
        ("Delivered to warehouse", "delivered"),
        ("NOT_DELIVERED", "not_home"),
        ("Returned to depot", "not_home"),
        ("Engine failure", "breakdown"),
        ("Parcel broken", None),
        ("lunch break", "break"),
        ("Break (30 min)", "break"),
        ("End of break", "break_end"),
        ("Closed for lunch", "not_home"),
        ("No access - road closed", "not_home"),
        ("Bin not presented", "not_home"),
        ("Not collected", "not_home"),
        ("Refuse collected", "delivered"),
        ("Customer refused", "refused"),
        ("Fuel spilt", None),
        ("Out for delivery", "ignored"),
        ("-1", None),
    ],
)
def test_outcomes(tmp_path, word, kind):
    result = replay(tmp_path, f'van,time,x,y,status\nA,9:00,0,0,\nA,9:10,1,0,"{word}"')
    assert result.summary["outcomes"].get(word) == kind


def test_a_night_van_in_a_fleet_that_never_rests_has_one_route(tmp_path):
    days = "".join(f"D{hour},2024-06-25 {hour}:00,0,0\n" for hour in range(2, 23, 2))
    night = "N,2024-06-25 22:30,0,0\nN,2024-06-26 01:30,9,0\n"
    summary = replay(tmp_path, f"van,time,x,y\n{days}{night}").summary
    assert (summary["days"], summary["as_driven"]["distance_km"]) == (["2024-06-25"], 9)


def test_orders_and_deadlines_with_dates_of_their_own(tmp_path):
    header = "van,time,x,y,order date,order time,deadline"
    stops = replay(tmp_path, f"{header}\nA,2024-06-25 09:00,0,0,2024-06-24,16:00,2024-06-25")
    assert (stops.stops["ordered"][0], stops.summary["as_driven"]["lateness"]) == (-480, 0)


@pytest.mark.parametrize(("heading", "cell"), [("X,Y", "{},{}"), ("geometry", "POINT ({} {})")])
def test_x_and_y_in_degrees_are_not_kilometres(tmp_path, heading, cell):
    points = (10.005, 50), (0, 0), (10.005, 50.1)
    rows = [f"A,9:{2 * n}0,{cell.format(*point)}" for n, point in enumerate(points)]
    result = replay(tmp_path, "\n".join([f"van,time,{heading}", *rows]))
    assert result.summary["as_driven"]["distance_km"] == pytest.approx(11.12, abs=0.01)
    assert "missing position" in reasons(result)[3]
    assert "x and y are longitude and latitude" in str(result)


def test_an_x_that_is_named_stays_kilometres(tmp_path):
    log = "van,time,X,Y\nA,9:00,10.005,50\nA,9:05,10.005,51"
    driven = replay(tmp_path, log, columns={"x": "X"}).summary["as_driven"]
    assert driven["distance_km"] == pytest.approx(1)
