"""`lookahead` beside `reoptimize` and `hindsight`, on the same days of three arc routing scenarios.

Usage: lookahead.py [DAYS [SCENARIO...]]
"""

import sys
from collections.abc import Iterator
from time import process_time
from typing import Any

import numpy as np

import byway
from byway.reports.studies.statistics import paired
from harness import data_folder, print_table

DAYS = 20
# Every policy gets the same budget, smaller than the default, since a day has many replans.
OPTIONS = {
    "waste": ":iterations=200",
    "gritting": ":iterations=200",
    "egl-s1-A": ":iterations=2000",
}
AT_THE_DOOR = {"type": "demand_changed", "probability": 1, "factor": [0.5, 1.5], "notice": "door"}


def source_of(name: str) -> Any:
    if not name.startswith("egl"):
        return name
    return {"network": {"file": str(data_folder() / f"carp/{name}.dat")}, "hazards": [AT_THE_DOOR]}


def rows(name: str, days: int) -> Iterator[list[object]]:
    scenario, baseline = byway.load(source_of(name)), None
    byway.run(scenario, policy="stick")  # so that no policy is timed with the morning plan
    for policy in ("reoptimize", "lookahead", "hindsight"):
        began = process_time()
        runs = [
            byway.run(scenario, policy=policy + OPTIONS[name], seed=seed).summary
            for seed in range(days)
        ]
        seconds = (process_time() - began) / days
        if problems := [problem for run in runs for problem in run["problems"]]:
            raise SystemExit(f"{name} under {policy}: {problems[0]}")
        costs, against = np.array([run["cost"] for run in runs]), ["", ""]
        if baseline is None:
            baseline = costs
        else:
            change = paired(costs, baseline)
            ends = (change["difference"], *change["interval"])
            shares = (100 * end / baseline.mean() for end in ends)
            against = [
                "{:+.1f}% ({:+.1f} to {:+.1f})".format(*shares),
                "{wins}/{losses}".format(**change),
            ]
        unserved = sum(len(run["unserved"]) for run in runs)
        yield [name, policy, f"{costs.mean():.1f}", *against, unserved, f"{seconds:.1f}"]


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else DAYS
    print_table(
        [
            "Scenario",
            "Policy",
            "Mean cost",
            "Against `reoptimize` (95% interval)",
            "Days better/worse",
            "Unserved",
            "s a day",
        ],
        (row for name in sys.argv[2:] or OPTIONS for row in rows(name, count)),
    )
