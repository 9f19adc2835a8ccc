"""The logged day's distances and times."""

import random

import pytest

import byway
from helpers.logs import SQUARE, TRIANGLE, reasons, replay


def km(result):
    return result.summary["as_driven"]["distance_km"]


def test_routes_are_open_unless_there_is_a_depot(tmp_path):
    assert km(replay(tmp_path, TRIANGLE)) == 24
    assert km(replay(tmp_path, TRIANGLE, detour=1.5)) == 36
    assert km(replay(tmp_path, TRIANGLE, depot="0,0")) == 24 + 2 * 10
    assert km(replay(tmp_path, "van,x,y,status\nA,0,0,depot\nA,3,4,\n")) == 10


def test_the_stated_order_is_used_without_times(tmp_path):
    result = replay(tmp_path, "van,seq,x,y\nA,10,3,4\nA,1,0,0\nA,2,3,0\n", speed=60)
    assert (km(result), [*result.stops["simulated"]]) == (7, [480, 486, 493])
    assert "too few times" in result.summary["warnings"][0]


def test_a_refusal_is_driven_to_and_a_cancellation_is_not(tmp_path):
    text = "van,time,x,y,status\nA,9:00,0,0,\nA,9:10,0,9,cancelled\nA,9:20,2,0,Refused\n"
    driven = replay(tmp_path, text).summary["as_driven"]
    assert (driven["distance_km"], driven["stops"], driven["served"]) == (2, 2, 1)


@pytest.mark.parametrize(("closed_at", "until", "expected"), [(5, 30, 2.5), (15, 30, 1), (1, 5, 1)])
def test_a_closure_is_driven_round(tmp_path, closed_at, until, expected):
    rows = f"A,09:10,B,,,\nA,09:20,C,,,\n,09:{closed_at:02},,BC,closure,09:{until:02}\n"
    assert km(replay(tmp_path, f"van,time,node,road,event,until\n{rows}", roads=SQUARE)) == expected


def test_a_banned_turn_changes_neither_the_logged_day_nor_its_alternatives(tmp_path):
    roads = 'roads = [{from = "A", to = "B", cost = 1}, {from = "B", to = "C", cost = 2}]'
    turns = 'turns = [{from = "A-B", to = "B-C", ban = true}]'
    (tmp_path / "map.toml").write_text(f"[network]\n{roads}\n{turns}\n")
    (tmp_path / "log.csv").write_text("van,time,node\nV,09:00,A\nV,09:10,C\n")
    summary = byway.replay(tmp_path / "log.csv", "stick", network=tmp_path / "map.toml").summary
    for side in (summary["as_driven"], *summary["policies"]):
        assert (side["distance_km"], side["served"]) == (3, 2)


def test_roads_are_served_from_their_nearer_ends(tmp_path):
    text = "van,time,road\nA,09:00,AB\nA,09:05,CD\nA,09:10,BE\nA,09:15,XY\n"
    result = replay(tmp_path, text, roads=SQUARE)
    assert km(result) == 1 + (1 + 1) + (2 + 1)
    assert reasons(result) == {5: "its road 'XY' is not on the map"}


def test_the_pace_of_an_exact_log_is_found(tmp_path):
    fit = replay(tmp_path, TRIANGLE).summary["calibration"]
    assert (fit["speed_kmh"], fit["service_time"]) == pytest.approx((30, 2), rel=0.01)


def made_log(rng, speeds, break_chance):
    """Each stop takes 5 minutes, give or take a tenth of each gap."""
    rows = ["van,time,x,y"]
    for van, speed in enumerate(speeds):
        clock, x = 300.0, 0.0
        for _ in range(15):
            rows.append(f"{van},{clock:.2f},{x:.3f},0")
            x += (step := rng.uniform(0.2, 5))
            clock += (5 + 60 * step / speed) * rng.uniform(0.9, 1.1)
            clock += rng.uniform(30, 120) * (rng.random() < break_chance)
    return "\n".join(rows)


@pytest.mark.parametrize("seed", range(3))
def test_long_gaps_do_not_bend_the_fit_but_make_savings_doubtful(tmp_path, seed):
    summary = replay(tmp_path, made_log(random.Random(seed), [20] * 10, 0.25)).summary
    fit = summary["calibration"]
    assert (fit["speed_kmh"], fit["service_time"]) == pytest.approx((20, 5), rel=0.1)
    assert "min from the logged ones" in summary["warnings"][0]
    assert replay(tmp_path, made_log(random.Random(seed), [20] * 10, 0)).summary["warnings"] == []


def test_an_hour_of_a_log_is_replayed_at_the_whole_days_pace(tmp_path):
    log = made_log(random.Random(0), [20] * 3, 0)
    fit = replay(tmp_path, log, between="05:30-06:00").summary["calibration"]
    assert fit["fitted_on"] == 3 * 14
    assert (fit["speed_kmh"], fit["service_time"]) == pytest.approx((20, 5), rel=0.1)


def test_the_error_is_measured_on_vehicles_left_out(tmp_path):
    stops = replay(tmp_path, made_log(random.Random(0), [10, 40], 0)).stops
    slow = stops[stops["vehicle"] == "0"].iloc[-1]
    length = stops[stops["vehicle"] == "0"]["distance_km"].sum()
    assert slow["held_out"] - 300 == pytest.approx(14 * 5 + 60 * length / 40, rel=0.08)


@pytest.mark.parametrize(
    ("log", "vehicles", "stops", "distance"),
    [
        ("lade/jilin.csv", 87, 767, 343.95),
        ("lade/jilin.xlsx", 87, 767, 343.95),
        ("lade/chongqing.csv", 273, 1470, 832.98),
        ("amazon", 13, 2038, 870.81),
    ],
)
def test_published_figures(data, log, vehicles, stops, distance):
    summary = byway.replay(data / "logs" / log).summary
    driven = summary["as_driven"]
    assert (driven["vehicles"], driven["stops"]) == (vehicles, stops)
    assert driven["distance_km"] == pytest.approx(distance, abs=0.005)
    assert summary["rows"]["unused"] == []


def test_a_closure_lasts_into_the_next_day(tmp_path):
    rows = (
        ",2024-06-24 20:00,,BC,closure,2024-06-26\nA,2024-06-25 9:00,B,,,\nA,2024-06-25 9:09,C,,,"
    )
    text = f"van,time,node,road,event,until\n{rows}"
    result = replay(tmp_path, text, roads=SQUARE, day="06-25")
    assert (km(result), result.summary["rows"]["used"]) == (2.5, 3)


def test_a_closure_that_the_log_ignores_gives_a_warning(tmp_path):
    rows = "A,9:10,A,,\nA,9:20,E,,\n,9:00,,BE,closure\n,9:00,,EC,closure"
    result = replay(tmp_path, f"van,time,node,road,event\n{rows}", roads=SQUARE)
    assert (km(result), "no way to row 3" in str(result.summary["warnings"])) == (2, True)


def test_a_bad_gps_fix_is_listed(tmp_path):
    result = replay(tmp_path, TRIANGLE + "A,a5,09:10,900,0")
    assert (km(result), reasons(result).keys()) == (24, {10})
