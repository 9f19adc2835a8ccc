"""A firm's own status words, GPS positions, and several parcels for one door."""

import json

import pytest

import byway
from helpers.command import command
from helpers.logs import TRIANGLE, reasons, replay

CODES = "van,time,x,y,status\nA,8:10,0,0,D1\nA,8:20,3,0,x=7\nA,8:30,3,4,Delivered\nA,8:35,9,9,1\n"


def test_own_words_come_before_the_usual_ones(tmp_path):
    own = {"d1": "delivered", "X=7": "failed", "1": "ignore"}
    summary = replay(tmp_path, CODES, outcomes=own).summary
    driven = summary["as_driven"]
    assert (driven["distance_km"], driven["served"], driven["failures"]) == (7, 2, {"x=7": 1})
    assert summary["notices"] == []


def test_the_verdict_names_the_option_for_an_unknown_word(tmp_path):
    verdict = replay(tmp_path, CODES).summary["verdict"]
    assert "leave out 2 rows whose status is not understood: 'D1', 'x=7'" in verdict
    assert "--outcome D1=failed" in verdict
    options = "--outcome", "D1=delivered", "--outcome", "x=7=refused", "--json"
    done = command("replay", tmp_path / "log.csv", *options)
    assert json.loads(done.stdout)["as_driven"]["stops"] == 4


@pytest.mark.parametrize(
    ("text", "outcomes", "message"),
    [
        (CODES, {"D1": "eaten"}, "'D1' must mean delivered, failed"),
        (TRIANGLE, {"D1": "failed"}, "no status column"),
        ("van,x,y,status\nA,0,0,it's $X", {}, r"no stops.*--outcome 'it'\"'\"'s \$X=failed'"),
    ],
)
def test_bad_words(tmp_path, text, outcomes, message):
    with pytest.raises(byway.InputError, match=message):
        replay(tmp_path, text, outcomes=outcomes)


def track(seconds, heading="note", cell=lambda _: ""):
    rows = (f"A,{1_700_000_000 + t},{n / 4},0,{cell(n)}" for n, t in enumerate(seconds))
    return "\n".join([f"van,time,x,y,{heading}", *rows])


EVERY_30 = range(0, 600, 30)
UNEVEN = [20 * n + n * n for n in range(20)]


@pytest.mark.parametrize(
    "text",
    [
        track(EVERY_30),
        track(EVERY_30, "id", str),
        track(EVERY_30, "job id", lambda n: n // 10),
        track(EVERY_30, "status", lambda _: "Moving"),
        track(UNEVEN, "Speed (km/h)", str),
        track(range(0, 6000, 300), "Ignition", lambda _: "on"),
    ],
)
def test_a_track_is_refused(tmp_path, text):
    with pytest.raises(byway.InputError, match="GPS position"):
        replay(tmp_path, text)


@pytest.mark.parametrize("seconds", [UNEVEN, range(0, 6000, 300)])
def test_what_may_be_a_track_is_flagged(tmp_path, seconds):
    assert "may be GPS positions" in replay(tmp_path, track(seconds)).summary["verdict"]


@pytest.mark.parametrize(("heading", "cell"), [("order id", str), ("status", lambda _: "emptied")])
def test_quick_stops_are_not_a_track(tmp_path, heading, cell):
    summary = replay(tmp_path, track(EVERY_30, heading, cell)).summary
    assert (summary["as_driven"]["served"], summary["notices"]) == (20, [])


def test_deliveries_are_picked_out_of_a_track(tmp_path):
    log = track(EVERY_30, "order id", lambda n: n if n in (3, 15) else "")
    summary = replay(tmp_path, log).summary
    assert (summary["as_driven"]["served"], summary["as_driven"]["distance_km"]) == (2, 3)
    assert "left out as GPS positions" in summary["verdict"]


@pytest.mark.parametrize(("heading", "served"), [("package id", 3), ("scan id", 2)])
def test_two_parcels_are_two_and_two_scans_are_one(tmp_path, heading, served):
    log = f"van,stop id,{heading},time,x,y\nA,s,1,9:00,0,0\nA,s,2,9:00,0,0\nA,t,3,9:10,1,0"
    assert replay(tmp_path, log).summary["as_driven"]["served"] == served


def test_parcels_for_one_door_share_the_time_of_the_call(tmp_path):
    header, *rows = TRIANGLE.splitlines()
    log = "\n".join([f"{header},parcel", *(f"{row},{n}" for row in rows for n in range(3))])
    result = replay(tmp_path, log)
    fit = result.summary["calibration"]
    assert (fit["speed_kmh"], fit["service_time"]) == pytest.approx((30, 2), rel=0.01)
    assert (reasons(result), result.summary["as_driven"]["served"]) == ({}, 24)
    assert [*result.stops["simulated"]] == pytest.approx([*result.stops["logged"]], abs=0.1)


def test_parcels_that_fail_together_are_not_second_attempts(tmp_path):
    rows = "A,s,1,9:00,0,0,carded\nA,s,2,9:00,0,0,carded\nA,s,1,9:40,0,0,\nA,s,2,9:40,0,0,"
    result = replay(tmp_path, f"van,stop id,parcel,time,x,y,status\n{rows}")
    assert result.stops["stop"].tolist() == ["s", "s#2", "s", "s#2"]


def test_a_stop_far_from_the_roads_is_named_in_the_result(tmp_path):
    roads = "from,to,name,from_lat,from_lon,to_lat,to_lon\nP,Q,Quay,10,20,10,20.1\n"
    log = "van,id,time,lat,lon\nA,pier,9:00,10,20\nA,barn,9:10,10.009,20.05"
    summary = replay(tmp_path, log, roads=roads, out=tmp_path / "out").summary
    assert [(place["name"], place["where"]) for place in summary["moved"]] == [("barn", "row 3")]
    for text in (summary["verdict"], (tmp_path / "out/report.html").read_text()):
        assert "barn (1 km to Quay)" in text


def three_calls(headings, *cells):
    places = "8:10,0,0", "8:20,3,0", "8:30,3,4"
    return "\n".join([headings, *(f"A,{p},{c}" for p, c in zip(places, cells, strict=True))])


@pytest.mark.parametrize("time", ["time", "served at"])
@pytest.mark.parametrize(("yes", "no"), [("Yes", "No"), ("TRUE", "FALSE"), ("Y", "N"), (1, 0)])
def test_a_column_that_says_whether_it_was_delivered(tmp_path, time, yes, no):
    log = three_calls(f"van,{time},x,y,Delivered", yes, no, yes)
    driven = replay(tmp_path, log).summary["as_driven"]
    assert (driven["stops"], driven["served"]) == (3, 2)


def test_a_reason_for_failure_outweighs_only_a_vague_status(tmp_path):
    cells = "Completed,", "Completed,Dog loose", "Delivered,Not home"
    log = three_calls("van,time,x,y,status,failure reason", *cells)
    driven = replay(tmp_path, log).summary["as_driven"]
    assert (driven["served"], driven["failures"]) == (2, {"Dog loose": 1})
