"""The default solver's gaps to the best known costs, beside the path-scanning baseline."""

from statistics import fmean

from harness import SEEDS, best_known, gaps_of, instance_of, print_table

FAMILIES = {
    "kshs, gdb, val": (2, "carp/kshs", "carp/gdb", "carp/val"),
    "egl-e, egl-s": (1, "carp/egl-e", "carp/egl-s"),
    "NEARP": (1, "nearp/"),
    "egl-g": (10, "carp/egl-g"),
    "Hefei-10": (30, "carp/Hefei-10."),
    "Beijing-10": (30, "carp/Beijing-10."),
}


def measure(family: str) -> list[object]:
    seconds, *prefixes = FAMILIES[family]
    default, baseline = [], []
    for path, best in best_known(*prefixes).items():
        instance = instance_of(path)
        default += gaps_of(instance, best, seconds, "ruin-recreate", SEEDS)
        baseline += gaps_of(instance, best, seconds, "path-scanning", [0])
    at_best = f"{sum(value <= 0 for value in default)} of {len(default)}"
    shown = [f"{value:.2f}%" for value in (fmean(default), max(default), fmean(baseline))]
    return [family, seconds, at_best, *shown]


if __name__ == "__main__":
    header = ["Files", "Seconds", "Runs at best known", "Mean gap", "Worst gap", "Path scanning"]
    print_table(header, map(measure, FAMILIES))
