"""The map of what closing each road does."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from byway.events.trace import Record
from byway.reports.formatting import counted, figure
from byway.reports.maps.map_data import MapData
from byway.reports.pages import palette
from byway.reports.pages.static_map import Still
from byway.reports.pages.units import Units

_NOTHING = 1e-6
_FEW_TASKS = 3

Finding = Mapping[str, Any]
Band = tuple[list[Finding], str, str]  # with its colour and its meaning


def critical_roads(
    atlas: MapData, trace: Sequence[Record], summary: Mapping[str, Any], units: Units
) -> dict[str, Any]:
    """A closed road's own tasks are always lost, so only other tasks mark it as critical."""
    own = Counter(site.road for site in atlas.sites(trace).values())
    few: list[Finding] = []
    many: list[Finding] = []
    dearer, only_own = [], []
    for finding in summary["findings"]:
        lost = finding["unserved"] - summary["calm"]["unserved"]
        if (others := lost - own[finding["road"]]) > 0:
            (many if others > _FEW_TASKS else few).append(finding)
        elif lost >= 0 and finding["extra_cost"] > _NOTHING:
            dearer.append(finding)
        elif lost > 0:
            only_own.append(finding)
    bands = [
        (only_own, palette.OWN_TASK, "loses only its own task"),
        *_by_cost(dearer, units),
        (few, palette.CUTS_FEW, f"loses 1 to {_FEW_TASKS} other tasks"),
        (many, palette.CUTS_MANY, f"loses over {_FEW_TASKS} other tasks"),
    ]
    still = Still(atlas)
    for found, colour, _ in bands:
        marks = ((still.drawing.road(f["road"]), _harm(still, f, units)) for f in found)
        still.add(marks, colour, bold=True)
    return {
        "still": still,
        "legend": [(colour, words, len(found)) for found, colour, words in bands[::-1] if found],
        "cutting": len(few) + len(many),
        "dearer": len(dearer),
        "has_own_tasks": any(own),
    }


def _by_cost(findings: Sequence[Finding], units: Units) -> list[Band]:
    """Each band is twice as dear as the last."""
    dearest = max((finding["extra_cost"] for finding in findings), default=0.0)
    tops = [dearest / 2**halvings for halvings in reversed(range(len(palette.RAMP)))]
    bands: list[Band] = [
        ([], colour, f"adds {f'{figure(low)} to' if low else 'up to'} {units.price(top)}")
        for colour, low, top in zip(palette.RAMP, [0.0, *tops], tops, strict=False)
    ]
    for finding in findings:
        bands[bisect_left(tops, finding["extra_cost"])][0].append(finding)
    return bands


def _harm(still: Still, finding: Finding, units: Units) -> str:
    unserved, cost = counted(finding["unserved"], "task"), units.change(finding["extra_cost"])
    return f"{still.drawing.label(finding['road'])}: {unserved} unserved, cost {cost}"
