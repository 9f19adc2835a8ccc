"""NSGA-II and MOPSO beside the MILP on small generated scenarios, and each other on large ones."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import numpy as np
from pymoo.indicators.hv import HV

import byway
from harness import SEEDS, gap, print_table, timed

SEARCHES = ("nsga2", "mopso")
MARGIN = 1.1  # of the reference point, where the joint front runs from 0 to 1


def objectives(summary: dict) -> np.ndarray:
    return np.array([(design["cost"], design["robust_time"]) for design in summary["designs"]])


def small(tasks: int) -> list[object]:
    """Each instance is searched with its own seed."""
    gaps, seconds = {method: [] for method in SEARCHES}, []
    for seed in SEEDS:
        made = byway.generate("depots", tasks=tasks, seed=seed)
        exact = byway.locate(made, method="milp", designs=2).summary
        seconds.append(exact["seconds"])
        for method in SEARCHES:
            found = byway.locate(made, method=method, seed=seed, iterations=50).summary
            gaps[method].append(gap(objectives(found).min(axis=0), objectives(exact).min(axis=0)))
    means = (mean for method in SEARCHES for mean in np.mean(gaps[method], axis=0))
    return [tasks, *(f"{round(mean, 2) + 0.0:.2f}%" for mean in means), f"{fmean(seconds):.1f}"]


def large(folder: Path) -> Iterator[list[object]]:
    for tasks in (30, 50, 100):
        byway.generate("depots", tasks=tasks, out=(path := folder / f"{tasks}.toml"))
        runs = [timed("locate", path, "--method", method, "--designs", 1000) for method in SEARCHES]
        fronts = [objectives(summary) for summary, _, _ in runs]
        least, width = np.vstack(fronts).min(axis=0), np.ptp(np.vstack(fronts), axis=0)
        for method, front, (_, seconds, megabytes) in zip(SEARCHES, fronts, runs, strict=True):
            volume = HV(ref_point=np.full(2, MARGIN))((front - least) / width) / MARGIN**2
            best = (f"{value:,.0f}" for value in front.min(axis=0))
            yield [
                tasks,
                method,
                f"{volume:.3f}",
                len(front),
                *best,
                f"{seconds:.0f}",
                f"{megabytes:.0f}",
            ]


if __name__ == "__main__":
    small(4)  # so that no time includes compiling
    header = [f"{method}, {goal}" for method in SEARCHES for goal in ("cost", "time")]
    print_table(["Retailers", *header, "MILP seconds"], map(small, range(4, 9)))
    header = ["Hypervolume", "Designs", "Least cost", "Least time", "Seconds", "Peak MB"]
    with tempfile.TemporaryDirectory() as folder:
        print_table(["Retailers", "Method", *header], large(Path(folder)))
