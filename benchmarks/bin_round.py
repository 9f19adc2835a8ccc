"""Arc routing with tips: the time of an iteration, and a bin round of all Andorra."""

import json
import logging
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

import byway
from byway import Instance
from byway.scenarios.readers.maps import read_map
from byway.sim.planning.subproblem import Subproblem
from byway.sim.snapshot import Snapshot
from byway.solvers.budget import Budget
from byway.solvers.protocol import run_solver
from byway.solvers.sisr.solver import SISR
from harness import SEEDS, data_folder, print_table, timed

ITERATIONS = 100_000
YARD = {"lat": 42.4955, "lon": 1.5005}
TIPS = {"south": {"lat": 42.4655, "lon": 1.4905}, "north": {"lat": 42.5345, "lon": 1.5805}}


def egl_variants() -> Iterator[tuple[str, Instance]]:
    """egl-g1-A as published, and with two tips for the same vehicles."""
    path = data_folder() / "carp/egl-g1-A.dat"
    model = byway.load(path).model
    plain = Subproblem(Snapshot.initial(model)).instance
    tips = [{"id": "a", "node": "60"}, {"id": "b", "node": "200"}]
    with_tips = {"facilities": tips, "fleet.facilities": ["a", "b"]}
    lunch = {"window": [20_000, 30_000], "duration": 2000}
    crews = with_tips | {"fleet.shift": [0, 150_000], "fleet.breaks": [lunch]}
    yield "None", plain
    for name, keys in {"Two": with_tips, "Two, with a shift and a break": crews}.items():
        yield name, Subproblem(Snapshot.initial(byway.load(path, overrides=keys).model)).instance


def iteration_times() -> Iterator[list[str]]:
    for name, instance in egl_variants():
        rngs = map(np.random.default_rng, SEEDS)
        runs = [run_solver(SISR(), instance, Budget(ITERATIONS), rng) for rng in rngs]
        each = fmean(run.seconds for run in runs) / ITERATIONS
        yield [name, f"{each * 1e6:.1f}", f"{fmean(r.evaluation.cost for r in runs):,.0f}"]


def bin_round() -> dict[str, Any]:
    """Every road, and both sides of the residential ones, with two tips, lunch and 20 events."""
    rng, map_file = random.Random(0), data_folder() / "maps/andorra.osm.pbf"
    roads = read_map(map_file).roads
    others = sorted({road.kind for road in roads if road.kind} - {"residential"})
    tip = {"service_time": 15, "bays": 2, "window": ["06:00", "16:00"]}
    lorries = {"count": 16, "capacity": 8, "depot": YARD, "shift": ["06:00", "16:00"]}
    lunch = {"window": ["10:00", "11:30"], "duration": 30}
    work = {"demand_per_length": 0.5, "service_time_per_length": 10, "only_reachable": True}
    day: dict[str, Any] = {
        "format": 1,
        "network": {"file": str(map_file)},
        "facilities": [{"id": name, **place, **tip} for name, place in TIPS.items()],
        "fleet": [lorries | {"facilities": list(TIPS), "breaks": [lunch]}],
        "tasks": [work | {"kind": "residential", "each_side": True}, work | {"kind": others}],
    }
    tasks = byway.load(day).model.tasks
    streets = [road.id for road in roads if road.id in tasks]

    def event(number: int) -> dict[str, object]:
        at, street = rng.randint(380, 700), rng.choice(streets)
        kinds: list[dict[str, object]] = [
            {"type": "road_closed", "road": street, "until": at + 60},
            {"type": "traffic", "road": street, "factor": 2, "until": at + 40},
            {"type": "demand_changed", "task": street, "demand": 0.5},
            {"type": "breakdown", "vehicle": f"v{number // 5 + 1}", "repair_time": 40},
            {"type": "facility_closed", "facility": rng.choice(list(TIPS)), "until": at + 30},
        ]
        return {"at": at, **kinds[number % len(kinds)]}

    return day | {"events": [event(number) for number in range(20)]}


def whole_days(folder: Path) -> Iterator[list[object]]:
    day = bin_round()
    byway.run(day | {"events": day["events"][:5]})  # so that no timed run compiles
    for policy, price in (("reoptimize", 0), ("reoptimize", 0.05), ("rr1", 0)):
        (folder / "day.json").write_text(json.dumps(day | {"rules": {"overlap_price": price}}))
        summary, seconds, megabytes = timed("run", folder / "day.json", "--policy", policy)
        figures = summary["served"], f"{summary['cost']:,.0f}", f"{summary['overlap']:.1%}"
        yield [f"`{policy}`", price, f"{seconds:.1f}", f"{megabytes:.0f}", *figures]


if __name__ == "__main__":
    logging.getLogger("byway").setLevel(logging.ERROR)
    print_table(["Tips", "Microseconds an iteration", "Cost"], iteration_times())
    with tempfile.TemporaryDirectory() as scratch:
        header = ["Policy", "`overlap_price`", "Seconds", "Peak MB", "Served", "km", "Overlap"]
        print_table(header, whole_days(Path(scratch)))
