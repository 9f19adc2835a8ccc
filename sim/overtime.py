"""How long crews worked past their hours. Plans keep to those, but delays need not."""

from collections.abc import Sequence
from math import inf

from byway.events.trace import Record
from byway.sim.fleet import Fleet

_WORK = ("drive", "serve", "facility")  # a lost vehicle's tow is not


def overtime(fleet: Fleet, trace: Sequence[Record]) -> dict[str, float]:
    """Return how long after its shift or `max_duration` each late vehicle finished, worst first."""
    set_out: dict[str, float] = {}
    finished: dict[str, float] = {}
    for record in (record for record in trace if record["type"] in _WORK):
        set_out.setdefault(record["vehicle"], record["start"])
        finished[record["vehicle"]] = record["t"]
    late = {}
    for name, start in set_out.items():
        due = min(fleet[name].shift[1], start + fleet[name].rules.get("max_duration", inf))
        if finished[name] > due + 1e-6:
            late[name] = round(finished[name] - due, 9)
    return dict(sorted(late.items(), key=lambda item: -item[1]))
