"""The page of a solution: its routes, and how the search got there."""

from collections.abc import Mapping, Sequence
from typing import Any

from byway.reports.maps.map_data import MapData
from byway.reports.pages import palette
from byway.reports.pages.charts import Chart, Dimension, thinned
from byway.reports.pages.day.outcome import unserved_by_reason
from byway.reports.pages.static_map import Still
from byway.reports.pages.units import Units
from byway.reports.saving.folder import Material


def context(summary: Mapping[str, Any], material: Material) -> dict[str, Any]:
    units, routes = Units.of(material), summary["routes"]
    still = Still(MapData.model_validate(material["atlas"]))
    names = [f"Trip {number}" for number in range(1, len(routes) + 1)]
    for number, (name, stored) in enumerate(zip(names, material["legs"], strict=True)):
        still.add_route(stored, name.lower(), palette.series(number), name)
    left_out = (
        (still.drawing.site(still.atlas.tasks[task]), f"{task}: unserved")
        for task in summary["unserved"]
        if task in still.atlas.tasks
    )
    still.add(left_out, palette.BAD, bold=True)
    return {
        "units": units,
        "still": still,
        "trips": [(name, palette.series(n), routes[n]) for n, name in enumerate(names)],
        "tasks": sum(len(route["tasks"]) for route in routes),
        "unserved": unserved_by_reason(summary["unserved"], still.atlas),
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
        Dimension("Search time (seconds)", 0, end, tight=True),
        Dimension(units.cost_title("Best cost"), min(costs), max(costs)),
    )
    chart.steps([*points, (end, costs[-1])], palette.MAIN)
    chart.dots([points[0], points[-1]], palette.MAIN)
    return chart
