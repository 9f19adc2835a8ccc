"""A comparison's tables, as the terminal shows them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from byway.reports.formatting import aligned, counted, figure, moment
from byway.reports.studies.ranking import between_cases
from byway.reports.studies.statistics import METRICS, SATISFACTION, SHARES

_CHANGE_COLUMNS = 3


def comparison_lines(summary: Mapping[str, Any]) -> Iterator[str]:
    for case in summary["cases"]:
        yield from (
            f"{case['case']}: {counted(summary['runs'], 'day')} from seed {summary['seed']}",
            "",
        )
        rows = list(_metric_rows(summary, case["case"], case["clock"]))
        if not summary["differences"]:
            rows = [row[:-_CHANGE_COLUMNS] for row in rows]
        yield from (*aligned(rows), "")
    if summary["case_differences"]:
        yield from (f"Against {summary['cases'][0]['case']}, on the same days", "")
        yield from (*aligned(list(_case_rows(summary["case_differences"]))), "")
    yield summary["verdict"]


def _metric_rows(summary: Mapping[str, Any], case: str, clock: bool) -> Iterator[list[str]]:
    policies = [
        policy for policy in summary["policies"] if policy["case"] == case and policy["days"]
    ]
    baseline = policies[0]["name"] if policies else ""
    against = {
        p["policy"]: p
        for p in summary["differences"]
        if (p["case"], p["baseline"]) == (case, baseline)
    }
    yield ["", "mean", "95% interval", "p95", "worst 5%", f"against {baseline}", "won/lost", "p"]
    for metric in (*METRICS, SATISFACTION):
        if metric == "lateness" and not any(policy[metric]["worst_5"] for policy in policies):
            continue
        if metric == SATISFACTION and not (policies and all(metric in p for p in policies)):
            continue
        change = _writer(metric)
        shown = partial(moment, clock=clock) if metric == "finish_time" else change
        yield [metric.replace("_", " "), *[""] * 7]
        for number, policy in enumerate(policies):
            own, pair = policy[metric], against.get(policy["name"]) if number else None
            row = [
                f"  {policy['name']}",
                shown(own["mean"]),
                " to ".join(map(shown, own["interval"] or ())),
            ]
            row += [shown(own["p95"]), shown(own["worst_5"])]
            yield row + (_change_cells(pair[metric], change) if pair else [""] * _CHANGE_COLUMNS)


def _case_rows(pairs: Sequence[Mapping[str, Any]]) -> Iterator[list[str]]:
    yield ["", "policy", "difference", "won/lost", "p"]
    for metric, own in between_cases(pairs).items():
        yield [metric.replace("_", " "), *[""] * 4]
        for pair in own:
            cells = _change_cells(pair[metric], _writer(metric))
            yield [f"  {pair['case']}", pair["policy"], *cells]


def _writer(metric: str) -> Callable[[float], str]:
    return (lambda share: f"{share:.2%}") if metric in SHARES else figure


def _change_cells(change: Mapping[str, Any], shown: Callable[[float], str]) -> list[str]:
    within = " to ".join(map(shown, change["interval"] or ()))
    return [
        shown(change["difference"]) + f" ({within})" * bool(within),
        f"{change['wins']}/{change['losses']}",
        f"{change['p_holm']:.2g}",
    ]
