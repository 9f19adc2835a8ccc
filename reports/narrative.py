"""The account of a day in words: what happened, what was done, and what it cost."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from byway.events.trace import Record
from byway.events.types import EVENT_TYPES
from byway.reports.formatting import (
    amounts,
    counted,
    figure,
    moment,
    share,
    signed,
    some_of,
    with_reasons,
)
from byway.sim.summary import assignments, reassignments

MOST_LINES = 40

_RESPONSES = ("replan", "taken_up", "set_aside", "tow", "solver_failed", "low_fuel", "charge_kept")
_NOTICES = {"door": " at the door", "previous_stop": " one stop ahead", "start": ""}


def account(
    summary: Mapping[str, Any], trace: Sequence[Record], streets: Mapping[str, str | None]
) -> list[str]:
    """`streets` has the name of each road that an event is on."""
    problems = summary["problems"]
    story = list(_story(trace, streets)) or [_uneventful(summary)]
    if len(story) > MOST_LINES:
        left_out = f"{len(story) - MOST_LINES} more lines; the trace has them all"
        story = [*story[: MOST_LINES - 10], f"{'...':>9}  {left_out}", *story[-10:]]
    return [
        f"{summary['scenario']}: policy {summary['policy']}, seed {summary['seed']}",
        morning_plan(trace[0]),
        "",
        *story,
        "",
        *_outcome(summary, trace),
        f"Audit     {'FAILED: ' + some_of(problems) if problems else 'passed'}",
    ]


def _uneventful(summary: Mapping[str, Any]) -> str:
    """Travel times, fuzzy figures and refusals that were allowed for leave no event."""
    if abs(summary["cost"] - summary["planned_cost"]) < 1e-6:
        return "Nothing went wrong."
    return "No event struck, but the day's figures were not those that the plan expected."


def morning_plan(day: Record) -> str:
    trips = sum(bool(trip) for trips in day["trips"].values() for trip in trips)
    given = assignments(day)
    return (
        f"Morning plan: {counted(len(given), 'task')} in {counted(trips, 'trip')} "
        f"by {counted(len(set(given.values())), 'vehicle')}, "
        f"costing {figure(day['planned_cost'])}"
    )


def cabins_taken(trace: Sequence[Record]) -> list[str]:
    """For each vehicle that has any: how many of each kind, trip by trip."""
    trips = defaultdict(list)
    for record in (record for record in trace if "cabins" in record):
        trips[record["vehicle"]].append(amounts(record["cabins"]))
    return [f"{vehicle} {' then '.join(taken)}" for vehicle, taken in trips.items()]


class NarrativeLine(NamedTuple):
    """A line of a day's story: an event or a response; like ones at one instant share a line."""

    records: Sequence[Record]
    words: str
    is_response: bool


class Phrasing(NamedTuple):
    """How a story writes a road, a cost and a length of time."""

    road: Callable[[str], str]
    price: Callable[[float], str] = figure
    span: Callable[[float], str] = figure


def narrate(trace: Sequence[Record], phrasing: Phrasing) -> Iterator[NarrativeLine]:
    told = [
        (record, moved)
        for record, moved in reassignments(trace)
        if record["type"] in EVENT_TYPES or record["type"] in _RESPONSES
    ]
    expected = trace[0]["planned_cost"]
    for _, group in groupby(told, key=lambda pair: _likeness(pair[0])):
        records, moved = zip(*group, strict=True)
        first = records[0]
        if first["type"] == "replan":
            words, expected = _replan(first, moved[0], expected), first["expected_cost"]
        elif first["type"] in _RESPONSES:
            words = _response(records, phrasing)
        else:
            words = _event(records, phrasing) + " (too late to matter)" * bool(first.get("late"))
        yield NarrativeLine(records, words, first["type"] in _RESPONSES)


def _story(trace: Sequence[Record], streets: Mapping[str, str | None]) -> Iterator[str]:
    def road(name: str) -> str:
        """A map's numbers mean nothing to a reader, but an id that is a word was chosen by one."""
        return name if name[:1].isalpha() else streets.get(name) or f"road {name}"

    shown_time = None
    for records, words, is_response in narrate(trace, Phrasing(road)):
        at = records[0]["t"]
        time = "" if at == shown_time else moment(at, "clock" in trace[0])
        yield f"{time:>9}  {'  -> ' * is_response}{words}"
        shown_time = at


def _likeness(record: Record) -> object:
    if record["type"] in ("replan", "breakdown", "tow", "demand_changed"):
        return id(record)
    return [
        record.get(key)
        for key in ("t", "type", "vehicle", "factor", "notice", "retry_after", "late")
    ]


def _event(records: Sequence[Record], phrasing: Phrasing) -> str:
    first = records[0]
    kind, notice = first["type"], _NOTICES.get(first.get("notice", "start"), "")
    if kind == "breakdown":
        if "repair_time" not in first:
            return f"{first['vehicle']} breaks down, and is out for the day"
        repair = phrasing.span(first["repair_time"])
        return f"{first['vehicle']} breaks down; the repair takes {repair}"
    if kind == "demand_changed":
        found = f", as found{notice}" if notice else ""
        return f"demand of {first['task']} is now {amounts(first['demand'])}{found}"
    headline = {
        "road_closed": "closed",
        "road_opened": "reopened",
        "traffic": "traffic back to normal",
        "task_added": "new task" if len(records) == 1 else "new tasks",
        "task_cancelled": "cancelled",
        "refusal": f"refused{notice}{', to be tried again' * ('retry_after' in first)}",
    }[kind]
    if first.get("factor", 1) != 1:
        headline = f"traffic x{figure(first['factor'])}"
    names = (record.get("task") or phrasing.road(record["road"]) for record in records)
    return f"{headline}: {some_of(dict.fromkeys(names))}"


def _replan(record: Record, moved: int, expected_before: float) -> str:
    if moved:
        done = f"{counted(moved, 'task')} reassigned"
    else:
        done = (
            f"new route for {some_of(record['trips'])}" if record["trips"] else "no route changed"
        )
    change = round(record["expected_cost"] - expected_before, 6)
    cost = f"expected cost {figure(record['expected_cost'])}"
    if change:
        cost += f" ({signed(change)})"
    if record["unservable"]:
        cost += f", without {counted(record['unservable'], 'task')} that no vehicle can take yet"
    return f"{done}; {cost}"


def _response(records: Sequence[Record], phrasing: Phrasing) -> str:
    first = records[0]
    if first["type"] == "solver_failed":
        return str(first["reason"])
    if first["type"] == "tow":
        return f"{first['vehicle']} towed home for {phrasing.price(first['cost'])}"
    if first["type"] == "charge_kept":
        return f"delivery charge kept: {phrasing.price(-sum(r['cost'] for r in records))}"
    if first["type"] == "low_fuel":
        return (
            f"{first['vehicle']} has too little fuel for {some_of(r['tasks'][0] for r in records)}"
        )
    tasks = some_of(task for record in records for task in record["tasks"])
    return (
        f"{first['vehicle']} {'takes up' if first['type'] == 'taken_up' else 'sets aside'} {tasks}"
    )


def _outcome(summary: Mapping[str, Any], trace: Sequence[Record]) -> Iterator[str]:
    clock = "clock" in trace[0]
    serves_roads = any(record["type"] == "serve" and "road" in record for record in trace)
    cost, planned = summary["cost"], summary["planned_cost"]
    against = "as planned"
    if extra := round(cost - planned, 6):
        part = f" ({abs(extra / planned):.1%})" if planned else ""
        against = f"{figure(abs(extra))}{part} {'over' if extra > 0 else 'under'} the morning plan"
    if summary["unserved"] or summary["stranded"]:
        against += ", but with work left undone"
    # Where tasks are at stops, all driving is deadhead, and the share says nothing.
    deadhead = f"; {summary['deadhead_share']:.0%} of it deadhead" if serves_roads else ""
    yield f"Cost      {figure(cost)}, {against}{deadhead}"
    finish, planned_finish = (
        moment(summary[key], clock) for key in ("finish_time", "planned_finish")
    )
    yield f"Finish    {finish} (planned {planned_finish})"
    fates = {name: summary[name] for name in ("served", "refused", "cancelled")}
    fates["unserved"] = len(summary["unserved"])
    listed = (f"{count:,} {name}" for name, count in fates.items() if count or name == "served")
    yield f"Tasks     {', '.join(listed)}"
    if summary["served_late"]:
        late = counted(summary["served_late"], "task")
        yield f"Late      {late}, by {figure(summary['lateness'])} in all"
    yield from _terms(summary, trace)
    if summary["unserved"]:
        yield f"Unserved  {with_reasons(summary['unserved'])}"
    if failures := summary["solver_failures"]:
        yield f"Solver    failed {counted(len(failures), 'time')}; first: {failures[0]}"
    if summary["stranded"]:
        yield f"Stranded  {some_of(summary['stranded'], 8)}"
    yield (
        f"Replans   {summary['replans']:,}, with {counted(summary['reassigned'], 'task')} "
        f"reassigned and {summary['solver_seconds']:.1f} s in the solver"
    )


def _terms(summary: Mapping[str, Any], trace: Sequence[Record]) -> Iterator[str]:
    if summary["customer_satisfaction"] is not None:
        yield f"Customers {share(summary['customer_satisfaction'])} satisfied"
    if cabins := cabins_taken(trace):
        yield f"Cabins    {some_of(cabins, 6)}"
    if summary["load_cost"]:
        yield f"Load      {figure(summary['load_cost'])} of the cost is for the load carried"
    if summary["charges_kept"]:
        yield f"Charges   {figure(summary['charges_kept'])} kept after refusals, off the cost"
