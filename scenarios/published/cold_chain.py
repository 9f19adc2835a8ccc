"""The cold-chain generator of Lu and Wang, section 4.1, in kilometres, minutes and litres."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import numpy as np

from byway.solvers.rules.cabins import cabins_needed
from byway.solvers.rules.tolerances import PLANNING
from byway.support.arrays import Floats
from byway.support.errors import InputError

MOST_DEMANDS = (5, 8, 10, 15, 10)  # tuna; frozen; chilled; dry; hot
CABIN_SIZE = 160
HALF_WIDTH, CLUSTER_SPREAD = 25, 3.5
DRAWS = 500


def cold_chain(
    tasks: int, clusters: int, cabins: Sequence[int] | None, rng: np.random.Generator
) -> dict[str, Any]:
    """Return a scenario. The paper leaves clusters open: here, normal round uniform centres."""
    cabins = cabins or [7] * ceil(tasks / 25)
    centres = rng.uniform(-0.8 * HALF_WIDTH, 0.8 * HALF_WIDTH, (clusters, 2))
    points = rng.normal(centres[np.arange(tasks) % clusters], CLUSTER_SPREAD)
    curves = np.sort(rng.normal((150, 360), 30, (tasks, 2)).clip(0))
    columns = (
        points.clip(-HALF_WIDTH, HALF_WIDTH).round(3),
        _demands(tasks, cabins, rng),
        curves.round(1),
        rng.normal(5, 1, tasks).clip(0).round(1),
    )
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return {
        "cargo": "parcels",
        "units": {"cost": "km", "time": "minutes"},
        "network": {"direct": True, "speed": 30},
        "uncertainty": {"time": {"triangular": [0.9, 1, 1.1]}},
        "rules": {"objective": "satisfaction"},
        "fleet": [
            {
                "depot": {"x": 0, "y": 0},
                "max_trips": 1,
                "cabins": {"count": count, "size": CABIN_SIZE, "kinds": len(MOST_DEMANDS)},
            }
            for count in cabins
        ],
        "tasks": [
            {
                "id": f"c{number}",
                "x": x,
                "y": y,
                "demand": demand,
                "satisfaction": curve,
                "service_time": time,
            }
            for number, ((x, y), demand, curve, time) in enumerate(rows, 1)
        ],
    }


def _demands(tasks: int, cabins: Sequence[int], rng: np.random.Generator) -> Floats:
    """Draw demands until the fleet can carry them, since the recipe often gives too much."""
    for _ in range(DRAWS):
        demands = rng.uniform(0, MOST_DEMANDS, (tasks, len(MOST_DEMANDS))).round(1)
        if _fit_in_turn(demands, cabins):
            return demands
    raise InputError(f"cabins: {', '.join(map(str, cabins))} are too few for {tasks} tasks")


def _fit_in_turn(demands: Floats, cabins: Sequence[int]) -> bool:
    loads = np.zeros((len(cabins), demands.shape[1]))
    for demand in demands:
        for load, count in zip(loads, cabins, strict=True):
            if sum(cabins_needed(kind, CABIN_SIZE, PLANNING) for kind in load + demand) <= count:
                load += demand
                break
        else:
            return False
    return True
