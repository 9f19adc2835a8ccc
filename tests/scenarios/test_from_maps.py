"""From a map and a table of stops to a day."""

import json
import re

import pytest

import byway
from helpers.command import command
from helpers.tiny import records, run

# Along the equator, 0.01 degrees are 1.112 km. Far Lane is joined to nothing.
KM = 1.111951
STREETS = {
    "High Street": [[10.00, 0], [10.01, 0], [10.02, 0]],
    "Side Road": [[10.01, 0], [10.01, 0.01]],
    "Far Lane": [[10.03, 0.01], [10.04, 0.01]],
}
WEST_END = {"lat": 0, "lon": 10}


@pytest.fixture
def town(tmp_path):
    features = [
        {
            "type": "Feature",
            "properties": {"name": name, "highway": "residential"},
            "geometry": {"type": "LineString", "coordinates": line},
        }
        for name, line in STREETS.items()
    ]
    path = tmp_path / "town.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def on(town, *tasks, **more):
    fleet = [{"capacity": 10, "depot": WEST_END}]
    return {"network": {"file": str(town)}, "fleet": fleet, "tasks": list(tasks), **more}


def stops(town, text):
    (path := town.with_name("stops.csv")).write_text(text)
    return str(path)


def test_a_stop_is_served_where_it_is_nearest_the_road(town, caplog):
    table = {"file": stops(town, "ID;Lat;Lon\n007;0,0001;10,005\n")}
    day = run(on(town, table, rules={"u_turns": "anywhere"}))
    assert day.tasks.index.tolist() == ["007"]
    assert day.summary["cost"] == pytest.approx(KM, abs=1e-4)
    assert day.summary["finish_time"] == pytest.approx(2 * KM, abs=1e-3)
    assert "cannot be reached from the depot" in caplog.text
    assert "nearest usable road" not in caplog.text


def test_a_stop_by_a_cut_off_street_goes_to_a_usable_one_with_a_warning(town, caplog):
    summary = run(on(town, {"file": stops(town, "lat,lon\n0.01,10.03\n")})).summary
    assert summary["cost"] == pytest.approx(4 * KM, abs=1e-4)
    assert "stops.csv: row 2: row-2 is 1.57 km from the nearest usable road" in caplog.text


@pytest.mark.parametrize("job", [byway.check, byway.run, byway.solve])
def test_a_result_itself_names_the_stops_that_were_moved_far(town, job):
    places = {"gate": 0.001, "barn": -0.003, "farm": -0.01}
    result = job(on(town, *({"id": name, "lat": y, "lon": 10.005} for name, y in places.items())))
    moved = [(place["name"], place["distance"]) for place in result.summary["moved"]]
    assert moved == [("farm", 1.112), ("barn", 0.334)]
    words = "farm (1.11 km to High Street), barn (0.33 km to High Street)"
    assert words in str(result)
    assert job is byway.check or words in result._repr_html_()


@pytest.mark.parametrize("network", [{}, {"network": {"direct": True}}])
def test_swapped_coordinates_are_named_by_row(town, network):
    given = on(town, {"file": stops(town, "lat,lon\n0,10.01\n10.01,0\n")}) | network
    with pytest.raises(byway.InputError, match="row 3: latitude and longitude look swapped"):
        byway.load(given)


def test_the_tables_keys_fill_blank_cells_and_columns_can_be_named(town):
    file = stops(town, "id,lat,lon,Crates,slot\na,0,10.01,,9:00-10:00\nb,0,10.02,4,\n")
    day = run(on(town, {"file": file, "columns": {"demand": "Crates"}, "demand": 7}))
    assert day.summary["cost"] == pytest.approx(6 * KM, abs=1e-4)
    assert day.tasks.loc["a", "start"] == 540


@pytest.mark.parametrize(("slot", "start"), [("1:00-3:00 PM", 780), ("11:00-1:00 PM", 660)])
def test_a_closing_pm_goes_for_the_opening_too_where_it_can(town, slot, start):
    day = run(on(town, {"file": stops(town, f"id,lat,lon,slot\na,0,10.01,{slot}\n")}))
    assert day.tasks.loc["a", "start"] == start


def test_hours_among_clock_times_and_blank_demands_are_named(town, caplog):
    rows = "lat,lon,qty,slot\n0,10.01,1,13:00-17:00\n0,10.02,,{}\n"
    with pytest.raises(byway.InputError, match="row 3: the window is in bare numbers"):
        byway.load(on(town, {"file": stops(town, rows.format("9-12"))}))
    byway.load(on(town, {"file": stops(town, rows.format(""))}))
    assert "row 3 has no demand" in caplog.text


def test_a_street_is_served_once_or_on_each_side(town):
    once, twice = (run(on(town, {"street": "high street", "each_side": s})) for s in (False, True))
    assert (once.summary["served"], once.summary["deadhead_share"]) == (2, 0.5)
    assert (twice.summary["served"], twice.summary["deadhead_share"]) == (4, 0)


def test_a_road_split_at_a_stop_shares_its_demand_out(town):
    model = byway.load(
        on(town, {"street": "Side Road", "demand": 8}, {"lat": 0.0025, "lon": 10.01})
    ).model
    demands = [task.demand[0] for task in model.tasks.values() if task.road is not None]
    assert demands == pytest.approx([2, 6], abs=1e-4)


@pytest.mark.parametrize(
    "place", [{"street": "Side Road"}, {"around": {"lat": 0.011, "lon": 10.01}, "radius": 0.2}]
)
def test_an_event_may_name_a_street_or_an_area_and_clock_times(town, place):
    closed = {"at": "0:01", "type": "road_closed", "until": "1:30", **place}
    day = run(on(town, {"lat": 0.01, "lon": 10.01}, events=[closed]))
    assert [record["t"] for record in records(day, "road_opened")] == [90]
    assert day.summary["finish_time"] == pytest.approx(90 + 8 * KM, abs=1e-3)


def test_points_with_no_map_are_joined_directly_with_a_detour():
    given = {
        "network": {"direct": True, "detour": 1.5, "speed": 60},
        "fleet": [{"capacity": 1, "depot": WEST_END}],
        "tasks": [{"id": "shop", "lat": 0, "lon": 10.02}],
    }
    day = run(given)
    assert (day.summary["cost"], day.summary["finish_time"]) == pytest.approx((6 * KM, 6 * KM))
    assert day.moves["road"].dropna().tolist() == ["depot-shop"] * 2


@pytest.mark.parametrize("table", [None, 'id,lat,lon,qty\n"a ""b""",0,10.02,3\nc,0.01,10.01,40\n'])
def test_new_writes_a_scenario_that_runs_as_it_is_from_anywhere(town, tmp_path, table):
    out, extra = tmp_path / "plans" / "day.toml", ["--stops", stops(town, table)] if table else []
    assert (
        command("new", town.name, "--out", "plans/day.toml", *extra, cwd=tmp_path).returncode == 0
    )
    summary = run(out).summary
    assert summary["served"] + summary["refused"] == (2 if table else 3)
    assert summary["unserved"] == {}
    assert len(out.read_text().splitlines()) < 55
    # The keys that it only suggests work once their comment marks are gone.
    out.write_text(re.sub(r"(?m)^# (\[\[|\w+ = )", r"\1", out.read_text()))
    scenario = byway.load(out)
    assert scenario.model.features >= {"breaks", "max_duration"} | (
        set() if table else {"facilities"}
    )
    assert run(scenario).summary["unserved"] == {}


def test_new_never_replaces_a_file(town, tmp_path):
    (out := tmp_path / "day.toml").write_text("mine")
    with pytest.raises(byway.InputError, match="does not exist yet"):
        byway.new(town, out=out)
    assert out.read_text() == "mine"


def test_one_command_goes_from_the_two_files_to_a_day(town):
    done = command("run", town, "--stops", stops(town, "lat,lon\n0,10.02\n"), "--json")
    assert json.loads(done.stdout)["planned_cost"] == pytest.approx(2 * KM, abs=1e-4)


@pytest.mark.parametrize("name", ["monaco.osm.gz", "west-oakland.osm.bz2", "piedmont.graphml"])
def test_new_gives_an_audited_day_on_a_real_map(data, name):
    assert run(byway.new(data / "maps" / name), "rr1").summary["served"] > 10


def shift_for(town, *windows):
    rows = "".join(f"0,10.02,{window}\n" for window in windows)
    vehicle = byway.new(town, stops=stops(town, "lat,lon,open,close\n" + rows)).model.fleet["v1"]
    return [minutes / 60 for minutes in vehicle.shift]


@pytest.mark.parametrize(
    ("windows", "hours"),
    [
        (["23:00,01:00"], [22, 27]),
        (["22:00,23:00", "02:00,04:00"], [21, 30]),
        (["2026-03-18 22:00,2026-03-18 23:00", "2026-03-19 02:00,2026-03-19 04:00"], [21, 30]),
        (["04:00,06:00", "15:00,18:00"], [3, 20]),
        ([",18:00", ",24:00"], [8, 26]),
        (["20:00,24:00"], [8, 26]),
    ],
)
def test_new_takes_windows_round_midnight_for_one_night(town, windows, hours, caplog):
    assert shift_for(town, *windows) == hours
    assert ("one night" in caplog.text) == (hours[0] > 12)


def test_new_makes_no_night_of_an_afternoon_on_the_12_hour_clock(town):
    with pytest.raises(byway.InputError, match="row 2"):
        shift_for(town, "09:00,05:00")
