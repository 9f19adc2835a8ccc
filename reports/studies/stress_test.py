"""The result of a stress test."""

from collections.abc import Iterator, Mapping, Sequence
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from byway.reports.formatting import aligned, counted, figure, moment
from byway.reports.saving.reported import Deferred
from byway.reports.studies.contingencies import BlowPhrasing
from byway.reports.studies.statistics import SATISFACTION, SHARES, crossing, describe
from byway.reports.studies.study_result import StudyResult, about_failures, csv_text

MOST_SHOWN = 10
FEWEST_FOR_INTERVAL = 5
_RISK_COLUMNS = (
    "per_day",
    "extra_cost",
    "occurrence",
    "severity",
    "detection",
    "prism_sum",
    "prism_product",
    "prism_squares",
    "rpn",
)

Rows = Sequence[Mapping[str, Any]]


class StressTest(StudyResult):
    _command = "stress"

    @property
    def findings(self) -> pd.DataFrame:
        """Worst first."""
        found = self.summary["findings"]
        empty = None if found else ["story", "unserved", "extra_cost"]
        return pd.DataFrame(found, columns=empty).drop(columns="events", errors="ignore")

    @property
    def risks(self) -> pd.DataFrame:
        """The hazards, worst first; empty but after a sweep."""
        return pd.DataFrame(self.summary.get("risks", []))

    def lines(self) -> Iterator[str]:
        summary, findings = self.summary, self.summary["findings"]
        yield f"{summary['scenario']}: {summary['mode']}, under {summary['policy']}"
        yield ""
        if findings:
            columns = [
                key
                for key in findings[0]
                if key != "events" and any(f.get(key) is not None for f in findings)
            ]
            yield from _table(findings[:MOST_SHOWN], columns, summary["clock"])
            if len(findings) > MOST_SHOWN:
                yield f"... and {len(findings) - MOST_SHOWN} more"
            yield ""
        if summary.get("risks"):
            yield from _table(summary["risks"], ["hazard", *_RISK_COLUMNS])
            yield ""
        yield summary["verdict"]

    def files(self) -> dict[str, str]:
        risks = {"risks.csv": csv_text(self.risks)} if "risks" in self.summary else {}
        return {**super().files(), "findings.csv": csv_text(self.findings), **risks}


def sweep_findings(
    days: Mapping[float, Rows], strikes: Mapping[float, float], target: float
) -> dict[str, Any]:
    """From the days that finished at every level, so that levels are compared like with like."""
    runs = range(len(days[0.0]))
    sound = [run for run in runs if all("error" not in rows[run] for rows in days.values())]
    if not sound:
        return {
            "findings": [],
            "breaking_point": None,
            "interval": None,
            "verdict": "No day finished at every level.",
        }
    levels = np.array(list(days))
    service, cost = (
        np.array([[rows[run][key] for run in sound] for rows in days.values()])
        for key in ("service_level", "cost")
    )
    findings = []
    for level, served, paid in zip(levels.tolist(), service, cost, strict=True):
        figures = describe(served, high_is_bad=False)
        low, high = figures["interval"] or (None, None)
        findings.append(
            {
                "level": level,
                "strikes_a_day": round(strikes[level], 3),
                "service_level": figures["mean"],
                "low": low,
                "high": high,
                "mean_cost": round(float(paid.mean()), 9),
            }
        )
    point, low, high = (
        None if x == inf else float(f"{x:.3g}") for x in crossing(levels, service, target)
    )
    if len(sound) < FEWEST_FOR_INTERVAL:
        low = high = None
    aim, top = f"A mean service level of {target:.4g}", f"{levels.max():g}"
    if point is None:
        verdict = f"{aim} holds at every level tried, up to level {top}"
        verdict += f", with {figure(max(strikes.values()))} strikes a day"
        verdict += "." if low is None else f"; with other days it might fail from {low:g}."
    elif findings[0]["service_level"] < target:
        verdict = f"{aim} is missed even when no hazard strikes."
    elif len(sound) < FEWEST_FOR_INTERVAL:
        verdict = (
            f"{aim} fails at about level {point:g}; these are too few days to say how sure that is."
        )
    else:
        upper = f"beyond {top}" if high is None else f"{high:g}"
        verdict = f"{aim} fails at level {point:g} (95% interval {low:g} to {upper})."
    verdict += " A level multiplies the hazards' rates."
    findings.sort(key=lambda finding: (finding["service_level"], -finding["level"]))
    return {
        "findings": findings,
        "breaking_point": point,
        "interval": [low, high],
        "verdict": verdict,
    }


def blow_findings(
    findings: Rows, calm: Mapping[str, Any], phrasing: BlowPhrasing
) -> dict[str, Any]:
    def story(finding: Mapping[str, Any]) -> str:
        return "; ".join(phrasing.phrases(finding))

    findings = [{"story": story(f), **f} if "events" in f else f for f in findings]
    worst = findings[0] if findings else {"unserved": 0, "extra_cost": 0}
    if (worst["unserved"], worst["extra_cost"]) <= (calm["unserved"], 0):
        verdict = "Nothing that was tried makes the day worse."
    else:
        verdict = (
            f"The worst found: {story(worst)}. That leaves {counted(worst['unserved'], 'task')} "
            f"unserved at a cost of {figure(worst['cost'])}, "
            f"against {calm['unserved']} and {figure(calm['cost'])} on a calm day."
        )
    return {
        "findings": findings,
        "calm": {key: calm[key] for key in ("cost", "unserved", SATISFACTION) if key in calm},
        "verdict": verdict,
    }


def stress_test_of(
    about: Mapping[str, Any], found: Mapping[str, Any], failures: Rows, material: Deferred
) -> StressTest:
    to_see = [f"To see it: {found['command']}"] if "command" in found else []
    verdict = "\n".join([found["verdict"], *to_see, *about_failures(failures)])
    return StressTest(
        {**about, **found, "failures": list(failures), "verdict": verdict}, _material=material
    )


def _table(rows: Rows, columns: Sequence[str], clock: bool = False) -> Iterator[str]:
    def shown(key: str, value: Any) -> str:
        if isinstance(value, str) or value is None:
            return value or ""
        if key == "at":
            return moment(value, clock)
        return f"{value:.2%}" if key in (*SHARES, "low", "high") else figure(value)

    body = ([shown(key, row.get(key)) for key in columns] for row in rows)
    return aligned([[key.replace("_", " ") for key in columns], *body])
