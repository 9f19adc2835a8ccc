from dataclasses import replace
from math import pi

import numpy as np
import pytest

from byway.scenarios.geography.components import strong_components
from byway.scenarios.geography.directions import with_faster_directions
from byway.scenarios.geography.nearest import nearest_on_lines
from byway.scenarios.geography.reach import Traveller, describe_unreachable
from byway.scenarios.geography.snapping import central_node, looks_swapped, snap
from byway.scenarios.geography.splitting import split_road
from byway.scenarios.readers.maps import read_map
from byway.sim.roads.geo import great_circle
from byway.sim.roads.network import Network, Road
from byway.sim.roads.restrictions import Turn, TurnRules
from byway.support.errors import InputError

DEGREE = 6371.0088 * pi / 180


def road(ends, **more):
    return Road(id=ends, start=ends[0], end=ends[1], cost=10, time=20, length=5, **more)


# C and D hang on a one-way road, and E on a motorway.
TOWN = Network(
    [
        road("CD", name="Island"),
        road("AB", geometry=((0, 0), (6, 0), (6, 4))),
        road("BC", oneway=True),
        road("AE", kind="motorway"),
    ],
    coordinates={"A": (0, 0), "B": (6, 4), "C": (6, 20), "D": (10, 20), "E": (0, -30)},
)
A, C = TOWN.node_index["A"], TOWN.node_index["C"]


def test_great_circle():
    assert great_circle((0, 0), [(0, 90), (180, 0), (1, 0)]) == pytest.approx(
        [90 * DEGREE, 180 * DEGREE, DEGREE]
    )


def test_strongly_connected_components():
    assert dict(zip(TOWN.node_ids, strong_components(TOWN), strict=True)) == dict(
        zip("ABECD", (0, 0, 0, 1, 1), strict=True)
    )
    assert describe_unreachable(TOWN, [Traveller(depot=A)]) == (
        "2 roads (10.00 km) cannot be reached from the depot, or have no way back to it, "
        "such as Island"
    )
    assert describe_unreachable(Network([road("AB")]), [Traveller(depot=0)]) is None


def test_a_road_is_shared_in_proportion():
    snapped = snap(TOWN, [(7, 2), (3, 1), (3, -2)], [Traveller(depot=A)])
    network = snapped.network
    assert network.node_ids == (*TOWN.node_ids, "AB@1", "AB@2")
    assert (snapped.nodes, snapped.distances) == ((6, 5, 5), (1, 1, 2))
    assert snapped.parts == {"AB": ("AB.1", "AB.2", "AB.3")}
    parts = [network.roads[network.road_index[name]] for name in snapped.parts["AB"]]
    assert [(part.cost, part.time, part.length) for part in parts] == [
        (3, 6, 1.5),
        (5, 10, 2.5),
        (2, 4, 1),
    ]
    assert parts[1].geometry == ((3, 0), (6, 0), (6, 2))


def test_motorways_and_other_components_are_passed_over():
    snapped = snap(TOWN, [(0, -20), (6, 19)])
    assert [TOWN.node_ids[node] for node in snapped.nodes] == ["A", "B"]
    assert snapped.parts == {}
    assert snap(TOWN, [(7, 0)], [Traveller(depot=C)]).distances == (20,)


def test_a_near_junction_is_reused():
    places = {"A": (10, 60), "B": (10, 60.01)}
    network = Network([road("AB")], coordinates=places, geographic=True, credit="Us")
    snapped = snap(network, [(10, 60.00003), (10.002, 60.005)], [Traveller(depot=0)])
    assert snapped.nodes == (0, 2)
    assert snapped.distances == pytest.approx((0.00003 * DEGREE, 0.001 * DEGREE), rel=1e-3)
    assert (snapped.network.geographic, snapped.network.credit) == (True, "Us")
    assert looks_swapped(network, (60, 10))
    assert not looks_swapped(network, (10, 60))
    assert not looks_swapped(network, (0, 0))


def test_a_long_road_is_found_among_short_ones():
    short = [np.array([[x, 3.0], [x + 1, 3.0]]) for x in range(50)]
    lines = [*short, np.array([[-500.0, 0], [500, 0]])]
    points = np.array([[x, 1.4] for x in range(50)])
    assert nearest_on_lines(lines, points) == [pytest.approx((50, 500 + x, 1.4)) for x in range(50)]


def test_turns_follow_the_parts_of_split_roads():
    places = {"A": (0, 0), "B": (10, 0), "C": (10, 10), "D": (0, 10)}
    roads = [road("AB"), replace(road("CB"), forward_share=0.4), road("CD")]
    turns = (Turn(("AB", "CB", "CD"), ("B", "C"), ban=True), Turn(("AB", "AB"), ("A",), cost=2))
    rules = TurnRules(turns=turns, drive_on="left")
    network = Network(roads, coordinates=places).with_rules(rules, None)
    split = with_faster_directions(snap(network, [(5, 0), (10, 5), (5, 10)]).network)
    assert split.turn_rules.drive_on == "left"
    assert split.turn_rules.turns == (
        Turn(("AB.2", "CB.2", "CB.1", "CD.1"), ("B", "CB@1", "C"), ban=True),
        Turn(("AB.1", "AB.1"), ("A",), cost=2),
    )


def test_a_cut_at_a_bend_leaves_no_empty_segment():
    bent = replace(road("AB"), geometry=((0, 0), (1, 0), (1, 1)))
    for along in (1 - 1e-12, 1 + 1e-12):
        parts = split_road(bent, [0, 1, 2], [(along, "C")], ["AC", "CB"])
        assert [part.geometry for part in parts] == [((0, 0), (1, 0)), ((1, 0), (1, 1))]


def test_nowhere_to_snap():
    with pytest.raises(InputError, match="no coordinates"):
        snap(Network([road("AB")]), [(0, 0)])
    with pytest.raises(InputError, match="both ways from node A"):
        snap(
            Network([road("AB", oneway=True)], coordinates={"A": (0, 0), "B": (1, 0)}),
            [(0, 0)],
            [Traveller(depot=0)],
        )


def test_central_node():
    roads = [road(name) for name in ("AB", "BC", "CD", "DE")]
    assert central_node(Network(roads)) == 2
    places = {node: (x, 0) for x, node in enumerate("ABCDE")} | {"F": (3, 1)}
    assert central_node(Network([*roads, road("DF")], coordinates=places)) == 3


def test_a_thousand_points_on_andorra(data):
    network = read_map(data / "maps/andorra.osm.pbf")
    home = central_node(network)
    points = np.random.default_rng(1).uniform((1.42, 42.43), (1.78, 42.65), (1000, 2))
    snapped = snap(network, list(map(tuple, points)), [Traveller(depot=home)])
    component = strong_components(snapped.network)
    assert set(component[list(snapped.nodes)]) == {component[home]}
    assert sum(road.time for road in snapped.network.roads) == pytest.approx(
        sum(road.time for road in network.roads)
    )
    junctions = np.array(network.coordinates)[strong_components(network) == 0]
    nearest = great_circle(points[:, None], junctions).min(axis=1)
    # A junction on a bridge gives way to a street.
    assert np.all(snapped.distances <= nearest + 0.205)
    assert np.mean(snapped.distances <= nearest + 0.005) > 0.95
