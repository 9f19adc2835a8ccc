"""How replaying scales with a log's length, and the what-if runs on the public logs."""

import tempfile
from pathlib import Path
from time import perf_counter

import pandas as pd

import byway
from harness import data_folder, print_table, timed

SYRACUSE = "--day 2025-12-27 --between 09:00-12:00 --vehicles 5"


def as_driven(folder: Path, copies: int) -> list[object]:
    """Of the Jilin log, with further copies of its couriers a little to the east."""
    one = pd.read_csv(data_folder() / "logs/lade/jilin.csv")
    pd.concat(
        one.assign(
            courier_id=one["courier_id"] + 10**5 * copy,
            order_id=one["order_id"] + 10**7 * copy,
            lng=one["lng"] + copy / 100,
        )
        for copy in range(copies)
    ).to_csv(folder / "log.csv", index=False)
    began = perf_counter()
    stops = byway.replay(folder / "log.csv").summary["as_driven"]["stops"]
    return [f"{stops:,}", f"{perf_counter() - began:.2f}"]


def what_if(name: str, *words: object) -> list[object]:
    summary, seconds, megabytes = timed("replay", *words, "--policy", "reoptimize")
    sides = summary["as_driven"], summary["policies"][0]
    shown = [f"{s['distance_km']:,.2f} km, {s['served']:,} served" if s else "none" for s in sides]
    return [name, *shown, f"{seconds:.0f}", f"{megabytes:.0f}"]


if __name__ == "__main__":
    logs = data_folder() / "logs"
    byway.replay("vans", "reoptimize", day="2026-03-18")  # so that nothing is loaded on the clock
    with tempfile.TemporaryDirectory() as scratch:
        print_table(["Stops", "Seconds"], (as_driven(Path(scratch), n) for n in (1, 10, 100)))
    streets = "--network", logs / "syracuse/winter_ops_with_blocks.geojson", *SYRACUSE.split()
    runs = [
        ("Jilin", logs / "lade/jilin.csv"),
        ("Amazon, 12 days", logs / "amazon"),
        ("Syracuse, 3 hours", logs / "syracuse/service_events.parquet", *streets),
    ]
    header = ["Log", "As driven", "`reoptimize`", "Seconds", "Peak MB"]
    print_table(header, (what_if(*run) for run in runs))
