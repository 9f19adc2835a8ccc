"""A location-routing problem like that of Hashemi et al., who give no recipe for theirs.

Retailers lie evenly in a square of 60 km. The sizes are such that each constraint sometimes binds.
"""

from math import ceil
from typing import Any

import numpy as np

WIDTH = 60
DAY = 600
VEHICLE_KEYS = ("id", "capacity", "speed_factor", "fixed_cost", "cost_per_km", "fuel_range")
VEHICLE_TYPES = (("van", 90, 1.15, 60, 0.5, 150), ("truck", 180, 0.9, 110, 0.8, 220))
TRAFFIC = ((0.25, 0.85), (0.55, 1.0), (0.2, 1.4))


def depots(tasks: int, rng: np.random.Generator) -> dict[str, Any]:
    retailers = [_retailer(number, rng) for number in range(1, tasks + 1)]
    total, candidates = sum(retailer["demand"] for retailer in retailers), 3 + tasks // 20
    unit_costs = round(rng.uniform(0.8, 1.2), 2), round(rng.uniform(1.3, 1.8), 2)
    shared = {"count": 2 + tasks // 12, "fuel_reserve": 10, "shift": [0, DAY], "max_trips": 1}
    traffic = [{"probability": probability, "factor": factor} for probability, factor in TRAFFIC]
    return {
        "cargo": "parcels",
        "units": {"time": "minutes"},
        "network": {"direct": True, "speed": 50},
        "factories": [
            {"id": "F1", "capacity": ceil(0.7 * total) + 25, "unit_cost": unit_costs[0]},
            {"id": "F2", "capacity": total, "unit_cost": unit_costs[1]},
        ],
        "depots": [
            {
                "id": f"D{number}",
                **_point(rng, 0.1),
                "opening_cost": int(rng.integers(150, 300)),
                "capacity": ceil(rng.uniform(1.6, 2.6) * total / candidates) + 25,
            }
            for number in range(1, candidates + 1)
        ],
        "fleet": [dict(zip(VEHICLE_KEYS, row, strict=True)) | shared for row in VEHICLE_TYPES],
        "tasks": retailers,
        "hazards": [{"type": "travel_time", "name": "traffic", "scenarios": traffic}],
    }


def _retailer(number: int, rng: np.random.Generator) -> dict[str, Any]:
    opens = int(rng.integers(20, 180))
    closes = opens + int(rng.integers(60, 150))
    return {
        "id": f"r{number}",
        **_point(rng, 0),
        "demand": int(rng.integers(5, 26)),
        "pickup": int(rng.integers(0, 16)),
        "service_time": int(rng.integers(5, 16)),
        "window": [opens, closes],
        "hard_window": [max(0, opens - 120), closes + 150],
        "early_price": 0.1,
        "late_price": 0.4,
        "refuel": bool(rng.random() < 0.3),
    }


def _point(rng: np.random.Generator, margin: float) -> dict[str, float]:
    x, y = (WIDTH * rng.uniform(margin, 1 - margin, 2)).round(2).tolist()
    return {"x": x, "y": y}
