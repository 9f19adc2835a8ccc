"""A trace as pandas tables. Each has the same columns, whatever happened in the day."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from byway.events.trace import MOVE_TYPES, Record, settles_task
from byway.events.types import EVENT_TYPES
from byway.reports.trips import trips_of
from byway.sim.summary import planned_vehicles, reassignments

if TYPE_CHECKING:
    import pandas as pd

STATUSES = {
    "serve": "served",
    "completed": "served",
    "refusal": "refused",
    "task_cancelled": "cancelled",
    "unserved": "unserved",
}
_END = {"t": "end"}  # clearer beside a `start` column


def table(rows: list[Record], columns: list[str]) -> pd.DataFrame:
    import pandas as pd  # slow to import, and the command line has no need of it

    return pd.DataFrame(rows, columns=columns)


def moves(trace: Sequence[Record]) -> pd.DataFrame:
    columns = ["vehicle", "type", "start", "t", "from", "to", "road", "task", "cost", "load"]
    columns += ["load_cost", "fuel", "facility"]
    rows = [
        {"from": r.get("node"), "to": r.get("node"), "cost": 0.0, **r, "t": r.get("end", r["t"])}
        for r in trace
        if r["type"] in (*MOVE_TYPES, "facility", "break")
    ]
    return table(rows, columns).rename(columns=_END)


def events(trace: Sequence[Record]) -> pd.DataFrame:
    columns = ["t", "type", "road", "node", "task", "vehicle", "factor", "demand", "service_cost"]
    columns += ["repair_time", "notice", "retry_after", "hazard", "late", "facility"]
    rows = [{"late": False, **record} for record in trace if record["type"] in EVENT_TYPES]
    return table(rows, columns)


def replans(trace: Sequence[Record]) -> pd.DataFrame:
    rows = [
        {**record, "reassigned": moved}
        for record, moved in reassignments(trace)
        if record["type"] == "replan"
    ]
    return table(rows, ["t", "start", "expected_cost", "saving", "reassigned"])


def tasks(trace: Sequence[Record]) -> pd.DataFrame:
    planned = planned_vehicles(trace)
    rows = [
        {**r, "status": STATUSES[r["type"]], "planned_vehicle": planned(r)}
        for r in trace
        if settles_task(r)
    ]
    columns = ["task", "status", "reason", "planned_vehicle", "vehicle", "start", "t", "lateness"]
    columns += ["satisfaction"]
    return table(rows, columns).rename(columns=_END).set_index("task")


def vehicles(trace: Sequence[Record]) -> pd.DataFrame:
    columns = ["vehicle", "cost", "deadhead", "served", "trips", "finish_time", "status"]
    rows: dict[str, Record] = {
        name: dict(zip(columns, (name, 0.0, 0.0, 0, count, 0.0, "home"), strict=True))
        for name, trips in trips_of(trace).items()
        for count in [sum(not trip.is_transfer for trip in trips)]
    }
    for record in trace:
        kind, row = record["type"], rows.get(record.get("vehicle", ""), {})
        if "cost" in record and row:
            row["cost"] += record["cost"]
        if kind in MOVE_TYPES:
            row["deadhead"] += record["cost"] * (kind != "serve")
            row["served"] += kind == "serve" and not record.get("partial")
            row["finish_time"] = record["t"]
        elif kind == "facility":
            row["finish_time"] = record["t"]
        elif kind == "stranded":
            row["status"] = "stranded"
        elif kind == "breakdown" and "repair_time" not in record:
            row["status"] = "lost"
    return table(list(rows.values()), columns).set_index("vehicle")
