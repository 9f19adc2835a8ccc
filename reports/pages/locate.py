"""The page of a front: cost against service time, and a map of each design."""

from collections.abc import Mapping, Sequence
from typing import Any

from byway.reports.front import about_front, depots_in_words, design_file
from byway.reports.maps.atlas import Atlas, Site
from byway.reports.pages import palette
from byway.reports.pages.charts import Chart, Dimension
from byway.reports.pages.still import Still
from byway.reports.pages.units import Units
from byway.reports.saving.folder import Material

LEAST_LABEL_GAP = 0.045  # of the chart's width and height together


def context(summary: Mapping[str, Any], material: Material) -> dict[str, Any]:
    units, designs, places = Units.of(material), summary["designs"], material["depots"]
    still = Still(Atlas.model_validate(material["atlas"]))
    colours = {depot: palette.series(number) for number, depot in enumerate(places)}
    names = [f"Design {design['design']}: {units.price(design['cost'])}" for design in designs]
    for name, design, legs in zip(names, designs, material["legs"], strict=True):
        for route, own in zip(design["routes"], legs, strict=True):
            still.add_route(
                own, f"{route['vehicle']} from {route['depot']}", colours[route["depot"]], name
            )
        for depot in design["depots"]:
            mark = still.drawing.site(Site(places[depot["id"]], None)), f"{depot['id']}: open"
            still.add([mark], colours[depot["id"]], bold=True, group=name)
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
    across, up = dearest - cheapest, slowest - quickest
    chart = Chart(
        "The robust measure of each design's service times, against its cost",
        Dimension(units.cost_title("Cost"), cheapest, dearest),
        Dimension(units.span_title("Robust time"), quickest, slowest + up * 0.05),
        height=340,
    )
    chart.steps(points, palette.QUIET, dashed=True)
    chart.dots(points, palette.MAIN, 4.5)
    labelled = -1.0
    for design, (cost, time) in zip(designs, points, strict=True):
        along = (cost - cheapest) / (across or 1) + (slowest - time) / (up or 1)
        if along - labelled >= LEAST_LABEL_GAP:
            chart.label((cost, time), str(design["design"]), rise=7)
            labelled = along
    return chart
