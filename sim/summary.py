"""A day's figures. Each comes from the trace alone."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from math import fsum
from typing import Any

from byway.events.trace import MOVE_TYPES, Record, settles_task
from byway.events.types import EVENT_TYPES


def summarise(trace: Sequence[Record]) -> dict[str, Any]:
    moves = [record for record in trace if record["type"] in MOVE_TYPES]
    counts = Counter(record["type"] for record in trace if settles_task(record))
    cost = fsum(record.get("cost", 0.0) for record in trace)
    deadhead = fsum(move["cost"] for move in moves if move["type"] != "serve")
    wanted = counts["serve"] + counts["unserved"]
    levels = [record["satisfaction"] for record in trace if "satisfaction" in record]
    kept = 0.0 - fsum(record["cost"] for record in trace if record["type"] == "charge_kept")
    return {
        "seed": trace[0]["seed"],
        "cost": round(cost, 9),
        "planned_cost": trace[0]["planned_cost"],
        "finish_time": max((move["t"] for move in moves), default=0.0),
        "planned_finish": trace[0]["planned_finish"],
        "served": counts["serve"],
        "refused": counts["refusal"],
        "cancelled": counts["task_cancelled"],
        "unserved": {r["task"]: r["reason"] for r in trace if r["type"] == "unserved"},
        "service_level": round(counts["serve"] / wanted, 9) if wanted else 1.0,
        "stranded": [record["vehicle"] for record in trace if record["type"] == "stranded"],
        "served_late": sum("lateness" in move for move in moves),
        "lateness": round(fsum(move.get("lateness", 0.0) for move in moves), 9),
        "customer_satisfaction": round(fsum(levels) / len(levels), 9) if levels else None,
        "load_cost": round(fsum(move.get("load_cost", 0.0) for move in moves), 9),
        "charges_kept": round(kept, 9),
        "events": sum(record["type"] in EVENT_TYPES for record in trace),
        "replans": sum(record["type"] == "replan" for record in trace),
        "solver_failures": [r["reason"] for r in trace if r["type"] == "solver_failed"],
        "reassigned": sum(moved for _, moved in reassignments(trace)),
        "deadhead_share": round(deadhead / (cost + kept), 9) if cost + kept > 0 else 0.0,
    }


def reassignments(trace: Sequence[Record]) -> Iterator[tuple[Record, int]]:
    """Yield every record, with the number of tasks that it passes from one vehicle to another."""
    holders: dict[str, str] = {}
    for record in trace:
        given = assignments(record)
        yield record, sum(holders.get(task, vehicle) != vehicle for task, vehicle in given.items())
        holders.update(given)


def assignments(record: Record) -> dict[str, str]:
    """Return the vehicle of each task that a record assigns."""
    if record["type"] == "taken_up":
        return dict.fromkeys(record["tasks"], str(record["vehicle"]))
    by_vehicle: dict[str, list[list[str]]] = record.get("trips", {})
    return {task: name for name, trips in by_vehicle.items() for task in chain(*trips)}
