"""How often things went wrong in a log, as a scenario's hazards."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from byway.scenarios.readers.logs.log import ATTEMPTS
from byway.scenarios.replay.logged.days import LoggedDay

Table = dict[str, Any]
_ENDINGS = ("repaired", "reopening")


def estimate_hazards(days: Sequence[LoggedDay], *, has_map: bool) -> list[Table]:
    """Return hazards whose rates are counts over all `days`, per order, shift or day."""
    orders = [attempts for day in days for attempts in day.orders.values()]
    tried = [attempts for attempts in orders if attempts[0].kind in ATTEMPTS]
    retried = [attempts for attempts in tried if attempts[1:] and attempts[1].kind in ATTEMPTS]
    waits = [(again.time or 0.0) - (first.time or 0.0) for first, again, *_ in retried]
    given_up = Counter(first.kind for first, *_ in tried)
    given_up.subtract(first.kind for first, *_ in retried)
    breakdowns: list[float | None] = []  # how long each lasted, or None if it never ended
    closures: list[float | None] = []
    for day in days:
        for number, row in enumerate(day.disruptions):
            if row.kind not in ("breakdown", "closure") or row.is_carried_over:
                continue
            # It has ended by the next row about the same vehicle or road.
            later = (m for m in day.disruptions[number + 1 :] if m.kind in _ENDINGS)
            same = [m for m in later if (m.vehicle, m.location) == (row.vehicle, row.location)]
            same += day.routes.get(row.vehicle or "", []) if row.kind == "breakdown" else []
            ends = [m.time - (row.time or 0.0) for m in same if m.time is not None]
            lasted = row.duration or min((end for end in ends if end > 0), default=None)
            (closures if row.kind == "closure" else breakdowns).append(lasted)
    repairs = [lasted for lasted in breakdowns if lasted is not None]
    shifts = sum(len(day.routes) for day in days) or 1
    lasting = Counter(lasted is None for lasted in closures if has_map)
    hazards = [
        _hazard("refused", "refusal", given_up["refused"] / len(tried)),
        _hazard("failed", "refusal", given_up["not_home"] / len(tried)),
        _hazard("not-home", "refusal", len(waits) / len(tried), retry_after=_range(waits)),
        _hazard("cancelled", "task_cancelled", 1 - len(tried) / len(orders)),
        _hazard("broken-down", "breakdown", len(repairs) / shifts, repair_time=_range(repairs)),
        _hazard("lost", "breakdown", breakdowns.count(None) / shifts),
        {"name": "closed-all-day", "type": "road_closed", "count": lasting[True] / len(days)},
        {"name": "closed", "type": "road_closed", "count": lasting[False] / len(days)}
        | {"duration": _range([lasted for lasted in closures if lasted])},
    ]
    return [hazard for hazard in hazards if hazard.get("probability") or hazard.get("count")]


def _hazard(name: str, kind: str, probability: float, **keys: Any) -> Table:
    return {"name": name, "type": kind, "probability": float(f"{min(1, probability):.4g}"), **keys}


def _range(minutes: Sequence[float]) -> list[float] | None:
    """Return the range from the 10th percentile to the 90th."""
    return np.quantile(minutes, [0.1, 0.9]).round(1).clip(1).tolist() if minutes else None
