"""The keys for turns, kerbs, sizes and speeds, as they reach the model."""

from math import inf

import pytest

import byway
from byway.scenarios.saving import scenario_text
from byway.sim.roads.restrictions import Size, Turn, TurnPrice
from byway.sim.roads.speeds import SpeedCurve
from byway.support.errors import InputError
from helpers.pages import block
from helpers.tiny import LANE, event, road, scenario, task

# Two one-way roads and a two-way one that are 1 km long, and take 2, 1 and 2 minutes.
TOWN = [road("HP", 1, time=2), road("PQ", 1, time=1, oneway=True), road("QH", 1, time=2)]
POINTS = {
    "network": {"direct": True},
    "fleet": [{"capacity": 1, "depot": {"x": 0, "y": 0}}],
    "tasks": [{"x": 3, "y": 4}],
}


def turn(start, end, **more):
    return {"from": start, "to": end, **(more or {"ban": True})}


def with_turns(*turns, roads=LANE):
    given = scenario([task("P")], roads=roads)
    given["network"]["turns"] = list(turns)
    return given


def rules_of(given):
    return byway.load(given).model.network.turn_rules


def speeds_of(*speeds, roads=TOWN):
    return byway.load(scenario([task("P")], roads=roads, speeds=list(speeds))).model.network.speeds


def table(tmp_path, text, name="speeds.csv"):
    (tmp_path / name).write_text(text)
    return {"file": str(tmp_path / name)}


def test_a_turn_is_at_every_node_where_it_can_be_made_unless_one_is_named():
    given = with_turns(
        turn("HP", "PQ", cost=2, time=3),
        turn("PQ", "PQ"),
        turn("QR", "QR", at="Q", time=1),
        turn("HP", "QR", via="PQ", ban=True),
    )
    assert set(rules_of(given).turns) == {
        Turn(("HP", "PQ"), ("P",), cost=2, time=3),
        Turn(("PQ", "PQ"), ("P",), ban=True),
        Turn(("PQ", "PQ"), ("Q",), ban=True),
        Turn(("QR", "QR"), ("Q",), time=1),
        Turn(("HP", "PQ", "QR"), ("P", "Q"), ban=True),
    }


@pytest.mark.parametrize(
    ("turns", "says"),
    [
        ([turn("HP", "QR")], r"turns\[0\]: roads 'HP' and 'QR' do not meet"),
        ([turn("HP", "PQ", at="H", ban=True)], "meet at 'P', not at 'H'"),
        ([turn("RS", "QR")], "one-way"),
        ([turn("HP", "PX")], r"turns\[0\].*to: unknown road 'PX'"),
        ([turn("HP", "PQ"), turn("HP", "PQ", cost=1)], r"turns\[1\]: duplicate .*turns\[0\]"),
        ([turn("HP", "PQ", ban=True, cost=1)], "both 'ban' and 'cost'"),
        ([turn("HP", "PQ", ban=False)], "needs `ban = true`"),
        ([turn("HP", "QR", via=["PQ"], cost=1)], "'via' is only for a ban"),
    ],
)
def test_a_turn_that_makes_no_sense_is_refused(turns, says):
    with pytest.raises(InputError, match=says):
        byway.load(with_turns(*turns, roads=[*LANE, road("RS", oneway=True)]))


def test_turns_name_a_map_s_ways_and_its_own_rules_can_be_left_out(tmp_path):
    # Way 20 runs 2-3-4, and is cut at 3, where way 40 joins it.
    nodes = "".join(f'<node id="{n}" lat="{n // 6 / 100}" lon="{n / 100}"/>' for n in range(1, 7))
    ways = "".join(
        f'<way id="{way}">{"".join(f"<nd ref={n!r}/>" for n in through)}'
        f'<tag k="highway" v="primary"/><tag k="name" v="{way}"/></way>'
        for way, through in ((10, "12"), (20, "234"), (30, "45"), (40, "36"))
    )
    network = table(tmp_path, f"<osm>{nodes}{ways}</osm>", "town.osm")
    given = {"network": network, "fleet": [{"capacity": 1, "depot": "1"}]}
    network["turns"] = [turn(10, 30, via=20, ban=True)]
    rules = rules_of(given)
    assert rules.turns == (Turn(("10", "20/1", "20/2", "30"), ("2", "3", "4"), ban=True),)
    assert rules.u_turns == "junctions"
    network["restrictions"] = False
    assert (rules_of(given).u_turns, len(rules_of(given).turns)) == ("anywhere", 1)
    given["network"] = {"file": network["file"], "direct": True}
    assert rules_of(given).u_turns == "anywhere"


def test_rules_kerbs_and_sizes_reach_the_model(tmp_path):
    stops = table(tmp_path, "id,x,y,Curbside\na,2,1,yes\nb,4,1,no\n", "stops.csv")
    late = event(5, "task_added", task={"id": "c", "x": 6, "y": -1, "kerbside": True})
    rules = {"u_turns": "dead_ends", "drive_on": "left", "left_turn": {"cost": 1, "time": 2}}
    given = block([stops], [late], rules=rules, facilities=[{"id": "tip", "node": "R"}])
    given["fleet"][0] |= {"height": 4, "weight": 18, "facilities": "tip"}
    given["network"]["roads"][0] = road("HP", max_height=4.5)
    model = byway.load(given).model
    network, found = model.network, model.network.turn_rules
    a, b, c = (*model.tasks.values(), *model.added_tasks)
    assert [each.terms.kerbside for each in (a, b, c)] == [(2, 1), None, (6, -1)]
    assert found.kerbside_nodes == {network.node_ids[a.start], network.node_ids[c.start]}
    assert found.turning_places == {"H", "R"}
    assert (found.u_turns, found.drive_on) == ("dead_ends", "left")
    assert (found.left, found.right) == (TurnPrice(1, 2), TurnPrice(0, 0))
    assert model.fleet["v1"].profile.size == Size(height=4, weight=18)
    assert network.roads[0].limits == Size(4.5, inf, inf, inf)


@pytest.mark.parametrize(
    ("given", "says"),
    [
        (scenario([task("P", kerbside=True)]), "'kerbside' is for a stop given by its point"),
        (scenario([], rules={"left_turn": {"cost": 1}}), "left_turn: .* no coordinates"),
        (POINTS | {"rules": {"u_turns": "junctions"}}, "u_turns: a direct network has no turns"),
        (POINTS | {"tasks": [{"x": 1, "y": 1, "kerbside": True}]}, "kerbside: a direct network"),
        (POINTS | {"network": {"direct": True, "turns": [turn("a", "b")]}}, "turns: a direct"),
        (POINTS | {"speeds": [{"between": [0, 9], "factor": 0}]}, "must be at least 0.01"),
        (POINTS | {"speeds": [{"factor": 2}]}, "needs both 'between' and 'factor'"),
        (POINTS | {"speeds": [{"between": [0, 9], "factor": 0.05}] * 2}, "multiply to 0.0025"),
    ],
)
def test_a_key_that_cannot_apply_is_refused(given, says):
    with pytest.raises(InputError, match=says):
        byway.load(given)


def test_overlapping_speeds_multiply_and_equal_curves_are_shared():
    picked = {"road": ["HP", "QH"], "between": [20, 40], "factor": 0.4}
    speeds = speeds_of({"between": [10, 30], "factor": 0.5}, picked)
    assert speeds.curves == (
        SpeedCurve((0, 10, 30), (1, 0.5, 1)),
        SpeedCurve((0, 10, 20, 30, 40), (1, 0.5, 0.2, 0.4, 1)),
    )
    assert speeds.curve_of == {0: 1, 2: 1}
    assert speeds_of({"between": [10, 30], "factor": 1}) is None


def test_clock_times_come_round_every_day():
    [curve] = speeds_of({"between": ["22:00", "06:00"], "factor": 2}).curves
    hours = 0, 6, 22, 30, 46, 54
    assert curve == SpeedCurve(tuple(60 * hour for hour in hours), (2, 1, 2, 1, 2, 1))


def test_a_table_gives_speeds_by_road_and_hour(tmp_path):
    file = table(tmp_path, "Road;Hour;Speed (km/h)\n;7-9;15\nPQ;08:00;7,5\n")
    speeds = speeds_of(file)
    slow, fast, other = (speeds.curves[speeds.curve_of[road]] for road in range(3))
    assert slow is other
    assert slow == SpeedCurve((0, 420, 540, 1860, 1980), (1, 0.5, 1, 0.5, 1))
    assert fast == SpeedCurve((0, 420, 480, 540, 1860, 1920, 1980), (1, *(0.25, 0.125, 1) * 2))
    # In a plane, straight lines are driven at 60.
    points = byway.load(POINTS | {"speeds": [table(tmp_path, "hour,speed\n0,30\n")]})
    assert points.model.network.speeds.curves[0].factors == (0.5, 1, 0.5, 1)
    assert points.files == (tmp_path / "speeds.csv",)
    moved = POINTS | {"speeds": [{"file": "speeds.csv"}]}
    assert '"../speeds.csv"' in scenario_text(moved, tmp_path, tmp_path / "out", "")


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("road,speed\nHP,9\n", "needs a column 'hour'"),
        ("way,hour,speed\nHP,7,9\n", "has no column 'road', .* 'way'"),
        ("road,hour,speed\nHX,7,9\n", "row 2: unknown road 'HX'"),
        ("road,hour,speed\nHP,24,9\n", "row 2: 'hour' must be an hour from 0 to 23"),
        ("road,hour,speed\nHP,7,0\n", "row 2: 'speed' must be more than 0"),
        ("road,hour,speed\nHP,7,0.1\n", "row 2: 0.1 km/h .* 'HP', which is 30 km/h"),
        ("road,hour,factor\nHP,23-2,2\nHP,1,3\n", "row 3: duplicate speed for road 'HP' at 01:00"),
    ],
)
def test_a_bad_table_of_speeds_is_refused(tmp_path, text, says):
    with pytest.raises(InputError, match=f"speeds.csv: .*{says}"):
        speeds_of(table(tmp_path, text))
