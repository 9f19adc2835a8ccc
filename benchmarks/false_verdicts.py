"""How often `compare` declares two equivalent fleets different."""

from typing import Any

import byway
from harness import print_table

STUDIES, RUNS = 200, 40
# Two rings from H, each one vehicle's load, so a third vehicle stays at home. Either way round
# costs 40, but one way begins on a road that is often jammed first thing.
ENDS = ("HA", "AB", "BC", "CH", "HP", "PQ", "QR", "RH")
JAM = {"road": ["HA", "HP"], "probability": 0.8, "factor": [2, 4], "between": 0, "duration": 15}
RINGS: dict[str, Any] = {
    "network": {
        "roads": [{"id": a + b, "from": a, "to": b, "cost": 10} for a, b in map(tuple, ENDS)]
    },
    "fleet": [{"capacity": 3, "depot": "H", "max_trips": 1}],
    "tasks": [{"node": node, "demand": 1} for node in "ABCPQR"],
    "hazards": [{"type": "traffic", **JAM}],
    "morning": {"iterations": 50},
}


def row(plans: int) -> list[object]:
    false = 0
    for study in range(STUDIES):
        fleets = [
            byway.load(
                RINGS, overrides={"fleet.count": count, "morning.seed": 100 * study + 50 * n}
            )
            for n, count in enumerate((2, 3))
        ]
        found = byway.compare(fleets, "stick", runs=RUNS, seed=1000 * study, plans=plans, jobs=1)
        false += "is better than" in found.summary["verdict"]
    return [plans, f"{false} of {STUDIES}", f"{false / STUDIES:.1%}"]


if __name__ == "__main__":
    print_table(["Plans", "Declared different", "Rate"], map(row, (1, 20)))
