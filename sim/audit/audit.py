"""The audit of one trace."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import inf

from byway.events.trace import MOVE_TYPES, Record
from byway.sim.audit.accounts import ACCOUNT_TYPES, check_accounts
from byway.sim.audit.attempts import check_attempts
from byway.sim.audit.event_records import check_event_records
from byway.sim.audit.facts import Facts, about
from byway.sim.audit.goods import Parcels
from byway.sim.audit.legs import check_legs
from byway.sim.audit.moves import TRACKED_TYPES, Track
from byway.sim.audit.outcomes import Ending
from byway.sim.model import Model


def audit(model: Model, trace: Sequence[Record]) -> list[str]:
    """All the ways in which a trace is not a legal day of its scenario.

    A trace with no `day` record, as another program might write, is taken as seed 0.
    """
    day = next((record for record in trace if record["type"] == "day"), None)
    if day is None and any(hazard.between is None for hazard in model.hazards):
        return ["the trace has no day record, so the times of its hazards cannot be drawn"]
    degree = day.get("degree") if day else None
    model = model.believing(degree if isinstance(degree, int | float) else None)
    facts = Facts(model, day["seed"], day["planned_finish"]) if day else Facts(model, 0, 0.0)
    problems = [
        f"{about(later)}: it is out of time order"
        for earlier, later in pairwise(trace)
        if later["t"] < earlier["t"]
    ]
    parcels = Parcels(facts)
    tracks = {name: Track(facts, vehicle, parcels) for name, vehicle in model.fleet.items()}
    for record in trace if min(facts.lost_at.values()) < inf else ():
        if record["type"] in ("drive", "serve") and record["vehicle"] in tracks:
            tracks[record["vehicle"]].last_move_ends = record["t"]
    for record in trace:
        problems += [f"{about(record)}: {fault}" for fault in _faults(record, tracks, parcels)]
    problems += check_attempts(facts, trace)
    if not problems:
        problems += check_legs(
            facts, trace, {k: v for t in tracks.values() for k, v in t.haulages.items()}
        )
    problems += check_accounts(facts, trace, complete=day is not None)
    problems += check_event_records(facts, trace, complete=day is not None)
    ending = Ending(facts, tracks, parcels)
    problems += [*ending.check_tasks(trace), *ending.check_vehicles(trace)]
    frame = [(at, r["type"]) for at, r in enumerate(trace) if r["type"] in ("day", "end")]
    if frame and frame != [(0, "day"), (len(trace) - 1, "end")]:
        problems.append("the trace must begin with its one day record, and close with its one end")
    return problems


def _faults(record: Record, tracks: Mapping[str, Track], parcels: Parcels) -> Iterator[str]:
    kind = record["type"]
    if kind == "demand_changed":
        parcels.resized(record)
    if kind == "loaded":
        for each in tracks.values():
            each.drop_goods_if_lost_at_depot(record["t"])
    if kind in TRACKED_TYPES:
        track = tracks.get(record["vehicle"])
        yield from track.follow(record) if track else ["there is no such vehicle"]
    if kind not in (*MOVE_TYPES, *ACCOUNT_TYPES, "wait", "dispatch") and record.get("cost"):
        yield "such a record has no cost"
