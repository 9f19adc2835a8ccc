"""The default solver on benchmarks with dumping costs, facilities, breaks and split service."""

import csv
import logging
from pathlib import Path
from statistics import fmean
from typing import Any

import byway
from harness import SEEDS, data_folder, gap, print_table

SETS = ("mcarp", "mcarptif", "sdvrp", "wcvrptw")
SECONDS = 10


def published_costs() -> dict[Path, float | None]:
    folder = data_folder() / "rich"
    with (folder / "best_known.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["set"] in SETS]
    return {folder / r["set"] / r["file"]: float(r["best_known"] or 0) or None for r in rows}


def solved(path: Path, **options: Any) -> tuple[float, int]:
    """Return the cost of a plan that serves every task, and the vehicles that it uses."""
    summary = byway.solve(path, **options).summary
    if not summary["feasible"]:
        raise SystemExit(f"{path.name}: tasks are left out with {options}")
    return summary["cost"], len({route["vehicle"] for route in summary["routes"]})


def searched(path: Path) -> tuple[float, float]:
    """Return the default solver's mean cost and vehicles."""
    costs, fleets = zip(*(solved(path, time_limit=SECONDS, seed=s) for s in SEEDS), strict=True)
    return fmean(costs), fmean(fleets)


def beside_published(path: Path, published: float) -> list[str]:
    cost, _ = searched(path)
    figures = f"{published:,.0f}", f"{cost:,.1f}", f"{gap(cost, published):.2f}%"
    return [path.parent.name, path.stem, *figures]


def beside_greedy(path: Path) -> list[str]:
    """The default solver's first plan is a fairer peer than `greedy`, which uses every vehicle."""
    greedy, (cost, vehicles) = solved(path, iterations=0), searched(path)
    figures = f"{greedy[0]:,.1f} ({greedy[1]})", f"{cost:,.1f} ({vehicles:.3g})"
    return [path.parent.name, path.stem, *figures, f"{gap(cost, greedy[0]):.1f}%"]


if __name__ == "__main__":
    logging.getLogger("byway").setLevel(logging.ERROR)
    files = published_costs()
    rows = (beside_published(path, cost) for path, cost in files.items() if cost)
    print_table(["Set", "File", "Published", "Byway", "Gap"], rows)
    rows = (beside_greedy(path) for path, cost in files.items() if not cost)
    print_table(["Set", "File", "Insertion (vehicles)", "Byway (vehicles)", "Change"], rows)
