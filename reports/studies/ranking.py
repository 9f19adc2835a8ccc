"""Deciding which policy or case is better."""

from collections.abc import Sequence

from byway.reports.result import Json
from byway.reports.studies.statistics import SHARES

SIGNIFICANCE = 0.05
DECIDING = ("cost", "service_level")

Pair = Json  # a policy against another: `policy`, `baseline`, and each metric


def is_clear(difference: Json) -> bool:
    """Return whether a difference is significant by both its p-value and its interval."""
    low, high = difference["interval"] or (0, 0)
    return bool(difference["p_holm"] < SIGNIFICANCE and low * high > 0)


def better_of(pair: Pair) -> str | None:
    """Return the better policy, if any: by service, then by cost if it leaves no more undone."""
    service, cost = pair["service_level"], pair["cost"]
    if is_clear(service):
        return str(pair["policy" if service["difference"] > 0 else "baseline"])
    sign = 1 if cost["difference"] < 0 else -1
    leans_the_same_way = sign * (cost["wins"] - cost["losses"]) > 0
    if is_clear(cost) and leans_the_same_way and not cheaper_leaves_more(pair):
        return str(pair["policy" if sign > 0 else "baseline"])
    return None


def cheaper_leaves_more(pair: Pair) -> bool:
    sign = 1 if pair["cost"]["difference"] < 0 else -1
    return any(sign * pair[f"more_{key}"] > 0 for key in ("unserved", "stranded", "failed"))


def winner_of(policies: Sequence[str], pairs: Sequence[Pair]) -> str | None:
    """Return the policy that is better than every other, if any."""
    wins = [better_of(pair) for pair in pairs]
    return next((name for name in policies if wins.count(name) == len(policies) - 1 > 0), None)


def is_worth_showing(metric: str, pairs: Sequence[Pair]) -> bool:
    """Return whether a metric is cost, or differed on some day."""
    return any(metric == "cost" or pair[metric]["ties"] < pair["days"] for pair in pairs)


def between_cases(pairs: Sequence[Pair]) -> dict[str, list[Pair]]:
    """Return the metrics by which cases are compared, each with the pairs that have it."""
    having = {metric: [pair for pair in pairs if metric in pair] for metric in ("cost", *SHARES)}
    return {metric: own for metric, own in having.items() if is_worth_showing(metric, own)}
