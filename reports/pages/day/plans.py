"""The plan before and after each decision, which a trace gives only as changes."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from byway.events.trace import Record, settles_task
from byway.sim.summary import assignments

Trips = list[list[str]]


class PlanChange(NamedTuple):
    """One vehicle's trips before and after a replan, without the tasks already begun."""

    vehicle: str
    before: Trips
    aside: list[str]  # tasks that its driver had deferred or handed back
    after: Trips


def plan_changes(trace: Sequence[Record]) -> Iterator[list[PlanChange]]:
    """Yield, for each `replan` record, the changes to the vehicles that it affects."""
    plans: dict[str, Trips] = dict(trace[0]["trips"])
    aside: dict[str, str] = {}  # each such task's vehicle
    settled: set[str] = set()
    begins = {r["task"]: r["start"] for r in trace if r["type"] == "serve" and settles_task(r)}
    for record in trace:
        kind = record["type"]
        if settles_task(record):
            settled.add(record["task"])
        elif kind == "serve":  # one of the calls at a split task
            plans[record["vehicle"]] = _without_first(plans[record["vehicle"]], record["task"])
        elif kind == "replan":
            gone = settled | {task for task, start in begins.items() if start < record["t"]}
            yield _replan(plans, aside, gone, record)
        elif kind in ("depot", "facility"):
            first, *later = _without(plans[record["vehicle"]], settled)
            plans[record["vehicle"]] = [first, *later] if first or not later else later
        elif kind == "taken_up":
            _take_out(plans, aside, set(record["tasks"]))
            first, *later = plans[record["vehicle"]] or [[]]
            plans[record["vehicle"]] = [[*record["tasks"], *first], *later]
        elif kind == "set_aside" or (kind == "refusal" and not record.get("late")):
            tasks = set(record.get("tasks") or [record["task"]])
            owners = aside | assignments({"type": "replan", "trips": plans})
            _take_out(plans, aside, tasks)
            aside |= {task: owner for task, owner in owners.items() if task in tasks}


def _replan(
    plans: dict[str, Trips], aside: dict[str, str], gone: set[str], record: Record
) -> list[PlanChange]:
    handed_out, changes = set(assignments(record)), []
    for vehicle, trips in plans.items():
        before = _without(trips, gone)
        put_off = [task for task, owner in aside.items() if owner == vehicle and task not in gone]
        # A lost vehicle is in no new plan, yet its tasks leave it.
        if vehicle in record["trips"] or not handed_out.isdisjoint(chain(put_off, *before)):
            after = record["trips"].get(vehicle, _without(before, handed_out))
            changes.append(PlanChange(vehicle, before, put_off, after))
    for change in changes:
        plans[change.vehicle] = change.after
    for task in handed_out:
        aside.pop(task, None)
    return changes


def _take_out(plans: dict[str, Trips], aside: dict[str, str], tasks: set[str]) -> None:
    plans.update({vehicle: _without(trips, tasks) for vehicle, trips in plans.items()})
    for task in tasks:
        aside.pop(task, None)


def _without_first(trips: Trips, task: str) -> Trips:
    copies = [list(trip) for trip in trips]
    next((trip for trip in copies if task in trip), [task]).remove(task)
    return copies


def _without(trips: Trips, tasks: set[str]) -> Trips:
    """Return the trips less `tasks`. An empty first trip is kept: it is a drive to the depot."""
    first, *later = ([task for task in trip if task not in tasks] for trip in trips or [[]])
    return [first, *filter(None, later)]
