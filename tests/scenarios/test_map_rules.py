"""Turn restrictions, barriers and limits, as they are read from maps."""

import json
from math import inf, pi
from xml.sax.saxutils import quoteattr

import pytest

import byway
from byway.scenarios.readers.maps import read_map
from byway.scenarios.readers.maps.barriers import barrier_limits
from byway.scenarios.readers.maps.size_limits import parse_limit, read_limits
from byway.sim.roads.restrictions import IMPASSABLE, NO_LIMITS
from byway.support.errors import InputError

STEP = 6371.0088 * pi / 180 / 1000  # km in a thousandth of a degree, the unit of the points below

#     4   7
# 1 - 2 - 3 - 6 - 9 - 10
#     5   8
POINTS = {1: (0, 0), 2: (1, 0), 3: (2, 0), 4: (1, 1), 5: (1, -1), 6: (3, 0), 7: (2, 1)}
POINTS |= {8: (2, -1), 9: (4, 0), 10: (5, 0)}
CROSSINGS = {11: [1, 2], 12: [2, 3], 13: [3, 6], 14: [2, 4], 15: [2, 5], 16: [3, 7], 17: [3, 8]}
LINE = {11: [1, 2], 12: [2, 3], 13: [3, 6, 9, 10]}  # which is merged into road 11


def relation(members, value=None, **tags):
    """Members are such as "w11 n2 w14": from, via and to, unless a role follows a colon."""
    words = members.split()
    roles = ["from", *["via"] * (len(words) - 2), "to"]
    listed = [
        {"type": {"w": "way", "n": "node"}[word[0]], "ref": int(word[1:]), "role": own or role}
        for (word, _, own), role in zip((w.partition(":") for w in words), roles, strict=True)
    ]
    tags = {key.replace("__", ":").rstrip("_"): text for key, text in tags.items()}
    return listed, {"type": "restriction"} | ({"restriction": value} if value else {}) | tags


@pytest.fixture
def write(tmp_path):
    def write(ways, *relations, tags=(), suffix="osm"):
        """`tags` are by the id of a node or a way."""
        tags, path = dict(tags), tmp_path / f"town.{suffix}"
        elements = [
            {"type": "node", "id": n, "lon": x / 1000, "lat": y / 1000, "tags": tags.get(n, {})}
            for n, (x, y) in POINTS.items()
        ]
        elements += [
            {"type": "way", "id": n, "nodes": nodes, "tags": {"highway": "road"} | tags.get(n, {})}
            for n, nodes in ways.items()
        ]
        elements += [
            {"type": "relation", "id": n, "members": members, "tags": own}
            for n, (members, own) in enumerate(relations, 21)
        ]
        if suffix == "json":
            path.write_text(json.dumps({"elements": elements}))
            return path
        xml = tmp_path / "town.osm"
        xml.write_text(f'<osm version="0.6">{"".join(map(as_xml, elements))}</osm>')
        if suffix == "pbf":
            osmium = pytest.importorskip("osmium")
            with osmium.SimpleWriter(path) as writer:
                for element in osmium.FileProcessor(xml):
                    writer.add(element)
        return path

    return write


def as_xml(element):
    def opening(name, values):
        return f"<{name} " + " ".join(f"{k}={quoteattr(str(v))}" for k, v in values.items())

    own = {key: element[key] for key in ("id", "lon", "lat") if key in element}
    children = [opening("nd", {"ref": node}) for node in element.get("nodes", ())]
    children += [opening("member", member) for member in element.get("members", ())]
    children += [opening("tag", {"k": k, "v": v}) for k, v in element["tags"].items()]
    inside = "".join(f"{child}/>" for child in children)
    return f"{opening(element['type'], own)}>{inside}</{element['type']}>"


def bans(path):
    return {" ".join(turn.roads): turn.vehicles for turn in read_map(path).turn_rules.turns}


def day(path, *stops, depot=None, fleets=({},)):
    tasks = [{"id": f"s{n}", "lon": x / 1000, "lat": y / 1000} for n, (x, y) in enumerate(stops)]
    fleet = [{"capacity": 9, "depot": depot or "1"} | each for each in fleets]
    return {"network": {"file": str(path)}, "fleet": fleet, "tasks": tasks}


def places(scenario):
    model = byway.load(scenario).model
    points = [model.network.coordinates[task.start] for task in model.tasks.values()]
    return [(round(1000 * x, 3), round(1000 * y, 3)) for x, y in points]


@pytest.mark.parametrize("suffix", ["osm", "pbf", "json"])
def test_every_format_has_turns_barriers_and_limits(write, suffix):
    tags = {3: {"barrier": "block"}, 14: {"maxheight": "3"}}
    path = write(CROSSINGS, relation("w11 n2 w14", "no_left_turn"), tags=tags, suffix=suffix)
    network = read_map(path)
    (turn,) = network.turn_rules.turns
    assert (turn.roads, turn.nodes, turn.ban) == (("11", "14"), ("2",), True)
    assert network.turn_rules.barriers == {"3": IMPASSABLE}
    assert network.roads[network.road_index["14"]].limits == (3, inf, inf, inf)


@pytest.mark.parametrize(
    ("members", "value", "expected"),
    [
        ("w11 n2 w11", "no_u_turn", "11 11"),
        ("w11 n2 w12", "only_straight_on", "11 11,11 14,11 15"),
        ("w11 n2 w11", "only_u_turn", "11 12,11 14,11 15"),
        ("w14 w12 w16", "no_u_turn", "14 12 16"),
        ("w14 w12 w16", "only_u_turn", "14 11,14 14,14 15,14 12 12,14 12 13,14 12 17"),
        ("w11 w14:from n2 w12", "no_entry", "11 12,14 12"),
        ("w11 n2 w14:to w15", "no_exit", "11 14,11 15"),
        ("w11 n2 w15", "no_right_turn_on_red", ""),
    ],
)
def test_restrictions(write, members, value, expected):
    assert set(bans(write(CROSSINGS, relation(members, value)))) == {*expected.split(",")} - {""}


def test_via_ways_in_any_order(write):
    ways = CROSSINGS | {18: [6, 9], 19: [6, 8]}
    assert set(bans(write(ways, relation("w14 w13 w12 w18", "no_left_turn")))) == {"14 12 13 18"}


@pytest.mark.parametrize(
    ("tags", "vehicles"),
    [
        ({"restriction__hgv": "no_left_turn"}, "lorries"),
        ({"restriction__motorcar": "no_left_turn"}, "others"),
        ({"restriction__motor_vehicle": "no_left_turn"}, "all"),
        ({"restriction__bicycle": "no_left_turn"}, None),
        ({"restriction__conditional": "no_left_turn @ (Mo-Fr 07:00-09:00; Sa)"}, "all"),
        ({"restriction__conditional": "no_left_turn @ (weight>7.5)"}, "lorries"),
        ({"value": "no_left_turn", "type": "restriction:hgv"}, "lorries"),
        ({"value": "no_left_turn", "type": "restriction:bus"}, None),
        ({"value": "no_left_turn", "except_": "psv;bicycle"}, "all"),
        ({"value": "no_left_turn", "except_": "psv; motorcar"}, "lorries"),
        ({"value": "no_left_turn", "except_": "hgv"}, "others"),
        ({"value": "no_left_turn", "except_": "delivery"}, None),
    ],
)
def test_whom_a_restriction_binds(write, tags, vehicles):
    assert bans(write(CROSSINGS, relation("w11 n2 w14", **tags))).get("11 14") == vehicles


@pytest.mark.parametrize(
    ("members", "value", "expected"),
    [
        ("w11 n2 w14", "no_left_turn", {"11/1 14/1", "11/2 14/2"}),
        ("w11 n2 w15", "no_left_turn", {"11/2 15"}),
        ("w11 n2 w11", "no_u_turn", {"11/1 11/1", "11/2 11/2"}),
    ],
)
def test_a_via_node_midway_along_a_way(write, members, value, expected):
    north_south = {14: [4, 2, 5]} if "w14" in members else {15: [2, 5]}
    assert set(bans(write({11: [1, 2, 3]} | north_south, relation(members, value)))) == expected


def test_a_via_node_that_was_merged_away(write):
    assert bans(write(LINE, relation("w12 n3 w13", "no_straight_on"))) == {"11:1 11:2": "all"}
    network = read_map(write(LINE, relation("w12 n3 w13", "only_straight_on")))
    assert (network.road_ids, network.survey.unusable) == (("11",), {})


def test_a_turn_into_one_end_of_a_loop(write):
    ways = {11: [1, 2], 12: [2, 4, 7], 13: [7, 3, 2]}
    assert bans(write(ways, relation("w11 n2 w12", "no_left_turn"))) == {"11 12:1": "all"}


def test_check_counts_what_was_read_and_what_could_not_be(write):
    relations = [
        relation("w11 n2 w14", restriction__conditional="no_left_turn @ (07:00-09:00)"),
        relation("w11 w14", "no_left_turn"),
        relation("w11 n2 w99", "only_left_turn"),
        relation("w11 n2 w16", "no_left_turn"),
        relation("w11 n2 w14", "give_way"),
        relation("w11 n2 w15", "only_right_turn"),
    ]
    tags = {3: {"barrier": "bollard"}, 4: {"barrier": "bollard"}, 15: {"oneway": "-1"}}
    tags |= {16: {"maxheight": "low"}, 17: {"hgv": "no"}}
    result = byway.check(day(write(CROSSINGS, *relations, tags=tags)))
    assert result.summary["unusable_restrictions"] == {
        "22": "lacks a from, via or to member",
        "23": "names a way that is missing or is closed to motor traffic",
        "24": "has members that do not meet",
        "25": "has no known value",
        "26": "runs against a one-way street",
    }
    assert {
        "6 turn restrictions read, of which 5 could not be used; "
        "1 with a time or other condition will always apply",
        "  has no known value: relation 25",
        "1 barrier closed to some or all vehicles",
        "1 road with a size or weight limit",
        "1 limit could not be read: way 16: maxheight=low",
    } <= set(result.lines())


def test_members_must_be_a_list(write):
    with pytest.raises(InputError, match="element 18: a relation's 'members' must be a list"):
        read_map(write(CROSSINGS, (3, {"type": "restriction"}), suffix="json"))


def tags_of(text):
    return dict(pair.split("=", 1) for pair in text.split(","))


@pytest.mark.parametrize(
    ("text", "limits"),
    [
        ("barrier=bollard", IMPASSABLE),
        ("barrier=bollard,bollard=rising", NO_LIMITS),
        ("barrier=bollard,bollard=rising,motor_vehicle=no", IMPASSABLE),
        ("barrier=bollard,motorcar=delivery,access=no", NO_LIMITS),
        ("barrier=lift_gate", NO_LIMITS),
        ("barrier=gate,access=private", IMPASSABLE),
        ("barrier=gate,locked=yes", IMPASSABLE),
        ("barrier=gate,hgv=no", (inf, inf, inf, 3.5)),
        ("barrier=kerb", IMPASSABLE),
        ("barrier=kerb,kerb=lowered", NO_LIMITS),
        ("barrier=height_restrictor,maxheight=2.1", (2.1, inf, inf, inf)),
    ],
)
def test_barriers(text, limits):
    assert barrier_limits(tags_of(text))[0] == limits


def test_units_of_limits():
    metres = {"3,5": 3.5, "3.5 m": 3.5, "350cm": 3.5, "12'6\"": 3.81, "12 ft 6 in": 3.81}
    metres |= {"10'": 3.048, "default": inf, "0": inf, "350": None, "3 t": None, "-1": None}
    assert {text: parse_limit(text, "height") for text in metres} == metres
    tonnes = {"7,5": 7.5, "7.5T": 7.5, "7,500 kg": 7.5, "10 st": 9.071847, "none": inf}
    tonnes |= {"10000 lbs": 4.535924, "3 m": None}
    assert {text: parse_limit(text, "weight") for text in tonnes} == tonnes


@pytest.mark.parametrize(
    ("text", "limits"),
    [
        ("maxheight=4,maxheight:physical=3.8,maxwidth=2;3,maxlength=9", (3.8, 2, 9, inf)),
        ("maxweightrating:hgv=12,maxweight=20", (inf, inf, inf, 12)),
        ("hgv=destination", NO_LIMITS),
        ("hgv=no,hgv:conditional=yes @ delivery", NO_LIMITS),
        ("maxweight=7.5,maxweight:conditional=none @ (destination)", NO_LIMITS),
        ("maxweight=7.5,maxweight:conditional=none @ (06:00-10:00)", (inf, inf, inf, 7.5)),
        ("hgv:conditional=no @ (weight>7.5)", (inf, inf, inf, 7.5)),
    ],
)
def test_limit_tags(text, limits):
    assert read_limits(tags_of(text)) == (limits, ())


def test_a_road_split_at_a_barrier_keeps_its_id(write):
    path = write(LINE, tags={3: {"barrier": "bollard"}})
    model = byway.load(day(path, (1, 0)) | {"tasks": [{"road": "11", "demand": 5}]}).model
    assert {name: task.demand[0] for name, task in model.tasks.items()} == pytest.approx(
        {"11:1": 2, "11:2": 3}
    )
    closure = {"type": "road_closed", "road": "11", "at": 0}
    model = byway.load(day(path, (1, 0)) | {"events": [closure]}).model
    closed = [model.network.road_ids[event.road] for event in model.events]
    assert closed == ["11:1.1", "11:1.2", "11:2"]


def test_a_road_is_split_at_a_limit_only_for_those_it_stops(write):
    path = write(LINE, tags={12: {"maxheight": "3"}})
    assert byway.load(day(path, fleets=[{"height": 3}])).model.network.road_ids == ("11",)
    roads = byway.load(day(path, fleets=[{"height": 4}])).model.network.roads
    assert [(road.id, round(road.length / STEP, 3), road.limits.height) for road in roads] == [
        ("11:1", 1, inf),
        ("11:2", 1, 3),
        ("11:3", 3, inf),
    ]


def test_a_stop_is_put_in_a_tunnel_only_if_no_street_is_near(write):
    path = write(LINE, tags={13: {"tunnel": "yes"}})
    # The tunnel's mouth is 111 m from the first stop, and 278 m from the second.
    assert places(day(path, (3, 0), (4.5, 0), (0.5, 0.1))) == [(2, 0), (4.5, 0), (0.5, 0)]


def test_stops_go_where_some_fleet_can_drive(write, caplog):
    path = write(LINE, tags={12: {"maxweight": "7.5"}, 9: {"barrier": "bollard"}})
    stops = (3, 0.1), (4.5, 0)
    assert places(day(path, *stops, fleets=[{"weight": 3}, {"weight": 18}])) == [(3, 0), (4, 0)]
    assert caplog.messages[0].startswith("1 road (0.11 km) cannot be reached from the depot")
    assert places(day(path, *stops, fleets=[{"weight": 18}])) == [(1, 0), (1, 0)]
    streets = {"tasks": [{"kind": "road", "only_reachable": True}]}
    assert places(day(path, fleets=[{"weight": 18}]) | streets) == [(0, 0)]


def test_a_facility_goes_where_every_fleet_can_drive(write):
    path = write(LINE, tags={13: {"hgv": "no"}})
    tip = {"facilities": [{"id": "tip", "lon": 0.003, "lat": 0}]}
    fleets = [{"weight": weight, "facilities": ["tip"]} for weight in (3, 18)]
    model = byway.load(day(path, fleets=fleets) | tip).model
    assert model.network.coordinates[model.facilities[0].node] == (0.002, 0)


def test_no_stop_goes_on_a_street_that_bans_cut_off(write):
    entries = (relation(f"w{way} n3 w16", "no_entry") for way in (12, 13, 17))
    assert places(day(write(CROSSINGS, *entries), (1.9, 0.6))) == [(1.9, 0)]


def test_limits_in_lists_and_layers(tmp_path, caplog):
    rows = "from,to,length,Max height,weight_limit\nA,B,1,3.5,\nB,C,1,tall,7500 kg\n"
    (tmp_path / "roads.csv").write_text(rows)
    network = read_map(tmp_path / "roads.csv")
    assert [road.limits for road in network.roads] == [(3.5, inf, inf, inf), (inf, inf, inf, 7.5)]
    assert network.survey.unreadable_limits == ("row 3: maxheight=tall",)
    assert [message.split(": ")[1] for message in caplog.messages] == [
        "1 of its rows have a limit that cannot be read, which is ignored, such as row 3 "
        "(maxheight=tall)"
    ]
    packed = '"hgv"=>"no","bridge"=>"viaduct"'
    line = {"type": "LineString", "coordinates": [[0, 0], [0.01, 0]]}
    properties = {"osm_id": 1, "highway": "primary", "other_tags": packed}
    feature = {"type": "Feature", "geometry": line, "properties": properties}
    layer = tmp_path / "roads.geojson"
    layer.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    assert read_map(layer).roads[0].spans == ((0, 1, (inf, inf, inf, 3.5), True),)
