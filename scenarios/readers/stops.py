"""A spreadsheet of stops."""

import logging
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import Any

from byway.scenarios.geography.degrees import look_like_degrees
from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.readers.tables import Row, Sheet, durations, read_table
from byway.scenarios.readers.tables.cells import readings
from byway.scenarios.readers.windows import WindowEnd, read_windows
from byway.support.errors import InputError, located
from byway.support.limits import MOST_COMPARTMENTS, MOST_TASKS, check_count

_SPELLINGS = {
    "id": "id, stop id, task id, order id, delivery id, stop no, stop number, order no, "
    "order number, stop, task, reference, ref, customer id, name, customer, "
    "parcel id, package id, tracking number, feature id",
    "lat": "lat, latitude, lat deg, breitengrad, latitud",
    "lon": "lon, longitude, lng, long, lon deg, längengrad, longitud",
    "x": "x, x coord, x coordinate, easting, point x",
    "y": "y, y coord, y coordinate, northing, point y",
    "wkt": "wkt, geometry, geom",
    "node": "node, node id, junction",
    "road": "road, road id",
    "street": "street, street name, road name",
    "demand": "demand, demand kg, quantity, qty, parcels, packages, load, size, weight, "
    "weight kg, volume",
    "pickup": "pickup, pickup kg, pickups, pickup quantity, returns",
    "service_time": durations.with_units(
        "service time", "service", "duration", "service duration", "dwell time", "time on site"
    ),
    "service_time_per_length": "service time per length, service time per km, minutes per km, "
    "min per km",
    "service_cost": "service cost",
    "window": "window, time window, delivery window, time slot, slot",
    "open": "open, opens, window open, window start, window from, time window start, tw start, "
    "tw open, earliest, earliest time, ready time, ready, open time, start time, start, from, "
    "slot from, slot start, deliver from, deliver after, earliest delivery, not before",
    "close": "close, closes, window close, window end, window to, time window end, tw end, "
    "tw close, latest, latest time, due time, due date, due, deadline, close time, end time, "
    "end, to, until, slot to, slot end, deliver by, deliver before, latest delivery, due by, "
    "not after",
    "early_price": "early price, early cost, early penalty",
    "late_price": "late price, late cost, late penalty",
    "refusal_probability": "refusal probability, probability of refusal, refusal chance",
    "delivery_charge": "delivery charge, delivery fee",
    "payment": "payment, payment method, payment system",
    "refuel": "refuel, refuelling, refueling",
    "split": "split, splittable, can split, may split, split delivery, split allowed",
    "kerbside": "kerbside, curbside, kerb, curb, kerbside only, curbside only, "
    "kerbside delivery, curbside delivery, same side, same side of road, same side of street",
}
COLUMNS = {meaning: spellings.split(", ") for meaning, spellings in _SPELLINGS.items()} | {
    f"{load}_{number}": [f"{load} {number}"]
    for load in ("demand", "pickup")
    for number in range(1, MOST_COMPARTMENTS + 1)
}
_PAYMENTS = {
    "on_delivery": ("on delivery", "cash on delivery", "cod", "cash"),
    "on_booking": ("on booking", "cash on booking", "cob", "prepaid", "pre paid", "paid"),
}
_LOCATIONS = ("lat", "x", "wkt", "node", "road", "street")
_PRICES = ("service_cost", "early_price", "late_price", "delivery_charge")
_LONG_SERVICE = 120  # minutes
_WANTED = "lat and lon, x and y, node, road or street"


def read_stops(
    path: Path, overrides: Mapping[str, str], *, overnight: bool = False
) -> list[tuple[int, dict[str, Any]]]:
    """Return each stop's row number, and the task keys that the row gives a value.

    With `overnight`, some shift passes midnight, so the windows may be on two dates.
    """
    sheet = read_table(path, COLUMNS, overrides=overrides)
    loads = check_columns(sheet)
    if not sheet.rows:
        raise InputError("has a header but no stops")
    check_count(len(sheet.rows), MOST_TASKS, "stops")
    sheet.warn_of_unrecognised(path)
    windows = read_windows(sheet.rows, path, overnight=overnight)
    stops = [
        (row.line, stop_keys(row, name, window, loads))
        for row, name, window in zip(sheet, _ids(sheet, path), windows, strict=True)
    ]
    _warn_of_service_unit(sheet, path, [stop for _, stop in stops])
    return stops


def check_columns(sheet: Sheet) -> dict[str, list[str]]:
    """Return the columns of each compartment's demand and pickup, if a column gives places."""
    with located(f"row {sheet.header_line}"):
        if sheet.headings.keys().isdisjoint((*_LOCATIONS, "lon", "y")):
            others = ", ".join(map(repr, sheet.unrecognised))
            raise InputError(
                f"no column says where the stops are; give {_WANTED}"
                + (f" (not recognised: {others})" if others else "")
            )
        return {load: _compartments(sheet, load) for load in ("demand", "pickup")}


def stop_keys(
    row: Row, name: str | None, window: list[WindowEnd] | None, loads: Mapping[str, list[str]]
) -> dict[str, Any]:
    """Return the task keys that a row gives a value."""
    stop = {
        "id": name,
        **_location(row),
        **{load: _load(row, load, loads) for load in loads},
        "service_time": row.minutes("service_time"),
        "service_time_per_length": row.amount("service_time_per_length"),
        "window": window,
        **{key: row.amount(key) for key in _PRICES},
        "refusal_probability": _probability(row, "refusal_probability"),
        "payment": _payment(row),
        "refuel": row.flag("refuel"),
        "split": row.flag("split"),
        "kerbside": row.flag("kerbside"),
    }
    return {key: value for key, value in stop.items() if value is not None}


def _warn_of_service_unit(sheet: Sheet, path: Path, stops: Sequence[Mapping[str, Any]]) -> None:
    warn, heading = logging.getLogger("byway").warning, sheet.headings.get("service_time", "")
    if sheet.time_unit("service_time") == durations.DAY:
        warn("%s: %r was read as fractions of a day, as spreadsheets store times", path, heading)
    # Only on a map are times sure to be minutes.
    in_degrees = look_like_degrees([(stop["x"], stop["y"]) for stop in stops if "x" in stop])
    bare = [
        stop["service_time"]
        for row, stop in zip(sheet, stops, strict=True)
        if (in_degrees or "lat" in stop) and readings(row.text("service_time") or "")
    ]
    if bare and not durations.heading_unit(heading) and median(bare) >= _LONG_SERVICE:
        warn(
            "%s: %r was read as minutes, so that a usual stop takes %g hours; "
            "end its heading with its unit: (min), (s) or (ms)",
            path,
            heading,
            round(median(bare) / 60, 1),
        )


def _ids(sheet: Sheet, path: Path) -> list[str | None]:
    """Return each row's id. Further parcels for one stop are `id/2`, `id/3` and so on."""
    taken = {name for row in sheet if (name := row.text("id"))}
    firsts: dict[str, Row] = {}
    ids, further = [], []
    for row in sheet:
        if (name := row.text("id")) and (first := firsts.setdefault(name, row)) is not row:
            if _location(row) != _location(first):
                raise row.error(
                    f"duplicate {name!r} under {sheet.headings['id']!r}; "
                    f"row {first.line} has it too, at another place"
                )
            name = fresh_id(name, taken)
            further.append((row.line, first.line, name))
        ids.append(name)
    if further:
        logging.getLogger("byway").warning(
            "%s: row %d has the id and place of row %d, and was read as a further parcel, %r, "
            "with its own demand and service time (%d such rows in all)",
            path,
            *further[0],
            len(further),
        )
    return ids


def _probability(row: Row, meaning: str) -> float | None:
    cell = row.text(meaning) or ""
    if cell.endswith("%") and (found := readings(cell[:-1].strip())):
        value: float | None = min(found.values()) / 100
    else:
        value = row.number(meaning, small=True)
        # Headings lose their punctuation, but under "Refusal chance (%)" a 1 is not a certainty.
        if value and "%" in row.sheet.headings[meaning]:
            if value < 1:
                raise row.invalid(meaning, "is ambiguous below 1: it needs its % sign")
            value /= 100
    if value is not None and not 0 <= value <= 1:
        raise row.invalid(meaning, "must be from 0 to 1, or a percentage such as 5%")
    return value


def _payment(row: Row) -> str | None:
    if (cell := row.text("payment")) is None:
        return None
    words = " ".join(re.findall("[a-z]+", cell.lower()))
    for payment, spellings in _PAYMENTS.items():
        if words in spellings:
            return payment
    raise row.invalid("payment", "must be on delivery (COD) or on booking (COB, prepaid)")


def _location(row: Row) -> dict[str, Any]:
    location: dict[str, Any] = {key: text for key in ("node", "road") if (text := row.text(key))}
    for x, y in (("lon", "lat"), ("x", "y")):
        if point := row.point(x, y, geographic=x == "lon"):
            location[x], location[y] = point
    if not location and (point := row.wkt_point("wkt")):
        location["x"], location["y"] = point
    if not location and not row.text("street"):
        raise row.error(f"has no place; give {_WANTED}, or remove the row")
    return location or {"street": row.text("street")}


def _compartments(sheet: Sheet, load: str) -> list[str]:
    """Return the meanings demand_1, demand_2 and so on, as far as the table has them."""
    count = sum(meaning.startswith(f"{load}_") for meaning in sheet.headings)
    meanings = [f"{load}_{number}" for number in range(1, count + 1)]
    for meaning in meanings:
        if meaning not in sheet.headings:
            raise InputError(f"has no column {meaning!r}; number compartments from 1, with no gaps")
    if meanings and load in sheet.headings:
        raise InputError(f"has both {sheet.headings[load]!r} and {meanings[0]!r}; give only one")
    return meanings


def _load(row: Row, load: str, loads: Mapping[str, list[str]]) -> float | list[float] | None:
    """Return a demand or pickup. A compartment with a column only for the other gets 0."""
    amounts = [row.amount(meaning) for meaning in loads[load]]
    if all(amount is None for amount in amounts):
        return row.amount(load)
    missing = max(map(len, loads.values())) - len(amounts)
    return [amount or 0.0 for amount in amounts] + [0.0] * missing
