"""Seeded random scenarios, made to be awkward: ties, dead ends, free roads and piled-up events."""

import random

EVERY_POLICY = (
    "stick",
    "rr1",
    "return-first:iterations=40",
    "reoptimize:iterations=40",
    "reoptimize:solver=path-scanning",
    "reoptimize:iterations=40,trigger=broken",
    "reoptimize:iterations=40,period=7",
    "reoptimize:iterations=40,drift=0.1",
    "reoptimize:iterations=40,latency=6",
    "reoptimize:iterations=40,move_price=3",
    "reoptimize:iterations=40,period=5,latency=8,move_price=1",
)
HORIZON = 60


def random_scenario(seed):
    rng = random.Random(seed)
    unit = rng.choice([1, 1, 0.1])

    def amount(most):
        return round(rng.randint(0, most) * unit, 1)

    names = [f"n{number}" for number in range(rng.randint(2, 9))]
    pairs = [(rng.choice(names[:at]), node) for at, node in enumerate(names) if at]
    pairs += [(rng.choice(names), rng.choice(names)) for _ in range(rng.randint(0, 10))]
    one_way = rng.choice([0, 0.15, 0.5])
    roads = [
        {
            "id": f"r{n}",
            "from": start,
            "to": end,
            "cost": amount(7),
            "oneway": rng.random() < one_way,
        }
        | ({"time": amount(7)} if rng.random() < 0.3 else {})
        for n, (start, end) in enumerate(pairs)
    ]

    def new_task(name):
        place = {"node": rng.choice(names)} if rng.random() < 0.5 else {"road": some_road()}
        extras = {key: amount(4) for key in ("service_cost", "service_time") if rng.random() < 0.3}
        return {"id": name, "demand": amount(6), **place, **extras}

    def some_road():
        return rng.choice(roads)["id"]

    tasks = [new_task(f"t{number}") for number in range(rng.randint(1, 10))]
    vehicles = rng.randint(1, 4)
    known = [(task["id"], 0) for task in tasks]

    def new_event(number):
        at = amount(HORIZON)
        until = {"until": round(at + amount(30), 1)} if rng.random() < 0.7 else {}
        name, since = rng.choice(known)
        news = {"task": name, "at": max(at, since)}
        notice = {"notice": rng.choice(["start", "previous_stop", "door"])}
        if notice["notice"] != "start" and rng.random() < 0.6:
            notice["at"] = since
        repair = {"repair_time": amount(20)} if rng.random() < 0.6 else {}
        resized = {"demand": amount(12)} | ({"service_cost": amount(9)} if repair else {})
        kind, keys = rng.choice(
            [
                *[("road_closed", {"road": some_road(), **until})] * 3,
                ("road_opened", {"road": some_road()}),
                ("traffic", {"road": some_road(), "factor": rng.choice([0.5, 1.3, 4]), **until}),
                ("breakdown", {"vehicle": f"v{rng.randint(1, vehicles)}", **repair}),
                ("task_added", {"task": new_task(f"new{number}")}),
                ("task_cancelled", news),
                ("refusal", news | notice),
                *[("demand_changed", news | notice | resized)] * 2,
            ]
        )
        if kind == "task_added":
            known.append((keys["task"]["id"], at))
        return {"type": kind, "at": at, **keys}

    hazards = [
        {"type": "travel_time", "spread": 0.3, "period": 10},
        {"type": "road_closed", "count": 1, "radius": 2 * unit, "duration": [0, 20 * unit]},
        {"type": "traffic", "probability": 0.2, "duration": 10 * unit},
        {"type": "breakdown", "probability": 0.3},
        {"type": "task_added", "count": 2},
        {"type": "refusal", "probability": 0.2, "notice": "previous_stop"},
        {"type": "demand_changed", "probability": 0.3, "notice": "door"},
    ]
    return {
        "cargo": rng.choice(["collect", "bulk"]),
        "rules": {"mid_road": rng.choice(["finish", "finish", "rewind"])},
        "network": {"roads": roads},
        "fleet": [{"count": vehicles, "capacity": rng.randint(5, 14) * unit, "depot": "n0"}],
        "tasks": tasks,
        "morning": {"iterations": 40},
        "events": [new_event(number) for number in range(rng.randint(0, 12))],
        "hazards": [hazard for hazard in hazards if rng.random() < 0.15],
    }
