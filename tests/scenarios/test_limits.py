"""Input past a limit is refused before it costs much."""

import bz2
import gzip
import json
import os
import re
import subprocess
import sys
from zipfile import ZipFile

import openpyxl
import osmium
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import byway
from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.readers.stops import read_stops
from byway.support import limits
from helpers import samples
from helpers.tiny import event, scenario, task

GOOD = scenario([task("P")])


def refused(message):
    return pytest.raises(byway.InputError, match=re.escape(message))


def chain(roads, **more):
    listed = [{"from": n, "to": n + 1, "cost": 1, "kind": "lane"} for n in range(roads)]
    return {"network": {"roads": listed}, "fleet": [{"capacity": 1, "depot": 0}], **more}


def test_a_huge_file(tmp_path):
    with (tmp_path / "a.json").open("wb") as file:
        file.truncate(10**9 + 1)
    with refused("a.json: holds more than 1,000 MB, the limit"):
        byway.load(tmp_path / "a.json")


@pytest.mark.skipif(sys.platform == "win32", reason="has no such device")
def test_a_device_is_not_read():
    with refused("is a device, not a file"):
        byway.load(GOOD | {"network": {"file": os.devnull}})


@pytest.mark.parametrize(("name", "pack"), [("a.osm.gz", gzip), ("a.osm.bz2", bz2)])
def test_a_packed_map(tmp_path, monkeypatch, name, pack):
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 10**6)
    (tmp_path / name).write_bytes(pack.compress(b" " * 600_000) * 2)
    with refused("unpacks to more than 1 MB, the limit"):
        byway.load(tmp_path / name)


def test_the_blocks_of_a_pbf_add_up(tmp_path, monkeypatch):
    with osmium.SimpleWriter(str(tmp_path / "a.pbf")) as writer:
        for number in range(1, 30_001):
            writer.add_node(osmium.osm.mutable.Node(id=number, location=(0, 0)))
    # A node takes a byte each for its id, latitude and longitude at least, and a block holds 8,000.
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 80_000)
    with refused("unpacks to more than 0.08 MB"):
        byway.load(tmp_path / "a.pbf")


def test_a_workbook_and_a_parquet_file_that_unpack_too_far(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 10**6)
    with ZipFile(tmp_path / "a.xlsx", "w", compression=8) as archive:
        archive.writestr("xl/workbook.xml", " " * 2_000_000)
    pq.write_table(pa.table({"node": ["P" * 2_000_000]}), tmp_path / "a.parquet")
    for name in ("a.xlsx", "a.parquet"):
        with refused("unpacks to more than 1 MB"):
            read_stops(tmp_path / name, {})


def test_a_workbook_with_one_far_cell(tmp_path):
    book = openpyxl.Workbook()
    for row in range(1, 4001):
        book.active.cell(row, 1, "node")
    book.active.cell(1, 16_384, "note")
    book.save(tmp_path / "a.xlsx")
    with refused("has more than 50,000,000 cells"):
        read_stops(tmp_path / "a.xlsx", {})


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", "[" * 51 + "]" * 51, "more than 50 levels of nesting"),
        ("a.toml", "a = " + "[" * 50 + "]" * 50, "more than 50 levels of nesting"),
        ("a.toml", "\n" + "a." * 99_999 + "a = 1", "line 2: a key is nested more than 50 deep"),
        ("a.toml", "a = {" + '"a".' * 99_999 + "a = 1}", "a key is nested more than 50 deep"),
        ("a.dat", samples.CARP.replace(": 3", ": 1000000000"), "has 1,000,000,000 nodes"),
        ("a.dat", samples.NEARP.replace("-1", "1e9"), "has 1,000,000,000 vehicles"),
        ("a.vrp", samples.VRPLIB.replace(": 3", ": 1000000000"), "from 2 to 10001 points"),
        ("a.csv", "from,to" + "," * 9999 + "\nA,B" * 9999, "more than 50,000,000 cells"),
        ("a.csv", "from,to" + "\n" * 2_000_001, "more than 2,000,000 rows"),
    ],
    ids=range(9),
)
def test_a_file_that_claims_too_much(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with refused(message):
        byway.load(tmp_path / name)


def test_a_setting_nested_too_deeply():
    with refused("more than 50 levels of nesting"):
        byway.load(GOOD, overrides={"morning" + ".a" * 5000: 1})


def test_hazards_count_together():
    with refused("hazards: has 3,000,000 events expected in a day; the limit is 100,000"):
        byway.load(GOOD | {"hazards": [{"type": "traffic", "count": 100_000}] * 30})


def test_an_area_counts_for_each_of_its_roads():
    storm = {"type": "traffic", "count": 50_000}
    byway.load(chain(100, hazards=[storm | {"radius": 1}]))
    with refused("hazards: has 5,000,000 events on single roads"):
        byway.load(chain(100, hazards=[storm | {"radius": 100}]))


def test_scripted_events_count_for_each_of_their_roads(monkeypatch):
    monkeypatch.setattr("byway.scenarios.build.events.MOST_ROAD_EVENTS", 250)
    with refused("events[2]: has more than 250 events on single roads"):
        byway.load(chain(100, events=[event(1, "road_closed") | {"kind": "lane"}] * 9))


def test_tasks_that_hazards_add_count():
    orders = {"type": "task_added", "count": 100_000}
    with refused("has 100,001 tasks in a day"):
        byway.load(GOOD | {"hazards": [orders]})


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")
def test_too_many_places_are_refused_under_a_memory_cap(tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(chain(24_999, tasks=[{"kind": "lane"}])))
    capped = ["sh", "-c", 'ulimit -v 2000000; exec "$@"', "sh", sys.executable, "-m", "byway"]
    done = subprocess.run(
        [*capped, "run", tmp_path / "a.json"],
        capture_output=True,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert done.returncode == 2
    assert "25,000 places, and the costs between them would take 5.0 GB" in done.stderr


def test_copies_of_an_id_are_numbered_in_order():
    taken = set()
    names = [fresh_id("a", taken) for _ in range(20)]
    assert names == ["a", *(f"a/{copy}" for copy in range(2, 21))]
