"""What a comparison's page shows of its days. Its size does not grow with their number."""

from collections.abc import Mapping, Sequence
from math import ceil, sqrt
from typing import Any

import numpy as np
import pandas as pd

from byway.reports.studies.statistics import SATISFACTION, SHARES, TAIL

MOST_CASES = 12  # that a page shows in full
WORST_DAYS = 5  # of each policy
_SPREADS = ("cost", "service_level", "finish_time", SATISFACTION)
_FEWEST_BINS, _MOST_BINS = 10, 40


def digest(
    runs: pd.DataFrame, case_of_row: pd.Series, units: Sequence[Mapping[str, Any]]
) -> dict[str, Any]:
    """`units` has those of each case."""
    cases = []
    for number, own in enumerate(units[:MOST_CASES]):
        rows = runs.loc[(case_of_row == number) & runs["error"].isna()]
        varying = [
            key for key in _SPREADS if key in rows and rows[key].max() - rows[key].min() > 1e-6
        ]
        spreads = {key: _spread(rows[["policy", key]], key) for key in varying}
        cases.append({"units": dict(own), "spreads": spreads, "worst": _worst(rows)})
    return {"cases": cases}


def _spread(rows: pd.DataFrame, metric: str) -> dict[str, Any]:
    """For each policy, the days in each bin; and of them, those in its worst twentieth."""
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
    """A task unserved is worse than any cost."""
    figures = rows[["policy", "seed", "unserved", "cost"]]
    ordered = figures.sort_values(["unserved", "cost"], ascending=False, kind="stable")
    worst: dict[str, list[dict[str, Any]]] = {policy: [] for policy in rows["policy"].unique()}
    for day in rows.loc[ordered.groupby("policy").head(WORST_DAYS).index].to_dict("records"):
        same_day = figures[figures["seed"] == day["seed"]].drop_duplicates("policy")
        met = same_day.set_index("policy")[["cost", "unserved"]].to_dict("index")
        worst[day["policy"]].append(
            {"seed": day["seed"], "command": day["command"], "policies": met}
        )
    return worst
