"""The result of a stress test."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from byway.reports.formatting import aligned, counted, figure, moment
from byway.reports.result import Json, Rows
from byway.reports.saving.reported import Deferred
from byway.reports.studies.contingencies import describe_contingencies
from byway.reports.studies.fmea import prism
from byway.reports.studies.statistics import SATISFACTION, SHARES, crossing, describe
from byway.reports.studies.study_result import StudyResult, about_failures, csv_text
from byway.sim.model import Model

MOST_SHOWN = 10
FEWEST_FOR_INTERVAL = 5
_SCORES = ("occurrence", "severity", "detection")
_RISK_COLUMNS = ("hazard", "per_day", "extra_cost", *_SCORES, *prism(1, 1, 1))


class StressTest(StudyResult):
    """The result of `byway.stress`: its findings and, after a sweep, its risk table."""

    _command = "stress"

    @classmethod
    def of(cls, about: Json, found: Json, failures: Rows, page_data: Deferred) -> "StressTest":
        to_see = [f"To see it: {found['command']}"] if "command" in found else []
        verdict = "\n".join([found["verdict"], *to_see, *about_failures(failures)])
        summary = {**about, **found, "failures": list(failures), "verdict": verdict}
        return cls(summary, _page_data=page_data)

    @property
    def findings(self) -> pd.DataFrame:
        """A row for each level or contingency that was tried, worst first."""
        found = self.summary["findings"]
        empty = None if found else ["story", "unserved", "extra_cost"]
        return pd.DataFrame(found, columns=empty).drop(columns="events", errors="ignore")

    @property
    def risks(self) -> pd.DataFrame:
        """A row for each hazard, worst first. It is empty except after a sweep."""
        return pd.DataFrame(self.summary.get("risks", []))

    def lines(self) -> Iterator[str]:
        summary, findings = self.summary, self.summary["findings"]
        yield f"{summary['scenario']}: {summary['mode']}, under {summary['policy']}"
        yield ""
        if findings:
            filled = {key for f in findings for key, value in f.items() if value is not None}
            columns = [key for key in findings[0] if key in filled and key != "events"]
            yield from _table(findings[:MOST_SHOWN], columns, summary["clock"])
            if len(findings) > MOST_SHOWN:
                yield f"... and {len(findings) - MOST_SHOWN} more"
            yield ""
        if summary.get("risks"):
            yield from _table(summary["risks"], _RISK_COLUMNS)
            yield ""
        yield summary["verdict"]

    def files(self) -> dict[str, str]:
        risks = {"risks.csv": csv_text(self.risks)} if "risks" in self.summary else {}
        return {**super().files(), "findings.csv": csv_text(self.findings), **risks}


def sweep_findings(
    days: Mapping[float, Rows], rates: Mapping[float, float], target: float
) -> dict[str, Any]:
    """Summarise a sweep over the days that finished at every level, to compare like with like."""
    runs = range(len(days[0.0]))
    complete = [run for run in runs if all("error" not in rows[run] for rows in days.values())]
    if not complete:
        verdict = "No day finished at every level."
        return {"findings": [], "breaking_point": None, "interval": None, "verdict": verdict}
    levels = np.array(list(days))
    service, cost = (
        np.array([[rows[run][key] for run in complete] for rows in days.values()])
        for key in ("service_level", "cost")
    )
    findings = []
    for level, served, paid in zip(levels.tolist(), service, cost, strict=True):
        figures = describe(served, high_is_bad=False)
        low, high = figures["interval"] or (None, None)
        finding = {"level": level, "strikes_a_day": round(rates[level], 3)}
        finding |= {"service_level": figures["mean"], "low": low, "high": high}
        findings.append(finding | {"mean_cost": round(float(paid.mean()), 9)})
    found = crossing(levels, service, target)
    point, low, high = (None if level == inf else float(f"{level:.3g}") for level in found)
    if len(complete) < FEWEST_FOR_INTERVAL:
        low = high = None
    aim, top = f"A mean service level of {target:.4g}", f"{levels.max():g}"
    if point is None:
        verdict = f"{aim} holds at every level tried, up to level {top}"
        verdict += f", with {figure(max(rates.values()))} strikes a day"
        verdict += "." if low is None else f"; with other days it might fail from {low:g}."
    elif findings[0]["service_level"] < target:
        verdict = f"{aim} is missed even when no hazard strikes."
    elif len(complete) < FEWEST_FOR_INTERVAL:
        verdict = f"{aim} fails at about level {point:g}"
        verdict += "; these are too few days to say how sure that is."
    else:
        upper = f"beyond {top}" if high is None else f"{high:g}"
        verdict = f"{aim} fails at level {point:g} (95% interval {low:g} to {upper})."
    verdict += " A level multiplies the hazards' rates."
    findings.sort(key=lambda finding: (finding["service_level"], -finding["level"]))
    interval = [low, high]
    return {"findings": findings, "breaking_point": point, "interval": interval, "verdict": verdict}


def contingency_findings(findings: Rows, baseline: Json, model: Model) -> dict[str, Any]:
    """Summarise contingencies, worst first, against the day with no hazards."""
    street_of, time = model.network.street_of, partial(moment, clock=model.clock)

    def story(finding: Json) -> str:
        return "; ".join(describe_contingencies(finding, street_of, time))

    findings = [{"story": story(f), **f} if "events" in f else f for f in findings]
    worst = findings[0] if findings else {"unserved": 0, "extra_cost": 0}
    if (worst["unserved"], worst["extra_cost"]) <= (baseline["unserved"], 0):
        verdict = "Nothing that was tried makes the day worse."
    else:
        verdict = (
            f"The worst found: {story(worst)}. That leaves {counted(worst['unserved'], 'task')} "
            f"unserved at a cost of {figure(worst['cost'])}, "
            f"against {baseline['unserved']} and {figure(baseline['cost'])} on a calm day."
        )
    calm = {key: baseline[key] for key in ("cost", "unserved", SATISFACTION) if key in baseline}
    return {"findings": findings, "calm": calm, "verdict": verdict}


def _table(rows: Rows, columns: Sequence[str], clock: bool = False) -> Iterator[str]:
    def shown(key: str, value: Any) -> str:
        if isinstance(value, str) or value is None:
            return value or ""
        if key == "at":
            return moment(value, clock)
        return f"{value:.2%}" if key in (*SHARES, "low", "high") else figure(value)

    body = ([shown(key, row.get(key)) for key in columns] for row in rows)
    return aligned([key.replace("_", " ") for key in columns], *body)
