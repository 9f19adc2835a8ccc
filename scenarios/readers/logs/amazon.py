"""The folders of the Amazon Last Mile Routing Research Challenge."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count
from math import isfinite, prod
from pathlib import Path
from typing import Any

from byway.scenarios.readers.coordinates import on_earth
from byway.scenarios.readers.logs.log import Log, LogRow, RowKind
from byway.scenarios.readers.values import one_line
from byway.support.documents import parse_json
from byway.support.errors import InputError, located
from byway.support.files import read_text

_FILES = ("route_data", "package_data", "actual_sequences")
_COLUMNS = {
    "vehicle": "the route",
    "lat": "lat",
    "lon": "lng",
    "order": "actual",
    "window": "time_window",
    "duration": "planned_service_time_seconds",
    "size": "dimensions",
    "capacity": "executor_capacity_cm3",
    "outcome": "scan_status",
}
_MALFORMED = (KeyError, TypeError, ValueError, AttributeError, OverflowError)


def read_amazon(folder: Path) -> Log:
    """Read a folder as a log. Its stops count as rows from 1, in the order of the route file."""
    files = tuple(_find(folder, name) for name in _FILES)
    routes, packages, sequences = map(_read, files)
    rows, unused, lines = [], {}, count(1)
    for name, route in routes.items():
        if not isinstance(route, dict) or not isinstance(route.get("stops"), dict):
            raise InputError(f"{files[0].name}: route {name!r} has no stops")
        for stop, line in zip(route["stops"], lines, strict=False):
            try:
                parcels = packages.get(name, {}).get(stop, {}).values()
                rows.append(_log_row(line, name, route, stop, parcels, sequences[name]))
            except _MALFORMED as error:
                cause = f"it has no {error}" if isinstance(error, KeyError) else error
                unused[line] = f"stop {stop!r} of {name} cannot be read: {cause}"
    notes = ["Times are in UTC. Sizes are in litres, and service times are the planned ones."]
    return Log(files=files, rows=rows, unused=unused, columns=_COLUMNS, assumptions=notes)


def _find(folder: Path, name: str) -> Path:
    found = sorted(folder.glob(f"*{name}*.json"))
    if len(found) != 1:
        raise InputError(
            f"is a folder with {len(found)} files like {name}.json, where Amazon's have one; "
            "for any other log, name its file"
        )
    return found[0]


def _read(path: Path) -> dict[str, Any]:
    with located(path.name):
        if not isinstance(document := parse_json(read_text(path)), dict):
            raise InputError("must be an object with a key for each route")
        return document


def _log_row(line: int, name: str, route: Any, stop: str, parcels: Any, sequence: Any) -> LogRow:
    midnight = datetime.fromisoformat(route["date_YYYY_MM_DD"])

    def minutes(moment: str) -> float:
        return (datetime.fromisoformat(moment) - midnight) / timedelta(minutes=1)

    def window_ends(key: str) -> Iterator[float]:
        ends = (parcel["time_window"][key] for parcel in parcels)
        return (minutes(end) for end in ends if isinstance(end, str))

    stop_data, day = route["stops"][stop], midnight.date().isoformat()
    lon, lat = on_earth(_finite(stop_data["lng"]), _finite(stop_data["lat"]))
    vehicle, is_station = one_line(name).removeprefix("RouteID_"), stop_data["type"] == "Station"
    statuses = {parcel.get("scan_status", "DELIVERED") for parcel in parcels} or {"DELIVERED"}
    failure: RowKind = "refused" if "REJECTED" in statuses else "not_home"
    closes = min(window_ends("end_time_utc"), default=None)
    opens = max(window_ends("start_time_utc"), default=None)
    return LogRow(
        line=line,
        kind="depot" if is_station else "delivered" if "DELIVERED" in statuses else failure,
        status=None if "DELIVERED" in statuses else min(statuses).lower().replace("_", " "),
        day=midnight.toordinal(),
        id=f"{vehicle[:8]}/{one_line(stop)}",
        vehicle=vehicle,
        location={"lat": lat, "lon": lon},
        time=minutes(f"{day} {route['departure_time_utc']}") if is_station else None,
        order=_finite(sequence["actual"][stop]),
        opens=opens if opens is None or closes is None else min(opens, closes),
        closes=closes,
        duration=sum(_or_zero(parcel["planned_service_time_seconds"]) for parcel in parcels) / 60,
        size=round(sum(prod(map(_or_zero, p["dimensions"].values())) for p in parcels) / 1000, 3),
        capacity=_or_zero(route["executor_capacity_cm3"]) / 1000,
    )


def _finite(value: Any) -> float:
    if not isfinite(value):
        raise ValueError(f"{value} is not a number")
    return float(value)


def _or_zero(value: Any) -> float:
    """Return `value`, or 0 if it is negative or NaN, which the files write for a blank."""
    return max(0.0, float(value)) if isfinite(value) else 0.0
