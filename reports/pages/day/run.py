"""The page of a day."""

from collections.abc import Mapping, Sequence
from typing import Any

from byway.events.trace import Record
from byway.reports.maps.map_data import MapData
from byway.reports.narrative import cabins_taken, morning_plan
from byway.reports.pages.day.animation import Animation
from byway.reports.pages.day.event_log import story_of
from byway.reports.pages.day.outcome import cost_chart, cost_parts, unserved_by_reason
from byway.reports.pages.day.timeline import ticks_of, timeline_of
from byway.reports.pages.units import Units
from byway.reports.saving.folder import Material


def context(summary: Mapping[str, Any], material: Material) -> dict[str, Any]:
    trace = material["trace"]
    units = Units.of_day(material)
    day = played(trace, MapData.model_validate(material["atlas"]), units)
    return {
        "units": units,
        "day": day,
        "morning": morning_plan(trace[0]),
        "cabins": cabins_taken(trace),
        "extra": round(summary["cost"] - summary["planned_cost"], 6),
        "unserved": unserved_by_reason(summary["unserved"], day["atlas"], trace),
        "cost_chart": cost_chart(trace, day["start"], day["end"], units),
        "cost_parts": cost_parts(trace),
    }


def played(trace: Sequence[Record], atlas: MapData, units: Units) -> dict[str, Any]:
    """What the template's `player` and `timeline` take."""
    film = Animation(trace, atlas, units)
    story, trips = story_of(film)
    return {
        "start": film.start,
        "end": film.end,
        "units": units,
        "atlas": atlas,
        "story": story,
        "timeline": timeline_of(film),
        "ticks": ticks_of(film),
        "has": {record["type"] for record in trace},
        "data": film.data() | {"story": [entry.scene for entry in story], "trips": trips},
    }
