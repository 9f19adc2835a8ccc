"""Mean gap to the best known costs at 2 s a file, beside the path-scanning baseline."""

from statistics import fmean

import byway
from harness import best_known, gap, print_table

SECONDS = 2.0
FAMILIES = {
    "kshs, gdb, val": ("carp/kshs", "carp/gdb", "carp/val"),
    "egl": ("carp/egl",),
    "NEARP": ("nearp/",),
}


def measure(family: str) -> list[object]:
    default, baseline = [], []
    for path, best in best_known(*FAMILIES[family]).items():
        scenario = byway.load(path)
        default.append(gap(byway.solve(scenario, time_limit=SECONDS).summary["cost"], best))
        baseline.append(gap(byway.solve(scenario, solver="path-scanning").summary["cost"], best))
    at_best = sum(value <= 0 for value in default)
    shown = [f"{value:.2f}%" for value in (fmean(default), max(default), fmean(baseline))]
    return [family, len(default), at_best, *shown]


if __name__ == "__main__":
    header = ["Files", "Count", "At best known", "Mean gap", "Worst gap", "Path scanning, mean gap"]
    print_table(header, map(measure, FAMILIES))
