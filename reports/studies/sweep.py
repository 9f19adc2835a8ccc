"""What a sweep found as it turned the hazards up, in figures and in words."""

from collections.abc import Iterator, Mapping
from math import inf
from operator import itemgetter
from string import digits
from typing import Any

import numpy as np

from byway.reports.formatting import aligned, figure, share, signed
from byway.reports.result import Json, Rows
from byway.reports.studies.statistics import crossing, describe

FEWEST_FOR_INTERVAL = 5
_HAZARDS = {
    "road_closed": "road closure",
    "facility_closed": "facility closure",
    "task_added": "extra work",
    "task_cancelled": "cancellation",
    "demand_changed": "a change of demand",
    "travel_time": "uneven travel time",
    "refusal_probability": "each stop's own chance of refusal",
}


def sweep_findings(
    days: Mapping[float, Rows], rates: Mapping[float, float], target: float
) -> dict[str, Any]:
    """Summarise a sweep over the days that finished at every level, to compare like with like."""
    runs = range(len(days[0.0]))
    complete = [run for run in runs if all("error" not in rows[run] for rows in days.values())]
    if not complete:
        return {"findings": [], "breaking_point": None, "interval": None}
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
    findings.sort(key=lambda finding: (finding["service_level"], -finding["level"]))
    return {"findings": findings, "breaking_point": point, "interval": [low, high]}


def levels_of(summary: Json) -> list[Json]:
    return sorted(summary["findings"], key=itemgetter("level"))


def sweep_headline(summary: Json) -> str:
    """Return how much more risk the plan can take before it misses the service target."""
    if not (levels := levels_of(summary)):
        return "No day finished at every level of risk."
    point, (low, high), top = summary["breaking_point"], summary["interval"], levels[-1]
    aim = f"The target of serving {share(summary['target'], 2)} of tasks"
    if point is None:
        count = top["strikes_a_day"]
        count = round(count) if count >= 2 else float(f"{count:.2g}")
        text = f"{aim} holds at every level tried, up to {_times(top['level'])}"
        text += f", about {figure(count)} mishap{'s' * (count != 1)} a day"
        return text + ("." if low is None else f"; other days might miss it from {_times(low)}.")
    if levels[0]["service_level"] < summary["target"]:
        return f"{aim} is missed even on days with no mishap."
    if not point:
        return f"{aim} is missed as soon as there are any mishaps."
    text = f"{aim} is missed from {_times(point)}"
    if low is None:
        return f"{text}; these are too few days to say how sure that is."
    if high is None:
        return (
            f"{aim} was missed from {_times(point)}, but that may be luck: on other days it "
            f"might hold beyond {_times(top['level'])}. More runs would tell."
        )
    return f"{text} (95% interval {figure(low)} to {figure(high)})."


def hazard_name(risk: Json) -> str:
    """Return a hazard's own name, or plain words for one that is named only for its type."""
    name = str(risk["hazard"])
    stem = name.rstrip(digits)
    return f"{_HAZARDS[stem]} {name[len(stem) :]}".strip() if stem in _HAZARDS else name


def risk_headline(risks: Rows, unit: str | None) -> str:
    """Return which hazard does most harm. `risks` are ranked by harm."""
    if not (worst := risks[0])["harm"]:
        return "No hazard lost tasks or added cost by itself."
    harms = []
    if worst["daily_service_lost"] > 0:
        harms.append(f"loses {share(worst['daily_service_lost'], 2)} of the tasks")
    if worst["daily_extra_cost"] > 0:
        harms.append(f"adds {figure(worst['daily_extra_cost'])} {unit or 'to the cost'}")
    return f"{hazard_name(worst)} does most harm: on an average day it {' and '.join(harms)}."


def sweep_tables(summary: Json) -> Iterator[str]:
    unit = f" ({summary['cost_unit']})" if summary["cost_unit"] else ""
    if levels := levels_of(summary):
        head = ["times the usual risk", "mishaps a day", "tasks served", "95% interval"]
        yield from (*aligned([*head, f"mean cost{unit}"], *map(_level_cells, levels)), "")
    if risks := summary["risks"]:
        head = ["hazard", "times a day", "tasks lost", f"extra cost{unit}"]
        yield "The harm that each hazard does on an average day, worst first"
        yield from ("", *aligned(head, *map(_risk_cells, risks)), "")


def _level_cells(level: Json) -> list[str]:
    ends = (share(level[end], 2) for end in ("low", "high") if level[end] is not None)
    figures = [figure(level[key]) for key in ("level", "strikes_a_day")]
    served = [share(level["service_level"], 2), " to ".join(ends)]
    return [*figures, *served, figure(level["mean_cost"])]


def _risk_cells(risk: Json) -> list[str]:
    harms = share(risk["daily_service_lost"], 2), signed(risk["daily_extra_cost"])
    return [hazard_name(risk), figure(risk["per_day"]), *harms]


def _times(level: float) -> str:
    return "the usual risk" if level == 1 else f"{figure(level)} times the usual risk"
