"""Tables as CSV that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence

from byway.events.trace import Record, settles_task
from byway.reports.formatting import moment
from byway.reports.maps.map_data import MapData
from byway.reports.tables import STATUSES
from byway.sim.halts import halts_of
from byway.sim.summary import planned_vehicles

_AXES = {"geographic": ["lon", "lat"], "planar": ["x", "y"]}


def as_text(cell: object) -> object:
    """Prefix an apostrophe to a cell that a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell


def csv_of(columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([as_text(row.get(column)) for column in columns] for row in rows)
    return text.getvalue()


def stop_times(map_data: MapData, trace: Sequence[Record]) -> str:
    """Return CSV with a row for each task or call: those served, by vehicle and time, first."""
    sites, planned, clock = map_data.sites(trace), planned_vehicles(trace), "clock" in trace[0]
    axes = _AXES.get(map_data.coordinates, [])
    order = {vehicle: number for number, vehicle in enumerate(trace[0]["trips"])}
    rows = []
    for record in (r for r in trace if settles_task(r) or r.get("partial")):
        site = sites[record["task"]]
        row = {**record, **site._asdict(), "street": map_data.street(site.road)}
        row |= {"status": STATUSES[record["type"]], "planned_vehicle": planned(record)}
        row |= {"status": "part served"} if record.get("partial") else {}
        point = map_data.shape(site)[0]
        if record["type"] == "serve":
            point, row["end"] = map_data.nodes[record["from"]], record["t"]
            row |= {f"{key}_clock": moment(row[key], True) for key in ("start", "end") if clock}
        rows.append(row | dict(zip(axes, point, strict=False)))
    columns = ["task", "status", "reason", "vehicle", "planned_vehicle", "start", "end"]
    columns += ["start_clock", "end_clock"] * clock
    columns += ["lateness", *["satisfaction"] * any("satisfaction" in row for row in rows)]
    columns += [key for key in ("amount", "pickup") if any(key in row for row in rows)]
    columns += ["node", "road", "street", *axes]
    return csv_of(columns, sorted(rows, key=lambda row: order.get(row.get("vehicle"), len(order))))


def crew_times(map_data: MapData, trace: Sequence[Record]) -> str | None:
    """Return CSV with a row for each call at a facility and each break, if the day has any."""
    axes, clock = _AXES.get(map_data.coordinates, []), "clock" in trace[0]
    order = {vehicle: number for number, vehicle in enumerate(trace[0]["trips"])}
    rows = [
        halt
        | {f"{key}_clock": moment(halt[key], True) for key in ("start", "end")}
        | dict(zip(axes, map_data.nodes[halt["node"]], strict=False))
        for halt in sorted(halts_of(trace), key=lambda halt: order[halt["vehicle"]])
    ]
    columns = ["vehicle", "type", "facility", "start", "end", *["start_clock", "end_clock"] * clock]
    return csv_of([*columns, "waited", "cost", "node", *axes], rows) if rows else None
