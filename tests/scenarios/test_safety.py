"""A file runs no code and expands no entity, and a failure spoils no earlier result."""

import errno
import json
import os
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

import byway
from byway.scenarios.readers.stops import read_stops
from byway.scenarios.studies.store import Store
from byway.support.files import write_files
from helpers import samples
from helpers.tiny import scenario, task

DAY = scenario([task("P"), task("R")], hazards=[{"type": "traffic", "count": 1}])
PROGRAM = f"{sys.executable} plugin.py"
NAMING_CODE = [
    {"solver": "plugin.py:solve"},
    {"solver": "plugin:solve"},
    {"solver": "program", "command": PROGRAM},
    {"solver": f"program:command={PROGRAM}"},
    {"solver": "fuzzy", "inner": "plugin.py:solve"},
    {"solver": "fuzzy:inner=program", "command": PROGRAM},
]
USES = [
    lambda path: byway.run(path, policy="mine"),
    lambda path: byway.run(path, policy="mine:latency=1"),
    lambda path: byway.run(byway.load(byway.load(path), overrides={"format": 1}), policy="mine"),
    lambda path: byway.compare(path, ["mine"], runs=2, jobs=1),
    lambda path: byway.stress(path, policy="mine", mode="each-vehicle", jobs=1),
]


@pytest.mark.parametrize("naming", NAMING_CODE)
@pytest.mark.parametrize("where", ["morning", "policy", "fuzzy morning"])
def test_a_scenario_runs_no_code_unless_allowed(tmp_path, monkeypatch, naming, where):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    Path("plugin.py").write_text("open('ran', 'w').close()")
    given = DAY | {"policies": {"mine": naming if where == "policy" else {}}}
    given |= {} if where == "policy" else {"morning": naming}
    given |= {"uncertainty": {"plan_for": "fuzzy"}} if "fuzzy" in where else {}
    Path("day.json").write_text(json.dumps(given))
    for use in USES:
        with pytest.raises(byway.InputError, match="--allow-code"):
            use("day.json")
    assert "only with --allow-code" in str(byway.check("day.json"))
    byway.solve("day.json", iterations=1)
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    ("name", "text", "declared"),
    [
        ("a.graphml", samples.GRAPHML, '<!ENTITY a "b">'),
        ("a.graphml", samples.GRAPHML, '<!ATTLIST node a CDATA "b">'),
        ("a.osm", samples.OSM, '<!ENTITY a "b">'),
    ],
    ids=range(3),
)
def test_a_map_expands_nothing(tmp_path, name, text, declared):
    (tmp_path / name).write_text(text.replace("?>", f"?><!DOCTYPE a [{declared}]>"))
    with pytest.raises(byway.InputError, match=r"never expanded|entities are not supported"):
        byway.load(tmp_path / name)


def test_a_workbook_expands_nothing(tmp_path):
    with ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("xl/sharedStrings.xml", '<!DOCTYPE a [<!ENTITY a "b">]><a>&a;</a>')
    with pytest.raises(byway.InputError, match="never expanded"):
        read_stops(tmp_path / "a.xlsx", {})


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def failing_once(function, call, error):
    calls = []

    def fails(*arguments):
        calls.append(arguments)
        if len(calls) == call:
            raise error
        return function(*arguments)

    return fails


FULL = OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize(
    ("error", "raised"), [(FULL, byway.InputError), (KeyboardInterrupt, KeyboardInterrupt)]
)
def test_a_failed_write_leaves_the_old_results(tmp_path, monkeypatch, error, raised):
    write_files(tmp_path, {"a": "old", "b": "old"}, ())
    monkeypatch.setattr(os, "fsync", failing_once(os.fsync, 2, error))
    with pytest.raises(raised):
        write_files(tmp_path, {"a": "new", "b": "new"}, ())
    assert contents(tmp_path) == {"a": "old", "b": "old"}


def test_ctrl_c_among_the_renames_leaves_the_new_results(tmp_path, monkeypatch):
    write_files(tmp_path, {"a": "old", "b": "old"}, ())
    monkeypatch.setattr(Path, "replace", failing_once(Path.replace, 2, KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        write_files(tmp_path, {"a": "new", "b": "new"}, ())
    assert contents(tmp_path) == {"a": "new", "b": "new"}


COUNTS = ("served", "refused", "cancelled", "reassigned", "replans", "unserved", "stranded")
AMOUNTS = ("cost", "service_level", "lateness", "finish_time")
ROW = dict.fromkeys((*COUNTS, "solver_failures", *AMOUNTS), 1)


def stored(folder, *new_keys):
    """The days that the folder held before these were added."""
    store = Store(folder, {}, ())
    for key in new_keys:
        store.add(key, ROW)
    store.close()
    return list(store.rows)


def test_a_disk_that_fills_in_mid_row_loses_only_that_day(tmp_path, monkeypatch):
    stored(tmp_path, "a")
    store = Store(tmp_path, {}, ())
    write = store._days.write
    monkeypatch.setattr(store._days, "write", failing_once(lambda line: write(line[:9]), 2, FULL))
    with pytest.raises(byway.InputError, match="No space left"):
        store.add("b", ROW)
    store.close()
    assert stored(tmp_path, "c") == ["a"]
    assert stored(tmp_path) == ["a", "c"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", "\n\n"])
def test_days_that_an_editor_has_saved_are_kept(tmp_path, encoding, line_end):
    stored(tmp_path, "a", "b")
    path = tmp_path / "days.jsonl"
    path.write_bytes(path.read_text().replace("\n", line_end).encode(encoding))
    assert stored(tmp_path, "c") == ["a", "b"]
    assert stored(tmp_path) == ["a", "b", "c"]
