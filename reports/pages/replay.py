"""The page of a replay."""

from typing import Any

from byway.reports.maps.map_data import MapData
from byway.reports.maps.tracks import Track
from byway.reports.names import Names, with_counts
from byway.reports.pages import palette
from byway.reports.pages.charts import Axis, Chart
from byway.reports.pages.day.outcome import Unserved, unserved_by_reason
from byway.reports.pages.static_map import StaticMap
from byway.reports.pages.units import Units
from byway.reports.policy_summaries import policy_lines
from byway.reports.replay_verdict import status_meanings
from byway.reports.result import Json

_AS_DRIVEN = "As driven"


def context(summary: Json, page_data: Json) -> dict[str, Any]:
    driven = [{"name": _AS_DRIVEN, **summary["as_driven"]}] if summary["as_driven"] else []
    clock = page_data.get("clock", True)
    units, times = Units(time="minutes" if clock else None, clock=clock), page_data["times"]
    # Only a log is calibrated: a trace's times are the simulator's own.
    is_calibrated = times and summary["calibration"]
    names = [policy["name"] for policy in summary["policies"]]
    return {
        "sides": [*driven, *summary["policies"]],
        "findings": tuple(f"{name} " for name in names) or ("As driven",),
        "statuses": status_meanings(summary),
        "policy_lines": policy_lines(names),
        "unserved": {p["name"]: _unserved(p) for p in summary["policies"]},
        "maps": _maps(page_data, units) if page_data["sides"] else None,
        "times": times,
        "charts": (_against(times, units), _errors(times)) if is_calibrated else None,
    }


def _unserved(policy: Json) -> list[Unserved]:
    names = Names(tasks=policy.get("unserved_names", {}))
    groups = unserved_by_reason(policy["unserved"])
    return [group._replace(names=with_counts(map(names.task, group.tasks))) for group in groups]


def _maps(page_data: Json, units: Units) -> dict[str, Any]:
    """Return a map panel for each side. A vehicle has the same colour on all of them."""
    static_map, vehicles = StaticMap(MapData.of(page_data)), dict[str, int]()
    for panel, side in enumerate(page_data["sides"]):
        for track in map(Track.model_validate, side["tracks"]):
            name = track.vehicle
            colour = palette.series(vehicles.setdefault(name, len(vehicles)))
            calls = (
                (static_map.drawing.through(shape), f"{stop}: {name} at {units.moment(time)}")
                for stop, time, shape in track.calls
            )
            route = static_map.drawing.through(track.line), name
            static_map.add([route], colour, bold=False, group=name, panel=panel)
            static_map.add(calls, colour, bold=True, group=name, panel=panel)
            static_map.add_arrows(route[:1], colour, name, panel)
    titles = [side["policy"] or _AS_DRIVEN for side in page_data["sides"]]
    legend = [(name, palette.series(number)) for name, number in vehicles.items()]
    return {
        "static_map": static_map,
        "titles": titles,
        "vehicles": list(vehicles),
        "legend": legend if len(legend) <= palette.DISTINCT else [],
    }


def _against(times: Json, units: Units) -> Chart:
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


def _errors(times: Json) -> Chart:
    edges, counts = times["edges"], times["counts"]
    chart = Chart(
        "How far the simulated times are from the logged ones",
        Axis("Later than logged (minutes)", edges[0], edges[-1]),
        Axis("Stops", 0, max(counts), whole=True),
        height=320,
    )
    chart.histogram(edges, counts, palette.MAIN)
    chart.rule_at_x(0, "as logged", palette.INK)
    return chart
