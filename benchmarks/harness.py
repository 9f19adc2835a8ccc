"""What the benchmarks share: the public data, and how results are shown."""

import csv
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path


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


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, ready for the docs. Rows appear as they are measured."""
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
