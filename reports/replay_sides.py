"""The sides that a replay compares, and their figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import fsum
from typing import Any, NamedTuple

from byway.events.trace import MOVE_TYPES, Record
from byway.reports.names import Names
from byway.sim.roads.network import Network


@dataclass(frozen=True)
class ReplaySide:
    """One side of a replay's comparison: a day as it was driven, or under one policy."""

    day: str
    policy: str | None
    trace: Sequence[Record]
    network: Network
    stop_of: Mapping[str, str]  # the logged stop of each task, where their names may differ
    failed_calls: Mapping[str, str]  # likewise, for tasks that are only the time of a failed call
    counts_tows: bool  # as distance
    problems: Sequence[str] = ()
    names: Names = field(default_factory=Names)  # of its tasks


class PlanComparison(NamedTuple):
    """A day's morning orders under `stick`, which shows what a plan is worth with no rerouting."""

    logged: ReplaySide
    new: ReplaySide


def plan_saving(plans: Sequence[PlanComparison]) -> float | None:
    """Return the kilometres that the new plans save, unless they serve more or fewer stops."""
    logged, new = totals([day.logged for day in plans]), totals([day.new for day in plans])
    if len(logged["unserved"]) != len(new["unserved"]):
        return None
    return float(round(logged["distance_km"] - new["distance_km"], 6))


def unserved_names(sides: Sequence[ReplaySide]) -> dict[str, str]:
    """Return each unserved stop's name with its street, by its key in `totals`."""
    names = {}
    for side in sides:
        prefix = f"{side.day} " if len(sides) > 1 else ""
        for task in (record["task"] for record in side.trace if record["type"] == "unserved"):
            stop = side.stop_of.get(task) or side.failed_calls.get(task) or task
            names[prefix + stop] = prefix + side.names.task(task).replace(task, stop, 1)
    return names


def totals(sides: Sequence[ReplaySide]) -> dict[str, Any]:
    """Return the totals of one side over all its days."""
    distances, lateness, served, vehicles, finish = [], [], 0, set(), 0.0
    unserved: dict[str, str] = {}
    failed = 0
    for side in sides:
        roads, index = side.network.roads, side.network.road_index
        moves = [record for record in side.trace if record["type"] in MOVE_TYPES]
        distances += [roads[index[m["road"]]].length for m in moves if "road" in m]
        distances += [m["cost"] for m in moves if m["type"] == "tow" and side.counts_tows]
        stop_of = {**side.stop_of, **side.failed_calls}
        dropped = (record for record in side.trace if record["type"] == "unserved")
        left = {str(stop_of.get(r["task"], r["task"])): r["reason"] for r in dropped}
        tasks = [move for move in moves if "task" in move]
        calls = [move for move in tasks if move["task"] in side.failed_calls]
        services = (move for move in tasks if move["task"] not in side.failed_calls)
        done = {stop_of.get(move["task"], move["task"]): move for move in services}
        # A logged day has no refusals in its trace, and a simulated one no task for a quick call.
        refusals = [r for r in side.trace if r["type"] == "refusal" and not r.get("late")]
        failed += len(refusals if side.trace[0]["type"] == "day" else calls)
        served += len(done.keys() - left.keys())
        prefix = f"{side.day} " if len(sides) > 1 else ""
        unserved |= {prefix + stop: reason for stop, reason in left.items()}
        lateness += [move["lateness"] for move in done.values() if "lateness" in move]
        vehicles |= {move["vehicle"] for move in moves}
        finish = max([finish, *(move["t"] for move in moves)])
    return {
        "vehicles": len(vehicles),
        "distance_km": round(fsum(distances), 6),
        "cost": round(fsum(r.get("cost", 0.0) for side in sides for r in side.trace), 9),
        "served": served,
        "failed_calls": failed,
        "unserved": unserved,
        "served_late": len(lateness),
        "lateness": round(fsum(lateness), 6),
        "finish_time": finish,
    }
