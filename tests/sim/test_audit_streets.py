"""Traces made by hand, which keep or break the rules of streets."""

from dataclasses import replace

import pytest

import byway
from byway.scenarios.geography.directions import with_faster_directions
from byway.sim.audit.audit import audit
from byway.sim.roads.restrictions import IMPASSABLE, NO_LIMITS, Turn
from byway.sim.roads.speeds import RoadSpeeds, SpeedCurve
from helpers.tiny import LOOP, event, road, scenario, task

# H - P - Q - R run east, and L is north of P. Three roads meet at P and Q, and two at L.
POINTS = {"H": (0, 0), "P": (10, 0), "Q": (20, 0), "R": (30, 0), "L": (10, 10)}
BANNED, NO_U_TURN = "the turn is banned at", "no U-turn is allowed at"


def model_of(tasks, events=(), *, roads=LOOP, turns=(), vehicle=(), **more):
    given = scenario(tasks, events, roads=roads, **more)
    nodes = [{"id": node, "x": x, "y": y} for node, (x, y) in POINTS.items()]
    given["network"] |= {"nodes": nodes, "turns": list(turns)}
    given["fleet"][0] |= dict(vehicle)
    return byway.load(given).model


def with_rules(model, speeds=None, **rules):
    network = model.network
    return replace(model, network=network.with_rules(replace(network.turn_rules, **rules), speeds))


def with_road(model, name, **changes):
    network = model.network.with_rules(model.network.turn_rules, None)
    revised = network.revised(lambda each: replace(each, **changes) if each.id == name else each)
    return replace(model, network=revised)


def ban(start, *roads, **more):
    via = {"via": list(roads[:-1])} if roads[1:] else {}
    return {"from": start, **via, "to": roads[-1], "ban": True, **more}


def changed(roads, name, **changes):
    return [each | changes if each["id"] == name else each for each in roads]


def problems(model, route, *closing, start=0, **figures):
    """Audit a route: "PQ" drives from P to Q, "q" and "pq" serve, and "." calls at the depot.

    A move costs and takes what its road does. Its own keyword gives other figures.
    """
    network, now, trace = model.network, start, []
    for word in route.split():
        if word == ".":
            trace.append({"t": now, "type": "depot", "vehicle": "v1"})
            continue
        ends = word.upper() * (3 - len(word))
        name = ends if ends in network.road_index else ends[::-1]
        move = {"type": "drive"} if word.isupper() else {"type": "serve", "task": name.lower()}
        if len(word) == 1:
            move |= {"task": word, "cost": 0, "time": 0}
        else:
            driven = network.roads[network.road_index[name]]
            move |= {"road": name, "cost": driven.cost, "time": driven.time}
        move |= {"vehicle": "v1", "from": ends[0], "to": ends[1], "start": now}
        move |= figures.get(word, {})
        now = move["start"] + move.pop("time")
        trace.append(move | {"t": now})
    return audit(model, trace + [{"t": 999, **record} for record in closing])


def faults(*arguments, **figures):
    return [problem.split(": ", 1)[-1] for problem in problems(*arguments, **figures)]


def unserved(name, reason):
    return {"type": "unserved", "task": name, "reason": reason}


@pytest.mark.parametrize(
    ("turn", "route", "found"),
    [
        (ban("HP", "PQ"), "HP p PQ q QP PH .", [f"{BANNED} P"]),
        (ban("HP", "PQ"), "HP p PL LQ q QP PH .", []),
        (ban("HP", "PQ", "LQ"), "HP p PQ q QL LP PH .", [f"{BANNED} Q"]),
        (ban("HP", "PQ", "LQ"), "HP p PQ q QP PH .", []),
        (ban("PL", "PQ", "LQ"), "HP p PQ q QL l LP PH .", []),
        (ban("PQ", "PQ", at="Q"), "HP p PQ q QP PH .", [f"{BANNED} Q"]),
    ],
)
def test_a_ban_outlasts_a_stop(turn, route, found):
    tasks = [task(word.upper()) for word in route.split() if word.islower()]
    assert faults(model_of(tasks, turns=[turn]), route) == found


def test_a_ban_holds_for_a_road_that_is_served():
    model = model_of([task("PQ")], turns=[ban("HP", "PQ")])
    assert faults(model, "HP pq QP PH .") == [f"{BANNED} P"]
    assert faults(model, "HP PL LQ qp PH .") == []


def test_a_call_at_the_depot_ends_a_heading_but_passing_it_does_not():
    tasks, vehicle = [task("H"), task("Q")], {"depot": "P"}
    model = model_of(tasks, turns=[ban("HP", "PQ")], vehicle=vehicle)
    assert faults(model, "PH h HP . PQ q QP .") == []
    assert faults(model, "PH h HP PQ q QP .") == [f"{BANNED} P"]


@pytest.mark.parametrize(("weight", "found"), [(3.5, []), (3.6, [f"{BANNED} P"])])
def test_a_ban_for_lorries(weight, found):
    turn = Turn(("HP", "PQ"), ("P",), ban=True, vehicles="lorries")
    model = with_rules(model_of([task("Q")], vehicle={"weight": weight}), turns=(turn,))
    assert faults(model, "HP PQ q QP PH .") == found


def test_a_faster_copy_counts_as_its_road():
    model = model_of([task("Q")], turns=[ban("HP", "PQ")], rules={"u_turns": "dead_ends"})
    network = with_faster_directions(with_road(model, "PQ", forward_share=0.4).network)
    found = faults(
        replace(model, network=network),
        "HP PQ q QP PH .",
        PQ={"road": "PQ/faster", "time": 8},
    )
    assert found == [f"{BANNED} P", f"{NO_U_TURN} Q"]


@pytest.mark.parametrize(
    ("rule", "barred_at"), [("anywhere", ""), ("junctions", "L"), ("dead_ends", "LQ")]
)
@pytest.mark.parametrize("route", ["HP PL l LP PH .", "HP PQ q QP PH .", "HP PQ QR r RQ QP PH ."])
def test_the_rule_for_u_turns(rule, barred_at, route):
    node = next(filter(str.islower, route)).upper()
    found = faults(model_of([task(node)], rules={"u_turns": rule}), route)
    assert found == [f"{NO_U_TURN} {node}"] * (node in barred_at)


@pytest.mark.parametrize(("bend", "found"), [((), [f"{NO_U_TURN} L"]), (((12, 5),), [])])
def test_twins_are_one_road(bend, found):
    roads = [*changed(LOOP, "PL", oneway=True), road("LP", 12, oneway=True)]
    model = model_of([task("L")], roads=roads, rules={"u_turns": "junctions"})
    model = with_road(model, "PL", geometry=(POINTS["P"], POINTS["L"]))
    model = with_road(model, "LP", geometry=(POINTS["L"], *bend, POINTS["P"]))
    assert faults(model, "HP PL l LP PH .") == found


def test_a_road_from_a_node_to_itself_makes_a_junction_and_is_no_u_turn():
    roads, rules = [road("HP"), road("PP")], {"u_turns": "dead_ends"}
    model = model_of([task("PP"), task("P")], roads=roads, rules=rules)
    assert faults(model, "HP pp PP p PH .") == ["it paid 10 from P to P, where a path costs 0"]
    model = model_of([task("P")], roads=roads, rules={"u_turns": "junctions"})
    assert faults(model, "HP p PH .") == []


SHUT = event(0, "road_closed", road="LQ")
NO_WAY_BACK = ban("PL", "PL", at="L")


@pytest.mark.parametrize(
    ("more", "complaint"),
    [
        ({"events": [SHUT]}, None),
        ({"events": [SHUT | {"until": 22}]}, NO_U_TURN),
        ({"events": [SHUT], "turns": [NO_WAY_BACK]}, None),
        ({"roads": changed(LOOP, "LQ", max_width=2), "vehicle": {"width": 2.1}}, None),
        ({"roads": changed(LOOP, "LQ", max_width=2), "vehicle": {"width": 2}}, NO_U_TURN),
        ({"turns": [ban("PL", "LQ")]}, None),
        ({"turns": [ban("PL", "LQ"), NO_WAY_BACK]}, BANNED),
        ({"turns": [NO_WAY_BACK], "depots": [{"id": "yard", "node": "L"}]}, None),
    ],
)
def test_the_exceptions_for_u_turns(more, complaint):
    model = model_of([task("L")], rules={"u_turns": "junctions"}, **more)
    assert faults(model, "HP PL l LP PH .") == [f"{complaint} L"] * bool(complaint)


def test_a_barrier_stops_a_vehicle_that_does_not_fit_and_lets_it_turn_round():
    model = model_of([task("L")], turns=[NO_WAY_BACK], vehicle={"height": 3})
    low = with_rules(model, barriers={"L": NO_LIMITS._replace(height=2.9)})
    assert faults(low, "HP PL l LP PH .") == []
    assert faults(low, "HP PL l LQ QP PH .") == ["the vehicle cannot pass the barrier at L"]
    high = with_rules(model, barriers={"L": NO_LIMITS._replace(height=3)})
    assert faults(high, "HP PL l LQ QP PH .") == []


PRICES = {"left_turn": {"cost": 1}, "right_turn": {"cost": 2}, "u_turn": {"cost": 4}}


def turning(road_cost, cost):
    return {"cost": road_cost + cost, "turn_cost": cost}


def test_turns_are_priced_by_angle_only_at_junctions():
    model = model_of([task("L"), task("R")], rules=PRICES)
    route = "HP PL l LQ QR r RQ QP PH ."
    paid = {"PL": turning(12, 1), "QR": turning(10, 1), "RQ": turning(10, 4)}
    assert faults(model, route, **paid) == []
    assert faults(model, route, **paid | {"PL": {}}) == [
        "it costs 13, not 12",
        "its turn_cost is 1, not 0",
    ]
    back = {"RQ": turning(10, 4), "QL": turning(13, 2), "PH": turning(10, 2)}
    assert faults(model, "HP PQ QR r RQ QL l LP PH .", **back) == []


@pytest.mark.parametrize(("bend", "cost"), [((11, 0.99), 0), ((11, -1), 2), ((9, 0.3), 4)])
def test_an_angle_goes_by_the_first_segment_that_has_a_length(bend, cost):
    model = model_of([task("L")], rules=PRICES, vehicle={"open_end": True})
    model = with_road(model, "PL", geometry=(POINTS["P"], POINTS["P"], bend, POINTS["L"]))
    assert faults(model, "HP PL l", PL=turning(12, cost)) == []


def test_a_listed_price_comes_before_the_angle_and_delays_the_service():
    turn = {"from": "HP", "to": "PL", "cost": 3, "time": 5}
    vehicle = {"open_end": True, "cost_per_km": 1, "cost_per_hour": 60, "speed_factor": 2}
    jam = event(0, "traffic", road="PL", factor=2)
    paid = {"cost": 8 + 2 * 18, "time": 5 + 2 * 6, "turn_cost": 8, "turn_time": 5}

    def found(window, **changes):
        tasks = [task("PL", window=window)]
        model = model_of(tasks, [jam], turns=[turn], rules=PRICES, vehicle=vehicle)
        return faults(model, "HP pl", HP={"cost": 15, "time": 5}, pl=paid | changes)

    assert found([10, 10]) == []
    assert found([0, 9]) == ["it begins at 10, outside the task's window"]
    assert found([0, 99], turn_time=4) == ["its turn_time is 5, not 4"]


def test_a_turn_that_is_claimed_where_turns_are_free():
    found = faults(model_of([task("P")]), "HP p PH .", PH={"turn_time": 1})
    assert found == ["its turn_time is 0, not 1"]


@pytest.mark.parametrize(("cost", "is_cheapest"), [(15, True), (16, False)])
def test_a_leg_is_cheapest_with_its_turns(cost, is_cheapest):
    turn = {"from": "HP", "to": "PQ", "cost": cost}
    model = model_of([task("R")], turns=[turn], vehicle={"open_end": True})
    straight = faults(model, "HP PQ QR r", PQ=turning(10, cost))
    assert straight == ([] if is_cheapest else ["it paid 46 from H to R, where a path costs 45"])
    assert faults(model, "HP PL LQ QR r") == []


def test_a_leg_may_use_a_u_turn_that_a_closure_allows():
    roads = [*LOOP, road("HQ", 45)]
    more = {"turns": [ban("HP", "PQ")], "rules": {"u_turns": "dead_ends"}}
    more |= {"roads": changed(roads, "LQ", cost=40), "vehicle": {"open_end": True}}
    assert faults(model_of([task("R")], **more), "HQ QR r") == []
    found = faults(model_of([task("R")], [SHUT], **more), "HQ QR r")
    assert found == ["it paid 55 from H to R, where a path costs 54"]


def test_a_tow_has_no_heading_and_keeps_the_rules():
    lost = event(15, "breakdown", vehicle="v1")
    turns = [ban("PQ", "HP"), ban("PQ", "PQ"), {"from": "PL", "to": "HP", "cost": 1, "time": 2}]
    model = model_of([], [lost], turns=turns, rules={"u_turns": "dead_ends"})
    tow = {"type": "tow", "to": "H", "cost": 36, "time": 37}
    assert faults(model, "HP PQ QP", QP=tow) == []
    assert faults(model, "HP PQ QP", QP=tow | {"cost": 20}) == ["it costs 36, not 20"]


def at_kerb(model, point):
    stop = model.tasks["q"]
    return replace(model, tasks={"q": replace(stop, terms=stop.terms._replace(kerbside=point))})


@pytest.mark.parametrize(
    ("point", "more", "is_legal"),
    [
        ((20, -1), {}, True),
        ((20, 1), {}, False),
        ((21, 0), {}, True),
        ((20, 1), {"rules": {"drive_on": "left"}}, True),
        ((20, -1), {"rules": {"drive_on": "left"}}, False),
        ((20, 1), {"roads": changed(LOOP, "PQ", oneway=True)}, True),
        ((20, 1), {"roads": [*changed(LOOP, "PQ", oneway=True), road("QP", oneway=True)]}, False),
        ((20, 1), {"roads": [road("HP"), road("PQ")]}, True),
    ],
)
def test_a_kerbside_stop(point, more, is_legal):
    model = at_kerb(model_of([task("Q")], vehicle={"open_end": True}, **more), point)
    found = faults(model, "HP PQ q")
    assert found == ([] if is_legal else ["the stop is on the other side of the road"])


@pytest.mark.parametrize("direct", [False, True])
@pytest.mark.parametrize(("name", "route"), [("P", "HP p PH ."), ("HP", "hp PH .")])
def test_a_road_that_is_too_low(direct, name, route):
    given = scenario([task(name)], roads=changed(LOOP, "HP", max_height=3))
    given["network"]["direct"] = direct

    def found(height, route, *closing):
        given["fleet"][0]["height"] = height
        return faults(byway.load(given).model, route, *closing)

    assert found(3, route) == []
    assert found(4, route) == ["the vehicle is over the limits of road HP"] * 2
    assert found(4, "", unserved(name.lower(), "unreachable")) == []
    assert found(3, "", unserved(name.lower(), "unreachable")) != []


def test_a_speed_changes_part_way_through_a_turn_and_a_road():
    speeds = [{"between": [12, 30], "factor": 0.5, "road": "PQ"}]
    turn = {"from": "HP", "to": "PQ", "time": 4}
    vehicle = {"open_end": True, "cost_per_hour": 60}
    model = model_of([task("Q", service_time=3)], turns=[turn], speeds=speeds, vehicle=vehicle)
    slow = {"cost": 23, "time": 23, "turn_cost": 6, "turn_time": 6}
    service = {"cost": 3, "time": 3}
    assert faults(model, "HP PQ q", PQ=slow, q=service) == []
    found = faults(model, "HP PQ q", PQ=slow | {"cost": 14, "time": 14}, q=service)
    assert found == ["it costs 23, not 14", "it takes 23, not 14"]


@pytest.mark.parametrize(
    ("start", "time"), [(0, 10), (5, 15), (10, 20), (10.0000005, 20), (11, 39), (20, 30), (99, 30)]
)
def test_a_speed_that_goes_by_the_time_of_entry(start, time):
    curve = SpeedCurve((0, 10, 10, 20), (1, 2, 4, 3), by_entry=True)
    model = with_rules(model_of([task("P")], vehicle={"open_end": True}), RoadSpeeds((curve,)))
    assert faults(model, "HP p", start=start, HP={"time": time}) == []


def test_with_speeds_a_path_is_chosen_as_for_an_empty_vehicle():
    roads = changed(LOOP, "PQ", length=99)
    vehicle = {"open_end": True, "load_rates": [{"up_to": 10, "rate": 1}]}
    model = model_of([task("P"), task("R")], roads=roads, vehicle=vehicle)
    figures = {"PQ": {"cost": 109}, "QR": {"cost": 20}}
    [fault] = faults(model, "HP p PQ QR r", **figures)
    assert fault == "it paid 129 from P to R, where a path costs 70"
    model = with_rules(model, RoadSpeeds((SpeedCurve((0, 500), (1, 2)),)))
    assert faults(model, "HP p PQ QR r", **figures) == []


NO_WAY_OUT = [ban("PL", "LQ"), NO_WAY_BACK]


@pytest.mark.parametrize(
    ("turns", "is_true"),
    [(NO_WAY_OUT, False), ([*NO_WAY_OUT, ban("PQ", "LQ"), ban("QR", "LQ")], True)],
)
def test_a_task_is_in_reach_only_by_a_way_of_arriving_that_leads_back(turns, is_true):
    found = faults(model_of([task("L")], turns=turns), "", unserved("l", "unreachable"))
    assert found == ([] if is_true else ["'unreachable' is not true of it"])


@pytest.mark.parametrize(("turns", "is_stuck"), [(NO_WAY_OUT, True), (NO_WAY_OUT[:1], False)])
def test_a_vehicle_is_stranded_by_its_heading(turns, is_stuck):
    stranded = {"type": "stranded", "vehicle": "v1"}
    found = faults(model_of([task("L")], turns=turns), "HP PL l", stranded)
    assert found == ([] if is_stuck else ["vehicle v1 does not go home, though it could"])


@pytest.mark.parametrize(("turns", "is_true"), [([], False), ([ban("LH", "HP")], True)])
def test_a_heading_can_keep_a_vehicle_from_its_facility(turns, is_true):
    roads = [road("HP"), road("PQ"), road("QR"), road("PL", oneway=True), road("LH", oneway=True)]
    model = model_of(
        [task("L")],
        roads=roads,
        turns=turns,
        facilities=[{"id": "tip", "node": "R"}],
        vehicle={"facilities": ["tip"]},
    )
    found = faults(model, "", unserved("l", "no_facility"))
    assert found == ([] if is_true else ["'no_facility' is not true of it"])


def test_a_road_that_no_vehicle_fits():
    model = with_road(model_of([task("R")]), "QR", limits=IMPASSABLE)
    assert faults(model, "", unserved("r", "unreachable")) == []


SLOW = {"between": [0, 99], "factor": 0.5}


@pytest.mark.parametrize(
    ("place", "more", "earliest"),
    [
        ("Q", {"turns": [ban("HP", "PQ")]}, 35),
        ("Q", {"turns": [{"from": "HP", "to": "PQ", "time": 4}]}, 24),
        ("PQ", {"turns": [{"from": "HP", "to": "PQ", "time": 4}]}, 14),
        ("Q", {"roads": changed(LOOP, "PQ", max_weight=5), "vehicle": {"weight": 6}}, 35),
        ("Q", {"roads": changed(LOOP, "PQ", time=30), "turns": [ban("QR", "QR")]}, 40),
        ("Q", {"speeds": [SLOW | {"road": "PQ"}]}, 30),
        ("Q", {"speeds": [SLOW | {"road": "PQ"}], "rules": {"u_turns": "junctions"}}, 30),
        ("Q", {"speeds": [SLOW], "roads": [*LOOP, road("HQ", 20)]}, 40),
    ],
)
def test_an_idle_vehicle_is_blamed_only_if_it_could_be_in_time(place, more, earliest):
    def found(closes):
        model = model_of([task(place, window=[0, closes])], **more)
        return faults(model, "", unserved(place.lower(), "window_missed"))

    assert found(earliest) == ["vehicle v1 stood idle, and could have left at 0 to serve it"]
    assert found(earliest - 0.1) == []


@pytest.mark.parametrize(("is_flexible", "held_until"), [(False, 0), (True, 0), (False, 50)])
def test_a_flexible_start_or_a_held_trip_is_not_idling(is_flexible, held_until):
    model = model_of([task("P"), task("Q", window=[0, 20])])
    vehicle = replace(model.fleet["v1"], rules={"flexible_start": float(is_flexible)})
    trace = [
        {"t": 0, "type": "replan", "trips": {"v1": [["p"]]}, "departures": {"v1": [held_until]}},
        *(
            {"t": t, "type": kind, "vehicle": "v1", "start": start, "cost": t - start, **more}
            for start, t, kind, more in [
                (50, 60, "drive", {"road": "HP", "from": "H", "to": "P"}),
                (60, 60, "serve", {"task": "p", "from": "P", "to": "P"}),
                (60, 70, "drive", {"road": "HP", "from": "P", "to": "H"}),
                (70, 70, "depot", {}),
            ]
        ),
        {"t": 70, **unserved("q", "window_missed")},
    ]
    found = audit(replace(model, fleet={"v1": vehicle}), trace)
    assert len(found) == (not (is_flexible or held_until))
