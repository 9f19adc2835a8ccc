"""Byway's own trace as a log. It has every road driven, so nothing needs to be calibrated."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from byway.events.trace import MOVE_TYPES, Record
from byway.events.types import EVENT_TYPES
from byway.scenarios.build.world.network import build_network
from byway.scenarios.replay.diagnostics import row_summary
from byway.scenarios.replay.replayed import ReplayedDay, ReplayedLog, with_initial_plan
from byway.scenarios.replay.trace_halts import recover_breaks, recover_facilities
from byway.scenarios.scenario import Scenario
from byway.scenarios.schema.base import validate
from byway.scenarios.schema.world import NetworkTable
from byway.sim.audit.audit import audit
from byway.sim.halts import halts_of
from byway.sim.summary import assignments
from byway.support.errors import InputError

Table = dict[str, Any]

_LOAD_CHANGES = ("depot", "facility", "loaded", "serve")
_EVENT_KEYS = (
    "type",
    "road",
    "task",
    "vehicle",
    "factor",
    "repair_time",
    "retry_after",
    "demand",
    "facility",
)


def replay_trace(trace: list[Record], path: Path, scenario: Scenario | None) -> ReplayedLog:
    """Return a trace as a log of one day. With its scenario, the audit checks it first."""
    if trace[0]["type"] != "day" or not isinstance(trace[0].get("trips"), dict):
        raise InputError("a trace must begin with its day record, with the morning's trips")
    stops = [
        {"vehicle": r["vehicle"], "stop": r["task"], "row": line, "outcome": "delivered"}
        | {"logged": _begins(r), "simulated": _begins(r), "logged_lateness": r.get("lateness", 0)}
        for line, r in enumerate(trace, 1)
        if r["type"] == "serve"
    ]
    given: Table = {"name": "", "driven": trace, "stops": stops, "seed": trace[0]["seed"]}
    if scenario:
        if problems := audit(scenario.model, trace):
            raise InputError(f"is not a day of {scenario.name}: {problems[0]}")
        folder, network = scenario.origin.folder, scenario.model.network
        day = ReplayedDay(document=scenario.document, folder=folder, network=network, **given)
        assumptions = [f"The audit confirms each cost and time against {scenario.name}."]
        warnings = []
    else:
        _require_roads(trace)
        recovered = _ScenarioRecovery(trace).document()
        document = with_initial_plan(recovered, trace[0]["trips"], keep=True)
        if not any(record["type"] in EVENT_TYPES for record in trace):
            document["plan"] = _with_directions(document["plan"], trace)
        network = build_network(validate(NetworkTable, document["network"]))
        day = ReplayedDay(document=document, network=network, **given)
        assumptions = ["A road is as long as it cost to drive."]
        if halts_of(trace):
            assumptions.append(
                "Breaks are fixed at the times taken; any vehicle may use a facility that one did."
            )
        warnings = [
            "a trace alone shows only the roads driven and the tasks reached; "
            "give its scenario as --network"
        ]
    return ReplayedLog(
        days=[day],
        files=(path, *(scenario.files if scenario else ())),
        about={
            "columns": {},
            "ignored_columns": [],
            "outcomes": {},
            "rows": row_summary(len(trace), {}),
            "calibration": None,
            "hazards": [],
            "hazard_days": 1,
            "moved": [place._asdict() for place in scenario.moved] if scenario else [],
            "notices": [],
        },
        assumptions=assumptions,
        what_if_assumptions=[
            "Every policy starts from the same morning plan, and meets the same events."
        ],
        warnings=warnings,
    )


def _begins(move: Record) -> float:
    """Return when a drive or a service proper begins, which is after any turn into its road."""
    return float(
        round(move["start"] + move["turn_time"], 9) if "turn_time" in move else move["start"]
    )


def _with_directions(plan: Mapping[str, list[list[str]]], trace: Sequence[Record]) -> Table:
    """Return a plan with each road served the way that it was: equal costs may differ in time."""
    serves = (r for r in trace if r["type"] == "serve" and "road" in r and "amount" not in r)
    stops = {r["task"]: {"task": r["task"], "from": r["from"]} for r in serves}
    return {
        vehicle: [[stops.get(task, task) for task in trip] for trip in trips]
        for vehicle, trips in plan.items()
    }


def _require_roads(trace: Sequence[Record]) -> None:
    """Refuse a trace with a node on no road driven, since a scenario could not name it."""
    moves = [record for record in trace if record["type"] in MOVE_TYPES]
    if not any("road" in move for move in moves):
        raise InputError("no road was driven in it, so it needs its scenario as --network")
    joined = {m[end] for m in moves if "road" in m or m["type"] == "tow" for end in ("from", "to")}
    if apart := {move["to"] for move in moves} - joined:
        raise InputError(
            f"no road was driven to or from {min(apart)!r}, so it needs its scenario as --network"
        )


class _ScenarioRecovery:
    """As much of a scenario as can be inferred from its trace."""

    def __init__(self, trace: Sequence[Record]) -> None:
        self._trace = trace
        self._moves = [record for record in trace if record["type"] in MOVE_TYPES]
        self._jams = [record for record in trace if record["type"] == "traffic"]
        self._roads = self._recover_roads()
        self._halts = halts_of(trace)
        self._facilities = recover_facilities(self._halts)
        self._cargo = _cargo_of(trace)
        try:
            loads = np.array([record["load"] for record in trace if "load" in record], dtype=float)
        except (TypeError, ValueError):
            raise InputError("its loads must be numbers, or lists of as many numbers") from None
        self._heaviest = loads.max(axis=0, initial=0.0)
        self._tasks = self._recover_tasks()

    def document(self) -> Table:
        turns = self._recover_turns()
        added = {r["task"] for r in self._trace if r["type"] == "task_added"}
        return {
            "cargo": self._cargo,
            "network": {"roads": list(self._roads.values()), **({"turns": turns} if turns else {})},
            **({"facilities": list(self._facilities.values())} if self._facilities else {}),
            "fleet": [self._vehicle(name) for name in self._trace[0]["trips"]],
            "tasks": [task for name, task in self._tasks.items() if name not in added],
            "events": list(self._events()),
        }

    def _base_cost_time(self, move: Record) -> tuple[float, float]:
        """Return a move's cost and time, had there been no traffic, turn, penalty or load."""
        jams = [j for j in self._jams if j["road"] == move.get("road") and j["t"] <= move["start"]]
        factor = jams[-1].get("factor", 1.0) if jams else 1.0
        extras = sum(move.get(key, 0.0) for key in ("penalty", "load_cost", "turn_cost"))
        cost, time = max(0.0, move["cost"] - extras), max(0.0, move["t"] - _begins(move))
        return round(cost / factor, 9), round(time / factor, 9)

    def _recover_turns(self) -> list[Table]:
        """Return the turns that were paid for. A trace does not show which were banned."""
        turns: dict[tuple[str, ...], Table] = {}
        last: dict[str, Record] = {}
        for move in (move for move in self._moves if "road" in move):
            before, last[move["vehicle"]] = last.get(move["vehicle"]), move
            price = {key: move[f"turn_{key}"] for key in ("cost", "time") if f"turn_{key}" in move}
            if price and before and before["to"] == move["from"]:
                turn = {"from": before["road"], "to": move["road"], "at": move["from"]}
                turns.setdefault(tuple(turn.values()), turn | price)
        return list(turns.values())

    def _recover_roads(self) -> dict[str, Table]:
        """Return the roads, open only as they were driven. A tow counts as one more."""
        roads: dict[str, Table] = {}
        for move in sorted(self._moves, key=lambda move: move["type"] != "drive"):
            if "road" in move or move["type"] == "tow":
                name = move.get("road", f"tow/{move['vehicle']}")
                cost, time = self._base_cost_time(move)
                new = {"id": name, "from": move["from"], "to": move["to"], "oneway": True}
                road = roads.setdefault(name, new | {"cost": cost, "time": time})
                road["oneway"] &= road["from"] == move["from"]
        return roads

    def _recover_tasks(self) -> dict[str, Table]:
        """Return the tasks, with demands taken from the changes in load."""
        tasks: dict[str, Table] = {}
        loads: dict[str, Any] = {}
        initial = self._heaviest * (self._cargo == "bulk")
        waits = {(r["vehicle"], r["t"]) for r in self._trace if r["type"] == "wait"}
        for record in (r for r in self._trace if r["type"] in _LOAD_CHANGES):
            vehicle, load = record["vehicle"], np.array(record.get("load", initial), dtype=float)
            if record["type"] == "serve":
                size = abs(load - loads.get(vehicle, initial))
                waited = (vehicle, record["start"]) in waits
                task = self._task(record, size, waited=waited)
                if "amount" in record:  # one of the calls at a split task
                    task = tasks.get(record["task"], task | {"demand": 0.0})
                    task |= {"demand": (size + task["demand"]).round(9).tolist(), "split": True}
                tasks[record["task"]] = task
            loads[vehicle] = load
        return dict(self._refused_at_doors()) | tasks

    def _refused_at_doors(self) -> Iterator[tuple[str, Table]]:
        """Yield each task refused at the door, at the node where its vehicle then stood."""
        vehicle_of: dict[str, str] = {}
        nodes: dict[str | None, str] = {}
        for record in self._trace:
            vehicle_of |= assignments(record)
            if record["type"] in MOVE_TYPES:
                nodes[record["vehicle"]] = record["to"]
            is_at_door = record["type"] == "refusal" and record.get("notice") == "door"
            if is_at_door and (node := nodes.get(vehicle_of.get(record["task"]))):
                yield record["task"], {"id": record["task"], "node": node}

    def _task(self, serve: Record, size: Any, *, waited: bool) -> Table:
        cost, time = self._base_cost_time(serve)
        location = {"road": serve["road"]} if "road" in serve else {"node": serve["to"]}
        figures = {"demand": size.round(9).tolist(), "service_cost": cost, "service_time": time}
        window = {"window": [_begins(serve), None]} if waited else {}
        return {"id": serve["task"], **location, **figures, **window}

    def _vehicle(self, name: str) -> Table:
        own = [move for move in self._moves if move["vehicle"] == name]
        paid = (r for r in self._trace if r["type"] == "dispatch" and r["vehicle"] == name)
        capacity = (self._heaviest + 1e-6).round(9).tolist()
        table = {"id": name, "capacity": capacity, "depot": (own or self._moves)[0]["from"]}
        table |= {"shift": [own[0]["start"], 1e15]} if own and own[0]["start"] else {}
        table |= {"end": own[-1]["to"]} if own and own[-1]["to"] != table["depot"] else {}
        table["facilities"] = list(self._facilities) or None
        table["breaks"] = list(recover_breaks(self._halts, name)) or None
        return table | {"fixed_cost": next(paid, {"cost": None})["cost"]}

    def _events(self) -> Iterator[Mapping[str, Any]]:
        """Yield the events, except changes of demand: the recovered demands are final."""
        for record in self._trace:
            kind = record["type"]
            if kind not in EVENT_TYPES - {"demand_changed"} or record.get("late"):
                continue
            event = {"at": record["t"]} | {key: record.get(key) for key in _EVENT_KEYS}
            is_at_known_site = record.get("facility") in self._facilities or (
                "task" not in record and record.get("road") in self._roads
            )
            if kind == "task_added" and record["task"] in self._tasks:
                yield {"at": record["t"], "type": kind, "task": self._tasks[record["task"]]}
            elif record.get("notice", "start") != "start" and record["task"] in self._tasks:
                yield event | {"at": None, "notice": record["notice"]}
            elif kind == "breakdown" or record.get("task") in self._tasks or is_at_known_site:
                yield event


def _cargo_of(trace: Sequence[Record]) -> str:
    """Return the kind of cargo. Loads that fall, with no parcels named, are of bulk."""
    if any(record["type"] == "loaded" and "tasks" in record for record in trace):
        return "parcels"
    loads: dict[str, float] = {}
    for record in (record for record in trace if record["type"] in ("serve", "depot", "facility")):
        load = float(np.sum(record.get("load", 0.0)))
        if record["type"] == "serve" and load < loads.get(record["vehicle"], 0.0):
            return "bulk"
        loads[record["vehicle"]] = load
    return "collect"
