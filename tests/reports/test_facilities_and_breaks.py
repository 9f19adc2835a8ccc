"""How calls at facilities, queues and breaks are shown, from a trace written by hand."""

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
from helpers.tiny import task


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
    return byway.load(block([task("P"), task("R")])).model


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
