"""Deciding which policy or case is better, and saying so in words."""

from collections.abc import Iterator, Sequence

from byway.reports.formatting import counted, figure
from byway.reports.result import Json
from byway.reports.studies.statistics import SHARES

SIGNIFICANCE = 0.05
MORE_RUNS = "; more runs might"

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
    if is_clear(cost) and leans_the_same_way and not _cheaper_leaves_more(pair):
        return str(pair["policy" if sign > 0 else "baseline"])
    return None


def _cheaper_leaves_more(pair: Pair) -> bool:
    sign = 1 if pair["cost"]["difference"] < 0 else -1
    return any(sign * pair[f"more_{key}"] > 0 for key in ("unserved", "stranded", "failed"))


def winner_of(policies: Sequence[str], pairs: Sequence[Pair]) -> str | None:
    """Return the policy that is better than every other, if any."""
    wins = [better_of(pair) for pair in pairs]
    return next((name for name in policies if wins.count(name) == len(policies) - 1 > 0), None)


def describe_ranking(policies: Sequence[str], pairs: Sequence[Pair]) -> Iterator[str]:
    winner = winner_of(policies, pairs)
    if len(policies) > 2:
        yield f"{winner} is the best of these." if winner else "No policy is clearly the best."
    if not pairs:
        yield "There is no second policy to compare with."
    # With a winner, only its own pairs matter.
    yield from (_about(p) for p in pairs if winner in (None, p["policy"], p["baseline"]))


def against_first(pair: Pair) -> str:
    """Describe a case against the first case, under one policy."""
    text = _about({**pair, "policy": "this case", "baseline": "the first"})
    return text[0].upper() + text[1:]


def is_better_case(pair: Pair) -> bool:
    return bool(better_of({**pair, "policy": pair["case"]}) == pair["case"])


def is_worth_showing(metric: str, pairs: Sequence[Pair]) -> bool:
    """Return whether a metric is cost, or differed on some day."""
    return any(metric == "cost" or pair[metric]["ties"] < pair["days"] for pair in pairs)


def between_cases(pairs: Sequence[Pair]) -> dict[str, list[Pair]]:
    """Return the metrics by which cases are compared, each with the pairs that have it."""
    having = {metric: [pair for pair in pairs if metric in pair] for metric in ("cost", *SHARES)}
    return {metric: own for metric, own in having.items() if is_worth_showing(metric, own)}


def _about(pair: Pair) -> str:
    better, names = better_of(pair), (pair["policy"], pair["baseline"])
    cost, service, days = pair["cost"], pair["service_level"], pair["days"]
    cheaper, costlier = names if cost["difference"] < 0 else names[::-1]
    saving = f"{figure(abs(cost['difference']))} less a day"
    if cost["interval"]:
        low, high = sorted(-end if cost["difference"] < 0 else end for end in cost["interval"])
        saving += f" (95% interval {figure(low)} to {figure(high)})"
    if better and is_clear(service):
        worse = names[better == names[0]]
        more = figure(abs(pair["more_unserved"]))
        price = f"{cheaper} costs {saving}" if cost["difference"] else "they cost the same"
        why = f"which leaves {more} more tasks unserved a day"
        return f"{better} is better than {worse}, {why}; {price}."
    if better:
        won, lost = sorted((cost["wins"], cost["losses"]), reverse=True)
        on = f"{won} of {days} days and dearer on {lost}"
        return f"{cheaper} is better than {costlier}: it costs {saving}, and is cheaper on {on}."
    if cost["ties"] == service["ties"] == days:
        both = " and ".join(names)
        return f"{counted(days, 'day')} cannot tell {both} apart: cost and service were equal."
    if is_clear(cost) and _cheaper_leaves_more(pair):
        caveat = f"but leaves more undone than {costlier}, so it does not win"
        return f"{cheaper} costs {saving}, {caveat}."
    return f"{counted(days, 'day')} cannot tell {names[0]} and {names[1]} apart{MORE_RUNS}."
