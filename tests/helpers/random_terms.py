"""A random delivery, given a random choice of load rates, cabins, fuel, doubts and depots."""

import random

from helpers.random_deliveries import random_delivery


def random_terms(seed, without=()):
    given, rng = random_delivery(seed, without), random.Random(f"terms {seed}")
    for dress in (_load_rates, _cabins, _fuel, _refusals, _satisfaction, _fuzzy, _depots):
        if rng.random() < 0.4 and dress.__name__[1:] not in without:
            dress(given, rng)
    return given


def _load_rates(given, rng):
    for road in given["network"]["roads"]:
        road["length"] = rng.randint(0, 12)
    for vehicle in given["fleet"]:
        tops = sorted(rng.sample(range(1, 12), 2))
        vehicle["load_rates"] = [
            {"up_to": top, "rate": rng.choice([0, 0.1, 0.37, 1])} for top in (*tops, 100)
        ]


def _cabins(given, rng):
    for vehicle in given["fleet"]:
        capacity = vehicle.pop("capacity")
        kinds = len(capacity) if isinstance(capacity, list) else 1
        vehicle["cabins"] = {
            "count": rng.randint(2, 5),
            "size": rng.choice([0.3, 2, 3]),
            "kinds": kinds,
        }


def _fuel(given, rng):
    whole = sum(road.get("length", road["cost"]) for road in given["network"]["roads"]) or 1
    for vehicle in given["fleet"]:
        vehicle["fuel_range"] = round(whole * rng.uniform(0.1, 1), 2) + 0.5
        vehicle["fuel_reserve"] = round(vehicle["fuel_range"] * rng.choice([0, 0.2]), 2)
    for task in given["tasks"]:
        task["refuel"] = rng.random() < 0.3


def _refusals(given, rng):
    for task in given["tasks"]:
        task["refusal_probability"] = rng.choice([0, 0.3, 1])
        task |= {"payment": rng.choice(["on_booking", "on_delivery"]), "delivery_charge": 7}
    given.setdefault("rules", {})["refusal_notice"] = rng.choice(["start", "previous_stop", "door"])


def _satisfaction(given, rng):
    for task in given["tasks"]:
        task["satisfaction"] = sorted(rng.randint(0, 60) for _ in "ab")
    if given["tasks"]:
        aim = rng.choice([{}, {"objective": "satisfaction"}, {"satisfaction_price": 5}])
        given.setdefault("rules", {}).update(aim)


def _fuzzy(given, rng):
    factors = {
        "cost": {"gaussian": [1, 0.2]},
        "time": {"triangular": [0.5, 1, 2]},
        "demand": {"between": [0.5, 1.3]},
        "plan_for": rng.choice(["low", "high", "fuzzy", 0.3]),
    }
    given["uncertainty"] = {key: value for key, value in factors.items() if rng.random() < 0.6}


def _depots(given, rng):
    nodes = dict.fromkeys(vehicle["depot"] for vehicle in given["fleet"])
    given["factories"] = [{"id": "works", "unit_cost": 0.5}]
    given["depots"] = [{"id": f"at {node}", "node": node, "opening_cost": 9} for node in nodes]
    if given.get("cargo") == "parcels":
        given["depots"][-1]["tasks"] = [task["id"] for task in given["tasks"][::2]]
