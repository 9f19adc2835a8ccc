"""What the benchmarks share: the public data, and how results are shown."""

import csv
import json
import os
import subprocess
import sys
from collections.abc import Iterable, Sequence
from math import inf
from pathlib import Path
from statistics import fmean
from typing import Any

import byway
from byway import Instance
from byway.sim.planning.subproblem import Subproblem
from byway.sim.snapshot import Snapshot

SEEDS = range(3)


def data_folder() -> Path:
    if folder := os.environ.get("BYWAY_DATA"):
        return Path(folder).resolve()
    print("Skipped: set BYWAY_DATA to the folder of public benchmarks.")
    sys.exit(0)


def best_known(*prefixes: str) -> dict[Path, float]:
    """The best known cost of each file whose path under the data folder starts like this."""
    folder = data_folder()
    with (folder / "best_known.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith(prefixes)]
    return {folder / row["file"]: float(row["cost"]) for row in rows}


def gap(cost: float, best: float) -> float:
    """In per cent."""
    return 100 * (cost / best - 1)


def instance_of(path: Path) -> Instance:
    """So that its shortest paths are worked out only once."""
    return Subproblem(Snapshot.initial(byway.load(path).model)).instance


def gaps_of(
    instance: Instance, best: float, seconds: float, solver: str, seeds: Iterable[int]
) -> list[float]:
    solved = [byway.solve(instance, solver=solver, time_limit=seconds, seed=s) for s in seeds]
    return [gap(s.summary["cost"], best) if s.summary["feasible"] else inf for s in solved]


def mean_gap(
    instance: Instance,
    best: float,
    seconds: float,
    solver: str = "ruin-recreate",
    seeds: Iterable[int] = SEEDS,
) -> float:
    return fmean(gaps_of(instance, best, seconds, solver, seeds))


def timed(*arguments: object) -> tuple[dict[str, Any], float, float]:
    """A whole command's JSON, its seconds with start-up, and its largest process in megabytes."""
    command = [sys.executable, "-m", "byway", *map(str, arguments), "--json"]
    meter = [sys.executable, str(Path(__file__).with_name("meter.py"))]
    lines = subprocess.run([*meter, *command], stdout=subprocess.PIPE, check=True).stdout
    summary, (seconds, megabytes) = map(json.loads, lines.splitlines())
    return summary, seconds, megabytes


def timed_run(day: dict[str, Any], policy: str, folder: Path) -> list[object]:
    (folder / "day.json").write_text(json.dumps(day))
    summary, seconds, megabytes = timed("run", folder / "day.json", "--policy", policy)
    return [f"{seconds:.1f}", f"{megabytes:.0f}", summary["replans"], f"{summary['cost']:,.0f}"]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, ready for the docs. Rows appear as they are measured."""
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
