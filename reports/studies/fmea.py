"""Failure mode and effects analysis: ranking hazards by occurrence, severity and detection.

Bognár and Hegedűs, "Analysis and Consequences on Some Aggregation Functions of PRISM (Partial Risk
Map) Risk Assessment Method", equations 7 to 10.
"""

from bisect import bisect_left
from collections.abc import Iterable
from itertools import combinations
from typing import Any

from byway.reports.result import Json

# The most that scores 1, 2, ... 9; anything more scores 10.
OCCURRENCE_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5)  # expected in a day
SEVERITY_STEPS = (0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5)
SERVICE_WEIGHT = 5  # of a share of the tasks lost, against a share added to the cost
DETECTION = {"beforehand": 1, "as_it_happens": 4, "previous_stop": 7, "door": 9, "afterwards": 10}


def prism(occurrence: int, severity: int, detection: int) -> dict[str, int]:
    pairs = list(combinations((occurrence, severity, detection), 2))
    return {
        "prism_sum": max(a + b for a, b in pairs),
        "prism_product": max(a * b for a, b in pairs),
        "prism_squares": max(a * a + b * b for a, b in pairs),
        "rpn": occurrence * severity * detection,
    }


def risk_table(hazards: Iterable[Json]) -> list[dict[str, Any]]:
    """Return the hazards with their scores and ranks, worst first by PRISM's product form."""
    risks = []
    for hazard in hazards:
        loss = max(hazard["cost_share"], SERVICE_WEIGHT * hazard["service_lost"])
        scores = {
            "occurrence": 1 + bisect_left(OCCURRENCE_STEPS, hazard["per_day"]),
            "severity": 1 + bisect_left(SEVERITY_STEPS, loss),
            "detection": DETECTION[hazard["learned"]],
        }
        risks.append({**hazard, **scores, **prism(**scores)})
    for risk in risks:
        for measure in prism(1, 1, 1):
            risk[f"{measure}_rank"] = 1 + sum(other[measure] > risk[measure] for other in risks)
    return sorted(risks, key=lambda risk: (risk["prism_product_rank"], risk["rpn_rank"]))
