"""The narrative of a day: what happened, how the fleet responded, and what it cost."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from byway.events.trace import Record, settles_task
from byway.events.types import EVENT_TYPES
from byway.reports.formatting import (
    amounts,
    counted,
    figure,
    grouped,
    moment,
    share,
    signed,
    some_of,
)
from byway.reports.moved_places import describe_moved
from byway.reports.names import Names, Phrasing
from byway.reports.policy_summaries import policy_summary
from byway.reports.result import Json
from byway.reports.unserved import with_reasons
from byway.sim.halts import has_queue
from byway.sim.summary import assignments, reassignments

MOST_LINES = 40

_RESPONSES = (
    "replan",
    "taken_up",
    "set_aside",
    "tow",
    "solver_failed",
    "policy_failed",
    "low_fuel",
    "charge_kept",
)
_NARRATED = {*EVENT_TYPES, *_RESPONSES}
_GROUP_FIELDS = ("t", "type", "vehicle", "factor", "notice", "retry_after", "late")
_NOTICES = {"door": " at the door", "previous_stop": " one stop ahead", "start": ""}


def describe_day(summary: Json, trace: Sequence[Record], phrasing: Phrasing) -> list[str]:
    """Return the lines that `byway run` prints."""
    problems = summary["problems"]
    narrative = list(_narrative_lines(trace, phrasing)) or [_uneventful(summary, trace)]
    if len(narrative) > MOST_LINES:
        left_out = f"{len(narrative) - MOST_LINES} more lines; the trace has them all"
        narrative = [*narrative[: MOST_LINES - 10], f"{'...':>9}  {left_out}", *narrative[-10:]]
    return [
        f"{summary['scenario']}: policy {summary['policy']}, seed {summary['seed']}",
        f"This policy {policy_summary(summary['policy'])}.",
        describe_initial_plan(trace, phrasing),
        "",
        *narrative,
        "",
        *_outcome(summary, trace, phrasing),
        *_details(summary, trace, phrasing),
        f"Audit     {'FAILED: ' + some_of(problems) if problems else 'passed'}",
    ]


def _uneventful(summary: Json, trace: Sequence[Record]) -> str:
    if has_queue(trace):
        return "There were no events, but there were queues, which plans do not foresee."
    # Travel times, fuzzy draws and planned-for refusals change the cost but leave no event.
    if abs(summary["cost"] - summary["planned_cost"]) < 1e-6:
        return "Nothing went wrong."
    return "There were no events, but travel times, costs or amounts differed from the plan's."


def describe_initial_plan(trace: Sequence[Record], phrasing: Phrasing) -> str:
    day, given = trace[0], assignments(trace[0])
    trips = sum(bool(trip) for trips in day["trips"].values() for trip in trips)
    vehicles = sum(map(any, day["trips"].values()))
    added = {record["task"] for record in trace if record["type"] == "task_added"}
    left_out = {record["task"] for record in trace if settles_task(record)} - added - given.keys()
    return (
        f"Morning plan: {counted(len(given), 'task')} in {counted(trips, 'trip')} "
        f"by {counted(vehicles, 'vehicle')}, "
        f"costing {phrasing.price(day['planned_cost'])}"
    ) + f"; it leaves out {counted(len(left_out), 'task')}" * bool(left_out)


def part_done(summary: Json, names: Names) -> list[str]:
    """Return a phrase for each split task that was begun but not finished."""
    return [
        f"{names.task(task)} ({amounts(done['amount'])} served"
        + (f", {amounts(done['pickup'])} picked up)" if "pickup" in done else ")")
        for task, done in summary.get("part_done", {}).items()
    ]


def cabins_taken(trace: Sequence[Record]) -> list[str]:
    """Return a phrase for each vehicle with cabins: how many of each kind, trip by trip."""
    loadings = grouped((r for r in trace if "cabins" in r), lambda r: r["vehicle"]).items()
    return [f"{name} {' then '.join(amounts(r['cabins']) for r in own)}" for name, own in loadings]


class NarrativeLine(NamedTuple):
    """One event or response in words. Similar ones at the same instant share a line."""

    records: Sequence[Record]
    words: str
    is_response: bool


def narrate(trace: Sequence[Record], phrasing: Phrasing) -> Iterator[NarrativeLine]:
    shown = (pair for pair in reassignments(trace) if pair[0]["type"] in _NARRATED)
    expected = trace[0]["planned_cost"]
    for _, group in groupby(shown, key=lambda pair: _group_key(pair[0])):
        records, moved = zip(*group, strict=True)
        first = records[0]
        if first["type"] == "replan":
            words, expected = _replan(first, moved[0], expected), first["expected_cost"]
        elif first["type"] in _RESPONSES:
            words = _response(records, phrasing)
        else:
            words = _event(records, phrasing) + " (too late to matter)" * bool(first.get("late"))
        yield NarrativeLine(records, words, first["type"] in _RESPONSES)


def _narrative_lines(trace: Sequence[Record], phrasing: Phrasing) -> Iterator[str]:
    shown_time = None
    for records, words, is_response in narrate(trace, phrasing):
        at = records[0]["t"]
        time = "" if at == shown_time else moment(at, "clock" in trace[0])
        yield f"{time:>9}  {'  -> ' * is_response}{words}"
        shown_time = at


def _group_key(record: Record) -> object:
    if record["type"] in ("replan", "breakdown", "tow", "demand_changed"):
        return id(record)
    return [record.get(key) for key in _GROUP_FIELDS]


def _event(records: Sequence[Record], phrasing: Phrasing) -> str:
    first = records[0]
    kind, notice = first["type"], _NOTICES.get(first.get("notice", "start"), "")
    if kind == "breakdown":
        if "repair_time" not in first:
            return f"{first['vehicle']} breaks down, and is out for the day"
        repair = phrasing.span(first["repair_time"])
        return f"{first['vehicle']} breaks down; the repair takes {repair}"
    if kind == "demand_changed":
        found = f", as found{notice}".replace("at the door", "on arrival") if notice else ""
        task = phrasing.names.task(first["task"])
        return f"the amount for {task} is now {amounts(first['demand'])}{found}"
    headline = {
        "road_closed": "closed",
        "road_opened": "reopened",
        "facility_closed": "closed",
        "facility_opened": "reopened",
        "traffic": "traffic back to normal",
        "task_added": "new task" if len(records) == 1 else "new tasks",
        "task_cancelled": "cancelled",
        "refusal": f"refused{notice}{', to be tried again' * ('retry_after' in first)}",
    }[kind]
    if (factor := first.get("factor", 1)) != 1:
        headline = f"{'traffic jam' if factor > 1 else 'light traffic'}, driving takes "
        headline += f"{figure(factor)} times as long"
    if "facility" in first:
        return f"{headline}: {some_of(record['facility'] for record in records)}"
    if "task" in first:
        return f"{headline}: {phrasing.names.of_tasks(dict.fromkeys(r['task'] for r in records))}"
    return f"{headline}: {phrasing.names.of_roads(record['road'] for record in records)}"


def _replan(record: Record, moved: int, expected_before: float) -> str:
    done = f"new route for {some_of(record['trips'])}" if record["trips"] else "no route changed"
    if moved:
        done = f"{counted(moved, 'task')} reassigned"
    change = round(record["expected_cost"] - expected_before, 6)
    cost = f"expected cost {figure(record['expected_cost'])}"
    if change:
        cost += f" ({signed(change)})"
    if record["unservable"]:
        cost += f", without {counted(record['unservable'], 'task')} that no vehicle can take yet"
    return f"{done}; {cost}"


def _response(records: Sequence[Record], phrasing: Phrasing) -> str:
    first, kind = records[0], records[0]["type"]
    if kind in ("solver_failed", "policy_failed"):
        return str(first["reason"])
    if kind == "charge_kept":
        return f"delivery charge kept: {phrasing.price(-sum(r['cost'] for r in records))}"
    vehicle = first["vehicle"]
    if kind == "tow":
        return f"{vehicle} towed home for {phrasing.price(first['cost'])}"
    tasks = phrasing.names.of_tasks(dict.fromkeys(t for record in records for t in record["tasks"]))
    done = {
        "low_fuel": "has too little fuel for",
        "taken_up": "is cut off from its depot, and takes on",
        "set_aside": "cannot for now serve",
    }[kind]
    return f"{vehicle} {done} {tasks}"


def _outcome(summary: Json, trace: Sequence[Record], phrasing: Phrasing) -> Iterator[str]:
    clock = "clock" in trace[0]
    serves_roads = any(record["type"] == "serve" and "road" in record for record in trace)
    cost, planned = summary["cost"], summary["planned_cost"]
    against = "as planned"
    if extra := round(cost - planned, 6):
        part = f" ({abs(extra / planned):.1%})" if planned else ""
        against = f"{figure(abs(extra))}{part} {'over' if extra > 0 else 'under'} the morning plan"
    if summary["unserved"] or summary["stranded"]:
        against += ", but with work left undone"
    yield f"Cost      {phrasing.price(cost)}, {against}"
    if serves_roads:  # where tasks are at stops, all driving is deadhead
        yield f"          {summary['deadhead_share']:.0%} of it is for driving without serving"
    finish, due = (phrasing.moment(summary[at], clock) for at in ("finish_time", "planned_finish"))
    yield f"Finish    {finish} (planned {due})"
    outcomes = {name: summary[name] for name in ("served", "refused", "cancelled")}
    outcomes["unserved"] = len(summary["unserved"])
    listed = (f"{count:,} {name}" for name, count in outcomes.items() if count or name == "served")
    yield f"Tasks     {', '.join(listed)}"


def _left_undone(summary: Json, names: Names) -> Iterator[str]:
    if summary["unserved"]:
        yield f"Unserved  {with_reasons(summary['unserved'], names)}"
    if unfinished := part_done(summary, names):
        yield f"Part done {some_of(unfinished)}"


def _failures(summary: Json) -> Iterator[str]:
    for subject in ("Solver", "Policy"):
        if failures := summary.get(f"{subject.lower()}_failures"):
            yield f"{subject}    failed {counted(len(failures), 'time')}; first: {failures[0]}"


def _details(summary: Json, trace: Sequence[Record], phrasing: Phrasing) -> Iterator[str]:
    if summary["served_late"]:
        late = counted(summary["served_late"], "task")
        yield f"Late      {late}, by {phrasing.span(summary['lateness'])} in all"
    if summary["customer_satisfaction"] is not None:
        yield f"Customers {share(summary['customer_satisfaction'])} satisfied"
    if cabins := cabins_taken(trace):
        yield f"Cabins    {some_of(cabins, 6)}, for each kind of goods in turn"
    yield from (f"{key:<10}{words}" for key, words in describe_halts(summary, phrasing).items())
    if overlap := describe_overlap(summary):
        yield f"Overlap   {overlap}"
    if summary["load_cost"]:
        yield f"Load      {figure(summary['load_cost'])} of the cost is for the load carried"
    if summary["charges_kept"]:
        yield f"Charges   {figure(summary['charges_kept'])} kept after refusals, off the cost"
    yield from _left_undone(summary, phrasing.names)
    if moved := summary.get("moved"):
        yield f"Moved     {describe_moved(moved)}"
    yield from _failures(summary)
    if summary["stranded"]:
        yield f"Stranded  {some_of(summary['stranded'], 8)} {why_stranded(trace)}"
    yield (
        f"Replans   {summary['replans']:,}, with {counted(summary['reassigned'], 'task')} "
        f"reassigned and {summary['solver_seconds']:.1f} s of computing"
    )


def describe_overlap(summary: Json) -> str:
    """Return the overlap of the rounds in words, or nothing if there is none."""
    overlap = summary.get("overlap")
    return f"{share(overlap)} of neighbouring tasks have different vehicles" if overlap else ""


def why_stranded(trace: Sequence[Record]) -> str:
    has_facilities = any("facility" in record for record in trace)
    return "could not get home" + ", or to an open facility" * has_facilities


def describe_halts(summary: Json, phrasing: Phrasing) -> dict[str, str]:
    """Return phrases for the day's `Calls` at facilities, `Breaks` and `Overtime`, if any."""
    found = {}
    if calls := summary.get("facility_calls"):
        found["Calls"] = some_of((f"{count:,} at {name}" for name, count in calls.items()), 6)
        if waited := summary["facility_wait"]:
            found["Calls"] += f"; {phrasing.span(waited)} spent waiting to get in"
    if "breaks" in summary:
        found["Breaks"] = f"{summary['breaks']:,}, of {phrasing.span(summary['break_time'])} in all"
    if "overtime" in summary:
        found["Overtime"] = describe_overtime(summary["overtime"], phrasing)
    return found


def describe_overtime(late: Mapping[str, float], phrasing: Phrasing) -> str:
    return some_of((f"{phrasing.span(time)} for {vehicle}" for vehicle, time in late.items()), 6)
