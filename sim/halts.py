"""The calls at facilities and the breaks in a trace, each with its start and end."""

from collections import Counter
from collections.abc import Sequence
from math import fsum
from typing import Any

from byway.events.trace import MOVE_TYPES, Record


def halts_of(records: Sequence[Record]) -> list[Record]:
    """Return each `facility` and `break` record with its `end`, in the order that they begin.

    A call also gets `waited`: how long the vehicle stood at the gate, for a bay or the opening.
    """
    waited: dict[str, float] = {}
    halts = []
    for record in records:
        kind, vehicle = record["type"], record.get("vehicle", "")
        if kind == "wait":
            waited[vehicle] = waited.get(vehicle, 0.0) + record["t"] - record["start"]
        elif kind == "facility":
            halts.append(
                record | {"end": record["t"], "waited": round(waited.pop(vehicle, 0.0), 9)}
            )
        elif kind == "break":
            halts.append(record)
        elif kind in MOVE_TYPES:
            waited.pop(vehicle, None)
    return sorted(halts, key=lambda halt: halt["start"])


def halt_totals(trace: Sequence[Record]) -> dict[str, Any]:
    """Return the summary's fields on facilities and on breaks, for a day that has any."""
    halts = halts_of(trace)
    totals: dict[str, Any] = {}
    if calls := [halt for halt in halts if halt["type"] == "facility"]:
        counts = Counter(call["facility"] for call in calls)
        totals["facility_calls"] = dict(counts.most_common())
        totals["facility_wait"] = round(fsum(call["waited"] for call in calls), 9)
    breaks = [halt["end"] - halt["start"] for halt in halts if halt["type"] == "break"]
    if breaks := breaks + [record["rest_time"] for record in trace if "rest_time" in record]:
        totals |= {"breaks": len(breaks), "break_time": round(fsum(breaks), 9)}
    return totals


def has_queue(trace: Sequence[Record]) -> bool:
    """Return whether a vehicle waited at a facility that had already let another in."""
    first_call: dict[str, float] = {}
    return any(
        first_call.setdefault(halt["facility"], halt["start"]) < halt["start"] and halt["waited"]
        for halt in halts_of(trace)
        if halt["type"] == "facility"
    )
