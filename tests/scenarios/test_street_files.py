"""Files with turns or speeds of their own: MCGRP-TP, TDVRPTW and SUMO."""

import gzip
import json
import re

import pytest

import byway
from byway.scenarios.load import read_network
from byway.sim.roads.restrictions import Turn
from byway.sim.roads.speeds import SpeedCurve
from byway.support import limits
from byway.support.errors import InputError
from helpers.tiny import run

# An edge 1-2, and two parallel arcs from 2 to 3. The U-turn at 1 is not listed.
TURNS = """\
Name: tiny
#Vehicles: 2
Capacity: 5
Depot: 1
#Nodes: 3
#Edges: 1
#Arcs: 2
#Required-N: 1
#Required-E: 1
#Required-A: 0
#Nb-Turns: 2
----------NODES----------
INDEX QTY IS-REQUIRED X Y
1 0 0 0 0
2 3 1 1 0
3 0 0 1 1
----------EDGES----------
1 2 4 1 10\t
-----------ARCS----------
2 3 0 0 7
2 3 0 0 8
----------TURNS----------
1 2 3 6 L
1 2 1 0 U
"""
INSTANCE = {
    "instance_name": "tiny",
    "num_customers": 1,
    "num_vehicles": 1,
    "vehicle_capacity": 9,
    "coordinates": [[0, 0], [1, 1]],
    "demands": [0, 4],
    "service_times": [0, 5],
    "time_windows": [[0, 200], [20, 150]],
    "depot": 0,
    "td": {"model": "atf-ndcpwlf", "atf_path": "tiny.atf.json.gz"},
}
# Out takes 10 until 100, and then 30. Back falls from 40 to 20.
ARCS = [[0, 1, [0, 100, 100, 200], [10, 110, 130, 230]], [1, 0, [0, 200], [40, 220]]]
NET = """\
<net lefthand="true">
  <location netOffset="0,0" projParameter="!"/>
  <edge id=":b_0" function="internal"><lane index="0" speed="5" length="9"/></edge>
  <edge id="ab" from="a" to="b" name="High Street" type="highway.primary" shape="9,0 300,40">
    <lane index="0" allow="bus" speed="20" length="600"/>
    <lane index="1" disallow="tram" speed="10" length="600"/>
  </edge>
  <edge id="ba" from="b" to="a"><lane index="0" speed="10" length="600"/></edge>
  <edge id="bc" from="b" to="c"><lane index="0" disallow="truck" speed="10" length="50"/></edge>
  <edge id="cb" from="c" to="b"><lane index="0" allow="bus" speed="10" length="50"/></edge>
  <junction id="a" x="0" y="0"/><junction id="b" x="600" y="0"/><junction id="c" x="600" y="50"/>
  <connection from="ab" to="bc" fromLane="0" toLane="0"/>
  <connection from="ab" to="ba" fromLane="1" toLane="0"/>
  <connection from="ba" to="ab" fromLane="0" toLane="1" disallow="truck"/>
</net>
"""


def written(path, text):
    path.write_bytes(gzip.compress(text.encode()) if path.suffix == ".gz" else text.encode())
    return path


def time_dependent(folder, arcs=ARCS, **changes):
    written(folder / "tiny.atf.json.gz", json.dumps({"instance_name": "tiny", "arcs": arcs}))
    return written(folder / "tiny.vrp.json", json.dumps(INSTANCE | changes))


def test_a_listed_turn_holds_for_parallel_roads_and_any_other_is_banned(tmp_path):
    model = byway.load(written(tmp_path / "a.dat", TURNS)).model
    assert set(model.network.turn_rules.turns) == {
        Turn(("1-2", "2-3"), ("2",), cost=6, time=6),
        Turn(("1-2", "2-3/2"), ("2",), cost=6, time=6),
        Turn(("1-2", "1-2"), ("1",), ban=True),
    }
    assert {name: task.demand for name, task in model.tasks.items()} == {"1-2": (4,), "2": (3,)}
    assert [vehicle.rules for vehicle in model.fleet.values()] == [{"max_trips": 1}] * 2


def test_a_scenario_s_price_replaces_the_benchmark_s(tmp_path):
    turns = [{"from": "2-1", "to": "2-3", "cost": 1}]
    network = {"file": str(written(tmp_path / "a.dat", TURNS)), "turns": turns}
    found = byway.load({"network": network}).model.network.turn_rules.turns
    assert [turn.cost for turn in found if turn.roads == ("1-2", "2-3")] == [1]


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("1 2 1 0 U\n", "", "promises 2 turns, but 1 are listed"),
        ("1 2 1 0 U", "3 2 1 0 U", "line 24: no roads lead from node 3 through 2 to 1"),
        ("1 2 1 0 U", "1 2 3 5 L", "line 24: duplicate turn 1-2-3"),
        ("2 3 0 0 8", "2 4 0 0 8", "line 21: unknown node 4"),
        ("2 3 0 0 8", "2 3 0 8", "line 21: the row has 4 values"),
    ],
)
def test_a_faulty_benchmark_with_turns_is_refused(tmp_path, old, new, says):
    with pytest.raises(InputError, match=says):
        byway.load(written(tmp_path / "a.dat", TURNS.replace(old, new)))


def test_travel_times_become_curves_on_each_road_s_least_time(tmp_path):
    path = time_dependent(tmp_path)
    loaded = byway.load({"network": {"file": str(path)}, "fleet": [{"count": 2}]})
    network, vehicle = loaded.model.network, loaded.model.fleet["v2"]
    assert [(road.id, road.time) for road in network.roads] == [("0-1", 10), ("1-0", 20)]
    assert [network.speeds.curves[network.speeds.curve_of[road]] for road in (0, 1)] == [
        SpeedCurve((0, 100, 100, 200), (1, 1, 3, 3), by_entry=True),
        SpeedCurve((0, 200), (2, 1), by_entry=True),
    ]
    assert vehicle.rules == {"max_trips": 1, "flexible_start": 1}
    assert (vehicle.shift, vehicle.profile.driving(network.roads[0])) == ((0, 200), (10, 10))
    assert vehicle.profile.per_time == 1
    assert loaded.files == (path, tmp_path / "tiny.atf.json.gz")


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"td": {"atf_path": "../tiny.atf.json.gz"}}, "must name a file in the same folder"),
        ({"td": {"atf_path": "other.gz"}}, "other.gz: cannot be read"),
        ({"td": {"model": "igp-profile"}}, "has the model 'igp-profile'"),
        ({"instance_name": "other"}, "is for another instance"),
        ({"demands": [0]}, "demands: lists 1"),
        ({"arcs": ARCS[:1]}, "has no arc from 1 to 0"),
        ({"arcs": [[0, 1, [0, 9], [20, 19]]]}, r"arcs\[0\]: .* must never fall"),
        ({"arcs": [[0, 1, [0, "9"], [20, 29]]]}, "must be numbers"),
    ],
)
def test_a_faulty_time_dependent_benchmark_is_refused(tmp_path, changes, says):
    with pytest.raises(InputError, match=says):
        byway.load(time_dependent(tmp_path, **changes))


@pytest.mark.parametrize("name", ["a.net.xml", "a.net.xml.gz", "a.xml"])
def test_sumo_s_lanes_and_connections_decide_the_roads_and_turns(tmp_path, name):
    path = written(tmp_path / name, NET)
    given = {"network": {"file": str(path)}, "fleet": [{"capacity": 1, "depot": "a"}]}
    network = byway.load(given).model.network
    ab, _, bc = network.roads
    assert (ab.length, ab.time, ab.kind, ab.name) == (0.6, 1, "primary", "High Street")
    assert ab.geometry == ((0, 0), (9, 0), (300, 40), (600, 0))
    assert (bc.id, bc.oneway, bc.limits.weight) == ("bc", True, 3.5)
    assert set(network.turn_rules.turns) == {
        Turn(("ab", "bc"), ("b",), ban=True),  # only the bus lane leads there
        Turn(("ba", "ab"), ("a",), ban=True, vehicles="lorries"),
    }
    assert (network.turn_rules.u_turns, network.turn_rules.drive_on) == ("anywhere", "left")


def test_sumo_s_projection_is_undone(tmp_path):
    pytest.importorskip("pyproj")
    # UTM zone 32 has its false easting of 500 km on the meridian of 9 degrees.
    utm = '"-500000,0" projParameter="+proj=utm +zone=32 +datum=WGS84"'
    path = written(tmp_path / "a.net.xml", NET.replace('"0,0" projParameter="!"', utm))
    network = read_network(path, None).network
    assert network.geographic
    assert network.coordinates[0] == pytest.approx((9, 0))


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("<net ", '<!DOCTYPE net [<!ENTITY a "b">]><net ', "declares an XML entity"),
        ("</net>", "", "not valid XML"),
        ('to="c"', 'to="d"', "line 9: edge 'bc' has an unknown junction 'd'"),
        ('speed="10"', 'speed="0"', "line 6: <lane>: speed must be at least"),
        ('id="ba"', 'id="ab"', "line 8: <edge>: duplicate id 'ab'"),
        ("</net>", "</net>" + " " * 2000, "unpacks to more than"),
    ],
)
def test_a_faulty_sumo_network_is_refused(tmp_path, monkeypatch, old, new, says):
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 2000)
    with pytest.raises(InputError, match=says):
        byway.load(written(tmp_path / "a.net.xml.gz", NET.replace(old, new)))


def test_bologna_has_its_published_edges_without_those_for_buses(data):
    pytest.importorskip("pyproj")
    network = read_network(data / "rich/sumo/pasubio.net.xml", None).network
    assert len(network.roads) == 111 - 11
    assert network.coordinates[0] == pytest.approx((11.31, 44.5), abs=0.02)


def test_vidal_s_plan_with_turn_penalties_costs_what_he_published(data):
    path = data / "rich/mcgrp-tp/DI-NEARP-n80-Q4k-TP.dat"
    plan = {}
    for number, line in enumerate(path.with_suffix(".sol").read_text().splitlines()[4:], 1):
        # Tasks 1 to 40 are at nodes, and each is given with the road into it.
        served = re.findall(r"\(S (\d+),(\d+),(\d+)\)", line)
        plan[f"v{number}"] = [b if int(task) <= 40 else f"{a}-{b}" for task, a, b in served]
    # Node 39 is listed before the road into it, which is driven just once.
    plan["v2"].remove("39")
    plan["v2"].insert(plan["v2"].index("104-39") + 1, "39")
    day = run({"network": {"file": str(path)}, "plan": plan}, "stick")
    assert day.summary["cost"] == 6296


def test_a_time_dependent_day_costs_its_shortest_duration(tmp_path):
    # Leaving at 100 is the last way out in 10. After 5 of service, the way back at 115 takes 28.5.
    assert byway.solve(time_dependent(tmp_path), iterations=5).summary["cost"] == pytest.approx(
        43.5
    )
