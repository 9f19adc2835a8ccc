"""A delivery day with 1,000 stops on the map of Andorra."""

import random
import tempfile
import tomllib
from pathlib import Path

import byway
from byway.scenarios.readers.maps import read_map
from harness import data_folder, print_table, timed_run

STOPS = 1000
MAP = data_folder() / "maps/andorra.osm.pbf"
RUSH_HOUR = {"between": ["08:00", "10:00"], "factor": 0.6, "kind": "primary"}


def andorra(folder: Path) -> dict[str, object]:
    """What `byway new` writes for random stops, with 20 events in place of its hazards."""
    rng = random.Random(0)
    roads = read_map(MAP).roads
    points = [rng.choice(rng.choice(roads).geometry) for _ in range(STOPS + 20)]
    rows = [f"s{n},{y},{x},{rng.randint(1, 3)}" for n, (x, y) in enumerate(points[:STOPS])]
    (folder / "stops.csv").write_text("\n".join(["id,lat,lon,parcels", *rows]))
    byway.new(MAP, stops=folder / "stops.csv", out=folder / "new.toml")

    def event(number: int) -> dict[str, object]:
        at, (x, y) = rng.randint(490, 780), points[STOPS + number]
        kinds: list[dict[str, object]] = [
            {"type": "road_closed", "road": rng.choice(roads).id, "until": at + 60},
            {
                "type": "traffic",
                "around": {"lat": y, "lon": x},
                "radius": 2,
                "factor": 2,
                "until": at + 40,
            },
            {"type": "refusal", "task": f"s{number}", "notice": "door", "at": 0},
            {"type": "task_added", "task": {"id": f"n{number}", "lat": y, "lon": x, "demand": 1}},
            {"type": "breakdown", "vehicle": f"v{number // 5 + 1}"},
        ]
        return {"at": at, **kinds[number % len(kinds)]}

    scenario = tomllib.loads((folder / "new.toml").read_text())
    return scenario | {"hazards": [], "events": [event(number) for number in range(20)]}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        day = andorra(Path(scratch))
        streets = {
            "no turn rules": {"network": {"file": str(MAP), "restrictions": False}},
            "the map's, and U-turns at junctions": {},
            "left turns priced too": {"rules": {"left_turn": {"cost": 0.05, "time": 0.3}}},
            "a rush hour on main roads too": {"speeds": [RUSH_HOUR]},
        }
        rows = (
            [f"`{policy}`", name, *timed_run(day | keys, policy, Path(scratch))]
            for policy in ("reoptimize", "rr1")
            for name, keys in streets.items()
        )
        print_table(["Policy", "Rules", "Seconds", "Peak MB", "Replans", "Cost"], rows)
