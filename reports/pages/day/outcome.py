"""What a day cost, and what was left undone."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from byway.events.trace import Record
from byway.reports.formatting import grouped
from byway.reports.maps.map_data import MapData
from byway.reports.names import Names, with_counts
from byway.reports.pages import palette
from byway.reports.pages.charts import Axis, Chart, thinned
from byway.reports.pages.units import Units
from byway.reports.unserved import why_unserved

_PARTS = {
    "serve": "Serving",
    "drive": "Driving to, from and between tasks",
    "wait": "Waiting",
    "facility": "Calls at facilities",
    "tow": "Towing",
    "dispatch": "Vehicles' fixed costs",
    "depot_opened": "Opening depots",
    "charge_kept": "Delivery charges kept",
}
_SURCHARGES = {"penalty": "Penalties for missed windows", "load_cost": "Carrying the load"}


class Unserved(NamedTuple):
    """The tasks left unserved for one reason, and that reason in words."""

    why: str
    tasks: list[str]
    names: list[str]  # of the tasks; the segments of a street share one


def unserved_by_reason(
    reasons: Mapping[str, str], map_data: MapData | None = None, trace: Sequence[Record] = ()
) -> list[Unserved]:
    names = map_data.names(trace) if map_data and reasons else Names()
    return [
        Unserved(why_unserved(reason), tasks, with_counts(map(names.task, tasks)))
        for reason, tasks in grouped(reasons, reasons.__getitem__).items()
    ]


def cost_parts(trace: Sequence[Record]) -> dict[str, float]:
    parts: defaultdict[str, float] = defaultdict(float)
    for record in trace:
        own = _PARTS.get(record["type"], "Other")
        parts[own] += record.get("cost", 0.0)
        for key in record.keys() & _SURCHARGES.keys():
            parts[own] -= record[key]
            parts[_SURCHARGES[key]] += record[key]
    ordered = sorted(parts.items(), key=lambda part: -part[1])
    return {name: round(cost, 9) for name, cost in ordered if abs(cost) > 1e-9}


def spending(trace: Sequence[Record]) -> list[tuple[float, float]]:
    """Return (time, cumulative cost) after each record that has a cost."""
    paid = [record for record in trace if record.get("cost")]
    totals = accumulate(record["cost"] for record in paid)
    return list(zip((record["t"] for record in paid), totals, strict=True))


def cost_chart(trace: Sequence[Record], start: float, end: float, units: Units) -> Chart:
    planned = trace[0]["planned_cost"]
    replans = [(r["t"], r["expected_cost"]) for r in trace if r["type"] == "replan"]
    spent, expected = (
        [(min(max(at, start), end), cost) for at, cost in thinned(points)]
        for points in ([(start, 0.0), *spending(trace)], [(start, planned), *replans])
    )
    costs = [cost for _, cost in (*spent, *expected)]
    chart = Chart(
        "The cost so far and the expected cost of the whole day, against time",
        units.time_axis("Time", start, end),
        Axis(units.cost_title("Cost"), min(costs), max(costs)),
    )
    chart.rule_at_y(planned, "morning plan")
    chart.areas([[*spent, (spent[-1][0], 0)]], palette.MAIN, 0.1)
    chart.steps([*expected, (end, expected[-1][1])], palette.BAD)
    chart.line(spent, palette.MAIN)
    return chart
