"""The event log beside a day's map: its events, responses and replans."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from byway.events.trace import Record
from byway.events.types import EVENT_TYPES
from byway.reports.maps.geojson import site_of_event
from byway.reports.names import Phrasing
from byway.reports.narrative import narrate
from byway.reports.pages.day.animation import Animation
from byway.reports.pages.day.plans import Trips, plan_changes


@dataclass(frozen=True)
class LogItem:
    """One entry of the event log."""

    time: float
    kind: str  # event, decision, or a driver's response
    words: str
    scene: dict[str, Any]  # what the script shows when it is chosen
    replan: Record | None = None
    expected_before: float = 0.0


def event_log_of(animation: Animation) -> tuple[list[LogItem], list[list[int]]]:
    """Return the entries, and the distinct trips of their plans, which they refer to by number."""
    trips: dict[tuple[int, ...], int] = {}

    def numbered(plan: Trips) -> list[int]:
        tasks = (tuple(animation.tasks[task] for task in trip) for trip in plan)
        return [trips.setdefault(trip, len(trips)) for trip in tasks]

    entries, changes = [], plan_changes(animation.trace)
    expected = animation.trace[0]["planned_cost"]
    units = animation.units
    phrasing = Phrasing(animation.map_data.names(animation.trace), units.cost, units.time)
    for line in narrate(animation.trace, phrasing):
        first = line.records[0]
        scene = {"time": first["t"], "lines": _map_lines(animation, line.records)}
        if first["type"] != "replan":
            kind = "response" if line.is_response else "event"
            entries.append(LogItem(first["t"], kind, line.words, scene))
            continue
        scene["changes"] = [
            {
                "vehicle": animation.vehicles[change.vehicle],
                "before": numbered(change.before),
                "aside": [animation.tasks[task] for task in change.aside],
                "after": numbered(change.after),
            }
            for change in next(changes)
        ]
        done = line.words.rpartition("; expected cost")[0]
        entries.append(LogItem(first["t"], "decision", done, scene, first, expected))
        expected = first["expected_cost"]
    return entries, [list(trip) for trip in trips]


def _map_lines(animation: Animation, records: Sequence[Record]) -> list[int]:
    map_data, trace, task_sites = animation.map_data, animation.trace, animation.sites
    if records[0]["type"] in EVENT_TYPES:
        sites = [site_of_event(map_data, trace, record, task_sites) for record in records]
    else:
        sites = [task_sites.get(task) for r in records for task in r.get("tasks", [r.get("task")])]
    return [line for line in map(animation.drawing.site, sites) if line is not None]
