"""A random scenario, given a random choice of the things that make deliveries differ."""

import random
from itertools import combinations

from helpers.random_days import HORIZON, random_scenario


def random_delivery(seed, without=()):
    dresser = _Dresser(seed, without)
    dresser.dress_tasks()
    dresser.dress_fleet()
    dresser.dress_loads_and_roads()
    return dresser.given


class _Dresser:
    def __init__(self, seed, without):
        self.given, self.rng, self.without = (
            random_scenario(seed),
            random.Random(-seed - 1),
            without,
        )
        self.roads, self.events = self.given["network"]["roads"], self.given["events"]
        self.nodes = sorted({road[end] for road in self.roads for end in ("from", "to")})
        self.unit = 1 if isinstance(self.given["fleet"][0]["capacity"], int) else 0.1
        added = [event["task"] for event in self.events if event["type"] == "task_added"]
        self.tasks = self.given["tasks"] + added

    def has(self, feature, chance):
        return self.rng.random() < chance and feature not in self.without

    def amount(self, least, most):
        return round(self.rng.randint(least, most) * self.unit, 1)

    def some_tasks(self, feature, chance):
        return (
            [t for t in self.tasks if self.rng.random() < 0.5] if self.has(feature, chance) else []
        )

    def dress_tasks(self):
        if self.has("parcels", 0.5):
            self.given["cargo"] = "parcels"
        for task in self.some_tasks("pickups", 0.35):
            task["pickup"] = self.amount(0, 5)
        for task in self.some_tasks("windows", 0.5):
            opens = self.amount(0, HORIZON)
            task["window"] = [opens, opens + self.amount(0, 40)]
            soft = [key for key in ("early_price", "late_price") if self.has("soft", 0.25)]
            task |= {key: self.rng.randint(0, 3) for key in soft}
        for event in self.events:
            if event["type"] == "refusal" and self.has("retries", 0.5):
                event["retry_after"] = self.amount(1, 20)

    def dress_fleet(self):
        count, alike = self.given["fleet"][0]["count"], self.vehicle()
        fleet = [self.vehicle() if self.has("mixed", 0.4) else dict(alike) for _ in range(count)]
        self.given["fleet"] = fleet

    def vehicle(self):
        rng, amount = self.rng, self.amount
        options = {
            "capacity": amount(5, 14),
            "depot": rng.choice(self.nodes),
            "start": rng.choice(self.nodes),
            rng.choice(["end", "open_end"]): rng.choice(self.nodes),
            "speed_factor": rng.choice([0.5, 2]),
            "fixed_cost": amount(1, 20),
            "cost_per_km": rng.choice([0.5, 2]),
            "cost_per_hour": rng.choice([30, 120]),
            "shift": [amount(0, 10), amount(20, 120)],
            "max_trips": rng.randint(1, 2),
            "reload_time": amount(1, 8),
            "max_duration": amount(15, 90),
        }
        chosen = {key: value for key, value in options.items() if self.has(key, 0.2)}
        return self.given["fleet"][0] | chosen | {"count": 1, "open_end": "open_end" in chosen}

    def dress_loads_and_roads(self):
        if self.has("compartments", 0.25):
            resized = [event for event in self.events if event["type"] == "demand_changed"]
            for table in (*self.given["fleet"], *self.tasks, *resized):
                for key in sorted(table.keys() & {"capacity", "demand", "pickup"}):
                    table[key] = [table[key], self.amount(*(3, 6) if key == "capacity" else (0, 4))]
        if self.has("direct", 0.15):
            pairs = [pair for pair in combinations(self.nodes, 2) if self.rng.random() < 0.95]
            self.roads += [{"from": a, "to": b, "cost": self.amount(1, 9)} for a, b in pairs]
            self.given["network"]["direct"] = True
