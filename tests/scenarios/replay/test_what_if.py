"""A logged day under other policies, and as a scenario."""

import json
import tomllib

import pandas as pd
import pytest

import byway
from byway.scenarios.examples import EXAMPLE_LOGS
from helpers.command import command
from helpers.logs import SQUARE, TRIANGLE, reasons, replay

ZIGZAG = "van,time,x,y,status\nA,9:00,0,0,depot\n" + "".join(
    f"A,{time},{x},0,\n" for time, x in (("9:10", 3), ("9:20", 1), ("9:30", 4), ("9:40", 2))
)


def saved_day(folder, policy="reoptimize"):
    return byway.run(folder / "out/scenario.toml", policy=policy)


def test_a_zigzag_is_straightened(tmp_path):
    result = replay(tmp_path, ZIGZAG, "reoptimize", out=tmp_path / "out")
    [policy] = result.summary["policies"]
    assert (policy["distance_km"], policy["saving_km"], policy["served"]) == (8, 4, 4)
    assert "4 km (33.3%) less, serving as many stops" in result.summary["verdict"]
    assert saved_day(tmp_path).summary["cost"] == 8


@pytest.mark.parametrize("log", [ZIGZAG, TRIANGLE])
def test_sticking_to_the_logged_plan_is_the_day_as_driven(tmp_path, log):
    result = replay(tmp_path, log, "stick", keep_plan=True, out=tmp_path / "out")
    assert result.summary["policies"][0]["saving_km"] == 0
    starts = saved_day(tmp_path, "stick").tasks["start"][result.stops["stop"]]
    assert starts.tolist() == pytest.approx(result.stops["simulated"].tolist(), abs=0.02)


def test_nothing_is_known_before_the_log_says(tmp_path):
    text = (
        "van,id,time,ordered,x,y,status\n"
        "A,first,09:00,07:00,0,0,\nA,far,09:20,08:00,5,0,\nA,near,10:00,09:40,1,0,\n"
        ",gone,09:05,08:30,9,0,cancelled\nA,out,10:10,08:00,0,0,refused\n"
    )
    replay(tmp_path, text, "reoptimize", out=tmp_path / "out")
    day = saved_day(tmp_path)
    events = day.events.set_index("task")
    assert (events["t"]["near"], events["t"]["gone"], events["notice"]["out"]) == (580, 545, "door")
    assert day.tasks["start"]["near"] >= 580
    assert "near" not in str(day.trace[0]["trips"])


def test_a_second_attempt_is_one_task(tmp_path):
    text = "van,id,time,x,y,status\nA,p,9:00,0,0,\nA,q,9:10,2,0,not home\nA,q,9:50,2,0,delivered\n"
    summary = replay(tmp_path, text, "reoptimize", out=tmp_path / "out").summary
    assert (summary["as_driven"]["stops"], summary["policies"][0]["served"]) == (3, 2)
    day = saved_day(tmp_path)
    assert day.tasks["start"]["q"] >= day.events["t"][0] + 40


def test_breakdowns_and_closures_are_events(tmp_path):
    text = (
        "van,time,node,road,event\nA,9:00,A,,depot\nA,9:05,B,,\nA,9:06,,,breakdown\n"
        "A,9:36,,,repaired\nA,9:45,C,,\nB,9:00,A,,depot\nB,9:05,D,,\nB,9:20,,,breakdown\n"
        ",9:02,,BC,road closed\n,9:50,,BC,reopened\n"
    )
    result = replay(tmp_path, text, "reoptimize", roads=SQUARE, out=tmp_path / "out")
    assert result.summary["as_driven"]["distance_km"] == (1 + 2.5 + 2) + (1 + 1)
    assert tomllib.loads((tmp_path / "out/scenario.toml").read_text())["events"] == [
        {"at": "09:06", "type": "breakdown", "vehicle": "A", "repair_time": 30},
        {"at": "09:20", "type": "breakdown", "vehicle": "B"},
        {"at": "09:02", "type": "road_closed", "road": "BC"},
        {"at": "09:50", "type": "road_opened", "road": "BC"},
    ]


def test_serving_fewer_is_no_saving(tmp_path):
    """The van is lost as it sets out, though the log has it at its next stop in that minute."""
    lost = "van,time,x,y,event\nA,9:00,0,0,\nA,9:01,,,breakdown\nA,9:01,9,0,\n"
    verdict = replay(tmp_path, lost, "stick").summary["verdict"]
    assert "served 1 stop fewer, so that is no like-for-like saving" in verdict


def test_one_day_is_picked_and_rates_come_from_all(tmp_path):
    rows = [
        f"{van},2024-06-{day} 09:{10 * n + 10},{n},0,{'refused' if (day, n) == (24, 0) else ''},"
        for day in (24, 25)
        for van in "AB"
        for n in range(5)
    ]
    text = "\n".join(["van,time,x,y,status,duration", *rows, "A,2024-06-24 09:15,,,breakdown,20"])
    assert replay(tmp_path, text).summary["as_driven"]["stops"] == 20
    result = replay(tmp_path, text, day="06-25", out=tmp_path / "out")
    assert (result.summary["as_driven"]["stops"], len(reasons(result))) == (10, 11)
    typical = tmp_path / "out/typical-day.toml"
    assert tomllib.loads(typical.read_text())["hazards"] == [
        {"name": "refused", "type": "refusal", "probability": 2 / 20},
        {"name": "broken-down", "type": "breakdown", "probability": 1 / 4, "repair_time": [20, 20]},
    ]
    refused = byway.compare(typical, ["stick"], runs=30, jobs=1).runs["refused"].sum()
    assert refused == pytest.approx(30 * 10 * 2 / 20, abs=15)  # three standard deviations
    losses = byway.stress(tmp_path / "out/scenario.toml", "each-vehicle", jobs=1).findings
    assert losses["vehicle"].value_counts().to_dict() == {"A": 4, "B": 4}  # at four times of day


def test_a_log_with_no_vehicles_is_a_day_of_streets(tmp_path):
    text = "road,time\nAB,09:10\nBC,09:20\nAB,09:30\nCD,13:00\n"
    options = {"roads": SQUARE, "vehicles": 2, "between": "09:00-12:00", "depot": "A"}
    result = replay(tmp_path, text, "reoptimize", **options)
    [policy] = result.summary["policies"]
    assert (result.summary["as_driven"], policy["served"], policy["distance_km"]) == (None, 2, 4)
    assert "no as-driven side" in str(result)
    assert reasons(result).keys() == {4, 5}


def test_the_command_never_writes_over_its_log(tmp_path):
    (tmp_path / "logged-stops.csv").write_text(TRIANGLE.replace("a2", "=a2"))
    done = command("replay", tmp_path / "logged-stops.csv", "--out", tmp_path)
    assert (done.returncode, "is an input" in done.stderr) == (2, True)
    done = command("replay", tmp_path / "logged-stops.csv", "--out", tmp_path / "out", "--json")
    assert json.loads(done.stdout)["as_driven"]["distance_km"] == 24
    assert "'=a2" in (tmp_path / "out/logged-stops.csv").read_text()


def test_the_example_is_labelled_and_disrupted():
    assert "synthetic" in EXAMPLE_LOGS["vans"][0].read_text().partition("\n")[0]
    log = byway.replay("vans", day="2026-03-18").summary
    assert {hazard["type"] for hazard in log["hazards"]} == {"refusal", "breakdown", "road_closed"}
    assert log["calibration"]["service_time"] == pytest.approx(4, abs=0.3)  # drawn from 3 to 5


def test_jilin_passes_the_audit_and_serves_nothing_before_it_is_ordered(data, tmp_path):
    log = data / "logs/lade/jilin.csv"
    byway.replay(log, between="08:00-10:00", out=tmp_path / "out")
    day = saved_day(tmp_path, "reoptimize:iterations=50")
    ordered = pd.to_datetime("2021-" + pd.read_csv(log, index_col="order_id")["accept_time"])
    minutes = (ordered - pd.Timestamp("2021-06-07")) / pd.Timedelta(minutes=1)
    served = day.tasks[day.tasks["status"] == "served"]["start"]
    assert (day.summary["problems"], len(served) > 200) == ([], True)
    assert (served.to_numpy() >= minutes[served.index.astype(int)].to_numpy()).all()


def test_amazon_routes_pass_the_audit(data):
    [policy] = byway.replay(data / "logs/amazon", "stick", day="07-25").summary["policies"]
    assert (policy["problems"], policy["served"], policy["saving_km"] > 0) == ([], 104, True)


def test_syracuse_passes_the_audit(data):
    folder = data / "logs/syracuse"
    table = pd.read_parquet(folder / "service_events.parquet")
    hour = table[table["serviced_at"].dt.floor("h") == "2025-12-27 00:00Z"]
    [policy] = byway.replay(
        folder / "service_events.parquet",
        "stick",
        network=folder / "winter_ops_with_blocks.geojson",
        day="2025-12-27",
        between="00:00-01:00",
        vehicles=6,
    ).summary["policies"]
    assert policy["problems"] == []
    assert policy["served"] + len(policy["unserved"]) == hour["snowroutesegmentid"].nunique()


@pytest.mark.parametrize(
    "rows",
    [
        "1,09:00,0,delivered|2,09:05,1,delivered|3,09:30,12,refused",
        "1,09:00,0,delivered|2,09:10,1.5,not home|2,09:40,1.5001,delivered",
        ",08:50,0,depot|1,09:00,3,delivered|2,09:20,11,delivered|,09:30,,breakdown",
        ",07:00,,breakdown|1,09:02,0,delivered|2,09:10,2,delivered",
        "1,09:00,0,delivered|2,09:10,2,not home|2,09:15,,cancelled",
    ],
)
def test_disruptions_alone_make_no_saving(tmp_path, rows):
    cells = (row.split(",") for row in rows.split("|"))
    lines = (f"A,{name},{time},{x},{x and 0},{status}" for name, time, x, status in cells)
    text = "\n".join(["van,id,time,x,y,status", *lines])
    summary = replay(tmp_path, text, "stick", keep_plan=True).summary
    [policy] = summary["policies"]
    assert (summary["rows"]["unused"], policy["served"]) == ([], summary["as_driven"]["served"])
    assert policy["saving_km"] == pytest.approx(0, abs=0.001)


def test_an_unserved_road_is_called_by_its_street(tmp_path):
    roads = "id,from,to,length,name\n11,A,B,1,Near Way\n12,B,C,90,Long Drove\n"
    options = {"vehicles": 1, "between": "09:00-10:00", "depot": "A", "out": tmp_path / "out"}
    result = replay(tmp_path, "road,time\n11,9:10\n12,9:20", "stick", roads=roads, **options)
    unserved = "Unserved under stick (could not be fitted into the working hours: Long Drove)."
    assert unserved in result.summary["verdict"]
    assert "(1 task): Long Drove" in (tmp_path / "out/report.html").read_text()
