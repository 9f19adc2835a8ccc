"""The audit of one trace."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import inf

from byway.events.trace import MOVE_TYPES, Record
from byway.sim.audit.event_records import check_event_records
from byway.sim.audit.fixed_costs import ACCOUNT_TYPES, check_accounts
from byway.sim.audit.ground_truth import GroundTruth, about
from byway.sim.audit.legs import check_legs
from byway.sim.audit.loads import Parcels
from byway.sim.audit.moves import TRACKED_TYPES, VehicleAudit
from byway.sim.audit.outcomes import Ending
from byway.sim.audit.retries import check_attempts
from byway.sim.model import Model


def audit(model: Model, trace: Sequence[Record]) -> list[str]:
    """All the ways in which a trace is not a legal day of its scenario.

    A trace with no `day` record, as another program might write, is taken as seed 0.
    """
    day = next((record for record in trace if record["type"] == "day"), None)
    if day is None and any(hazard.between is None for hazard in model.hazards):
        return ["the trace has no day record, so the times of its hazards cannot be drawn"]
    degree = day.get("degree") if day else None
    model = model.with_demand_degree(degree if isinstance(degree, int | float) else None)
    truth = (
        GroundTruth(model, day["seed"], day["planned_finish"])
        if day
        else GroundTruth(model, 0, 0.0)
    )
    problems = [
        f"{about(later)}: it is out of time order"
        for earlier, later in pairwise(trace)
        if later["t"] < earlier["t"]
    ]
    parcels = Parcels(truth)
    tracks = {name: VehicleAudit(truth, vehicle, parcels) for name, vehicle in model.fleet.items()}
    for record in trace if min(truth.lost_at.values()) < inf else ():
        if record["type"] in ("drive", "serve") and record["vehicle"] in tracks:
            tracks[record["vehicle"]].last_move_ends = record["t"]
    for record in trace:
        problems += [f"{about(record)}: {fault}" for fault in _faults(record, tracks, parcels)]
    problems += check_attempts(truth, trace)
    if not problems:
        problems += check_legs(
            truth, trace, {k: v for t in tracks.values() for k, v in t.load_cost_rates.items()}
        )
    problems += check_accounts(truth, trace, complete=day is not None)
    problems += check_event_records(truth, trace, complete=day is not None)
    ending = Ending(truth, tracks, parcels)
    problems += [*ending.check_tasks(trace), *ending.check_vehicles(trace)]
    frame = [(at, r["type"]) for at, r in enumerate(trace) if r["type"] in ("day", "end")]
    if frame and frame != [(0, "day"), (len(trace) - 1, "end")]:
        problems.append("the trace must begin with its one day record, and close with its one end")
    return problems


def _faults(record: Record, tracks: Mapping[str, VehicleAudit], parcels: Parcels) -> Iterator[str]:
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
