"""The list of a day's events and decisions."""

from dataclasses import dataclass
from typing import Any

from byway.events.trace import Record
from byway.events.types import EVENT_TYPES
from byway.reports.maps.geojson import site_of_event
from byway.reports.narrative import NarrativeLine, Phrasing, narrate
from byway.reports.pages.day.animation import Animation
from byway.reports.pages.day.plans import Trips, plan_changes


@dataclass(frozen=True)
class LogItem:
    time: float
    kind: str  # event, decision, or a driver's response
    words: str
    scene: dict[str, Any]  # what the script shows when it is chosen
    replan: Record | None = None
    expected_before: float = 0.0


def story_of(film: Animation) -> tuple[list[LogItem], list[list[int]]]:
    """The entries, and the trips that their plans are made of: most recur from plan to plan."""
    trips: dict[tuple[int, ...], int] = {}

    def numbered(plan: Trips) -> list[int]:
        tasks = (tuple(film.tasks[task] for task in trip) for trip in plan)
        return [trips.setdefault(trip, len(trips)) for trip in tasks]

    entries, changes, expected = [], plan_changes(film.trace), film.trace[0]["planned_cost"]
    phrasing = Phrasing(
        lambda road: film.atlas.street(road) or f"road {road}", film.units.price, film.units.span
    )
    for told in narrate(film.trace, phrasing):
        first = told.records[0]
        scene = {"time": first["t"], "lines": _lines(film, told)}
        if first["type"] != "replan":
            kind = "response" if told.is_response else "event"
            entries.append(LogItem(first["t"], kind, told.words, scene))
            continue
        scene["changes"] = [
            {
                "vehicle": film.vehicles[change.vehicle],
                "before": numbered(change.before),
                "aside": [film.tasks[task] for task in change.aside],
                "after": numbered(change.after),
            }
            for change in next(changes)
        ]
        done = told.words.rpartition("; expected cost")[0]
        entries.append(LogItem(first["t"], "decision", done, scene, first, expected))
        expected = first["expected_cost"]
    return entries, [list(trip) for trip in trips]


def _lines(film: Animation, told: NarrativeLine) -> list[int]:
    if told.records[0]["type"] in EVENT_TYPES:
        sites = [site_of_event(film.atlas, film.trace, r, film.sites) for r in told.records]
    else:
        tasks = (task for r in told.records for task in r.get("tasks", [r.get("task")]))
        sites = [film.sites.get(task) for task in tasks]
    return [line for line in map(film.line_of, sites) if line is not None]
