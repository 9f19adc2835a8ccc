"""A comparison's tables, as the terminal shows them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from byway.reports.studies.statistics import METRICS, SATISFACTION, SHARES
from byway.reports.wording import aligned, counted, figure


def comparison_lines(summary: Mapping[str, Any]) -> Iterator[str]:
    for case in summary["cases"]:
        yield from (
            f"{case['case']}: {counted(summary['runs'], 'day')} from seed {summary['seed']}",
            "",
        )
        yield from (*aligned(list(_metric_rows(summary, case["case"]))), "")
    if summary["case_differences"]:
        yield from (f"Against {summary['cases'][0]['case']}, on the same days", "")
        yield from (*aligned(list(_case_rows(summary["case_differences"]))), "")
    yield summary["verdict"]


def _metric_rows(summary: Mapping[str, Any], case: str) -> Iterator[list[str]]:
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
        shown = _writer(metric)
        yield [metric.replace("_", " "), *[""] * 7]
        for number, policy in enumerate(policies):
            own, pair = policy[metric], against.get(policy["name"]) if number else None
            row = [
                f"  {policy['name']}",
                shown(own["mean"]),
                " to ".join(map(shown, own["interval"] or ())),
            ]
            row += [shown(own["p95"]), shown(own["worst_5"])]
            yield row + (_change_cells(pair[metric], shown) if pair else [""] * 3)


def _case_rows(pairs: Sequence[Mapping[str, Any]]) -> Iterator[list[str]]:
    yield ["", "policy", "difference", "won/lost", "p"]
    for metric in ("cost", *SHARES):
        own = [pair for pair in pairs if metric in pair]
        if metric == "cost" or any(pair[metric]["ties"] < pair["days"] for pair in own):
            yield [metric.replace("_", " "), *[""] * 4]
            for pair in own:
                yield [
                    f"  {pair['case']}",
                    pair["policy"],
                    *_change_cells(pair[metric], _writer(metric)),
                ]


def _writer(metric: str) -> Callable[[float], str]:
    return (lambda share: f"{share:.2%}") if metric in SHARES else figure


def _change_cells(change: Mapping[str, Any], shown: Callable[[float], str]) -> list[str]:
    within = " to ".join(map(shown, change["interval"] or ()))
    return [
        shown(change["difference"]) + f" ({within})" * bool(within),
        f"{change['wins']}/{change['losses']}",
        f"{change['p_holm']:.2g}",
    ]
