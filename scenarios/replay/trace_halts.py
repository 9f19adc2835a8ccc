"""The facilities and breaks of a scenario, as far as its trace shows them."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import Any

from byway.events.trace import Record

_SLACK = 1e-6


def recover_facilities(halts: Sequence[Record]) -> dict[str, dict[str, Any]]:
    """Return the table of each facility called at. Waits tell of its opening and its bays."""
    calls = [halt for halt in halts if halt["type"] == "facility"]
    tables = {}
    for name in dict.fromkeys(call["facility"] for call in calls):
        first, *later = own = [call for call in calls if call["facility"] == name]
        table = {"id": name, "node": first["node"], "cost": first["cost"]}
        table["service_time"] = round(first["end"] - first["start"], 9)
        if first["waited"]:
            table["window"] = [first["start"], None]
        if any(call["waited"] and call["start"] > first["start"] for call in later):
            at_once = (sum(c["start"] <= call["start"] < c["end"] for c in own) for call in own)
            table["bays"] = max(at_once) or None
        tables[name] = table
    return tables


def recover_breaks(halts: Sequence[Record], vehicle: str) -> Iterator[dict[str, Any]]:
    """Yield a vehicle's breaks, each fixed to the time at which it was taken."""
    free_at = -inf
    for halt in (h for h in halts if h["type"] == "break" and h["vehicle"] == vehicle):
        start = max(halt["start"], free_at)
        if (duration := round(halt["end"] - start, 9)) > 0:
            # A break is put off until the last moment, and rounding must not make that too early.
            yield {"window": [start, round(start + _SLACK, 9)], "duration": duration}
            free_at = halt["end"] + _SLACK
