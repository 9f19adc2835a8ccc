"""The map of what closing each road does."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from typing import Any

from byway.events.trace import Record
from byway.reports.formatting import counted, figure
from byway.reports.maps.drawing import Drawing
from byway.reports.maps.map_data import MapData
from byway.reports.pages import palette
from byway.reports.pages.static_map import StaticMap
from byway.reports.pages.units import Units
from byway.reports.result import Json, Rows

_NOTHING = 1e-6
_FEW_TASKS = 3

Band = tuple[list[Json], str, str]  # with its colour and its meaning


def critical_roads(
    map_data: MapData, trace: Sequence[Record], summary: Json, units: Units
) -> dict[str, Any]:
    """Return the map and its legend. Only lost tasks of other roads make a road critical."""
    own = Counter(site.road for site in map_data.sites(trace).values())
    few: list[Json] = []
    many: list[Json] = []
    costlier, only_own = [], []
    for finding in summary["findings"]:
        lost = finding["unserved"] - summary["calm"]["unserved"]
        if (others := lost - own[finding["road"]]) > 0:
            (many if others > _FEW_TASKS else few).append(finding)
        elif lost >= 0 and finding["extra_cost"] > _NOTHING:
            costlier.append(finding)
        elif lost > 0:
            only_own.append(finding)
    bands = [
        (only_own, palette.OWN_TASK, "loses only its own task"),
        *_by_cost(costlier, units),
        (few, palette.CUTS_FEW, f"loses 1 to {_FEW_TASKS} other tasks"),
        (many, palette.CUTS_MANY, f"loses over {_FEW_TASKS} other tasks"),
    ]
    static_map = StaticMap(map_data)
    drawing = static_map.drawing
    for found, colour, _ in bands:
        marks = ((drawing.road(f["road"]), _tooltip(drawing, f, units)) for f in found)
        static_map.add(marks, colour, bold=True)
    return {
        "static_map": static_map,
        "legend": [(colour, words, len(found)) for found, colour, words in bands[::-1] if found],
        "cutting": len(few) + len(many),
        "costlier": len(costlier),
        "has_own_tasks": any(own),
    }


def _by_cost(findings: Rows, units: Units) -> list[Band]:
    """Group findings into bands of extra cost, each reaching twice as high as the last."""
    costliest = max((finding["extra_cost"] for finding in findings), default=0.0)
    tops = [costliest / 2**halvings for halvings in reversed(range(len(palette.RAMP)))]
    bands: list[Band] = [
        ([], colour, f"adds {f'{figure(low)} to' if low else 'up to'} {units.price(top)}")
        for colour, low, top in zip(palette.RAMP, [0.0, *tops], tops, strict=False)
    ]
    for finding in findings:
        bands[bisect_left(tops, finding["extra_cost"])][0].append(finding)
    return bands


def _tooltip(drawing: Drawing, finding: Json, units: Units) -> str:
    unserved, cost = counted(finding["unserved"], "task"), units.change(finding["extra_cost"])
    return f"{drawing.label(finding['road'])}: {unserved} unserved, cost {cost}"
