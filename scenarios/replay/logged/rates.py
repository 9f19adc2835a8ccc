"""How often things went wrong in a log, as a scenario's hazards."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from byway.scenarios.readers.logs.log import CALLS
from byway.scenarios.replay.logged.days import LoggedDay

Table = dict[str, Any]


def estimate_hazards(days: Sequence[LoggedDay], *, has_map: bool) -> list[Table]:
    """Each is what was counted over all of the days, divided by the chances that it had."""
    orders = [attempts for day in days for attempts in day.orders.values()]
    called = [attempts for attempts in orders if attempts[0].kind in CALLS]
    retried = [attempts for attempts in called if attempts[1:] and attempts[1].kind in CALLS]
    waits = [(again.time or 0.0) - (first.time or 0.0) for first, again, *_ in retried]
    turned_away = sum(first.kind != "delivered" for first, *_ in called) - len(retried)
    repairs, losses, closures = [], 0, []
    for day in days:
        for number, entry in enumerate(day.mishaps):
            if entry.kind not in ("breakdown", "closure") or entry.is_carried_over:
                continue
            # It is over by the next word of the same vehicle or road.
            later = [m for m in day.mishaps[number + 1 :] if m.kind in ("repaired", "reopening")]
            same = [m for m in later if (m.vehicle, m.place) == (entry.vehicle, entry.place)]
            same += day.routes.get(entry.vehicle or "", []) if entry.kind == "breakdown" else []
            ends = [m.time - (entry.time or 0.0) for m in same if m.time is not None]
            lasted = entry.duration or min((end for end in ends if end > 0), default=None)
            if entry.kind == "closure":
                closures.append(lasted)
            elif lasted is None:
                losses += 1
            else:
                repairs.append(lasted)
    shifts = sum(len(day.routes) for day in days) or 1
    lasting = Counter(lasted is None for lasted in closures if has_map)
    hazards = [
        _chance("refused", "refusal", turned_away / len(called)),
        _chance("not-home", "refusal", len(waits) / len(called), retry_after=_middle(waits)),
        _chance("cancelled", "task_cancelled", 1 - len(called) / len(orders)),
        _chance("broken-down", "breakdown", len(repairs) / shifts, repair_time=_middle(repairs)),
        _chance("lost", "breakdown", losses / shifts),
        {"name": "closed-all-day", "type": "road_closed", "count": lasting[True] / len(days)},
        {"name": "closed", "type": "road_closed", "count": lasting[False] / len(days)}
        | {"duration": _middle([lasted for lasted in closures if lasted])},
    ]
    return [hazard for hazard in hazards if hazard.get("probability") or hazard.get("count")]


def _chance(name: str, kind: str, probability: float, **keys: Any) -> Table:
    return {"name": name, "type": kind, "probability": float(f"{min(1, probability):.4g}"), **keys}


def _middle(minutes: Sequence[float]) -> list[float] | None:
    """The range of all but the shortest tenth and the longest."""
    return np.quantile(minutes, [0.1, 0.9]).round(1).clip(1).tolist() if minutes else None
