"""Breaks, failed calls and the morning plan, none of which is a saving from rerouting."""

import tomllib

import pytest

import byway
from helpers.logs import TRIANGLE, reasons, replay

# A's shift ends at 09:30, and with its break at 10:15. All four stops take 44 + 80 minutes.
VAN_B = "B,,8:00,0,0,depot,,9\nB,c,8:20,10,0,,20,9\nB,d,8:40,10,0,,20,9\nB,,9:20,0,0,depot,,9\n"


def two_vans(rows):
    lines = (f"A,{row},9\n" for row in [",8:00,0,0,depot,", *rows.split("|")])
    return f"van,order id,time,x,y,status,duration,capacity\n{''.join(lines)}{VAN_B}"


def around(pause):
    return two_vans(f"a,8:20,10,0,,20|{pause}|b,9:27,11,0,,20|,10:09,0,0,depot,")


def saved(folder, name="scenario.toml"):
    return tomllib.loads((folder / "out" / name).read_text())


@pytest.mark.parametrize(
    "pause",
    [
        ",8:40,,,Lunch,45",
        ",8:40,10,0,break,",
        ",8:40,,,Break start,|,9:25,,,Break end,",
        ",8:40,,,break,45|,8:50,,,idle,20",
        ",,,,meal break,45",
    ],
)
def test_nobody_works_through_a_break(tmp_path, pause):
    result = replay(tmp_path, around(pause), "reoptimize")
    [policy] = result.summary["policies"]
    assert (reasons(result), policy["saving_km"], policy["served"]) == ({}, 0, 4)
    assert result.stops["simulated"].tolist() == result.stops["logged"].tolist()


def test_the_same_time_is_used_if_it_was_no_break(tmp_path):
    result = replay(tmp_path, around(",8:40,,,ignore,45"), "reoptimize")
    assert result.summary["policies"][0]["saving_km"] == 20


def test_a_break_after_the_last_stop_is_listed(tmp_path):
    result = replay(tmp_path, "van,time,x,y,status\nA,9:00,0,0,\nA,9:10,1,0,\nA,9:20,,,lunch")
    assert reasons(result) == {4: "is a break before or after its vehicle's route"}


def test_a_lunch_that_is_not_logged_makes_a_saving_doubtful(tmp_path):
    rows = [
        f"{van},{480 + 5 * n + 2 * n * n + 40 * (van == 'C' and n > 6)},{n * n},0"
        for van in "ABC"
        for n in range(8)
    ]
    [warning] = replay(tmp_path, "\n".join(["van,time,x,y", *rows])).summary["warnings"]
    assert warning.startswith("C took 40 min longer")


@pytest.mark.parametrize("cargo", ["parcels", "collect"])
def test_a_failed_call_takes_its_time_on_both_sides(tmp_path, cargo):
    log = two_vans("a,8:20,10,0,Carded,20|b,8:42,11,0,No access,20|,9:24,0,0,depot,")
    summary = replay(tmp_path, log, "stick", cargo=cargo, out=tmp_path / "out").summary
    driven, [policy] = summary["as_driven"], summary["policies"]
    assert driven["failures"] == {"Carded": 1, "No access": 1}
    for side in (driven, policy):
        assert (side["served"], side["failed_calls"], side["distance_km"]) == (2, 2, 42)
        assert side["finish_time"] == 9 * 60 + 24
    assert (
        "4 calls in 42 km: 2 served, and 2 failed (Carded: 1, No access: 1)" in summary["verdict"]
    )
    assert summary["hazards"] == [{"name": "failed", "type": "refusal", "probability": 0.5}]
    typical = saved(tmp_path, "typical-day.toml")["tasks"]
    assert {task["id"]: task["service_time"] for task in typical} == dict.fromkeys("abcd", 20)


def test_the_time_of_a_failed_call_is_measured(tmp_path):
    log = TRIANGLE.replace("x,y", "x,y,status") + "C,c1,11:00,0,0,not home\nC,c2,11:13,3,0,"
    result = replay(tmp_path, log)
    assert result.summary["calibration"]["failed_call_time"] == 13 - 6
    assert result.stops["simulated"].iloc[-1] == pytest.approx(11 * 60 + 13, abs=0.1)


def test_a_failed_call_waits_for_its_window_on_both_sides(tmp_path):
    log = "van,time,x,y,status,duration,slot\nA,9:00,0,0,,5,\nA,10:00,1,0,carded,5,10:00-11:00"
    summary = replay(tmp_path, log, "stick").summary
    assert [side["finish_time"] for side in (summary["as_driven"], *summary["policies"])] == [
        605
    ] * 2


def test_a_later_order_that_fails_is_called_on_once(tmp_path):
    rows = "A,a,9:00,8:00,0,0,,5\nA,b,9:20,9:10,2,0,not home,5\nA,c,9:40,9:30,4,0,,5"
    log = f"van,id,time,ordered,x,y,status,duration\n{rows}"
    for policy in replay(tmp_path, log, "stick", "rr1", "reoptimize").summary["policies"]:
        assert (policy["distance_km"], policy["served"], policy["failed_calls"]) == (4, 2, 1)


def test_a_saving_is_split_between_the_plan_and_reacting(tmp_path):
    """The logged 3, 1, 4, 2 is 12 km, not 8; and the driver came home before fetching `e`."""
    log = (
        "van,id,time,ordered,x,y,status\nA,,9:00,,0,0,depot\nA,a,9:06,,3,0,\nA,b,9:15,,1,0,\n"
        "A,c,9:26,,4,0,\nA,d,9:35,,2,0,\nA,,9:44,,0,0,depot\nA,e,9:47,9:01,1.5,0,\n"
    )
    summary = replay(tmp_path, log, "stick", "rr1", cargo="collect", capacity=9).summary
    keys = "saving_km", "plan_saving_km", "reacting_saving_km"
    assert [[side[key] for key in keys] for side in summary["policies"]] == [[4, 4, 0], [7, 4, 3]]
    assert "The new plan saves 4 km, and reacting during the day saves 3 km." in summary["verdict"]
    [kept] = replay(tmp_path, log, "rr1", cargo="collect", keep_plan=True).summary["policies"]
    assert [kept[key] for key in keys] == [3, 0, 3]


def test_no_more_lateness_is_saved_than_was_logged(tmp_path):
    log = "van,time,x,y,deadline\nA,9:00,0,0,\nA,9:05,10,0,\nA,9:10,1,0,9:10"
    summary = replay(tmp_path, log, "stick").summary
    assert (summary["as_driven"]["lateness"], summary["policies"][0]["lateness"]) == (34, 0)
    assert "lateness" not in summary["verdict"]


NIGHT = """\
van,order id,time,x,y,status,slot from,slot to,departure
N,,22:30,0,0,depot,,,
N,a,23:30,30,0,,23:00,01:00,23:40
N,,23:40,,,break,,,00:25
N,b,00:45,40,0,,00:00,00:30,00:55
N,c,01:15,50,0,not home,,02:00,01:25
N,,03:05,0,0,depot,,,
"""


@pytest.mark.parametrize("day_van", ["", "D,d,00:40,0,0,,,,\nD,e,05:00,1,0,,,05:30,\n"])
def test_a_night_with_a_break_and_windows(tmp_path, day_van):
    log = NIGHT + day_van
    result = replay(tmp_path, log, "stick", keep_plan=True, speed=30, out=tmp_path / "out")
    driven, [policy] = result.summary["as_driven"], result.summary["policies"]
    assert (reasons(result), driven["logged_lateness"], driven["lateness"]) == ({}, 15, 15)
    assert (policy["saving_km"], policy["unserved"], policy["failed_calls"]) == (0, {}, 1)
    assert byway.run(tmp_path / "out/scenario.toml", policy="stick").summary["problems"] == []


@pytest.mark.parametrize(
    ("time", "window", "late"),
    [("01:30", "23:00-01:00", 30), ("23:30", "-01:00", 0), ("21:30", "08:00-09:00", 750)],
)
def test_a_window_is_on_the_night_of_its_stop(tmp_path, time, window, late):
    opens, closes = window.split("-")
    log = f"van,x,y,time,slot from,slot to\nA,0,0,{time},{opens},{closes}"
    assert replay(tmp_path, log).summary["as_driven"]["logged_lateness"] == late


def test_the_hours_of_a_night_can_be_picked(tmp_path):
    assert replay(tmp_path, NIGHT, between="23:00-01:00").stops["stop"].tolist() == ["a", "b"]
    assert replay(tmp_path, NIGHT, between="01:00-04:00").stops["stop"].tolist() == ["c"]


def test_hours_that_span_two_working_days_say_so(tmp_path):
    rows = "".join(f"A,2024-06-25 {hour}:30,{hour},0\n" for hour in range(24))
    verdict = replay(tmp_path, f"van,time,x,y\n{rows}", between="22:00-02:00").summary["verdict"]
    assert "--between leaves out 2 of the stops" in verdict


@pytest.mark.parametrize(
    ("heading", "cell", "is_guessed"),
    [
        ("duration", 120, True),
        ("duration", 120_000, True),
        ("duration (s)", 120, False),
        ("duration", 2, False),
    ],
)
def test_durations_that_overrun_the_next_stop_are_seconds(tmp_path, heading, cell, is_guessed):
    header, *rows = TRIANGLE.splitlines()
    result = replay(tmp_path, "\n".join([f"{header},{heading}", *(f"{r},{cell}" for r in rows)]))
    assert result.summary["calibration"]["logged_service_time"] == 2
    assert "30.0 km/h" in str(result)
    assert ("seconds: as minutes" in str(result)) == is_guessed
