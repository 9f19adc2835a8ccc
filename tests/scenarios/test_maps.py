import bz2
import gzip
import json
from math import pi
from pathlib import Path

import pytest

from byway.scenarios.geography.components import strong_components
from byway.scenarios.readers.maps import is_map, read_map
from byway.scenarios.readers.maps.geojson import is_geojson, read_geojson
from byway.support.errors import InputError

STEP = 6371.0088 * pi / 180 / 100  # km in 0.01 degrees of the equator
NODES = {1: (0, 0), 2: (0.01, 0), 3: (0.02, 0), 4: (0.03, 0), 5: (0.01, 0.01), -6: (0.04, 0)}


@pytest.fixture
def read(tmp_path):
    def read(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_map(tmp_path / name)

    return read


def osm(*ways):
    """Nodes come last, as they may from Overpass."""
    text = '<osm version="0.6">'
    for number, (nodes, tags) in enumerate(ways, 10):
        text += f'<way id="{number}">' + "".join(f'<nd ref="{node}"/>' for node in nodes)
        tags = {"highway": "residential"} | tags
        text += "".join(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items()) + "</way>"
    text += "".join(
        f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in reversed(NODES.items())
    )
    return text + "</osm>"


def ends(network):
    return {road.id: (road.start, road.end, road.oneway) for road in network.roads}


def test_which_files_are_maps():
    assert all(is_map(Path(name)) for name in ("a.OSM", "a.osm.pbf", "a.geojson", "a.xlsx"))
    assert not any(is_map(Path(name)) for name in ("a.json", "C101.txt", "a.toml"))


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress])
def test_ways_are_cut_at_junctions_and_merged_between_them(read, pack):
    main = {"name": "Main"}
    text = osm(([1, 2, 3], main), ([4, 3], main | {"maxspeed": "60"}), ([2, 5], {}))
    network = read("a.osm.gz", pack(text.encode()))
    assert ends(network) == {
        "10/1": ("1", "2", False),
        "11": ("4", "2", False),
        "12": ("2", "5", False),
    }
    road = network.roads[network.road_index["11"]]
    assert (road.length, road.cost, road.time) == pytest.approx(
        (2 * STEP, 2 * STEP, 2 * STEP + STEP)
    )
    assert (road.name, road.kind) == ("Main", "residential")
    assert road.geometry == (NODES[4], NODES[3], NODES[2])
    assert network.geographic
    assert "OpenStreetMap" in network.credit


@pytest.mark.parametrize(
    ("second", "tags", "roads"),
    [
        ([2, 3], {}, 1),
        ([3, 2], {}, 2),
        ([2, 3], {"name": "Other"}, 2),
        ([2, 3], {"highway": "service"}, 2),
        ([2, 3], {"oneway": "no"}, 2),
    ],
)
def test_only_roads_that_agree_are_merged(read, second, tags, roads):
    oneway = {"oneway": "yes"}
    assert len(read("a.osm", osm(([1, 2], oneway), (second, oneway | tags))).roads) == roads


def test_a_ring_is_a_loop(read):
    (road,) = read("a.osm", osm(([1, 2, 5], {}), ([5, 1], {}))).roads
    assert (road.start, road.end, len(road.geometry)) == ("1", "1", 4)


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        *(({"oneway": value}, ("1", "2", True)) for value in ("yes", "true", "1")),
        ({"oneway": "-1"}, ("2", "1", True)),
        ({"junction": "roundabout"}, ("1", "2", True)),
        ({"highway": "motorway"}, ("1", "2", True)),
        ({"highway": "motorway", "oneway": "no"}, ("1", "2", False)),
        ({"motor_vehicle:forward": "no"}, ("2", "1", True)),
        ({"access": "no", "motorcar": "delivery"}, ("1", "2", False)),
        ({"access": "private"}, None),
        ({"access": "yes", "motor_vehicle": "agricultural;forestry"}, None),
        ({"highway": "footway"}, None),
        ({"oneway": "reversible"}, None),
    ],
)
def test_direction_and_access(read, tags, expected):
    assert ends(read("a.osm", osm(([1, 2], tags), ([3, 4], {})))).get("10") == expected


@pytest.mark.parametrize(
    ("limit", "speed"),
    [("20 mph", 32.18688), ("70;50", 50), ("DE:urban", 50), ("DE:zone:20", 20), ("walk", 6)]
    + [(word, 30) for word in ("none", "signals", "0")],
)
def test_speed_limits(read, limit, speed):
    (road,) = read("a.osm", osm(([1, 2], {"maxspeed": limit}))).roads
    assert road.time == pytest.approx(60 * STEP / speed)


def test_a_clipped_way_is_not_bridged(read, caplog):
    network = read("a.osm", osm(([1, 2, 99, 4, -6], {})))
    assert ends(network) == {"10/1": ("1", "2", False), "10/2": ("4", "-6", False)}
    assert "way 10" in caplog.text


def graphml(*edges):
    names = ("x", "y", "length", "oneway", "name", "highway", "maxspeed", "geometry")
    text = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    text += "".join(f'<key id="{name}" attr.name="{name}"/>' for name in names)
    text += '<graph edgedefault="directed">'
    for node, (x, y) in NODES.items():
        text += f'<node id="{node}"><data key="x">{x}</data><data key="y">{y}</data></node>'
    for start, end, given in edges:
        text += f'<edge source="{start}" target="{end}">'
        text += "".join(f'<data key="{k}">{v}</data>' for k, v in given.items()) + "</edge>"
    return text + "</graph></graphml>"


def test_graphml_pairs_become_one_road(read):
    street = {"length": 1500, "name": "['A', \"B's\"]", "maxspeed": "['60', '45']"}
    bend = {"oneway": True, "geometry": "LINESTRING (0 0, 0 0.01, 0.01 0)", "highway": "primary"}
    network = read("a.graphml", graphml((2, 1, street), (1, 2, street), (1, 2, bend), (3, 2, {})))
    assert ends(network) == {
        "1-2": ("1", "2", False),
        "1-2/2": ("1", "2", True),
        "3-2": ("3", "2", True),
    }
    road = network.roads[0]
    assert (road.name, road.length, road.time) == ("A", 1.5, 2)


def feature(*nodes, **properties):
    geometry = {"type": "LineString", "coordinates": [list(NODES[node]) for node in nodes]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features):
    return {"type": "FeatureCollection", "features": list(features)}


def test_geojson_lines_join_at_every_shared_point(read, caplog):
    document = collection(
        feature(1, 2, 3, NAME="Main"),
        feature(3, 4, NAME="Main"),
        feature(4, 3, NAME="Main"),
        feature(2, 5, oneway=-1, speed=60),
        {"type": "Feature", "geometry": None},
    )
    network = read("a.geojson", json.dumps(document))
    assert ends(network) == {
        "1/1": ("0.0_0.0", "0.01_0.0", False),
        "2": ("0.01_0.0", "0.03_0.0", False),
        "4": ("0.01_0.01", "0.01_0.0", True),
    }
    assert network.roads[1].time == pytest.approx(STEP)
    assert network.credit is None
    assert "feature 5" in caplog.text
    assert is_geojson(document)
    assert not is_geojson({"format": 1})


def test_points_a_centimetre_apart_are_shared():
    near = feature(2, 3, name="Other")
    near["geometry"]["coordinates"][0][0] += 1e-7
    assert len(read_geojson(collection(feature(1, 2), near)).node_ids) == 3


def test_features_with_ids_keep_them():
    document = collection(feature(1, 2, code="a"), feature(2, 3, code="b"))
    assert read_geojson(document).road_ids == ("1",)
    assert read_geojson(document, id_property="code").road_ids == ("a", "b")


def test_a_list_of_roads(read):
    network = read(
        "a.csv",
        "From,To,Length (m),Cost,Time,Speed,One-way,Kind\n"
        "007,NA,1500,,,45,no,\n007,NA,500,9,,,-1,living_street\nNA,C,,4,,,yes,\nC,D,,,6,,,\n",
    )
    assert [(road.id, road.start, road.oneway) for road in network.roads] == [
        ("007-NA", "007", False),
        ("007-NA/2", "NA", True),
        ("NA-C", "NA", True),
        ("C-D", "C", False),
    ]
    measures = [(road.cost, road.length, road.time) for road in network.roads]
    assert measures == [(1.5, 1.5, 2), (9, 0.5, 3), (4, 4, 4), (3, 3, 6)]


def test_a_list_of_roads_with_coordinates(read):
    network = read("a.csv", "from,to,lon1,lat1,lon2,lat2\nA,B,0,0,0.01,0\nB,C,,,0.03,0")
    assert [road.length for road in network.roads] == pytest.approx([STEP, 2 * STEP])
    assert (network.roads_near(0, 1.0), network.roads_near(0, 1.2)) == ([0], [0, 1])


ENTITY = '<!DOCTYPE a [<!ENTITY e "x">]>'


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.osm", ENTITY + osm(([1, 2], {"name": "&e;"})), "line 1: .* entity"),
        ("a.osm", osm(([1, 2], {}))[:-30], "cut short"),
        ("a.osm", osm(([1, 2], {"highway": "path"})), "no roads that can be driven"),
        ("a.graphml", ENTITY + graphml((1, 2, {"name": "&e;"})), "line 1: .* entity"),
        ("a.graphml", graphml((1, 2, {}))[:-9], "line 1: not valid XML"),
        ("a.graphml", graphml((1, 9, {})), "edge from 1 to 9: unknown node '9'"),
        ("a.geojson", '{"type": "LineString", "coordinates": [[37, -122]]}', "feature 1: .*swap"),
        ("a.geojson", '{"type": "LineString", "coordinates": [1, 2]}', "feature 1: coordinates"),
        (
            "a.json",
            '{"type": "Feature", "crs": {"properties": {"name": "EPSG:1"}}}',
            "EPSG:1.*4326",
        ),
        ("a.csv", "from,length\nA,1", "row 1: .* no 'to'"),
        ("a.csv", "from,to\nA,B", "row 2: needs a length"),
        ("a.csv", "from,to,length,speed\nA,B,1,0", "row 2: speed"),
        ("a.csv", "id,from,to,cost\na,A,B,1\na,B,C,1", "row 3: duplicate 'a'"),
        ("a.csv", "from,to,x1,y1,x2,y2\nA,B,0,0,1,0\nB,C,2,0,3,0", "row 3: node 'B' .* row 2"),
        ("a.doc", "", "not a map"),
    ],
)
def test_faults(read, name, content, message):
    with pytest.raises(InputError, match=message):
        read(name, content)


@pytest.mark.parametrize(
    "name", ["andorra.osm.pbf", "monaco.osm.gz", "west-oakland.osm.bz2", "piedmont.graphml"]
)
def test_public_maps(data, name):
    network = read_map(data / "maps" / name)
    assert len(network.road_index) == len(network.roads)
    assert (strong_components(network) == 0).mean() > 0.6
    for road, (start, end) in zip(network.roads, network.road_ends, strict=True):
        assert road.geometry[0] == network.coordinates[start]
        assert road.geometry[-1] == network.coordinates[end]


def test_syracuse_has_its_documented_components(data):
    network = read_map(data / "logs/syracuse/winter_ops_with_blocks.geojson")
    assert strong_components(network).max() + 1 == 24
