import csv
import json
import os
import pickle
import subprocess
import sys

import pytest

import byway
from helpers.command import command
from helpers.pages import block, breakdown_day
from helpers.tiny import event, run, scenario, task


@pytest.fixture
def folder(tmp_path):
    run(breakdown_day()).save(tmp_path / "day")
    return tmp_path / "day"


def features(path):
    listed = json.loads(path.read_text())["features"]
    return [(f["geometry"] and f["geometry"]["coordinates"], f["properties"]) for f in listed]


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_routes_are_exported_trip_by_trip_along_the_roads(folder):
    home, p, q, r = [0, 0], [10, 0], [10, 10], [20, 10]
    found = [
        (line, trip["vehicle"], trip["towed"], trip["cost"], trip["tasks"])
        for line, trip in features(folder / "routes.geojson")
    ]
    assert found == [
        ([home, p, q], "v1", False, 20, ["pq"]),
        ([q, p, home], "v1", True, 20, []),
        ([home, p, q, r, q, p, home], "v2", False, 60, ["r"]),
    ]


def test_a_tow_goes_round_a_closure(tmp_path):
    events = [event(21, "road_closed", road="PQ"), event(22, "breakdown", vehicle="v1")]
    run(block([task("R")], events)).save(tmp_path)
    assert features(tmp_path / "routes.geojson")[-1][0] == [[20, 10], [20, 0], [10, 0], [0, 0]]


def test_events_are_exported_where_they_strike(folder):
    found = [(at, facts["type"], facts["t"]) for at, facts in features(folder / "events.geojson")]
    assert found == [([10, 10], "breakdown", 12), ([10, 10], "task_cancelled", 13)]


def test_a_schematic_is_not_exported_as_geography(tmp_path):
    run(scenario([task("P")])).save(tmp_path)
    [(line, trip)] = features(tmp_path / "routes.geojson")
    assert (line, trip["cost"], "x" in rows(tmp_path / "stop-times.csv")[0]) == (None, 20, False)


def test_stops_are_exported_with_their_times(folder):
    keys = ("task", "status", "reason", "vehicle", "start", "end", "x", "y")
    assert [[row[key] for key in keys] for row in rows(folder / "stop-times.csv")] == [
        ["pq", "served", "", "v1", "10.0", "20.0", "10.0", "0.0"],
        ["r", "served", "", "v2", "42.0", "42.0", "20.0", "10.0"],
        ["q", "cancelled", "", "", "", "", "10.0", "10.0"],
        ["p", "unserved", "too_large", "", "", "", "10.0", "0.0"],
    ]


def test_a_cell_that_begins_like_a_formula_stays_text(tmp_path):
    given = block([{**task("P"), "id": "=1+1", "window": ["08:30", "09:00"]}])
    run(given).save(tmp_path / "day")
    byway.solve(given).save(tmp_path / "plan")
    [stop], [planned] = (
        rows(tmp_path / "day/stop-times.csv"),
        rows(tmp_path / "plan/route-stops.csv"),
    )
    assert (stop["task"], stop["start_clock"], planned["task"]) == ("'=1+1", "08:30", "'=1+1")


def test_a_solution_is_exported_along_the_roads(tmp_path):
    byway.solve(block([task("Q")])).save(tmp_path)
    [(line, route)] = features(tmp_path / "routes.geojson")
    assert (line, route["cost"]) == ([[0, 0], [10, 0], [10, 10], [10, 0], [0, 0]], 40)


def test_the_report_is_rebuilt_when_the_scenario_has_gone_and_is_opened(tmp_path):
    (source := tmp_path / "day.json").write_text(json.dumps(breakdown_day()))
    assert command("run", source, "--out", "out", cwd=tmp_path).stdout.endswith("out/report.html\n")
    page = (moved := (tmp_path / "out").rename(tmp_path / "moved")) / "report.html"
    before = contents(moved)
    source.unlink()
    page.unlink()
    (browser := tmp_path / "browser").write_text('#!/bin/sh\necho "$1" > "$0.saw"\n')
    browser.chmod(0o755)
    done = command("report", moved, "--open", "--json", env=os.environ | {"BROWSER": str(browser)})
    assert (json.loads(done.stdout), contents(moved)) == ({"report": str(page)}, before)
    assert (tmp_path / "browser.saw").read_text() == f"{page.as_uri()}\n"


@pytest.mark.parametrize(
    ("name", "spoil", "message"),
    [
        ("report.json", lambda t: t.replace('format":1', 'format":2'), "format 2 is newer"),
        ("report.json", lambda t: t[:100], "report.json: line 1: not valid JSON"),
        ("report.json", lambda t: "[]", "report.json: must hold a JSON object"),
        ("report.json", lambda t: t.replace('"H":', '"Z":'), "'H' is not on the map"),
        ("report.json", lambda t: t.replace("[0.0,0.0]", '"x"'), "report.json: atlas.nodes.H"),
        ("summary.json", lambda t: t.replace("100.0", "90.0"), "cost is 90.0, but trace.jsonl"),
        ("report.json", lambda t: t.replace('"pq":', '"z":'), "json: has no task 'pq'; it is not"),
        ("summary.json", lambda t: t.replace("60.0", "1.0"), "planned_cost is 1.0, but trace"),
        ("summary.json", lambda t: t.replace("too_large", "left_out"), "unserved is .*, but trace"),
        ("summary.json", lambda t: t.replace('"policy"', '"p"'), "summary.json.*damaged.*policy"),
        ("trace.jsonl", lambda t: t[: t.rindex("{")], "trace.jsonl: is cut short"),
        ("trace.jsonl", lambda t: t.replace('"format": 1', '"format": 9'), "format 9 is newer"),
        ("trace.jsonl", lambda t: t.replace("planned_cost", "p"), "trace.jsonl.*planned_cost"),
    ],
)
def test_damaged_results_are_named_and_left_alone(folder, name, spoil, message):
    (folder / name).write_text(spoil((folder / name).read_text()))
    before = contents(folder)
    with pytest.raises(byway.InputError, match=message):
        byway.report(folder)
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["report", "nowhere"], "nowhere: does not exist"),
        (["report", "."], "holds no results"),
        (["report", "day/report.html"], "is not a folder"),
        (["run", "gritting", "--open"], "--open needs --out"),
        (["solve", "gritting", "--out", "day"], "day: holds the results of byway run"),
        (["compare", "gritting", "--out", "day"], "day: has a report.html that is no study's"),
    ],
)
def test_a_wrong_folder_gets_exit_2_and_one_line(folder, arguments, message):
    before = contents(folder)
    done = command(*arguments, cwd=folder.parent)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr
    assert contents(folder) == before


@pytest.mark.parametrize("mode", ["compare", "each-vehicle"])
def test_a_study_has_no_report_until_it_has_finished(tmp_path, mode):
    if mode == "compare":
        byway.compare(breakdown_day(), ["stick", "rr1"], runs=2, jobs=1, out=tmp_path)
    else:
        byway.stress(breakdown_day(), mode, policy="stick", jobs=1, out=tmp_path)
    for path in tmp_path.glob("report.*"):
        path.unlink()
    with pytest.raises(byway.InputError, match="the study has not finished"):
        byway.report(tmp_path)


def test_a_solution_without_its_map_is_told_what_is_missing(tmp_path):
    byway.solve(breakdown_day()).save(tmp_path)
    (tmp_path / "report.json").unlink()
    with pytest.raises(byway.InputError, match="json: is missing; run byway solve again"):
        byway.report(tmp_path)


def test_a_day_among_points_can_be_pickled_with_its_map():
    fleet = [{"count": 1, "capacity": 1, "depot": {"x": 0, "y": 0}}]
    day = run(
        {
            "network": {"direct": True},
            "fleet": fleet,
            "tasks": [{"id": "p", "x": 3, "y": 4, "demand": 1}],
        }
    )
    assert pickle.loads(pickle.dumps(day))._repr_html_() == day._repr_html_()


def test_a_run_that_saves_nothing_loads_nothing_for_pages():
    code = "import byway, sys; byway.run('gritting', policy='stick'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "simpy" in loaded
    assert not {"jinja2", "leather", "byway.reports.maps.map_data"} & set(loaded)
