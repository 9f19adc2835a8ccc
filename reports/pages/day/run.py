"""The page of a day."""

from collections.abc import Sequence
from typing import Any

from byway.events.trace import Record
from byway.reports.maps.map_data import MapData
from byway.reports.names import Phrasing
from byway.reports.narrative import (
    cabins_taken,
    describe_halts,
    describe_initial_plan,
    describe_overlap,
    part_done,
    why_stranded,
)
from byway.reports.pages.day.animation import Animation
from byway.reports.pages.day.event_log import event_log_of
from byway.reports.pages.day.outcome import cost_chart, cost_parts, unserved_by_reason
from byway.reports.pages.day.timeline import ticks_of, timeline_of
from byway.reports.pages.units import Units
from byway.reports.policy_summaries import policy_summary
from byway.reports.result import Json


def context(summary: Json, page_data: Json) -> dict[str, Any]:
    trace = page_data["trace"]
    units = Units.of_day(page_data)
    day = player_context(trace, MapData.of(page_data), units)
    return {
        "units": units,
        "day": day,
        "policy_summary": policy_summary(summary["policy"]),
        "initial_plan": describe_initial_plan(trace, Phrasing(cost=units.cost)),
        "cabins": cabins_taken(trace),
        "halts": describe_halts(summary, Phrasing(time=units.short_time)),
        "overlap": describe_overlap(summary),
        "why_stranded": why_stranded(trace).capitalize(),
        "extra": round(summary["cost"] - summary["planned_cost"], 6),
        "unserved": unserved_by_reason(summary["unserved"], day["map_data"], trace),
        "part_done": part_done(summary, day["map_data"].names(trace))
        if "part_done" in summary
        else [],
        "cost_chart": cost_chart(trace, day["start"], day["end"], units),
        "cost_parts": cost_parts(trace),
    }


def player_context(trace: Sequence[Record], map_data: MapData, units: Units) -> dict[str, Any]:
    """Return the variables of the templates' `player` and `timeline` macros."""
    animation = Animation(trace, map_data, units)
    event_log, trips = event_log_of(animation)
    return {
        "start": animation.start,
        "end": animation.end,
        "units": units,
        "map_data": map_data,
        "event_log": event_log,
        "timeline": list(timeline_of(animation)),
        "ticks": ticks_of(animation),
        "has": {record["type"] for record in trace},
        "data": animation.data() | {"eventLog": [item.scene for item in event_log], "trips": trips},
    }
