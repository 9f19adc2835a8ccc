"""The page of a replay."""

from collections.abc import Mapping
from typing import Any

from byway.reports.maps.map_data import MapData
from byway.reports.maps.tracks import Track
from byway.reports.pages import palette
from byway.reports.pages.charts import Chart, Dimension
from byway.reports.pages.day.outcome import unserved_by_reason
from byway.reports.pages.static_map import Still
from byway.reports.pages.units import Units
from byway.reports.saving.folder import Material

_AS_DRIVEN = "As driven"


def context(summary: Mapping[str, Any], material: Material) -> dict[str, Any]:
    driven = [{"name": _AS_DRIVEN, **summary["as_driven"]}] if summary["as_driven"] else []
    clock = material.get("clock", True)
    units, times = Units(time="minutes" if clock else None, clock=clock), material["times"]
    return {
        "sides": [*driven, *summary["policies"]],
        "findings": tuple(f"{policy['name']} " for policy in summary["policies"]),
        "unserved": {p["name"]: unserved_by_reason(p["unserved"]) for p in summary["policies"]},
        "maps": _maps(material, units) if material["sides"] else None,
        "times": times,
        # Only a log is calibrated: a trace's times are the simulator's own.
        "charts": (_against(times, units), _errors(times))
        if times and summary["calibration"]
        else None,
    }


def _maps(material: Material, units: Units) -> dict[str, Any]:
    """A vehicle has one colour on all of them."""
    still, vehicles = Still(MapData.model_validate(material["atlas"])), dict[str, int]()
    for panel, side in enumerate(material["sides"]):
        for track in map(Track.model_validate, side["tracks"]):
            name = track.vehicle
            colour = palette.series(vehicles.setdefault(name, len(vehicles)))
            calls = (
                (still.drawing.through(shape), f"{stop}: {name} at {units.moment(time)}")
                for stop, time, shape in track.calls
            )
            route = still.drawing.through(track.line), name
            still.add([route], colour, bold=False, group=name, panel=panel)
            still.add(calls, colour, bold=True, group=name, panel=panel)
    titles = [side["policy"] or _AS_DRIVEN for side in material["sides"]]
    legend = [(name, palette.series(number)) for name, number in vehicles.items()]
    return {
        "still": still,
        "titles": titles,
        "vehicles": list(vehicles),
        "legend": legend if len(legend) <= palette.DISTINCT else [],
    }


def _against(times: Mapping[str, Any], units: Units) -> Chart:
    pairs = [(logged, simulated) for logged, simulated in times["pairs"]]
    first, last = min(map(min, pairs)), max(map(max, pairs))
    chart = Chart(
        "Each stop's simulated time against its logged time",
        units.time_axis("Logged time", first, last),
        units.time_axis("Simulated time", first, last),
        height=320,
    )
    chart.dots(pairs, f"{palette.MAIN}80", 2.2)
    chart.line([(first, first), (last, last)], palette.INK, dashed=True, width=1.2)
    return chart


def _errors(times: Mapping[str, Any]) -> Chart:
    edges, counts = times["edges"], times["counts"]
    chart = Chart(
        "How many stops have each error of time",
        Dimension("Simulated less logged (minutes)", edges[0], edges[-1]),
        Dimension("Stops", 0, max(counts), whole=True),
        height=320,
    )
    chart.histogram(edges, counts, palette.MAIN)
    chart.rule_at_x(0, "as logged", palette.INK)
    return chart
