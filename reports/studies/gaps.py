"""How far each policy of a comparison is from `hindsight`."""

from typing import Any

import pandas as pd

from byway.reports.formatting import figure, signed
from byway.reports.result import Json
from byway.reports.studies.statistics import paired

GAP_NOTE = (
    "hindsight knows each day in advance, so no dispatcher could close all of a gap. "
    "It is a heuristic, not a proven bound."
)


def gap_to_hindsight(days: pd.DataFrame, reference: pd.DataFrame) -> dict[str, Any]:
    """Return a policy's `gap`, over the days that both finished; or nothing if there are none."""
    reference, days = reference.align(days, join="inner", axis=0)
    if not len(days):
        return {}
    plans = days["morning_plan"].to_numpy() if "morning_plan" in days else None
    change = paired(days["cost"].to_numpy(float), reference["cost"].to_numpy(float), plans=plans)
    mean = float(reference["cost"].mean())
    gap = {
        "cost": change["difference"],
        "interval": change["interval"],
        "share": round(change["difference"] / mean, 9) if mean > 0 else None,
        "more_unserved": round(float((days["unserved"] - reference["unserved"]).mean()), 9),
    }
    return {"gap": gap}


def gap_cells(gap: Json) -> list[str]:
    """Return a gap as a share, as a cost, its interval, and the tasks more that are unserved."""
    return [
        "" if gap["share"] is None else f"{signed(round(100 * gap['share'], 1))}%",
        signed(gap["cost"]),
        " to ".join(map(signed, gap["interval"] or ())),
        figure(gap["more_unserved"]),
    ]
