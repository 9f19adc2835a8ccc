"""A comparison's page data: histograms and worst days, whose size does not grow with the runs."""

from math import ceil, sqrt
from typing import Any

import numpy as np
import pandas as pd

from byway.reports.result import Rows
from byway.reports.studies.statistics import SATISFACTION, SHARES, TAIL

MOST_CASES = 12  # that a page shows in full
WORST_DAYS = 5  # of each policy
_BINNED = ("cost", "service_level", "finish_time", SATISFACTION)
_FEWEST_BINS, _MOST_BINS = 10, 40


def aggregate_days(runs: pd.DataFrame, case_of_row: pd.Series, units: Rows) -> dict[str, Any]:
    """Return each case's histograms and worst days. `units` has one entry for each case."""
    cases = []
    for number, own in enumerate(units[:MOST_CASES]):
        rows = runs.loc[(case_of_row == number) & runs["error"].isna()]
        varying = [k for k in _BINNED if k in rows and rows[k].max() - rows[k].min() > 1e-6]
        spreads = {key: _histogram(rows[["policy", key]], key) for key in varying}
        cases.append({"units": dict(own), "spreads": spreads, "worst": _worst(rows)})
    return {"cases": cases}


def _histogram(rows: pd.DataFrame, metric: str) -> dict[str, Any]:
    """Return each policy's days in each bin, and how many of them are in its worst 5%."""
    days = len(rows) / rows["policy"].nunique()
    bins = min(_MOST_BINS, max(_FEWEST_BINS, round(2.5 * sqrt(days))))
    edges, counts = np.linspace(rows[metric].min(), rows[metric].max(), bins + 1), {}
    for policy, own in rows.groupby("policy", sort=False):
        values = np.sort(own[metric].to_numpy(float))
        worst_first = values if metric in SHARES else values[::-1]
        tail = worst_first[: ceil(TAIL * len(values))]
        counts[policy] = {
            "days": np.histogram(values, edges)[0].tolist(),
            "tail": np.histogram(tail, edges)[0].tolist(),
        }
    return {"edges": edges.tolist(), "policies": counts}


def _worst(rows: pd.DataFrame) -> dict[str, list[dict[str, Any]]]:
    """Return each policy's worst days, by unserved tasks and then by cost."""
    figures = rows[["policy", "seed", "unserved", "cost"]]
    ordered = figures.sort_values(["unserved", "cost"], ascending=False, kind="stable")
    worst: dict[str, list[dict[str, Any]]] = {policy: [] for policy in rows["policy"].unique()}
    for day in rows.loc[ordered.groupby("policy").head(WORST_DAYS).index].to_dict("records"):
        same_day = figures[figures["seed"] == day["seed"]].drop_duplicates("policy")
        met = same_day.set_index("policy")[["cost", "unserved"]].to_dict("index")
        entry = {"seed": day["seed"], "command": day["command"], "policies": met}
        worst[day["policy"]].append(entry)
    return worst
