"""The audit of one trace."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from byway.events.trace import MOVE_TYPES, Record
from byway.sim.audit.event_records import check_event_records
from byway.sim.audit.facility_calls import check_bays
from byway.sim.audit.fixed_costs import FIXED_COST_TYPES, check_fixed_costs
from byway.sim.audit.ground_truth import GroundTruth, describe
from byway.sim.audit.idling import check_idling
from byway.sim.audit.legs import check_legs
from byway.sim.audit.loads import Parcels
from byway.sim.audit.moves import VEHICLE_TYPES, VehicleAudit
from byway.sim.audit.outcomes import OutcomeAudit
from byway.sim.audit.retries import check_retries
from byway.sim.audit.split_tasks import check_split_tasks
from byway.sim.model import Model

PAID_TYPES = (*MOVE_TYPES, *FIXED_COST_TYPES, "facility", "wait", "dispatch")


def audit(model: Model, trace: Sequence[Record]) -> list[str]:
    """Return all the ways in which a trace is not a legal day of its scenario.

    A trace with no `day` record, as another program might write, is taken as seed 0.
    """
    day = next((record for record in trace if record["type"] == "day"), {})
    if not day and any(hazard.between is None for hazard in model.hazards):
        return ["the trace has no day record, so the times of its hazards cannot be drawn"]
    degree = day.get("degree")
    model = model.with_demand_degree(degree if isinstance(degree, int | float) else None)
    truth = GroundTruth(model, day.get("seed", 0), day.get("planned_finish", 0.0))
    problems = [
        f"{describe(later)}: it is out of time order"
        for earlier, later in pairwise(trace)
        if later["t"] < earlier["t"]
    ]
    parcels = Parcels(truth)
    audits = {name: VehicleAudit(truth, vehicle, parcels) for name, vehicle in model.fleet.items()}
    for record in trace if truth.breakdowns else ():
        if record["type"] in ("drive", "serve") and record["vehicle"] in audits:
            audits[record["vehicle"]].last_move_ends = record["t"]
    for record in trace:
        problems += [f"{describe(record)}: {fault}" for fault in _faults(record, audits, parcels)]
    problems += [*check_retries(truth, trace), *check_split_tasks(truth, trace)]
    problems += check_bays(model.facilities, trace)
    if not problems:
        terms = {key: each for own in audits.values() for key, each in own.drive_terms.items()}
        problems += check_legs(truth, trace, terms)
    problems += check_fixed_costs(truth, trace, complete=bool(day))
    problems += check_event_records(truth, trace, complete=bool(day))
    outcomes = OutcomeAudit(truth, audits, parcels)
    problems += [*outcomes.check_tasks(trace), *outcomes.check_vehicles(trace)]
    frame = [(at, r["type"]) for at, r in enumerate(trace) if r["type"] in ("day", "end")]
    if frame and frame != [(0, "day"), (len(trace) - 1, "end")]:
        problems.append("the trace must begin with its one day record, and close with its one end")
    return problems or list(check_idling(truth, trace, audits.values()))


def _faults(record: Record, audits: Mapping[str, VehicleAudit], parcels: Parcels) -> Iterator[str]:
    kind = record["type"]
    if kind == "demand_changed":
        parcels.resize(record)
    if kind == "loaded":
        for each in audits.values():
            each.unload_if_lost_at_depot(record["t"])
    if kind in VEHICLE_TYPES:
        own = audits.get(record["vehicle"])
        yield from own.follow(record) if own else ["there is no such vehicle"]
    if kind not in PAID_TYPES and record.get("cost"):
        yield "such a record has no cost"
