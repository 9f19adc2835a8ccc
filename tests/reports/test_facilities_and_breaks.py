"""How calls at facilities, queues and breaks are shown, on days worked out by hand."""

import json

import pytest

import byway
from byway.reports import tables
from byway.reports.maps import geojson
from byway.reports.maps.build_map import map_of_model
from byway.reports.names import Phrasing
from byway.reports.pages.day.run import player_context
from byway.reports.pages.units import Units
from byway.reports.sheets.steps import sheets_of
from helpers.pages import block
from helpers.tiny import event, run, scenario, task
from helpers.tipping import tipping_day


def own(kind, start, end, **more):
    return {"t": end, "type": kind, "vehicle": "v1", "start": start, **more}


def drive(ends, start):
    road = "".join(sorted(ends))
    return own("drive", start, start + 10, road=road, cost=10, to=ends[1]) | {"from": ends[0]}


def serve(node, at):
    return own("serve", at, at, task=node.lower(), cost=0, to=node) | {"from": node}


# It tips at Q after each of two stops. The first time it queues, and takes its break meanwhile.
TRACE = [
    {"t": 0, "type": "day", "planned_cost": 74, "planned_finish": 0, "trips": {"v1": [["p", "r"]]}},
    drive("HP", 0),
    serve("P", 10),
    drive("PQ", 10),
    own("wait", 20, 40, cost=0),
    {**own("break", 25, 40, node="Q"), "end": 35},
    own("facility", 40, 45, facility="tip", node="Q", cost=7),
    drive("QR", 45),
    serve("R", 55),
    drive("RQ", 55),
    own("facility", 65, 70, facility="tip", node="Q", cost=7),
    drive("QP", 70),
    drive("PH", 80),
    {"t": 90, "type": "depot", "vehicle": "v1"},
]


@pytest.fixture(scope="module")
def model():
    given = block([task("P"), task("R")], facilities=[{"id": "tip", "node": "Q"}])
    given["fleet"][0]["facilities"] = ["tip"]
    return byway.load(given).model


def test_the_sheet_has_the_queue_the_break_and_each_call(model):
    [sheet] = sheets_of(model, TRACE, Phrasing(), {})
    halts = [
        [(step.action, step.start, step.end) for step in trip if step.length is None]
        for trip in sheet.trips
    ]
    assert halts == [
        [
            ("Start", 0, 0),
            ("Stop", 10, 10),
            ("Queue", 20, 40),
            ("Break", 25, 35),
            ("Unload", 40, 45),
        ],
        [("Stop", 55, 55), ("Unload", 65, 70), ("Finish", 90, 90)],
    ]
    assert sheet.trips[0][-1].place == "tip"


def test_a_trip_pays_its_fee_and_the_last_includes_the_way_home(model):
    trips = geojson.trips(map_of_model(model, TRACE, ()), TRACE)
    assert [(trip["tasks"], trip["cost"]) for _, trip in trips] == [(["p"], 27), (["r"], 47)]
    assert tables.vehicles(TRACE).loc["v1", ["trips", "cost"]].tolist() == [2, 74]
    moves = tables.moves(TRACE).set_index("type")
    assert moves.loc["break", ["start", "end", "from"]].tolist() == [25, 35, "Q"]
    assert moves["cost"].sum() == 74


def test_the_page_marks_the_facility_and_counts_a_break_apart_from_the_wait(model):
    day = player_context(TRACE, map_of_model(model, TRACE, ()), Units())
    assert [name for _, name in day["data"]["drawing"]["facilities"]] == ["tip"]
    spent = {name: time for name, time in day["timeline"][0].times.items() if time}
    assert spent == {"driving": 60, "waiting": 10, "resting": 10, "unloading": 10}


def trips_in(folder):
    features = json.loads((folder / "routes.geojson").read_text())["features"]
    return [feature["properties"] for feature in features]


def test_a_day_tells_its_calls_its_queue_and_its_breaks(tmp_path):
    (day := run(tipping_day(), "stick")).save(tmp_path)
    totals = {"facility_calls": {"tip": 2}, "facility_wait": 6, "breaks": 2, "break_time": 10}
    assert {key: day.summary[key] for key in totals} == totals
    for text in (str(day), (tmp_path / "report.html").read_text()):
        assert "2 at tip; 6 spent waiting to get in" in text
        assert "2, of 10 in all" in text
    assert (tmp_path / "crew-times.csv").read_text().splitlines() == [
        "vehicle,type,facility,start,end,waited,cost,node,x,y",
        "v1,facility,tip,20.0,26.0,0.0,7.0,Q,10.0,10.0",
        "v1,break,,36.0,41.0,,,P,10.0,0.0",
        "v2,facility,tip,26.0,32.0,6.0,7.0,Q,10.0,10.0",
        "v2,break,,42.0,47.0,,,P,10.0,0.0",
    ]
    assert [(trip["facility"], trip["breaks"]) for trip in trips_in(tmp_path)] == [
        ("tip", [{"start": start, "end": start + 5, "node": "P"}]) for start in (36, 42)
    ]


def test_a_day_with_no_calls_or_breaks_leaves_no_earlier_days_behind(tmp_path):
    run(tipping_day()).save(tmp_path)
    (day := run(block([task("P")]))).save(tmp_path)
    assert not (tmp_path / "crew-times.csv").exists()
    assert day.summary.keys().isdisjoint({"facility_calls", "breaks"})


def test_a_rest_part_way_along_a_road_counts_as_a_break():
    given = scenario([task("P")])
    given["fleet"][0]["breaks"] = [{"after_driving": 8, "duration": 3}]
    summary = run(given).summary
    assert (summary["breaks"], summary["break_time"], summary["finish_time"]) == (2, 6, 26)


def test_a_plan_names_each_trips_facility_and_breaks_and_warns_of_its_queue(tmp_path):
    given = tipping_day()
    given["fleet"][0]["max_trips"] = 1
    (solution := byway.solve(given)).save(tmp_path)
    summary = solution.summary
    assert (summary["finish_time"], summary["with_queues"]["finish_time"]) == (51, 57)
    assert sorted(route["breaks"][0]["start"] for route in summary["routes"]) == [36, 42]
    assert solution.stops["facility"].tolist() == ["tip", "tip"]
    assert [trip["facility"] for trip in trips_in(tmp_path)] == ["tip", "tip"]
    for text in (str(solution), (tmp_path / "report.html").read_text()):
        assert "; break at 42; calls at tip" in text
        assert "ends at 57" in text


def test_a_queue_that_is_paid_by_the_hour_adds_to_a_plans_cost():
    given = tipping_day()
    given["fleet"][0] |= {"max_trips": 1, "cost_per_hour": 60}
    # Each drives for 40, unloads for 6 and pays 7; the second also queues for 6.
    solution = byway.solve(given)
    assert (solution.summary["cost"], solution.summary["with_queues"]["cost"]) == (106, 112)
    assert "it ends at 57 and costs 112." in str(solution)
    assert "no events, but there were queues" in str(run(given))


def test_waiting_for_a_tip_to_open_is_planned_and_is_no_queue():
    given = tipping_day()
    given["facilities"][0] |= {"window": [25, 99], "bays": 2}
    given["fleet"][0]["max_trips"] = 1
    assert "with_queues" not in byway.solve(given).summary
    assert "Nothing went wrong" in str(run(given))


@pytest.mark.parametrize("hours", [{"shift": [0, 53]}, {"max_duration": 53}])
def test_a_queue_that_brings_a_crew_home_late_is_overtime(hours, tmp_path):
    given = tipping_day()
    given["fleet"][0] |= hours
    (day := run(given)).save(tmp_path)
    assert day.summary["overtime"] == {"v2": 4}
    assert "Overtime  4 for v2" in str(day)
    assert "Overtime: 4 for v2" in (tmp_path / "report.html").read_text()
    assert "Queues cause overtime: 4 for v" in str(byway.solve(given))
    assert "overtime" not in run(tipping_day()).summary


def test_a_plan_says_which_of_its_tasks_a_queue_leaves_undone(tmp_path):
    # Two loads take a lorry 10 + 2 * (10 + 30 + 10) + 10 = 120. The second to tip is 30 behind.
    given = block([task("P", 10, id=name) for name in "abcd"], vehicles=2)
    given["facilities"] = [{"id": "tip", "node": "Q", "service_time": 30, "bays": 1}]
    given["fleet"][0] |= {"facilities": ["tip"], "shift": [0, 120]}
    (solution := byway.solve(given)).save(tmp_path)
    assert solution.summary["unserved"] == {}
    assert list(solution.summary["with_queues"]["unserved"].values()) == ["shift_over"]
    for text in (str(solution), (tmp_path / "report.html").read_text()):
        assert "Queues leave 1 planned task undone" in text
    printed = (tmp_path / "route-sheets.html").read_text().split("</nav>")[1]
    assert "On no sheet" in printed


def test_a_task_with_no_facility_to_go_to_is_said_to_be_so(tmp_path):
    given = tipping_day()
    given["facilities"][0]["window"] = [0, 15]
    del given["plan"]
    (day := run(given)).save(tmp_path)
    assert day.summary["unserved"] == {"a": "no_facility", "b": "no_facility"}
    pages = ((tmp_path / name).read_text() for name in ("report.html", "route-sheets.html"))
    for text in (str(day), str(byway.solve(given)), *pages):
        assert "could get to an open tip" in text


def test_the_closure_of_a_facility_that_nobody_calls_at_is_on_the_map(tmp_path):
    given = tipping_day(event(1, "facility_closed", facility="spare"))
    given["facilities"].append({"id": "spare", "node": "P", "cost": 99})
    given["fleet"][0]["facilities"].append("spare")
    run(given).save(tmp_path)
    [closure] = json.loads((tmp_path / "events.geojson").read_text())["features"]
    assert closure["geometry"] == {"type": "Point", "coordinates": [10, 0]}
