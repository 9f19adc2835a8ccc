"""The three experiments of Nagy, Werner-Stark and Dulai, beside their printed results.

Usage: python benchmarks/nagy.py [convergence] [operators] [disruptions]
"""

import csv
import sys
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean

import numpy as np

import byway
from byway.sim.planning.subproblem import Subproblem
from byway.sim.snapshot import Snapshot
from byway.solvers.budget import Budget
from byway.solvers.published.abc.bees import OPERATOR_COUNT
from byway.solvers.published.abc.solver import BeeColony, ColonyRun
from byway.solvers.published.giant_tour.context import TourContext
from harness import data_folder, print_table

SEEDS = range(3)
MARKS = (0.1, 1.0, 10.0)  # seconds
# The means after ten minutes in tables 3 to 6; for kshs1, the optimum that the text reports.
PRINTED_MEANS = {
    "kshs1": {"abc": 14_661, "hma": 14_661},
    "egl-e1-A": {"abc": 3796.23, "hma": 3802.4},
    "egl-s1-A": {"abc": 5708.5, "hma": 5459.87},
    "egl-g1-A": {"abc": 1_244_482.33, "hma": 1_323_519.2},
    "egl-g2-A": {"abc": 1_366_140.43, "hma": 1_424_908.2},
}
TABLE_7 = {
    "egl-e1-A": (15, 26, 17, 16, 27),
    "egl-s1-A": (16, 23, 16, 16, 29),
    "egl-g1-A": (20, 19, 13, 8, 40),
}


def convergence() -> None:
    def rows() -> Iterator[list[object]]:
        for name, printed in PRINTED_MEANS.items():
            scenario = byway.load(data_folder() / f"carp/{name}.dat")
            for solver in ("abc", "hma", "acopr"):
                runs = [
                    byway.solve(scenario, solver=solver, time_limit=MARKS[-1], seed=seed).summary
                    for seed in SEEDS
                ]
                means = [fmean(cost_at(run["progress"], mark) for run in runs) for mark in MARKS]
                figures = [*means, max(run["cost"] for run in runs), printed.get(solver)]
                yield [name, f"`{solver}`", *(f"{x:,.0f}" if x else "" for x in figures)]

    marks = [f"{mark:g} s" for mark in MARKS]
    print_table(["File", "Solver", *marks, "Worst at 10 s", "Printed, 600 s"], rows())


def cost_at(progress: list[list[float]], seconds: float) -> float:
    return progress[max(0, bisect_right(progress, [seconds, np.inf]) - 1)][1]


def operators() -> None:
    """All five small operators work in the employed bee phase, and their successes are counted."""

    def row(name: str) -> list[object]:
        instance = Subproblem(
            Snapshot.initial(byway.load(data_folder() / f"carp/{name}.dat").model)
        ).instance
        successes = np.zeros(OPERATOR_COUNT)
        for seed in range(10):
            context = TourContext(instance, Budget(iterations=100), np.random.default_rng(seed))
            colony_run = ColonyRun(BeeColony(), context, None)
            colony_run.operators = np.arange(OPERATOR_COUNT)
            colony_run.search()
            successes += colony_run.successes
        shares = zip(successes / successes.sum(), TABLE_7[name], strict=True)
        return [name, *(f"{share:.0%} ({printed}%)" for share, printed in shares)]

    header = ["File", "Inversion", "Insertion", "Swap", "Two-opt", "Sub-route plan"]
    print_table(header, map(row, TABLE_7))


def disruptions() -> None:
    """Needs the paper's 45 events as scenarios, in cases/nagy beside the data folder."""
    cases = data_folder().parent / "cases" / "nagy"
    if not cases.is_dir():
        print(f"Skipped: there is no {cases}.")
        return
    with (cases / "published.csv").open() as file:
        published = list(csv.DictReader(file))
    policies = {
        "`rr1`": ("rr1", "paper_rr1"),
        "`abc`": ("reoptimize:solver=abc,time_limit=0.5", "paper_abc"),
        "`hma`": ("reoptimize:solver=hma,time_limit=0.5", "paper_hma"),
        "default": ("reoptimize", None),
    }

    def row(label: str) -> list[object]:
        policy, column = policies[label]
        pairs, at_best = defaultdict(list), 0
        for case in published:
            cost = byway.run(cases / f"{case['case']}.toml", policy=policy).summary["cost"]
            pairs[case["case"].split("-")[0]].append((cost, float(case[column or "best"])))
            at_best += cost <= float(case["best"])
        means = [np.mean(kind, axis=0) for kind in pairs.values()]
        signs = [np.sign(ours - theirs) for kind in pairs.values() for ours, theirs in kind]
        tally = " / ".join(str(signs.count(sign)) for sign in (-1, 0, 1))
        return [label, *(f"{ours:.0f} ({theirs:.0f})" for ours, theirs in means), tally, at_best]

    kinds = ["New task", "Demand", "Breakdown"]
    print_table(["", *kinds, "Lower / equal / higher", "At best known"], map(row, policies))


if __name__ == "__main__":
    for experiment in (convergence, operators, disruptions):
        if experiment.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            experiment()
