"""Sound files, spoilt at random: each is read or refused, and nothing else comes out.

Set BYWAY_FUZZ_EXAMPLES for a longer search.
"""

import json
import os
import re
from contextlib import suppress
from copy import deepcopy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import byway
from byway.scenarios.load import load_to_solve, read_network
from byway.scenarios.overrides import parse_setting
from byway.scenarios.readers.logs.times import TimeParser
from helpers import samples
from helpers.tiny import event, run, scenario, task

fuzz = settings(
    max_examples=int(os.environ.get("BYWAY_FUZZ_EXAMPLES", "30")),
    derandomize=True,
    database=None,
    deadline=None,
)

NUMBERS = ["0", "-1", "2", "0.5", "1,5", "1e-320", "1e15", "1e999", "nan", "9" * 12, "9" * 5000]
TIMES = ["24:00", "47:59", "0001-01-01", "9999-12-31 23:59-19:00", "29/02", "1 Jan", "+14:00", "PM"]
MARKS = [*" \n\t\r,;:|\"'=.-/#%()[]{}<>&\\\0\ufeff\xa0\xb2\u0663", "", "EOF", "sep=", "null"]
WORDS = st.sampled_from([*NUMBERS, *TIMES, *MARKS]) | st.text(max_size=4)
ODD_VALUES = [
    None,
    True,
    0,
    -1,
    1,
    2,
    0.5,
    1e-320,
    1e15,
    1e300,
    10**400,
    float("nan"),
    "",
    "\ud800",
]
VALUES = st.sampled_from([*ODD_VALUES, [], {}, [[]], [None], [0, 0], [{}], "H", "p", "PQ", "9:00"])


def edits(values):
    """Each is how to change, where, from where, and to what."""
    place, how = st.integers(0, 9999), st.sampled_from(["set", "set", "add", "copy", "drop"])
    return st.lists(st.tuples(how, place, place, values), min_size=1, max_size=3)


def spoilt_text(text, changes):
    parts = re.findall(r"[\w.]+|[^\w.]", text)
    for how, place, source, word in changes:
        at, other = place % len(parts), parts[source % len(parts)]
        parts[at] = {"set": word, "add": parts[at] + word, "copy": other, "drop": ""}[how]
    return "".join(parts)


def slots(holder):
    for key in list(holder) if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from slots(holder[key])


def spoilt_document(document, changes):
    document = deepcopy(document)
    for how, place, source, value in changes:
        if found := list(slots(document)):
            (holder, key), (other, its_key) = found[place % len(found)], found[source % len(found)]
            if how == "drop":
                del holder[key]
            elif how == "add" and isinstance(holder, dict):
                holder[str(its_key)] = deepcopy(other[its_key])
            else:
                holder[key] = deepcopy(other[its_key] if how == "copy" else value)
    return document


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("spoilt")


@pytest.fixture(scope="module")
def saved(folder):
    """A day's trace, and one of its instances."""
    tasks = [task("R", window=[0, 99]), task("P")]
    given = scenario(tasks, [event(4, "task_added", task=task("Q"))])
    day = run(given, "reoptimize:iterations=5", save_instances=folder / "instances")
    return list(day.trace), json.loads(max((folder / "instances").iterdir()).read_text())


def try_reading(read, path, text):
    path.write_text(text, encoding="utf-8", errors="surrogatepass")
    with suppress(byway.InputError):
        read(path)


def load_stops(path):
    fleet = [{"capacity": 9, "depot": {"x": 0, "y": 0}}]
    return byway.load({"network": {"direct": True}, "fleet": fleet, "tasks": [{"file": str(path)}]})


def load_map(path):
    return read_network(path, None).network


TEXTS = {
    "day.toml": (samples.TOML, byway.load),
    "carp.dat": (samples.CARP, byway.load),
    "nearp.dat": (samples.NEARP, byway.load),
    "mcarp.txt": (samples.MCARP, byway.load),
    "mcarptif.txt": (samples.MCARPTIF, byway.load),
    "wcvrptw.txt": (samples.WCVRPTW, byway.load),
    "tiny.vrp": (samples.VRPLIB, byway.load),
    "tiny.tsp": (samples.TSPLIB, byway.load),
    "solomon.txt": (samples.SOLOMON, byway.load),
    "stops.csv": (samples.STOPS, load_stops),
    "stops.jsonl": ('{"at": {"x": 1, "y": 2.5}, "demand": 1}\n' * 2, load_stops),
    "log.csv": (samples.LOG, byway.replay),
    "roads.csv": (samples.ROADS, load_map),
    "town.graphml": (samples.GRAPHML, load_map),
    "town.osm": (samples.OSM, load_map),
}


@pytest.mark.parametrize("name", TEXTS)
@fuzz
@given(edits(WORDS))
def test_text_files(folder, name, changes):
    text, read = TEXTS[name]
    try_reading(read, folder / name, spoilt_text(text, changes))


def read_sample(folder, name):
    text, read = TEXTS[name]
    (folder / name).write_text(text, encoding="utf-8")
    return read(folder / name)


@pytest.mark.parametrize(
    ("name", "demands"),
    [
        ("day.toml", [1]),
        ("carp.dat", [1, 2]),
        ("nearp.dat", [1, 1, 2]),
        ("tiny.vrp", [1, 2]),
        ("tiny.tsp", [0, 0]),
        ("solomon.txt", [1, 2]),
        ("stops.csv", [1, 1.5, 2]),
        ("stops.jsonl", [1, 1]),
    ],
)
def test_the_sample_tasks_are_sound(folder, name, demands):
    tasks = read_sample(folder, name).model.tasks.values()
    assert sorted(task.demand[0] for task in tasks) == demands


@pytest.mark.parametrize(
    ("name", "lengths"),  # a hundredth of a degree is 1.112 km, and at 51.5 north 0.692 km eastward
    [("roads.csv", [1.1, 0.692, 2]), ("town.graphml", [2, 2.685]), ("town.osm", [2.224])],
)
def test_the_sample_maps_are_sound(folder, name, lengths):
    roads = read_sample(folder, name).roads
    assert [road.length for road in roads] == pytest.approx(lengths, abs=0.002)


def test_the_sample_log_is_sound(folder):
    driven = read_sample(folder, "log.csv").summary["as_driven"]
    assert (driven["stops"], driven["served"]) == (4, 2)


@fuzz
@given(st.binary(max_size=40), st.sampled_from([b"", b"\xff\xfe", b"PK\3\4", b"PAR1", b"x,y\n"]))
def test_tables_of_any_bytes(folder, data, start):
    (folder / "bytes.csv").write_bytes(start + data)
    with suppress(byway.InputError):
        load_stops(folder / "bytes.csv")


def test_the_sample_documents_are_sound(folder):
    (folder / "town.geojson").write_text(json.dumps(samples.GEOJSON))
    roads = load_map(folder / "town.geojson").roads
    assert [road.length for road in roads] == pytest.approx([1.112] * 3, abs=0.002)
    day = byway.load(samples.DAY)
    assert (list(day.model.tasks), day.policy("mine").latency) == (["p", "qr"], 1)


@fuzz
@given(edits(VALUES))
def test_scenarios(folder, changes):
    try_reading(byway.load, folder / "day.json", json.dumps(spoilt_document(samples.DAY, changes)))


@fuzz
@given(edits(VALUES))
def test_geojson(folder, changes):
    text = json.dumps(spoilt_document(samples.GEOJSON, changes))
    try_reading(load_map, folder / "town.geojson", text)


@fuzz
@given(edits(VALUES))
def test_traces(folder, saved, changes):
    text = "\n".join(map(json.dumps, spoilt_document(saved[0], changes)))
    try_reading(byway.replay, folder / "trace.jsonl", text)


@fuzz
@given(edits(VALUES))
def test_saved_instances(folder, saved, changes):
    text = json.dumps(spoilt_document(saved[1], changes))
    try_reading(load_to_solve, folder / "instance.json", text)


MOMENTS = ["2024-06-25T09:30:00+02:00", "6/25/24 9:30 AM", "25 Jun 2024 09:30 EST", "06-25 09:30"]
MOMENTS += ["202406250930", "45468.396", "1719300000", "0930", "25.06.2024"]


@fuzz
@given(
    st.lists(st.builds(spoilt_text, st.sampled_from(MOMENTS), edits(WORDS)), max_size=3),
    st.sampled_from(
        [None, None, "day-first", "%d/%m/%Y %H:%M", "%Y-%m-%dT%H:%M:%S%z", "%", "%d%d"]
    ),
    st.sampled_from([None, None, "Pacific/Kiritimati", "", "Europe", "\0"]),
)
def test_times(cells, time_format, zone):
    with suppress(byway.InputError):
        TimeParser({"time": cells}, time_format, zone)


@fuzz
@given(
    st.sampled_from(
        [
            "reoptimize:solver=fuzzy,iterations=500,period=5,latency=1",
            "return-first:solver=fuzzy:inner=exact,start=0.5,time_limit=1",
            "mine:drift=0.1,move_price=2",
        ]
    ),
    edits(WORDS),
)
def test_policies(text, changes):
    with suppress(byway.InputError):
        byway.load(samples.DAY).policy(spoilt_text(text, changes))


@fuzz
@given(
    st.sampled_from(["fleet.count=2", "tasks[0].demand=1,2", "tasks.p.window=[1, 2]", "a.b={c=1}"]),
    edits(WORDS),
    st.booleans(),
)
def test_settings(text, changes, several):
    with suppress(byway.InputError):
        key, value = parse_setting(spoilt_text(text, changes), several=several)
        byway.load(samples.DAY, overrides={key: value})
