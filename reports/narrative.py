"""The narrative of a day: what happened, how the fleet responded, and what it cost."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from byway.events.trace import Record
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
    with_reasons,
)
from byway.reports.moved_places import describe_moved
from byway.reports.result import Json
from byway.sim.summary import assignments, reassignments

MOST_LINES = 40

_RESPONSES = ("replan", "taken_up", "set_aside", "tow", "solver_failed", "low_fuel", "charge_kept")
_NARRATED = {*EVENT_TYPES, *_RESPONSES}
_GROUP_FIELDS = ("t", "type", "vehicle", "factor", "notice", "retry_after", "late")
_NOTICES = {"door": " at the door", "previous_stop": " one stop ahead", "start": ""}


def describe_day(
    summary: Json, trace: Sequence[Record], streets: Mapping[str, str | None]
) -> list[str]:
    """Return the lines that `byway run` prints. `streets` maps road ids to street names."""
    problems = summary["problems"]
    narrative = list(_narrative_lines(trace, streets)) or [_uneventful(summary)]
    if len(narrative) > MOST_LINES:
        left_out = f"{len(narrative) - MOST_LINES} more lines; the trace has them all"
        narrative = [*narrative[: MOST_LINES - 10], f"{'...':>9}  {left_out}", *narrative[-10:]]
    return [
        f"{summary['scenario']}: policy {summary['policy']}, seed {summary['seed']}",
        describe_initial_plan(trace[0]),
        "",
        *narrative,
        "",
        *_outcome(summary, trace),
        *_details(summary, trace),
        f"Audit     {'FAILED: ' + some_of(problems) if problems else 'passed'}",
    ]


def _uneventful(summary: Json) -> str:
    # Travel times, fuzzy draws and planned-for refusals change the cost but leave no event.
    if abs(summary["cost"] - summary["planned_cost"]) < 1e-6:
        return "Nothing went wrong."
    return "No event struck, but the day's figures were not those that the plan expected."


def describe_initial_plan(day: Record) -> str:
    trips = sum(bool(trip) for trips in day["trips"].values() for trip in trips)
    given = assignments(day)
    return (
        f"Morning plan: {counted(len(given), 'task')} in {counted(trips, 'trip')} "
        f"by {counted(len(set(given.values())), 'vehicle')}, "
        f"costing {figure(day['planned_cost'])}"
    )


def cabins_taken(trace: Sequence[Record]) -> list[str]:
    """Return a phrase for each vehicle with cabins: how many of each kind, trip by trip."""
    loadings = grouped((r for r in trace if "cabins" in r), lambda r: r["vehicle"]).items()
    return [f"{name} {' then '.join(amounts(r['cabins']) for r in own)}" for name, own in loadings]


class NarrativeLine(NamedTuple):
    """One event or response in words. Similar ones at the same instant share a line."""

    records: Sequence[Record]
    words: str
    is_response: bool


class Phrasing(NamedTuple):
    """The functions that format a road, a cost and a duration in a narrative."""

    road: Callable[[str], str]
    price: Callable[[float], str] = figure
    span: Callable[[float], str] = figure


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


def _narrative_lines(trace: Sequence[Record], streets: Mapping[str, str | None]) -> Iterator[str]:
    def road(name: str) -> str:
        """Return an id that is a word, since a user chose it; else prefer the street name."""
        return name if name[:1].isalpha() else streets.get(name) or f"road {name}"

    shown_time = None
    for records, words, is_response in narrate(trace, Phrasing(road)):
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
    if kind == "solver_failed":
        return str(first["reason"])
    if kind == "charge_kept":
        return f"delivery charge kept: {phrasing.price(-sum(r['cost'] for r in records))}"
    vehicle = first["vehicle"]
    if kind == "tow":
        return f"{vehicle} towed home for {phrasing.price(first['cost'])}"
    if kind == "low_fuel":
        return f"{vehicle} has too little fuel for {some_of(r['tasks'][0] for r in records)}"
    tasks = some_of(task for record in records for task in record["tasks"])
    return f"{vehicle} {'takes up' if kind == 'taken_up' else 'sets aside'} {tasks}"


def _outcome(summary: Json, trace: Sequence[Record]) -> Iterator[str]:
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
    finish, planned_finish = summary["finish_time"], summary["planned_finish"]
    yield f"Finish    {moment(finish, clock)} (planned {moment(planned_finish, clock)})"
    outcomes = {name: summary[name] for name in ("served", "refused", "cancelled")}
    outcomes["unserved"] = len(summary["unserved"])
    listed = (f"{count:,} {name}" for name, count in outcomes.items() if count or name == "served")
    yield f"Tasks     {', '.join(listed)}"


def _details(summary: Json, trace: Sequence[Record]) -> Iterator[str]:
    if summary["served_late"]:
        late = counted(summary["served_late"], "task")
        yield f"Late      {late}, by {figure(summary['lateness'])} in all"
    if summary["customer_satisfaction"] is not None:
        yield f"Customers {share(summary['customer_satisfaction'])} satisfied"
    if cabins := cabins_taken(trace):
        yield f"Cabins    {some_of(cabins, 6)}"
    if summary["load_cost"]:
        yield f"Load      {figure(summary['load_cost'])} of the cost is for the load carried"
    if summary["charges_kept"]:
        yield f"Charges   {figure(summary['charges_kept'])} kept after refusals, off the cost"
    if summary["unserved"]:
        yield f"Unserved  {with_reasons(summary['unserved'])}"
    if moved := summary.get("moved"):
        yield f"Moved     {describe_moved(moved)}"
    if failures := summary["solver_failures"]:
        yield f"Solver    failed {counted(len(failures), 'time')}; first: {failures[0]}"
    if summary["stranded"]:
        yield f"Stranded  {some_of(summary['stranded'], 8)}"
    yield (
        f"Replans   {summary['replans']:,}, with {counted(summary['reassigned'], 'task')} "
        f"reassigned and {summary['solver_seconds']:.1f} s in the solver"
    )
