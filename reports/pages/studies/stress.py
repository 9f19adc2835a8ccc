"""The page of a stress test."""

from functools import partial
from typing import Any

from byway.reports.formatting import grouped
from byway.reports.maps.map_data import MapData
from byway.reports.pages import palette
from byway.reports.pages.charts import Axis, Chart
from byway.reports.pages.day.outcome import unserved_by_reason
from byway.reports.pages.day.run import player_context
from byway.reports.pages.studies.critical_roads import critical_roads
from byway.reports.pages.units import Units
from byway.reports.policy_summaries import policy_summary
from byway.reports.result import Json, Rows
from byway.reports.studies.contingencies import (
    contingency_headline,
    critical_streets,
    describe_contingencies,
    street_name,
)
from byway.reports.studies.fmea import SERVICE_WEIGHT, by_harm
from byway.reports.studies.stress_test import MODE_SUMMARIES, warnings_of
from byway.reports.studies.sweep import hazard_name, levels_of, risk_headline, sweep_headline
from byway.sim.summary import summarise

MOST_ROWS = 12
_MOST_LINES = 8
_LEVEL = "Risk of mishaps (times the usual)"
# For each mode that tries several times of day: its subject, heading, axis and charts' caption.
_TIMED = {
    "each-vehicle": ("vehicle", "losing a vehicle", "loss", "a vehicle is lost"),
    "each-facility": ("facility", "closing a facility", "closure", "a facility closes"),
}


def context(summary: Json, page_data: Json) -> dict[str, Any]:
    units, findings, mode = Units.of(page_data), summary["findings"], summary["mode"]
    shown: dict[str, Any] = {"units": units, "worst": None, "roads": None}
    shown |= {"method": MODE_SUMMARIES[mode], "policy_summary": policy_summary(summary["policy"])}
    shown["warnings"] = list(warnings_of(summary))
    if mode == "sweep":
        levels, risks = levels_of(summary), by_harm(summary.get("risks", ()))
        charts = (_service(summary, levels), _cost(levels, units)) if len(levels) > 1 else None
        shown |= {"headline": sweep_headline(summary), "levels": levels, "charts": charts}
        risks = [{**risk, "name": hazard_name(risk)} for risk in risks]
        shown["service_weight"] = SERVICE_WEIGHT
        return shown | {"risks": risks, "worst_risk": risks and risk_headline(risks, units.cost)}
    map_data = MapData.of(page_data)
    if "trace" in page_data:
        trace = page_data["trace"]
        outcome = summarise(trace)
        shown["worst"] = {
            "day": player_context(trace, map_data, Units.of_day(page_data)),
            "outcome": outcome,
            "unserved": unserved_by_reason(outcome["unserved"], map_data, trace),
        }
    shown["losses"] = _losses(findings, mode, units) if mode in _TIMED and findings else None
    phrases = partial(describe_contingencies, street_of=map_data.street, moment=units.moment)
    rows = [{**f, "story": "; ".join(phrases(f))} for f in findings[:MOST_ROWS]]
    shown["headline"] = contingency_headline(rows, summary["calm"], units.cost)
    shown |= {"first": rows[0] if rows else None, "row_count": len(findings)}
    if mode == "each-road":
        shown["roads"] = critical_roads(map_data, page_data.get("trace", ()), summary, units)
        streets = critical_streets(findings, summary["calm"], map_data.street)
        rows = [street | {"story": street_name(street)} for street in streets[:MOST_ROWS]]
        shown["row_count"] = len(streets)
    return shown | {"rows": rows}


def _service(summary: Json, levels: Rows) -> Chart:
    target, point, top = summary["target"], summary["breaking_point"], levels[-1]["level"]
    means, lows, highs = (
        [(f["level"], 100 * (f["service_level"] if f[key] is None else f[key])) for f in levels]
        for key in ("service_level", "low", "high")
    )
    lowest = min(100 * target, 99.0, *(y for _, y in lows))
    chart = Chart(
        "Tasks served against the risk of mishaps, with the target and the breaking point",
        Axis(_LEVEL, 0, top, tight=True),
        Axis("Tasks served (%)", max(0.0, lowest - (100 - lowest) * 0.15), 100),
    )
    chart.areas([[*lows, *highs[::-1]]], palette.MAIN, 0.15)
    chart.rule_at_y(100 * target, f"target {100 * target:g}%")
    if point is not None:
        low, high = summary["interval"]
        if low is not None:
            chart.band(low, top if high is None else high, palette.BAD)
        chart.rule_at_x(point, f"breaking point {point:g}", palette.BAD)
    chart.line(means, palette.MAIN)
    chart.dots(means, palette.MAIN)
    return chart


def _cost(levels: Rows, units: Units) -> Chart:
    points = [(finding["level"], finding["mean_cost"]) for finding in levels]
    costs = [0.0, *(cost for _, cost in points)]
    chart = Chart(
        "Mean cost against the risk of mishaps",
        Axis(_LEVEL, 0, points[-1][0], tight=True),
        Axis(units.cost_title("Mean cost"), min(costs), max(costs)),
    )
    chart.line(points, palette.MAIN)
    chart.dots(points, palette.MAIN)
    return chart


def _losses(findings: Rows, mode: str, units: Units) -> dict[str, Any]:
    """Return charts with a line for each of the vehicles or facilities that matter most."""
    subject, heading, noun, when = _TIMED[mode]
    by_subject = grouped(findings, lambda finding: finding[subject])
    drawn = sorted(list(by_subject)[:_MOST_LINES], key=lambda name: (len(name), name))
    times, charts = [finding["at"] for finding in findings], []
    across = units.time_axis(f"Time of the {noun}", min(times), max(times))
    titles = {"extra_cost": units.cost_title("Extra cost"), "unserved": "Unserved (tasks)"}
    for key, title in titles.items():
        values = [0.0, *(finding[key] for finding in findings)]
        if key == "extra_cost" or any(values):
            up = Axis(title, min(values), max(values), whole=key == "unserved")
            charts.append(chart := Chart(f"{title} by when {when}", across, up))
            for number, name in enumerate(drawn):
                points = sorted((finding["at"], finding[key]) for finding in by_subject[name])
                chart.line(points, palette.series(number), dashed=number % 2 == 1)
                chart.dots(points, palette.series(number))
    legend = [(palette.series(n), name) for n, name in enumerate(drawn)]
    return {"heading": heading, "charts": charts, "legend": legend}
