"""The page of a solution: its routes, and how the search got there."""

from collections.abc import Sequence
from typing import Any

from byway.reports.maps.map_data import MapData
from byway.reports.names import Phrasing
from byway.reports.narrative import describe_overlap
from byway.reports.pages import palette
from byway.reports.pages.charts import Axis, Chart, thinned
from byway.reports.pages.day.outcome import unserved_by_reason
from byway.reports.pages.static_map import StaticMap
from byway.reports.pages.units import Units
from byway.reports.queues import describe_queues
from byway.reports.result import Json
from byway.reports.solution import halts_in_words, serves_nothing


def context(summary: Json, page_data: Json) -> dict[str, Any]:
    units, routes, unserved = Units.of(page_data), summary["routes"], summary["unserved"]
    static_map = StaticMap(MapData.of(page_data))
    names = [f"Trip {number}" for number in range(1, len(routes) + 1)]
    for number, (name, stored) in enumerate(zip(names, page_data["legs"], strict=True)):
        static_map.add_route(stored, name.lower(), palette.series(number), name)
    called = static_map.names
    sites, drawing = static_map.map_data.tasks, static_map.drawing
    left_out = (
        (drawing.site(sites[t]), f"{called.task(t)}: unserved") for t in unserved if t in sites
    )
    static_map.add(left_out, palette.BAD, bold=True)
    return {
        "units": units,
        "static_map": static_map,
        "trips": [(name, palette.series(n), routes[n]) for n, name in enumerate(names)],
        "streets": [
            called.of_tasks(task["id"] for task in route["tasks"])
            or serves_nothing(route).capitalize()
            for route in routes
        ],
        "halts": [halts_in_words(route, units.moment) for route in routes],
        "overlap": describe_overlap(summary),
        "queues": list(describe_queues(summary, Phrasing(called, units.cost, units.short_time))),
        "trip_count": sum(bool(route["tasks"]) for route in routes),
        "tasks": len({task["id"] for route in routes for task in route["tasks"]}),
        "unserved": unserved_by_reason(unserved, static_map.map_data),
        "convergence": _convergence(summary["progress"], summary["seconds"], units),
        "bad": palette.BAD,
    }


def _convergence(progress: Sequence[Sequence[float]], seconds: float, units: Units) -> Chart | None:
    if not progress:
        return None
    points = thinned([(at, cost) for at, cost in progress])
    end, costs = max(seconds, points[-1][0]), [cost for _, cost in points]
    chart = Chart(
        "The best cost found, against the time spent searching",
        Axis("Search time (seconds)", 0, end, tight=True),
        Axis(units.cost_title("Best cost"), min(costs), max(costs)),
    )
    chart.steps([*points, (end, costs[-1])], palette.MAIN)
    chart.dots([points[0], points[-1]], palette.MAIN)
    return chart
