"""A random day of any kind, given a random choice of turns, kerbs, size limits and speeds."""

import random
from dataclasses import replace
from itertools import count

import byway
from byway.scenarios.geography.directions import with_faster_directions
from byway.sim.roads.restrictions import IMPASSABLE, NO_LIMITS
from byway.sim.roads.speeds import RoadSpeeds, SpeedCurve
from byway.support.errors import InputError
from helpers.random_crews import random_crew
from helpers.random_days import HORIZON, random_scenario
from helpers.random_deliveries import random_delivery
from helpers.random_splits import random_splits
from helpers.random_terms import random_terms

KINDS = (random_scenario, random_delivery, random_terms, random_splits, random_crew)


def random_streets(seed):
    return next(filter(is_usable, (_dressed(seed, attempt) for attempt in count())))


def is_usable(given):
    """A scenario is refused if its bans or limits cut a facility off."""
    try:
        if "facilities" in given:
            byway.load(given)
    except InputError as error:
        if "nobody can use" in str(error):
            return False
        raise
    return True


def _dressed(seed, attempt):
    given = KINDS[seed % len(KINDS)](seed // len(KINDS))
    dressings = [_limits, _speeds, _flexible_starts, _hourly_pay]
    if not given["network"].get("direct"):
        _coordinates(given, random.Random(f"streets {seed}"))
        dressings += [_twins, _listed_turns, _u_turns, _prices, _kerbs]
    for dress in dressings:
        rng = random.Random(f"{dress.__name__} {seed} {attempt}")
        if rng.random() < (0.7 if dress in (_listed_turns, _prices) else 0.45):
            dress(given, rng)
    return given


def with_rules_of_files(given, seed):
    """Load a day, and add what only files give: barriers, bans for lorries, speeds by direction."""
    rng, loaded = random.Random(f"files {seed}"), byway.load(given)
    network = loaded.model.network
    rules, speeds = network.turn_rules, network.speeds
    if network.direct and rng.random() < 0.5:
        speeds = RoadSpeeds((SpeedCurve((0, 20, 20, 80), (1, 1.5, 2, 1.2), by_entry=True),))
    if not network.direct and rng.random() < 0.3:
        sizes = (IMPASSABLE, NO_LIMITS._replace(height=3))
        kinds = ("all", "lorries", "others")
        rules = replace(
            rules,
            barriers={node: rng.choice(sizes) for node in network.node_ids if rng.random() < 0.2},
            turns=tuple(turn._replace(vehicles=rng.choice(kinds)) for turn in rules.turns),
        )
    network = network.with_rules(rules, speeds)
    if not (network.direct or speeds or "uncertainty" in given) and rng.random() < 0.3:

        def uneven(road):
            is_even = road.oneway or road.start == road.end
            return road if is_even else replace(road, forward_share=rng.choice([0.25, 0.5, 0.75]))

        network = with_faster_directions(network.revised(uneven))
    return replace(loaded, model=replace(loaded.model, network=network))


def _coordinates(given, rng):
    """A small grid gives right angles, straight lines, and nodes on top of one another."""
    names = sorted({road[end] for road in given["network"]["roads"] for end in ("from", "to")})
    given["network"]["nodes"] = [
        {"id": name, "x": rng.randint(0, 4), "y": rng.randint(0, 4)} for name in names
    ]


def _limits(given, rng):
    for road in given["network"]["roads"]:
        if rng.random() < 0.25:
            road |= rng.choice([{"max_height": 3}, {"max_weight": 3.5}, {"max_weight": 12}])
    sizes = [{"height": 2.5, "weight": 3.5}, {"height": 4, "weight": 12}]
    fleet = [table | {"count": 1} for table in given["fleet"] for _ in range(table["count"])]
    given["fleet"] = [vehicle | rng.choice(sizes) for vehicle in fleet]


def _speeds(given, rng):
    roads = [road["id"] for road in given["network"]["roads"] if "id" in road]
    given["speeds"] = []
    for _ in range(rng.randint(1, 3)):
        start = rng.choice([0, rng.randint(0, 6), rng.randint(0, HORIZON)])
        table = {
            "between": [start, start + rng.randint(1, 30)],
            "factor": rng.choice([0.4, 0.5, 2]),
        }
        some = {"road": rng.sample(roads, rng.randint(1, len(roads)))}
        given["speeds"].append(table | rng.choice([{}, some]))


def _flexible_starts(given, rng):
    for vehicle in given["fleet"]:
        vehicle["flexible_start"] = rng.random() < 0.7


def _hourly_pay(given, rng):
    for vehicle in given["fleet"]:
        vehicle |= {"cost_per_km": 1, "cost_per_hour": rng.choice([60, 60, 15])}


def _twins(given, rng):
    roads = given["network"]["roads"]
    roads += [
        road | {"id": f"{road['id']}b", "from": road["to"], "to": road["from"]}
        for road in roads
        if road["oneway"] and rng.random() < 0.5
    ]


def _listed_turns(given, rng):
    roads = given["network"]["roads"]
    arcs = [(road["id"], road["from"], road["to"]) for road in roads]
    arcs += [(road["id"], road["to"], road["from"]) for road in roads if not road["oneway"]]
    turns = {}
    for _ in range(rng.randint(1, 2 * len(roads))):
        walk = [rng.choice(arcs)]
        for _ in range(rng.choice([1, 1, 1, 2, 2, 3])):
            onward = [arc for arc in arcs if arc[1] == walk[-1][2]]
            walk += rng.sample(onward, min(1, len(onward)))
        names = [name for name, _, _ in walk]
        if len(names) == 2 or len(set(names)) == len(names) > 2:
            table = {"from": names[0], "to": names[-1], "at": walk[0][2]}
            table |= {"via": names[1:-1]} if names[2:] else {}
            is_ban = names[2:] or rng.random() < 0.5
            turns[(*names, walk[0][2])] = table | ({"ban": True} if is_ban else _price(rng))
    given["network"]["turns"] = list(turns.values())


def _price(rng):
    return {key: rng.choice([0, 0.3, 1, 4]) for key in ("cost", "time")}


def _u_turns(given, rng):
    given.setdefault("rules", {})["u_turns"] = rng.choice(["junctions", "dead_ends"])


def _prices(given, rng):
    keys = rng.sample(["left_turn", "right_turn", "u_turn"], rng.randint(1, 3))
    given.setdefault("rules", {}).update({key: _price(rng) for key in keys})


def _kerbs(given, rng):
    network, depot = given["network"], given["fleet"][0]["depot"]
    # A point is put on a road that can be reached both ways, so there has to be one.
    network["nodes"] += [{"id": "low", "x": -1, "y": -1}, {"id": "high", "x": 5, "y": 5}]
    network["roads"] += [{"from": depot, "to": end, "cost": 3} for end in ("low", "high")]
    given.setdefault("rules", {})["drive_on"] = rng.choice(["left", "right"])
    added = [event["task"] for event in given["events"] if event["type"] == "task_added"]
    named = {event["task"] for event in given["events"] if isinstance(event.get("task"), str)}
    named |= {name for depot in given.get("depots", ()) for name in depot.get("tasks", ())}
    for task in given["tasks"] + added:
        # A task on a road that a point divides becomes several, under other ids.
        must_move = "road" in task and (task["id"] in named or task in added)
        if must_move or rng.random() < 0.5:
            task.pop("road" if "road" in task else "node")
            task |= {"x": rng.randint(0, 8) / 2, "y": rng.randint(0, 8) / 2, "kerbside": True}
