"""The plan before and after each decision, which a trace gives only as changes."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from byway.events.trace import Record, settles_task
from byway.sim.summary import assignments

Trips = list[list[str]]


class Change(NamedTuple):
    """Of one vehicle, with only the tasks that had not been begun."""

    vehicle: str
    before: Trips
    aside: list[str]  # which its driver had put off or handed back
    after: Trips


def plan_changes(trace: Sequence[Record]) -> Iterator[list[Change]]:
    """For each `replan` in turn, the vehicles whose work it changes."""
    plans: dict[str, Trips] = dict(trace[0]["trips"])
    aside: dict[str, str] = {}  # each such task's vehicle
    settled: set[str] = set()
    begins = {record["task"]: record["start"] for record in trace if record["type"] == "serve"}
    for record in trace:
        kind = record["type"]
        if settles_task(record):
            settled.add(record["task"])
        elif kind == "replan":
            gone = settled | {task for task, start in begins.items() if start < record["t"]}
            yield _replan(plans, aside, gone, record)
        elif kind == "depot":
            first, *later = _without(plans[record["vehicle"]], settled)
            plans[record["vehicle"]] = [first, *later] if first or not later else later
        elif kind == "taken_up":
            _take_out(plans, aside, set(record["tasks"]))
            first, *later = plans[record["vehicle"]] or [[]]
            plans[record["vehicle"]] = [[*record["tasks"], *first], *later]
        elif kind == "set_aside" or (kind == "refusal" and not record.get("late")):
            tasks = set(record.get("tasks") or [record["task"]])
            holders = aside | assignments({"type": "replan", "trips": plans})
            _take_out(plans, aside, tasks)
            aside |= {task: holder for task, holder in holders.items() if task in tasks}


def _replan(
    plans: dict[str, Trips], aside: dict[str, str], gone: set[str], record: Record
) -> list[Change]:
    handed_out, changes = set(assignments(record)), []
    for vehicle, trips in plans.items():
        before = _without(trips, gone)
        put_off = [task for task, holder in aside.items() if holder == vehicle and task not in gone]
        # A lost vehicle is in no new plan, yet its tasks leave it.
        if vehicle in record["trips"] or not handed_out.isdisjoint(chain(put_off, *before)):
            after = record["trips"].get(vehicle, _without(before, handed_out))
            changes.append(Change(vehicle, before, put_off, after))
    for change in changes:
        plans[change.vehicle] = change.after
    for task in handed_out:
        aside.pop(task, None)
    return changes


def _take_out(plans: dict[str, Trips], aside: dict[str, str], tasks: set[str]) -> None:
    plans.update({vehicle: _without(trips, tasks) for vehicle, trips in plans.items()})
    for task in tasks:
        aside.pop(task, None)


def _without(trips: Trips, tasks: set[str]) -> Trips:
    """An empty first trip stays if there are more: it is a drive to the depot."""
    first, *later = ([task for task in trip if task not in tasks] for trip in trips or [[]])
    return [first, *filter(None, later)]
