"""Time and memory of whole commands: starting up, a day on egl-g1-A, and one on K1_g-2."""

import json
import os
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from subprocess import run
from timeit import repeat
from typing import Any

import byway
from harness import data_folder, print_table, timed_run

POLICIES = ("reoptimize", "return-first", "rr1", "stick")


def disrupted_day(network: Path, events: int, seed: int = 0) -> dict[str, Any]:
    """Events of every kind, spread over the first two thirds of the day. Closures and jams end."""
    rng = random.Random(seed)
    model = byway.load(network).model
    length = byway.solve(network, iterations=2000).summary["finish_time"]

    def event(number: int) -> dict[str, Any]:
        at = round(rng.uniform(0, length * 2 / 3))
        road, task = rng.choice(model.network.road_ids), rng.choice(list(model.tasks.values()))
        until = round(at + length * rng.uniform(0.05, 0.2))
        kinds: list[dict[str, Any]] = [
            {"type": "road_closed", "road": road, "until": until},
            {"type": "traffic", "road": road, "factor": 3, "until": until},
            {
                "type": "task_added",
                "task": {"id": f"n{number}", "road": road, "demand": task.demand[0]},
            },
            {"type": "demand_changed", "task": task.id, "demand": 2 * task.demand[0]},
            {"type": "breakdown", "vehicle": rng.choice(list(model.fleet))},
            {"type": "refusal", "task": task.id, "notice": "door", "at": 0},
            {"type": "task_cancelled", "task": task.id},
        ]
        return {"at": at, **kinds[number % len(kinds)]}

    return {"network": {"file": str(network)}, "events": [event(n) for n in range(events)]}


def rows(folder: Path) -> Iterator[list[object]]:
    day = disrupted_day(data_folder() / "carp/egl-g1-A.dat", 20)
    os.environ["NUMBA_CACHE_DIR"] = str(folder)
    yield ["`reoptimize`, first run (compiles)", *timed_run(day, "reoptimize", folder)]
    timed_run(day, "stick", folder)  # which compiles the little that the first did not need
    for policy in POLICIES:
        yield [f"`{policy}`", *timed_run(day, policy, folder)]
    day = disrupted_day(data_folder() / "carp/K1_g-2.txt", 50)
    yield ["K1_g-2, 50 events", *timed_run(day, "reoptimize", folder)]


def start_up(folder: Path) -> Iterator[list[object]]:
    (folder / "small.json").write_text(
        json.dumps(disrupted_day(data_folder() / "carp/gdb1.dat", 2))
    )
    commands = {"`byway --help`": ["--help"], "`byway run`, gdb1": ["run", folder / "small.json"]}
    for name, words in commands.items():
        command = [sys.executable, "-m", "byway", *words]
        times = repeat(
            lambda c=command: run(c, capture_output=True, check=True), number=1, repeat=6
        )
        yield [name, f"{median(times[1:]):.2f}"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print_table(["Day", "Seconds", "Peak MB", "Replans", "Cost"], rows(Path(scratch)))
        print_table(["Command", "Seconds"], start_up(Path(scratch)))
