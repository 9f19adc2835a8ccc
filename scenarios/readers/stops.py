"""A spreadsheet of stops."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from byway.scenarios.readers.tables import Row, Sheet, read_table
from byway.scenarios.readers.tables.numbers import readings
from byway.scenarios.readers.tables.places import point_in
from byway.scenarios.readers.windows import read_windows
from byway.support.errors import InputError, located
from byway.support.limits import MOST_COMPARTMENTS, MOST_TASKS, check_count

_SPELLINGS = {
    "id": "id, stop id, task id, order id, delivery id, stop no, stop number, order no, "
    "order number, stop, task, reference, ref, customer id, name, customer",
    "lat": "lat, latitude, lat deg, breitengrad, latitud",
    "lon": "lon, longitude, lng, long, lon deg, längengrad, longitud",
    "x": "x, x coord, x coordinate, easting",
    "y": "y, y coord, y coordinate, northing",
    "node": "node, node id, junction",
    "road": "road, road id",
    "street": "street, street name, road name",
    "demand": "demand, demand kg, quantity, qty, parcels, packages, load, size, weight, "
    "weight kg, volume",
    "pickup": "pickup, pickup kg, pickups, pickup quantity, returns",
    "service_time": "service time, service time min, service time mins, service time minutes, "
    "service min, service minutes, service, duration, duration min, duration minutes, dwell time",
    "service_cost": "service cost",
    "window": "window, time window, delivery window, time slot, slot",
    "open": "open, opens, window open, window start, window from, time window start, tw start, "
    "tw open, earliest, earliest time, ready time, ready, open time, start time, start, from",
    "close": "close, closes, window close, window end, window to, time window end, tw end, "
    "tw close, latest, latest time, due time, due date, due, deadline, close time, end time, "
    "end, to, until",
    "early_price": "early price, early cost, early penalty",
    "late_price": "late price, late cost, late penalty",
    "refusal_probability": "refusal probability, probability of refusal, refusal chance",
    "delivery_charge": "delivery charge, delivery fee",
    "payment": "payment, payment method, payment system",
    "refuel": "refuel, refuelling, refueling",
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
_PLACES = ("lat", "x", "node", "road", "street")
_WANTED = "lat and lon, x and y, node, road or street"


def read_stops(path: Path, overrides: Mapping[str, str]) -> list[tuple[int, dict[str, Any]]]:
    """Each stop's row number, and the keys that the row gives a value."""
    sheet = read_table(path, COLUMNS, overrides=overrides)
    with located(f"row {sheet.header_line}"):
        if sheet.headings.keys().isdisjoint((*_PLACES, "lon", "y")):
            others = ", ".join(map(repr, sheet.unrecognised))
            raise InputError(
                f"no column says where the stops are; give {_WANTED}"
                + (f" (not recognised: {others})" if others else "")
            )
        loads = {load: _compartments(sheet, load) for load in ("demand", "pickup")}
    if not sheet.rows:
        raise InputError("has a header but no stops")
    check_count(len(sheet), MOST_TASKS, "stops")
    sheet.warn_of_unrecognised(path)
    sheet.check_unique("id")
    stops = []
    for row, window in zip(sheet, read_windows(sheet, path), strict=True):
        stop = {
            "id": row.text("id"),
            **_place(row),
            **{load: _load(row, load, loads) for load in loads},
            "service_time": row.minutes("service_time"),
            "window": window,
            **{
                key: row.amount(key)
                for key in ("service_cost", "early_price", "late_price", "delivery_charge")
            },
            "refusal_probability": _probability(row),
            "payment": _payment(row),
            "refuel": row.flag("refuel"),
        }
        stops.append((row.line, {key: value for key, value in stop.items() if value is not None}))
    return stops


def _probability(row: Row) -> float | None:
    cell = row.text("refusal_probability") or ""
    if cell.endswith("%") and (found := readings(cell[:-1].strip())):
        chance: float | None = min(found.values()) / 100
    else:
        chance = row.number("refusal_probability", small=True)
        # Headings lose their punctuation, but under "Refusal chance (%)" a 1 is not a certainty.
        if chance and "%" in row.sheet.headings["refusal_probability"]:
            if chance < 1:
                raise row.fault("refusal_probability", "is ambiguous below 1: it needs its % sign")
            chance /= 100
    if chance is not None and not 0 <= chance <= 1:
        raise row.fault("refusal_probability", "must be from 0 to 1, or a percentage such as 5%")
    return chance


def _payment(row: Row) -> str | None:
    if (cell := row.text("payment")) is None:
        return None
    words = " ".join(re.findall("[a-z]+", cell.lower()))
    for payment, spellings in _PAYMENTS.items():
        if words in spellings:
            return payment
    raise row.fault("payment", "must be on delivery (COD) or on booking (COB, prepaid)")


def _place(row: Row) -> dict[str, Any]:
    place: dict[str, Any] = {key: text for key in ("node", "road") if (text := row.text(key))}
    for x, y in (("lon", "lat"), ("x", "y")):
        if point := point_in(row, x, y, geographic=x == "lon"):
            place[x], place[y] = point
    if not place and not row.text("street"):
        raise row.error(f"has no place; give {_WANTED}, or remove the row")
    return place or {"street": row.text("street")}


def _compartments(sheet: Sheet, load: str) -> list[str]:
    """The meanings demand_1, demand_2 and so on, as far as the table has them."""
    count = sum(meaning.startswith(f"{load}_") for meaning in sheet.headings)
    meanings = [f"{load}_{number}" for number in range(1, count + 1)]
    for meaning in meanings:
        if meaning not in sheet.headings:
            raise InputError(f"has no column {meaning!r}; number compartments from 1, with no gaps")
    if meanings and load in sheet.headings:
        raise InputError(f"has both {sheet.headings[load]!r} and {meanings[0]!r}; give only one")
    return meanings


def _load(row: Row, load: str, loads: Mapping[str, list[str]]) -> float | list[float] | None:
    """A compartment that only the other load has a column for gets none of this one."""
    amounts = [row.amount(meaning) for meaning in loads[load]]
    if all(amount is None for amount in amounts):
        return row.amount(load)
    missing = max(map(len, loads.values())) - len(amounts)
    return [amount or 0.0 for amount in amounts] + [0.0] * missing
