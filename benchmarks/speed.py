"""The default solver beside PyVRP, on arcs, on nodes and in rerouting; and its own scaling."""

from collections.abc import Iterator
from functools import partial
from statistics import fmean

import numpy as np

import byway
from byway import Instance, Plan
from byway.solvers.budget import Budget
from byway.solvers.protocol import run_solver
from byway.solvers.registry import BUILT_IN
from byway.solvers.sisr.solver import SISR
from day import disrupted_day
from harness import SEEDS, best_known, data_folder, gap, instance_of, mean_gap, print_table

ARCS = ("egl-s4-C", "egl-g1-A", "egl-g2-A", "Hefei-10", "Beijing-10")
LIMITS = (0.02, 0.05, 0.1, 0.5)
PEER_LIMIT = 10.0
SHORT_RUN_SEEDS = range(12)  # they vary more, and cost little


def arc_routing() -> Iterator[list[object]]:
    """The ratio is of the seconds really taken, since neither can stop before its first plan."""

    def race(instance: Instance, best: float, solver: str, limit: float) -> tuple[float, float]:
        seeds = SEEDS if limit == PEER_LIMIT else SHORT_RUN_SEEDS
        runs = [
            byway.solve(instance, solver=solver, time_limit=limit, seed=s).summary for s in seeds
        ]
        return fmean(gap(run["cost"], best) for run in runs), fmean(run["seconds"] for run in runs)

    for path, best in best_known(*(f"carp/{name}." for name in ARCS)).items():
        run = partial(race, instance_of(path), best)
        (peer, peer_seconds), scanned = run("pyvrp", PEER_LIMIT), run("path-scanning", 1)[0]
        own = [run("ruin-recreate", limit) for limit in LIMITS]
        ratios = [f"{peer_seconds / took:.0f}" for value, took in own if value <= peer]
        gaps = (scanned, peer, *(value for value, _ in own))
        yield [path.stem, *(f"{value:.2f}%" for value in gaps), next(iter(ratios), "under 20")]


def node_routing() -> Iterator[list[object]]:
    for path, best in best_known("vrp/X-", "vrp/C101", "vrp/R101").items():
        instance = instance_of(path)
        gaps = (mean_gap(instance, best, PEER_LIMIT, name) for name in ("pyvrp", "ruin-recreate"))
        yield [path.stem, *(f"{value:.2f}%" for value in gaps)]


def rerouting() -> Iterator[list[object]]:
    """The instances of a disrupted day at a quarter, a half and three quarters of its replans."""
    saved: list[tuple[Instance, Plan | None]] = []
    day = disrupted_day(data_folder() / "carp/egl-g1-A.dat", 20)
    byway.run(day, on_instance=lambda _, instance, start: saved.append((instance, start)))

    def mean_cost(name: str, seconds: float) -> float:
        rngs = map(np.random.default_rng, SEEDS)
        runs = (
            run_solver(BUILT_IN[name](), instance, Budget(None, seconds), r, start) for r in rngs
        )
        return fmean(run.own_cost for run in runs)

    for quarter in (1, 2, 3):
        instance, start = saved[quarter * len(saved) // 4]
        warm = byway.evaluate(instance, start).cost
        costs = mean_cost("pyvrp", 5), mean_cost("ruin-recreate", 0.1)
        yield [instance.size, f"{warm:,.0f}", *(f"{gap(cost, warm):+.2f}%" for cost in costs)]


def threads() -> Iterator[list[object]]:
    for path, best in best_known("carp/egl-g2-A", "carp/Hefei-10.", "carp/Beijing-10.").items():
        instance, seeds = instance_of(path), range(5)
        one = (mean_gap(instance, best, seconds, seeds=seeds) for seconds in (1, 1.6))
        two = mean_gap(instance, best, 1, "ruin-recreate:threads=2", seeds)
        yield [path.stem, *(f"{value:.2f}%" for value in (*one, two))]


def iteration_times() -> Iterator[list[object]]:
    """The difference between two budgets, which leaves the setting up out."""
    for name in ("Beijing-1", "Beijing-10"):
        instance = instance_of(data_folder() / f"carp/{name}.txt")

        def seconds(iterations: int, instance: Instance = instance) -> float:
            rngs = map(np.random.default_rng, SEEDS)
            return fmean(run_solver(SISR(), instance, Budget(iterations), r).seconds for r in rngs)

        yield [name, instance.size, f"{(seconds(100_000) - seconds(0)) * 10:.1f}"]


if __name__ == "__main__":
    ours = [f"Byway, {seconds:g} s" for seconds in LIMITS]
    print_table(["File", "Path scanning", "PyVRP, 10 s", *ours, "Times as fast"], arc_routing())
    print_table(["File", "PyVRP, 10 s", "Byway, 10 s"], node_routing())
    print_table(["Tasks left", "Warm start", "PyVRP, 5 s", "Byway, 0.1 s"], rerouting())
    print_table(["File", "One thread, 1 s", "One thread, 1.6 s", "Two threads, 1 s"], threads())
    print_table(["File", "Tasks", "Microseconds an iteration"], iteration_times())
