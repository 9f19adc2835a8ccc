"""Stops whose nearest road suits only some vehicles, or only one direction."""

import byway

NODES = [{"id": n, "x": x, "y": y} for n, x, y in (("a", 0, 0), ("b", 10, 0), ("c", 0, 10))]


def day(fleet, task, *roads, **keys):
    network = {"nodes": NODES, "roads": [{"from": a, "to": b, "cost": 9} | k for a, b, k in roads]}
    return byway.run({"network": network, "fleet": fleet, "tasks": [task], **keys}).summary


def test_a_stop_is_not_put_where_only_a_van_that_cannot_carry_it_fits():
    fleet = [{"capacity": 1, "depot": "a"}, {"capacity": 9, "depot": "a", "height": 4}]
    roads = ("a", "b", {"max_height": 3}), ("a", "c", {})
    assert day(fleet, {"x": 5, "y": 1, "demand": 5}, *roads)["served"] == 1


def test_a_kerb_that_no_round_trip_has_on_its_side_gets_a_warning(caplog):
    roads = ("a", "b", {}), ("b", "c", {"oneway": True}), ("c", "a", {"oneway": True})
    for y, served in ((-1, 1), (1, 0)):
        stop = {"id": "shop", "x": 5, "y": y, "kerbside": True}
        summary = day([{"capacity": 1, "depot": "a"}], stop, *roads, rules={"u_turns": "junctions"})
        assert summary["served"] == served
        assert ("kerbside stops, such as 'shop'" in caplog.text) == (not served)
