"""A comparison's tables, as the terminal shows them."""

from collections.abc import Callable, Iterator
from functools import partial

from byway.reports.formatting import aligned, counted, figure, moment, share, signed
from byway.reports.policy_summaries import policy_lines
from byway.reports.result import Json
from byway.reports.studies.gaps import gap_cells
from byway.reports.studies.ranking import between_cases
from byway.reports.studies.statistics import SATISFACTION, SHARES
from byway.reports.studies.verdict import policy_names

METRIC_NAMES = {
    "cost": "Cost",
    "service_level": "Tasks served",
    SATISFACTION: "Customer satisfaction",
    "lateness": "Lateness",
    "finish_time": "Finish time",
    "reassigned": "Tasks moved to another vehicle",
}
_CHANGE_HEADINGS = ("days better/worse", "p")
_KEY = (
    "A difference has its 95% interval in brackets. p is how often luck alone would give one so "
    "clear;\nit must be under 0.05 for a verdict."
)


def comparison_lines(summary: Json) -> Iterator[str]:
    for case in summary["cases"]:
        days = counted(summary["runs"], "random day")
        yield from (f"{case['name']}: {days} from seed {summary['seed']}", "")
        rows = list(_metric_rows(summary, case))
        if not summary["differences"]:
            rows = [row[: -1 - len(_CHANGE_HEADINGS)] for row in rows]
        yield from (*aligned(*rows), "")
        gaps = [p for p in summary["policies"] if p["case"] == case["case"] and "gap" in p]
        if gaps:
            head = ["Gap to hindsight", "share", _heading("cost", case).lower(), "95% interval"]
            table = ([f"  {policy['name']}", *gap_cells(policy["gap"])] for policy in gaps)
            yield from (*aligned([*head, "more tasks unserved"], *table), "")
    if summary["case_differences"]:
        yield from (f"Against {summary['cases'][0]['name']}, on the same days", "")
        yield from (*aligned(*_case_rows(summary)), "")
    if summary["differences"] or summary["case_differences"]:
        yield from (_KEY, "")
    yield from (*policy_lines(policy_names(summary)), "", summary["verdict"])


def metrics_shown(policies: list[Json]) -> list[str]:
    """Return the metrics that these policies all have, without those that are always zero."""
    return [
        key
        for key in METRIC_NAMES
        if key != SATISFACTION or (policies and all(key in policy for policy in policies))
        if key not in ("lateness", "reassigned") or any(p[key]["worst_5"] for p in policies)
    ]


def _metric_rows(summary: Json, case: Json) -> Iterator[list[str]]:
    label = case["case"]
    policies = [each for each in summary["policies"] if each["case"] == label and each["days"]]
    policies.sort(key=lambda policy: "reference" in policy)
    baseline = policies[0]["name"] if policies else ""
    pairs = (p for p in summary["differences"] if (p["case"], p["baseline"]) == (label, baseline))
    against = {pair["policy"]: pair for pair in pairs}
    yield ["", "mean", "95% interval", "worst 5% of days", f"against {baseline}", *_CHANGE_HEADINGS]
    for metric in metrics_shown(policies):
        shown: Callable[[float], str] = partial(share, decimals=2) if metric in SHARES else figure
        if metric == "finish_time":
            shown = partial(moment, clock=case["clock"])
        yield [_heading(metric, case), *[""] * 6]
        for number, policy in enumerate(policies):
            own, pair = policy[metric], against.get(policy["name"]) if number else None
            interval = " to ".join(map(shown, own["interval"] or ()))
            row = [f"  {policy['name']}", shown(own["mean"]), interval, shown(own["worst_5"])]
            yield row + (_change_cells(metric, pair) if pair else ["", "", ""])


def _case_rows(summary: Json) -> Iterator[list[str]]:
    names = {case["case"]: case["name"] for case in summary["cases"]}
    yield ["", "policy", "difference", *_CHANGE_HEADINGS]
    for metric, own in between_cases(summary["case_differences"]).items():
        yield [_heading(metric, summary["cases"][0]), *[""] * 4]
        for pair in own:
            yield [f"  {names[pair['case']]}", pair["policy"], *_change_cells(metric, pair)]


def _heading(metric: str, case: Json) -> str:
    unit = case["cost_unit"] if metric == "cost" else None
    return METRIC_NAMES[metric] + (f" ({unit})" if unit else "")


def _change_cells(metric: str, pair: Json) -> list[str]:
    def shown(value: float) -> str:
        return f"{signed(100 * value)}%" if metric in SHARES else signed(value)

    change = pair[metric]
    if change["ties"] == pair["days"]:
        return ["the same", "", ""]
    within = " to ".join(map(shown, change["interval"] or ()))
    difference = shown(change["difference"]) + (f" ({within})" if within else "")
    p = "< 0.001" if change["p_holm"] < 0.001 else f"{change['p_holm']:.2g}"
    return [difference, f"{change['wins']}/{change['losses']}", p]
