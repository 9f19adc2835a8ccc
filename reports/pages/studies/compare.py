"""The page of a comparison."""

from collections.abc import Mapping
from operator import itemgetter
from typing import Any

from byway.reports.formatting import figure, grouped, share, signed
from byway.reports.pages import palette
from byway.reports.pages.charts import Axis, Chart
from byway.reports.pages.units import Units
from byway.reports.policy_summaries import policy_summary
from byway.reports.result import Json, Rows
from byway.reports.studies.comparison_text import METRIC_NAMES, metrics_shown
from byway.reports.studies.gaps import GAP_NOTE, gap_cells
from byway.reports.studies.ranking import between_cases, is_clear, is_worth_showing
from byway.reports.studies.statistics import SHARES
from byway.reports.studies.verdict import case_headline, policy_headline, policy_names

_MOST_PAIRS = 10  # beyond which only those with the baseline are drawn
_LONGEST_NAME = 26


class Metric:
    """The name, unit, formatting and axis of one of a day's figures."""

    def __init__(self, key: str, units: Units) -> None:
        self.key, self.name, self._units = key, METRIC_NAMES[key], units
        self.is_share = key in SHARES

    def value(self, value: float) -> str:
        if self.is_share:
            return share(value, 2)
        is_moment = self.key == "finish_time" and self._units.clock
        return self._units.moment(value) if is_moment else figure(value)

    def change(self, change: float) -> str:
        return signed(change * 100 if self.is_share else change)

    @property
    def unit(self) -> str:
        """The unit of a difference."""
        known = {"cost": self._units.cost, "reassigned": "tasks"} | dict.fromkeys(SHARES, "points")
        return known.get(self.key, self._units.time) or "scenario's units"

    @property
    def title(self) -> str:
        return self.name if self.key == "reassigned" else self.axis(0, 1).title

    def axis(self, low: float, high: float) -> Axis:
        if self.key == "finish_time":
            return self._units.time_axis(self.name, low, high)
        if self.is_share:
            return Axis(f"{self.name} (%)", low, high, lambda x: f"{x * 100:.6g}")
        return Axis(f"{self.name} ({self.unit})", low, high)


def context(summary: Json, page_data: Json) -> dict[str, Any]:
    summary = summary if "plans" in summary else _with_names(summary)
    policies = grouped(summary["policies"], itemgetter("case"))
    pairs = grouped(summary["differences"], itemgetter("case"))
    names = policy_names(summary)
    colours = {name: palette.series(number) for number, name in enumerate(names)}
    case_aggregates = page_data["cases"]
    case_pairs, units = summary["case_differences"], Units.of(case_aggregates[0])
    return {
        "names": names,
        "policy_summaries": {name: policy_summary(name) for name in names},
        "case_names": {case["case"]: case["name"] for case in summary["cases"]},
        "labels": tuple(f"{case['name']}: " for case in summary["cases"]),
        "lines": summary["verdict"].split("\n"),
        "plans": summary["plans"],
        "colours": colours,
        "scenarios": list(dict.fromkeys(case["scenario"] for case in summary["cases"])),
        "overview": [(case, policies[case["case"]]) for case in summary["cases"]],
        "cases": [
            _case(case, policies[case["case"]], pairs[case["case"]], aggregates, colours)
            for case, aggregates in zip(summary["cases"], case_aggregates, strict=False)
        ],
        "between_cases": [(Metric(k, units), own) for k, own in between_cases(case_pairs).items()],
        "bad": palette.BAD,
        "gap_note": GAP_NOTE,
    }


def _with_names(summary: Json) -> Json:
    """Return a summary that was stored with no names for its cases, and no headline on them."""
    named = {**summary, "plans": 1, "cases": [c | {"name": c["case"]} for c in summary["cases"]]}
    if len(named["cases"]) > 1:
        headline = (case_headline if len(policy_names(named)) == 1 else policy_headline)(named)
        named["verdict"] = f"{headline}\nEach case had one morning plan.\n{summary['verdict']}"
    return named


def _case(
    case: Json, policies: Rows, pairs: Rows, aggregates: Json, colours: Mapping[str, str]
) -> dict[str, Any]:
    units, done = Units.of(aggregates), list({p["name"]: p for p in policies if p["days"]}.values())
    metrics = [Metric(key, units) for key in metrics_shown(done)]
    if len(pairs) > _MOST_PAIRS:
        pairs = [pair for pair in pairs if pair["baseline"] == pairs[0]["baseline"]]
    spreads = aggregates["spreads"]
    differing = [metric for metric in metrics if is_worth_showing(metric.key, pairs)]
    return {
        **case,
        "units": units,
        "policies": done,
        "metrics": metrics,
        "pairs": pairs,
        "gaps": [(p["name"], gap_cells(p["gap"])) for p in done if "gap" in p],
        "differences": [(metric, _differences(metric, pairs)) for metric in differing],
        "spreads": [
            (metric, _histograms(metric, spreads[metric.key], done, colours))
            for metric in metrics
            if metric.key in spreads
        ],
        "worst": aggregates["worst"],
    }


def _differences(metric: Metric, pairs: Rows) -> Chart:
    scale = 100 if metric.is_share else 1
    changes = [pair[metric.key] for pair in pairs]
    spans = [[scale * end for end in c["interval"] or [c["difference"]] * 2] for c in changes]
    ends = [0.0, *(end for span in spans for end in span)]
    title = f"Mean difference a day ({metric.unit})"
    axis = Axis(title, min(ends), max(ends))
    chart = Chart(f"{metric.name}: {title}", axis, None, rows=len(pairs))
    chart.rule_at_x(0)
    for number, (pair, change, span) in enumerate(zip(pairs, changes, spans, strict=True)):
        is_better = (change["difference"] > 0) == metric.is_share
        colour = (palette.GOOD if is_better else palette.BAD) if is_clear(change) else palette.QUIET
        verdict = ("better" if is_better else "worse") if is_clear(change) else "not clear"
        if change["ties"] == pair["days"]:
            verdict = "the same"
        names = " against ".join(_cut(pair[key]) for key in ("policy", "baseline"))
        y = chart.row(number, f"{names}: {verdict}")
        chart.line([(end, y) for end in span], colour, width=3)
        chart.dots([(scale * change["difference"], y)], colour, 5.5)
    return chart


def _histograms(
    metric: Metric, histogram: Json, policies: Rows, colours: Mapping[str, str]
) -> list[tuple[Json, Chart]]:
    """Return a histogram for each policy, all on the same axes."""
    edges, counts = histogram["edges"], histogram["policies"]
    tallest = max(max(own["days"]) for own in counts.values())
    across, up = metric.axis(edges[0], edges[-1]), Axis("Days", 0, tallest, whole=True)
    charts = []
    for policy in policies:
        name = policy["name"]
        chart = Chart(f"{metric.name} of each day under {name}", across, up, height=190)
        chart.histogram(edges, counts[name]["days"], colours[name])
        chart.histogram(edges, counts[name]["tail"], palette.BAD)
        chart.rule_at_x(policy[metric.key]["mean"], "mean", palette.INK)
        charts.append((policy, chart))
    return charts


def _cut(name: str) -> str:
    """Shorten a name in the middle, since similar policies differ in their last option."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[:half]}…{name[-half:]}"
