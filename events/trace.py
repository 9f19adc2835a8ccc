"""The trace: flat records of everything that happened, and their file format."""

import json
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from byway.events.types import EVENT_SUBJECTS
from byway.support.documents import parse_json
from byway.support.errors import InputError, located
from byway.support.files import read_text

TRACE_FORMAT = 1
MOVE_TYPES = ("drive", "serve", "tow")

Record = dict[str, Any]

_MOVE = {"vehicle": str, "from": str, "to": str, "start": float, "cost": float}
# What a reader may rely on. Other fields and other types of record are let through.
_FIELDS: dict[str, dict[str, type]] = {
    "day": {"format": int, "seed": int, "planned_finish": float},
    "drive": {**_MOVE, "road": str},
    "serve": {**_MOVE, "task": str},
    "tow": _MOVE,
    "facility": {"vehicle": str, "facility": str, "node": str, "start": float, "cost": float},
    "break": {"vehicle": str, "node": str, "start": float, "end": float},
    "depot": {"vehicle": str},
    "loaded": {"vehicle": str},
    "wait": {"vehicle": str, "start": float, "cost": float},
    "dispatch": {"vehicle": str, "cost": float},
    "depot_opened": {"depot": str, "cost": float},
    "charge_kept": {"task": str, "cost": float},
    **{kind: {subject: str} for kind, subject in EVENT_SUBJECTS.items()},
    "taken_up": {"vehicle": str},
    "set_aside": {"vehicle": str},
    "held": {},
    "completed": {"task": str},
    "unserved": {"task": str, "reason": str},
    "stranded": {"vehicle": str},
}
# What a reader may rely on wherever a record of a known type has it.
_OPTIONAL: dict[str, type] = {
    **dict.fromkeys(("vehicle", "road", "task", "notice"), str),
    **dict.fromkeys(("cost", "penalty", "lateness", "factor", "rest_time"), float),
    **dict.fromkeys(("turn_cost", "turn_time"), float),
    **dict.fromkeys(("turn_cost", "turn_time"), float),
}
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_KIND_NAMES = {str: "text", int: "a whole number", float: "a finite number"}


def settles_task(record: Record) -> bool:
    """Return whether a record gives a task its final status."""
    if record["type"] not in ("serve", "completed", "refusal", "task_cancelled", "unserved"):
        return False
    return not (record.get("late") or record.get("partial") or "retry_after" in record)


def format_trace(trace: Iterable[Record]) -> str:
    return "".join(json.dumps(record, allow_nan=False) + "\n" for record in trace)


def read_trace(path: Path) -> list[Record]:
    """Return the records of a trace file, each checked for the fields of its type."""
    trace = []
    with located(path):
        for number, line in enumerate(read_text(path).split("\n"), 1):
            if line.strip():
                with located(f"line {number}"):
                    trace.append(_parse_record(line))
        if not trace:
            raise InputError("has no records")
    return trace


def _parse_record(line: str) -> Record:
    record = parse_json(line, finite=True, is_line=True)
    if not isinstance(record, dict):
        raise InputError("a record must be a JSON object")
    if "\\u" in line and _SURROGATE.search(json.dumps(record, ensure_ascii=False)):
        raise InputError("a text holds half of a character")
    _require(record, {"t": float, "type": str})
    version = record.get("format") if record["type"] == "day" else None
    if isinstance(version, int) and version > TRACE_FORMAT:
        raise InputError(f"trace format {version} is newer than this Byway reads; upgrade Byway")
    if record["type"] in _FIELDS:
        _require(record, _FIELDS[record["type"]])
        _require(record, {name: kind for name, kind in _OPTIONAL.items() if name in record})
    _check_values(record)
    return record


def _check_values(record: Record) -> None:
    trips = record.get("trips", {})
    if not isinstance(trips, dict) or not all(_is_list(own, _is_names) for own in trips.values()):
        raise InputError("'trips' must give each vehicle's lists of task ids")
    held = record.get("departures", {}) if record["type"] in ("day", "replan") else {}
    if not isinstance(held, dict) or not all(_is_list(own, _is_number) for own in held.values()):
        raise InputError("'departures' must give each vehicle's list of times")
    if record["type"] in ("taken_up", "set_aside", "held") and not _is_names(record.get("tasks")):
        raise InputError("'tasks' must be a list of task ids")
    injected = record.get("injected", []) if record["type"] == "day" else []
    if not _is_list(injected, lambda table: isinstance(table, dict)):
        raise InputError("'injected' must be a list of events")
    if record["type"] == "day" and not _is_names(record.get("split", [])):
        raise InputError("'split' must be a list of task ids")
    for name in ("load", "amount", "pickup") if record["type"] in _FIELDS else ():
        if not (_is_number(load := record.get(name, 0)) or _is_list(load, _is_number)):
            raise InputError(f"{name!r} must be a number, or a list of numbers")
    if record["type"] == "traffic" and not record.get("factor", 1) > 0:
        raise InputError("'factor' must be more than 0")


def _is_list(value: Any, fits: Callable[[Any], bool]) -> bool:
    return isinstance(value, list) and all(map(fits, value))


def _is_names(value: Any) -> bool:
    return _is_list(value, lambda name: isinstance(name, str))


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


def _require(record: Record, fields: dict[str, type]) -> None:
    for name, kind in fields.items():
        if name not in record:
            raise InputError(f"the record has no {name!r}")
        value = record[name]
        if not (_is_number(value) if kind is float else type(value) is kind):
            raise InputError(f"{name!r} must be {_KIND_NAMES[kind]}, not {json.dumps(value)[:40]}")
