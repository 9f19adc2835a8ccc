"""Whether the calls at each split task add up to its demand, and are marked as they should be."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from byway.events.task import Task
from byway.events.trace import Record, settles_task
from byway.events.types import DemandChanged
from byway.sim.audit.ground_truth import GroundTruth, amounts, describe
from byway.support.arrays import Floats


def call_of(task: Task, record: Record) -> Task:
    """Return a task with only the goods that a `serve` record takes. They are all, unless split."""
    if not task.terms.split:
        return task
    demand, pickup = map(tuple, np.nan_to_num(_goods(task, record)).tolist())
    return replace(task, demand=demand, pickup=pickup)


def rest_of(task: Task, calls: Sequence[Record]) -> Task:
    """Return what some calls leave of a split task, as a task for one more call."""
    rest = np.array([task.demand, task.pickup]) - _total(task, calls)
    demand, pickup = map(tuple, np.where(rest > 1e-9, rest, 0.0).tolist())
    return replace(task, demand=demand, pickup=pickup, terms=task.terms._replace(split=False))


def check_split_tasks(truth: GroundTruth, trace: Sequence[Record]) -> Iterator[str]:
    records: defaultdict[str, list[Record]] = defaultdict(list)
    for record in trace:
        task = truth.tasks.get(record["task"]) if isinstance(record.get("task"), str) else None
        if task and task.terms.split:
            records[task.id].append(record)
        elif record["type"] == "completed" or (record["type"] == "serve" and record.get("partial")):
            yield f"{describe(record)}: the task may not be split"
    for name, own in records.items():
        faults = _faults(truth, truth.tasks[name], own)
        yield from (f"{describe(record)}: {fault}" for record, fault in faults)


def _faults(truth: GroundTruth, task: Task, records: list[Record]) -> Iterator[tuple[Record, str]]:
    calls = sorted((r for r in records if r["type"] == "serve"), key=lambda call: call["start"])
    done = np.zeros((2, len(task.demand)))
    for call in calls:
        goods, found = _goods(task, call), truth.task_at(task.id, call["start"]) or task
        if not (goods >= 0).all():
            yield call, "a call at a split task needs an 'amount' of 0 or more"
            return
        done += goods
        if ((goods > 0) & _exceeds(done, np.array([found.demand, found.pickup]))).any():
            yield call, "with the calls before it, that is more than the task has"
    for record in records:
        if record["type"] not in ("serve", "completed", "unserved") or not settles_task(record):
            continue
        owed = _as_last_known(truth, task, records, calls[-1]["start"] if calls else inf)
        is_short = _exceeds(np.array([owed.demand, owed.pickup]), done).any()
        if record["type"] == "unserved":
            if calls and not (np.array([owed.demand, owed.pickup]) > done).any():
                yield record, "all of it has been served"
        elif is_short or not calls:
            served, wanted = ("/".join(f"{x:.10g}" for x in own) for own in (done[0], owed.demand))
            yield record, f"it is not finished: {served} of {wanted} is served"
        elif any(call["t"] > record["t"] for call in calls):
            yield record, "another call is still to finish"


def _as_last_known(truth: GroundTruth, task: Task, records: list[Record], last: float) -> Task:
    """Return the task as its last call found it, or as it was changed in time after that began."""
    found = truth.task_at(task.id, last) or task
    changes = [e for e in truth.task_events[task.id] if isinstance(e, DemandChanged)]
    for record in records:
        if record["type"] == "demand_changed" and not record.get("late") and record["t"] >= last:
            told = amounts(record.get("demand"), np.array(task.demand) * np.nan)
            for event in changes:
                if event.at <= record["t"] and np.allclose(event.demand, told, 0, 1e-9):
                    found = replace(found, demand=event.demand)
    return found


def _total(task: Task, calls: Sequence[Record]) -> Floats:
    return sum((_goods(task, call) for call in calls), np.zeros((2, len(task.demand))))


def _goods(task: Task, call: Record) -> Floats:
    """Return (2, compartments) a call's amount and pickup, which are NaN if malformed."""
    nothing = np.zeros(len(task.demand))
    written = call.get("amount"), call.get("pickup", nothing)
    return np.array([amounts(each, nothing * np.nan) for each in written])


def _exceeds(amount: Floats, limit: Floats) -> Any:
    return amount > limit * (1 + 1e-9) + 1e-9
