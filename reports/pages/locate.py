"""The page of a Pareto front: cost against service time, and a map of each design."""

from typing import Any

from byway.reports.maps.map_data import MapData
from byway.reports.pages import palette
from byway.reports.pages.charts import Axis, Chart
from byway.reports.pages.static_map import StaticMap
from byway.reports.pages.units import Units
from byway.reports.pareto_front import about_front, depots_in_words, design_file
from byway.reports.result import Json, Rows


def context(summary: Json, page_data: Json) -> dict[str, Any]:
    units, designs, depot_nodes = Units.of(page_data), summary["designs"], page_data["depots"]
    static_map = StaticMap(MapData.of(page_data))
    colours = {depot: palette.series(number) for number, depot in enumerate(depot_nodes)}
    names = [f"Design {design['design']}: {units.price(design['cost'])}" for design in designs]
    for name, design, legs in zip(names, designs, page_data["legs"], strict=True):
        for route, own in zip(design["routes"], legs, strict=True):
            depot = route["depot"]
            static_map.add_route(own, f"{route['vehicle']} from {depot}", colours[depot], name)
        static_map.open_depots(name, {depot["id"] for depot in design["depots"]}, depot_nodes)
    opened = {depot["id"] for design in designs for depot in design["depots"]}
    return {
        "units": units,
        "static_map": static_map,
        "names": names,
        "colours": {depot: colour for depot, colour in colours.items() if depot in opened},
        "about": about_front(summary),
        "chart": _chart(designs, units),
        "rows": [(d, depots_in_words(d), design_file(d["design"])) for d in designs],
    }


def _chart(designs: Rows, units: Units) -> Chart:
    points = [(design["cost"], design["robust_time"]) for design in designs]
    (cheapest, slowest), (costliest, quickest) = points[0], points[-1]
    chart = Chart(
        "The robust measure of each design's service times, against its cost",
        Axis(units.cost_title("Cost"), cheapest, costliest),
        Axis(units.span_title("Robust time"), quickest, slowest + (slowest - quickest) * 0.05),
        height=340,
    )
    chart.steps(points, palette.QUIET, dashed=True)
    chart.dots(points, palette.MAIN, 4.5)
    chart.name_points(points, [str(design["design"]) for design in designs])
    return chart
