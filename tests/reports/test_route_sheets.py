"""Route sheets and GPX, for days that can be followed on paper."""

import json
import re
from base64 import b64decode
from math import cos, radians, sin
from xml.etree import ElementTree

import pytest
from markupsafe import Markup

import byway
from helpers.pages import block, breakdown_day
from helpers.tiny import event, road, run, scenario, task

GPX = {"": "http://www.topografix.com/GPX/1/1"}
STEP = 0.001  # of a degree, which is 111 m at the equator


def rows(result, folder):
    """The cells of each step, after its number."""
    result.save(folder)
    page = (folder / "route-sheets.html").read_text()
    steps = re.findall(r"<tr class=.*?</tr>", page, re.S)
    cells = (re.findall(r"<td.*?</td>", step, re.S)[1:] for step in steps)
    return [" | ".join(filter(None, (Markup(c).striptags() for c in row))) for row in cells]


def on_map(folder, streets, tasks, **fleet):
    """A scenario with its depot at (0, 0). A street is a name, points in STEPs, and more tags."""
    features = [
        {
            "type": "Feature",
            "properties": {"name": name, "highway": "residential", **dict(tags)},
            "geometry": {
                "type": "LineString",
                "coordinates": [[round(10 + x * STEP, 7), round(y * STEP, 7)] for x, y in line],
            },
        }
        for name, line, *tags in streets
    ]
    path = folder / "map.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    fleet = {"capacity": 10, "depot": at(0, 0), "shift": ["08:00", "16:00"], **fleet}
    return {"network": {"file": str(path)}, "fleet": [fleet], "tasks": tasks}


def at(x, y):
    return {"lon": 10 + x * STEP, "lat": y * STEP}


# High Street runs east, past Back Lane to the south, as far as Mill Lane to the north.
TOWN = [
    ("High Street", [(0, 0), (9, 0), (18, 0), (27, 0)]),
    ("Back Lane", [(9, 0), (9, -9)]),
    ("Mill Lane", [(18, 0), (18, 9), (18, 18)], ("oneway", "no")),
    ("Top Road", [(18, 9), (27, 9)]),
]


@pytest.mark.parametrize("job", [byway.run, byway.solve])
def test_a_sheet_merges_segments_and_tells_serving_from_driving(job, tmp_path):
    given = on_map(tmp_path, TOWN, [{"street": "Top Road", "each_side": True}])
    # Nine steps are a kilometre, which takes just over two minutes.
    assert rows(job(given), tmp_path / "out") == [
        "08:00 | Start | Depot on High Street",
        "08:00 | Head east | Drive | High Street | Mill Lane | 2.0 km",
        "08:04 | Turn left | Drive | Mill Lane | Top Road | 1.0 km",
        "08:06 | Turn right | Serve | Top Road this side only | its end | 1.0 km",
        "08:08 | Turn round | Serve | Top Road this side only | Mill Lane | 1.0 km",
        "08:10 | Turn left | Drive | Mill Lane | High Street | 1.0 km",
        "08:12 | Turn right | Drive | High Street | its end | 2.0 km",
        "08:16 | Finish | Depot on High Street",
    ]


def test_a_fork_is_named_even_where_the_street_keeps_its_name(tmp_path):
    streets = [("Long Road", [(0, 0), (9, 0), (18, 3)]), ("Spur", [(9, 0), (18, -1)])]
    found = rows(run(on_map(tmp_path, streets, [{"id": "a", **at(18, 3)}])), tmp_path / "out")
    assert found[2] == "08:02 | Keep left | Drive | Long Road | its end | 1.1 km"


@pytest.mark.parametrize(("stop", "number"), [((9, -9), 1), ((18, 0), 2), ((9, 9), 3)])
def test_a_roundabouts_exits_are_counted(stop, number, tmp_path):
    # Anticlockwise from its west side, 22 m in radius.
    ring = [(9 - 0.2 * cos(radians(a)), -0.2 * sin(radians(a))) for a in range(0, 361, 30)]
    arms = {0: (0, 0), 3: (9, -9), 6: (18, 0), 9: (9, 9)}
    streets = [(f"Arm {n}", [ring[n], end]) for n, end in arms.items()]
    streets.append((None, ring, ("oneway", "yes")))
    found = rows(run(on_map(tmp_path, streets, [{"id": "a", **at(*stop)}])), tmp_path / "out")
    assert "Enter | Drive | roundabout" in found[2]
    assert f"Take exit {number} | Drive | Arm {3 * number}" in found[3]


def test_a_one_way_block_is_no_roundabout(tmp_path):
    square = [(0, 0), (0.5, 0), (0.5, 0.5), (0, 0.5), (0, 0)]
    streets = [(f"Side {n}", square[n : n + 2], ("oneway", "yes")) for n in range(4)]
    found = rows(run(on_map(tmp_path, streets, [{"street": "Side 2"}])), tmp_path / "out")
    assert [row.split(" | ")[1] for row in found[1:-1]] == ["Head east", *["Turn left"] * 3]


def test_stops_waits_loads_and_reloading_are_on_the_sheet(tmp_path):
    tasks = [task("P", 6, window=[0, 15]), task("Q", 7, window=[60, 70], service_time=5)]
    given = scenario(tasks, cargo="parcels", plan={"v1": [["p"], ["q"]]})
    given["fleet"][0]["reload_time"] = 3
    found = rows(run(given), tmp_path)
    assert found[:5] == [
        "0 | Start | Depot leave with a load of 6 for 1 stop",
        "0 | Drive | road HP | P | 10.00",
        "10 | Stop | p deliver 6; due by 15",
        "10 | Turn round | Drive | road HP | H | 10.00",
        "20 | Reload | Depot leave with a load of 7 for 1 stop",
    ]
    assert "60 | Stop | q deliver 7; due from 60 to 70" in found
    assert found[-1] == "85 | Finish | Depot"


def test_a_disturbed_day_says_that_it_is_not_the_plan(tmp_path):
    found = rows(run(breakdown_day()), tmp_path)
    assert found[3:5] == ["20 | Broken down | Q", "20 | Towed to | Depot until 40"]
    page = (tmp_path / "route-sheets.html").read_text()
    assert "not the morning plan" in page
    assert "too large for any vehicle: p" in page
    byway.solve(breakdown_day()).save(tmp_path / "plan")
    assert "not the morning plan" not in (tmp_path / "plan/route-sheets.html").read_text()


def test_a_refusal_at_the_door_explains_the_drive_there(tmp_path):
    day = run(block([task("P")], [event(None, "refusal", task="p", notice="door")]))
    assert rows(day, tmp_path)[2] == "10 | Refused | p"


def test_a_network_without_coordinates_has_no_made_up_turns(tmp_path):
    roads = [road("HP", name="Mill Lane"), road("PQ", name="Mill Lane"), road("QR", name="Hill")]
    assert rows(run(scenario([task("R")], roads=roads)), tmp_path)[1:3] == [
        "0 | Drive | Mill Lane | Hill | 20.00",
        "20 | Drive | Hill | its end | 10.00",
    ]


def test_gpx_has_each_track_and_stop_and_keeps_names_as_text(tmp_path):
    stop = {"id": "</name>", **at(18, 9), "demand": 2}
    given = on_map(tmp_path, [(f"{old} <i>", *rest) for old, *rest in TOWN], [stop])
    given["fleet"][0]["id"] = "<b>&"
    run(given).save(tmp_path / "out")
    text, page = ((tmp_path / "out" / f).read_text() for f in ("routes.gpx", "route-sheets.html"))
    assert "<b>" not in page
    assert " <i>" not in page.replace("  <i>", "")
    for gpx in (text, b64decode(re.search(r'base64,([^"]*)', page)[1])):
        root = ElementTree.fromstring(gpx.encode() if isinstance(gpx, str) else gpx)
        assert root.findtext("trk/name", namespaces=GPX) == "<b>&"
        points = [(p.get("lon"), p.get("lat")) for p in root.iterfind("trk/trkseg/trkpt", GPX)]
        there = [(0, 0), (9, 0), (18, 0), (18, 9)]
        wanted = [(f"{10 + x * STEP:.6f}", f"{y * STEP:.6f}") for x, y in there + there[-2::-1]]
        assert points == wanted
        assert root.findall("wpt/desc", GPX)[1].text.startswith("08:06, Stop </name> at ")


def test_gpx_of_an_earlier_result_is_not_left_beside_new_sheets(tmp_path):
    run(on_map(tmp_path, TOWN, [{"street": "Top Road"}])).save(tmp_path / "out")
    assert (tmp_path / "out/routes.gpx").exists()
    run(block([task("P")])).save(tmp_path / "out")
    assert not (tmp_path / "out/routes.gpx").exists()
