"""A comparison's tables, as the terminal shows them."""

from collections.abc import Callable, Iterator
from functools import partial

from byway.reports.formatting import aligned, counted, figure, moment
from byway.reports.result import Json, Rows
from byway.reports.studies.ranking import between_cases
from byway.reports.studies.statistics import METRICS, SATISFACTION, SHARES

_CHANGE_COLUMNS = 3


def comparison_lines(summary: Json) -> Iterator[str]:
    for case in summary["cases"]:
        days = counted(summary["runs"], "day")
        yield from (f"{case['case']}: {days} from seed {summary['seed']}", "")
        rows = list(_metric_rows(summary, case["case"], case["clock"]))
        if not summary["differences"]:
            rows = [row[:-_CHANGE_COLUMNS] for row in rows]
        yield from (*aligned(*rows), "")
    if summary["case_differences"]:
        yield from (f"Against {summary['cases'][0]['case']}, on the same days", "")
        yield from (*aligned(*_case_rows(summary["case_differences"])), "")
    yield summary["verdict"]


def _metric_rows(summary: Json, case: str, clock: bool) -> Iterator[list[str]]:
    policies = [each for each in summary["policies"] if each["case"] == case and each["days"]]
    baseline = policies[0]["name"] if policies else ""
    pairs = (p for p in summary["differences"] if (p["case"], p["baseline"]) == (case, baseline))
    against = {pair["policy"]: pair for pair in pairs}
    yield ["", "mean", "95% interval", "p95", "worst 5%", f"against {baseline}", "won/lost", "p"]
    for metric in (*METRICS, SATISFACTION):
        if metric == "lateness" and not any(policy[metric]["worst_5"] for policy in policies):
            continue
        if metric == SATISFACTION and not (policies and all(metric in p for p in policies)):
            continue
        change = _formatter(metric)
        shown = partial(moment, clock=clock) if metric == "finish_time" else change
        yield [metric.replace("_", " "), *[""] * 7]
        for number, policy in enumerate(policies):
            own, pair = policy[metric], against.get(policy["name"]) if number else None
            interval = " to ".join(map(shown, own["interval"] or ()))
            row = [f"  {policy['name']}", shown(own["mean"]), interval]
            row += [shown(own["p95"]), shown(own["worst_5"])]
            yield row + (_change_cells(pair[metric], change) if pair else [""] * _CHANGE_COLUMNS)


def _case_rows(pairs: Rows) -> Iterator[list[str]]:
    yield ["", "policy", "difference", "won/lost", "p"]
    for metric, own in between_cases(pairs).items():
        yield [metric.replace("_", " "), *[""] * 4]
        for pair in own:
            cells = _change_cells(pair[metric], _formatter(metric))
            yield [f"  {pair['case']}", pair["policy"], *cells]


def _formatter(metric: str) -> Callable[[float], str]:
    return (lambda share: f"{share:.2%}") if metric in SHARES else figure


def _change_cells(change: Json, shown: Callable[[float], str]) -> list[str]:
    within = " to ".join(map(shown, change["interval"] or ()))
    difference = shown(change["difference"]) + (f" ({within})" if within else "")
    return [difference, f"{change['wins']}/{change['losses']}", f"{change['p_holm']:.2g}"]
