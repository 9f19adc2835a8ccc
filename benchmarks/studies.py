"""How studies scale with cores and days, and the worst-case search beside random sampling."""

import json
import random
import tempfile
from pathlib import Path
from statistics import fmean

import byway
from byway.scenarios.studies.contingencies import StressRun, severity
from byway.scenarios.studies.study import RunOptions, open_study
from byway.scenarios.studies.worst_case import WorstCaseSearch
from harness import data_folder, print_table, timed

HAZARDS = [
    {"type": "road_closed", "count": 3, "duration": [30, 120]},
    {"type": "breakdown", "probability": 0.1},
    {"type": "task_added", "count": 2},
    {"type": "demand_changed", "count": 2, "factor": [1, 2]},
]
SEARCH_DAYS, SAMPLINGS = 200, 5


def scaling(folder: Path) -> None:
    scenario = folder / "day.json"
    network = {"file": str(data_folder() / "carp/egl-e1-A.dat")}
    scenario.write_text(json.dumps({"network": network, "hazards": HAZARDS}))
    byway.compare(scenario, "rr1", runs=100, jobs=1)  # so that nothing is compiled on the clock

    def row(days: int, jobs: int) -> list[object]:
        words = [
            "--policy",
            "rr1",
            "--runs",
            days,
            "--jobs",
            jobs,
            "--out",
            folder / f"{days}-{jobs}",
        ]
        _, seconds, megabytes = timed("compare", scenario, *words)
        return [f"{days:,}", jobs, f"{seconds:.1f}", f"{megabytes:.0f}"]

    sizes = ((1000, 1), (1000, 2), (4000, 1), (4000, 2), (10_000, 2))
    print_table(["Days", "Jobs", "Seconds", "Peak MB"], (row(*size) for size in sizes))


def against_sampling(duration: float | None) -> list[object]:
    scenario = byway.load(data_folder() / "carp/egl-e1-A.dat")
    with open_study([scenario], {}, RunOptions()) as study:
        stress = StressRun(study, "rr1", 0, duration)
        search = WorstCaseSearch(stress, 3)
        found = search.search(SEARCH_DAYS)[0]
        sampled = []
        for rng in map(random.Random, range(SAMPLINGS)):
            days = [rng.sample(search.all_contingencies(), 3) for _ in search.tried]
            sampled.append(max(map(severity, filter(None, stress.impacts(days, "Sampling")))))
    unserved, extra = (fmean(column) for column in zip(*sampled, strict=True))
    beaten = sum(severity(found) > best for best in sampled)
    shown = "{:g} unserved, {:+.0f}".format
    return [
        duration or "for good",
        len(search.tried),
        shown(*severity(found)),
        shown(unserved, extra),
        f"{beaten} of {SAMPLINGS}",
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        scaling(Path(scratch))
    header = ["Closures last", "Days", "Search", "Random sampling, mean", "Samplings beaten"]
    print_table(header, map(against_sampling, (None, 200)))
