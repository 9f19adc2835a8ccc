"""Failure mode and effects analysis: ranking hazards by harm, and scoring them as PRISM does.

Bognár and Hegedűs, "Analysis and Consequences on Some Aggregation Functions of PRISM (Partial Risk
Map) Risk Assessment Method", equations 7 to 10.
"""

from bisect import bisect_left
from collections.abc import Iterable
from itertools import combinations
from operator import itemgetter
from typing import Any

from byway.reports.result import Json

# The most that scores 1, 2, ... 9; anything more scores 10.
OCCURRENCE_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5)  # expected in a day
SEVERITY_STEPS = (0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5)
SERVICE_WEIGHT = 5  # of a share of the tasks lost, against a share added to the cost
DETECTION = {"beforehand": 1, "as_it_happens": 4, "previous_stop": 7, "door": 9, "afterwards": 10}
_EFFECTS = ("extra_cost", "cost_share", "service_lost")


def prism(occurrence: int, severity: int, detection: int) -> dict[str, int]:
    pairs = list(combinations((occurrence, severity, detection), 2))
    return {
        "prism_sum": max(a + b for a, b in pairs),
        "prism_product": max(a * b for a, b in pairs),
        "prism_squares": max(a * a + b * b for a, b in pairs),
        "rpn": occurrence * severity * detection,
    }


def risk_table(hazards: Iterable[Json]) -> list[dict[str, Any]]:
    """Return the hazards with their scores and the ranks of those, the most harmful first."""
    risks = []
    for hazard in hazards:
        loss = _loss(hazard["cost_share"], hazard["service_lost"])
        scores = {
            "occurrence": 1 + bisect_left(OCCURRENCE_STEPS, hazard["per_day"]),
            "severity": 1 + bisect_left(SEVERITY_STEPS, loss),
            "detection": DETECTION[hazard["learned"]],
        }
        risks.append({**hazard, **scores, **prism(**scores)})
    for risk in risks:
        for measure in prism(1, 1, 1):
            risk[f"{measure}_rank"] = 1 + sum(other[measure] > risk[measure] for other in risks)
    return by_harm(risks)


def by_harm(risks: Iterable[Json]) -> list[dict[str, Any]]:
    """Return the risks with their `harm`, which is the expected loss in a day, greatest first.

    Where a day's figures were not measured, they are one event's times the events in a day.
    """
    ranked = []
    for risk in risks:
        daily = {f"daily_{key}": round(risk["per_day"] * risk[key], 9) + 0.0 for key in _EFFECTS}
        row = {**risk, **{key: risk.get(key, value) for key, value in daily.items()}}
        ranked.append(row | {"harm": _loss(row["daily_cost_share"], row["daily_service_lost"])})
    return sorted(ranked, key=itemgetter("harm", "severity", "rpn"), reverse=True)


def _loss(cost_share: float, service_lost: float) -> float:
    return round(max(0.0, cost_share, SERVICE_WEIGHT * service_lost), 9)
