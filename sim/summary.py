"""A day's figures. All but the overlap come from the trace alone."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from math import fsum
from typing import Any

import numpy as np

from byway.events.task import load_to_json
from byway.events.trace import MOVE_TYPES, Record, settles_task
from byway.events.types import EVENT_TYPES
from byway.sim.halts import halt_totals


def summarise(trace: Sequence[Record]) -> dict[str, Any]:
    moves = [record for record in trace if record["type"] in MOVE_TYPES]
    calls = [record for record in trace if record["type"] == "facility"]
    counts = Counter(record["type"] for record in trace if settles_task(record))
    counts["serve"] += counts["completed"]
    cost = fsum(record.get("cost", 0.0) for record in trace)
    deadhead = fsum(move["cost"] for move in moves if move["type"] != "serve")
    wanted = counts["serve"] + counts["unserved"]
    levels = [record["satisfaction"] for record in trace if "satisfaction" in record]
    kept = 0.0 - fsum(record["cost"] for record in trace if record["type"] == "charge_kept")
    return {
        "seed": trace[0]["seed"],
        "cost": round(cost, 9),
        "planned_cost": trace[0]["planned_cost"],
        "finish_time": max((record["t"] for record in (*moves, *calls)), default=0.0),
        "planned_finish": trace[0]["planned_finish"],
        "served": counts["serve"],
        "refused": counts["refusal"],
        "cancelled": counts["task_cancelled"],
        "unserved": {r["task"]: r["reason"] for r in trace if r["type"] == "unserved"},
        **({"part_done": unfinished} if (unfinished := _part_done(trace)) else {}),
        "service_level": round(counts["serve"] / wanted, 9) if wanted else 1.0,
        "stranded": [record["vehicle"] for record in trace if record["type"] == "stranded"],
        "served_late": len({move["task"] for move in moves if "lateness" in move}),
        "lateness": round(fsum(move.get("lateness", 0.0) for move in moves), 9),
        "customer_satisfaction": round(fsum(levels) / len(levels), 9) if levels else None,
        "load_cost": round(fsum(move.get("load_cost", 0.0) for move in moves), 9),
        "charges_kept": round(kept, 9),
        **halt_totals(trace),
        "events": sum(record["type"] in EVENT_TYPES for record in trace),
        "replans": sum(record["type"] == "replan" for record in trace),
        "solver_failures": [r["reason"] for r in trace if r["type"] == "solver_failed"],
        "policy_failures": [r["reason"] for r in trace if r["type"] == "policy_failed"],
        "reassigned": sum(moved for _, moved in reassignments(trace)),
        "deadhead_share": round(deadhead / (cost + kept), 9) if cost + kept > 0 else 0.0,
    }


def overlap(calls: Iterable[tuple[str, str]], neighbours: Iterable[tuple[str, str]]) -> float:
    """Return the share of the served pairs of neighbours that more than one vehicle served.

    `calls` are pairs of a task and a vehicle that served it.
    """
    vehicles: defaultdict[str, set[str]] = defaultdict(set)
    for task, vehicle in calls:
        vehicles[task].add(vehicle)
    served = [vehicles[a] | vehicles[b] for a, b in neighbours if vehicles[a] and vehicles[b]]
    return round(sum(len(each) > 1 for each in served) / len(served), 9) if served else 0.0


def _part_done(trace: Sequence[Record]) -> dict[str, Record]:
    """Return the `amount`, and any `pickup`, served of each split task that was never finished."""
    calls: dict[str, list[Record]] = {}
    for record in trace:
        if record.get("partial"):
            calls.setdefault(record["task"], []).append(record)
        elif calls and record["type"] in ("serve", "completed"):
            calls.pop(record["task"], None)
    return {
        name: {
            key: load_to_json(np.sum(loads, axis=0).reshape(-1).tolist())
            for key in ("amount", "pickup")
            if (loads := [call[key] for call in own if key in call])
        }
        for name, own in calls.items()
    }


def reassignments(trace: Sequence[Record]) -> Iterator[tuple[Record, int]]:
    """Yield every record, with the number of tasks that it passes from one vehicle to another."""
    holders: dict[str, str] = {}
    sharers: dict[str, set[str]] = {}  # of each split task
    for record in trace:
        if split := record.get("split"):
            sharers |= {
                name: set()
                for name in (split if isinstance(split, list) else [record.get("task", "")])
            }
        given = assignments(record)
        moved = {task for task, vehicle in given.items() if holders.get(task, vehicle) != vehicle}
        holders.update(given)
        if sharers and given:
            moved = moved - sharers.keys() | _shared_anew(sharers, record)
        yield record, len(moved)


def _shared_anew(sharers: dict[str, set[str]], record: Record) -> set[str]:
    """Update the vehicles of split tasks, and return the planned ones that have a new vehicle."""
    trips = record.get("trips") or {record["vehicle"]: [record["tasks"]]}
    given: defaultdict[str, set[str]] = defaultdict(set)
    for vehicle, own in trips.items():
        for task in sharers.keys() & chain(*own):
            given[task].add(vehicle)
    moved = {task for task, vehicles in given.items() if sharers[task] and vehicles - sharers[task]}
    sharers |= {task: sharers[task] - trips.keys() | vehicles for task, vehicles in given.items()}
    return moved


def assignments(record: Record) -> dict[str, str]:
    """Return the vehicle of each task that a record assigns."""
    if record["type"] == "taken_up":
        return dict.fromkeys(record["tasks"], str(record["vehicle"]))
    by_vehicle: dict[str, list[list[str]]] = record.get("trips", {})
    return {task: name for name, trips in by_vehicle.items() for task in chain(*trips)}


def planned_vehicles(trace: Sequence[Record]) -> Callable[[Record], str | None]:
    """Return a function that gives the morning plan's vehicle for a record's task.

    A split task may have several. It is then the record's own vehicle, if that is among them.
    """
    planned = assignments(trace[0])
    own = {name: set(chain(*trips)) for name, trips in trace[0]["trips"].items()}

    def vehicle_for(record: Record) -> str | None:
        vehicle, task = record.get("vehicle"), record["task"]
        return vehicle if task in own.get(vehicle, ()) else planned.get(task)

    return vehicle_for
