"""The page of a front: cost against service time, and a map of each design."""

from collections.abc import Mapping, Sequence
from typing import Any

from byway.reports.maps.map_data import MapData
from byway.reports.pages import palette
from byway.reports.pages.charts import Chart, Dimension
from byway.reports.pages.static_map import Still
from byway.reports.pages.units import Units
from byway.reports.pareto_front import about_front, depots_in_words, design_file
from byway.reports.saving.folder import Material


def context(summary: Mapping[str, Any], material: Material) -> dict[str, Any]:
    units, designs, places = Units.of(material), summary["designs"], material["depots"]
    still = Still(MapData.model_validate(material["atlas"]))
    colours = {depot: palette.series(number) for number, depot in enumerate(places)}
    names = [f"Design {design['design']}: {units.price(design['cost'])}" for design in designs]
    for name, design, legs in zip(names, designs, material["legs"], strict=True):
        for route, own in zip(design["routes"], legs, strict=True):
            still.add_route(
                own, f"{route['vehicle']} from {route['depot']}", colours[route["depot"]], name
            )
        still.open_depots(name, {depot["id"] for depot in design["depots"]}, places)
    opened = {depot["id"] for design in designs for depot in design["depots"]}
    return {
        "units": units,
        "still": still,
        "names": names,
        "colours": {depot: colour for depot, colour in colours.items() if depot in opened},
        "about": about_front(summary),
        "chart": _chart(designs, units),
        "rows": [(d, depots_in_words(d), design_file(d["design"])) for d in designs],
    }


def _chart(designs: Sequence[Mapping[str, Any]], units: Units) -> Chart:
    points = [(design["cost"], design["robust_time"]) for design in designs]
    (cheapest, slowest), (dearest, quickest) = points[0], points[-1]
    chart = Chart(
        "The robust measure of each design's service times, against its cost",
        Dimension(units.cost_title("Cost"), cheapest, dearest),
        Dimension(units.span_title("Robust time"), quickest, slowest + (slowest - quickest) * 0.05),
        height=340,
    )
    chart.steps(points, palette.QUIET, dashed=True)
    chart.dots(points, palette.MAIN, 4.5)
    chart.name_points(points, [str(design["design"]) for design in designs])
    return chart
