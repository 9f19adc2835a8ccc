"""A random day, given a random choice of facilities, their closures, breaks and prices."""

import random

from helpers.random_days import HORIZON
from helpers.random_deliveries import random_delivery
from helpers.random_splits import random_splits
from helpers.random_terms import random_terms


def random_crew(seed):
    rng = random.Random(f"crew {seed}")
    given = (random_terms, random_delivery, random_delivery, random_splits)[seed % 4](seed)
    if given.get("cargo") != "parcels" and rng.random() < 0.8:
        _add_facilities(given, rng)
    for vehicle in given["fleet"]:
        if rng.random() < 0.6:
            vehicle["breaks"] = _breaks(vehicle, rng)
    for price in ("finish_price", "overlap_price"):
        if rng.random() < 0.25:
            given["rules"] = given.get("rules", {}) | {price: rng.choice([0.5, 3])}
    return given


def _add_facilities(given, rng):
    depots = {vehicle["depot"] for vehicle in given["fleet"]}
    nodes = sorted(_reached(given, depots, "from", "to") & _reached(given, depots, "to", "from"))
    if not nodes:
        return
    given["facilities"] = []
    for number in range(rng.randint(1, 3)):
        opens = rng.randint(0, HORIZON)
        options = {
            "service_time": rng.randint(1, 8),
            "cost": rng.randint(1, 5),
            "window": [rng.choice([0, opens]), opens + rng.randint(0, 100)],
            "bays": 1,
        }
        chosen = {key: value for key, value in options.items() if rng.random() < 0.4}
        given["facilities"].append({"id": f"tip{number}", "node": rng.choice(nodes), **chosen})
    names = [facility["id"] for facility in given["facilities"]]
    for number, vehicle in enumerate(given["fleet"]):
        if number == 0 or rng.random() < 0.8:
            own = rng.sample(names, rng.randint(1, len(names)))
            vehicle["facilities"] = own + ["depot"] * (rng.random() < 0.15)
    for _ in range(rng.randint(0, 3)):
        at, kind = rng.randint(0, HORIZON), rng.choice(["closed", "closed", "opened"])
        event = {"at": at, "type": f"facility_{kind}", "facility": rng.choice(names)}
        lasts = kind == "closed" and rng.random() < 0.7
        given["events"].append(event | ({"until": at + rng.randint(0, 30)} if lasts else {}))


def _reached(given, depots, near, far):
    """The nodes that every depot leads to; or, with the ends swapped, that lead to every depot."""
    arcs = [(road[near], road[far]) for road in given["network"]["roads"]]
    arcs += [(r[far], r[near]) for r in given["network"]["roads"] if not r.get("oneway")]
    found = []
    for depot in depots:
        seen = {depot}
        while more := {end for start, end in arcs if start in seen} - seen:
            seen |= more
        found.append(seen)
    return set.intersection(*found)


def _breaks(vehicle, rng):
    start, end = vehicle.get("shift", (0, 1000))
    longest = min(end - start, vehicle.get("max_duration", 1000), 12) * 0.9
    breaks, time = [], 0
    for _ in range(rng.randint(0, 2)):
        opens, duration = time + rng.randint(0, 30), round(rng.uniform(0.2, 1) * longest, 2)
        breaks.append({"window": [opens, opens + rng.randint(0, 15)], "duration": duration})
        time = breaks[-1]["window"][1] + 11
    if not breaks or rng.random() < 0.4:
        duration = round(rng.uniform(0.2, 1) * longest, 2)
        breaks.append({"after_driving": rng.randint(4, 30), "duration": duration})
    return breaks
