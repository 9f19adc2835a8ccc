import json
import os

import pytest

import byway
from helpers.tiny import event, road, run, scenario, task

DISRUPTED = scenario(
    [task("PQ"), task("R"), task("P", 50), task("Q")],
    [event(12, "breakdown", vehicle="v1"), event(13, "task_cancelled", task="q")],
    vehicles=2,
    plan={"v1": ["pq", "r", "q"]},
)


@pytest.fixture(scope="module")
def day():
    return run(DISRUPTED)


def test_the_account_tells_what_happened_what_was_done_and_what_it_cost(day):
    for line in (
        "Morning plan: 3 tasks in 1 trip by 1 vehicle, costing 60; it leaves out 1 task",
        "12  v1 breaks down, and is out for the day",
        "-> 2 tasks reassigned; expected cost 100 (+40)",
        "13  cancelled: q",
        "Cost      100, 40 (66.7%) over the morning plan, but with work left undone",
        "90% of it is for driving without serving",
        "This policy plans the rest of the day again",
        "Tasks     2 served, 1 cancelled, 1 unserved",
        "Unserved  too large for any vehicle: p",
    ):
        assert line in str(day)


def test_a_numbered_road_is_called_by_its_street():
    roads = [road("HP"), road("PQ", id="71", name="Mill Lane"), road("QR", id="72")]
    closures = [event(at, "road_closed", road=name) for at, name in ((1, "71"), (2, "72"))]
    text = str(run(scenario([task("P")], closures, roads=roads)))
    assert "1  closed: Mill Lane" in text
    assert "2  closed: an unnamed road near Mill Lane (72)" in text


def test_tasks_are_called_by_their_streets():
    named = {"HP": "Mill Lane", "PQ": "Quarry Road", "QR": "Quarry Road"}
    roads = [road(ends, id=str(n), name=name) for n, (ends, name) in enumerate(named.items(), 71)]
    tasks = [{"street": ["Mill Lane", "Quarry Road"]}, task("R", 50), task("P", 50)]
    given = scenario(tasks, [event(0, "road_closed", road="72")], roads=roads)
    too_large = "too large for any vehicle: r on Quarry Road, p at Mill Lane / Quarry Road"
    for text in (str(run(given)), str(byway.solve(given)), str(byway.check(given))):
        assert too_large in text
        assert not {"71", "72", "73"} & set(text.replace(",", " ").split())
    assert "could get there and back: Quarry Road (2 segments)" in str(run(given))
    assert "Quarry Road (2 segments)" in str(byway.solve(given))


def test_a_long_day_still_gets_a_short_narrative():
    jams = [event(at, "traffic", road="QR", factor=at) for at in range(2, 200)]
    assert len(str(run(scenario([task("P")], jams), "stick")).splitlines()) < 55


def test_the_tables(day):
    statuses = {"pq": "served", "r": "served", "q": "cancelled", "p": "unserved"}
    assert day.tasks["status"].to_dict() == statuses
    assert day.tasks.loc["r", ["planned_vehicle", "vehicle", "end"]].tolist() == ["v1", "v2", 42]
    assert day.vehicles.loc["v1"].tolist() == [40, 30, 1, 1, 40, "lost"]
    assert day.vehicles.loc["v2"].tolist() == [60, 60, 1, 1, 72, "home"]
    assert day.moves.groupby("type")["cost"].sum().to_dict() == {
        "drive": 70,
        "serve": 10,
        "tow": 20,
    }
    assert day.events["type"].tolist() == ["breakdown", "task_cancelled"]
    assert day.replans["reassigned"].tolist() == [2, 0]


def test_an_empty_day_has_the_same_columns(day):
    empty = run(scenario([]))
    for name in ("moves", "tasks", "vehicles", "events", "replans"):
        assert list(getattr(empty, name).columns) == list(getattr(day, name).columns)


def test_a_failed_write_leaves_the_earlier_results_whole(day, tmp_path, monkeypatch):
    run(scenario([task("P")])).save(tmp_path)
    before = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    synced = []

    def disk_fills_on_the_second_file(_):
        synced.append(1)
        if len(synced) == 2:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_fills_on_the_second_file)
    with pytest.raises(byway.InputError, match="No space left"):
        day.save(tmp_path)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_results_never_replace_an_input(tmp_path):
    source = tmp_path / "summary.json"
    source.write_text(json.dumps(DISRUPTED))
    with pytest.raises(byway.InputError, match="is an input of this run"):
        byway.run(source).save(tmp_path)
    assert list(tmp_path.iterdir()) == [source]
    assert json.loads(source.read_text()) == DISRUPTED


def test_each_vehicle_that_shares_a_split_task_counts_as_planned_for_it(tmp_path):
    given = scenario([task("P", 20, split=True)], vehicles=2, plan={"v1": ["p"], "v2": ["p"]})
    (day := run(given)).save(tmp_path)
    assert "1 task in 2 trips by 2 vehicles" in str(day)
    rows = [line.split(",") for line in (tmp_path / "stop-times.csv").read_text().splitlines()]
    assert [row[3:5] for row in rows[1:]] == [["v1", "v1"], ["v2", "v2"]]
