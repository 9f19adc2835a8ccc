"""What logs call their columns."""

from byway.scenarios.readers.stops import COLUMNS as STOP_COLUMNS
from byway.scenarios.readers.tables.durations import with_units

_WINDOWS = "window, time window, delivery window, time slot, slot, delivery slot, booked slot"


def _window_ends(words: str) -> str:
    """Return headings such as "slot from" and "slot from time", for each name of a window."""
    ends = [end + time for end in words.split() for time in ("", " time")]
    names = *_WINDOWS.split(", "), "tw", "appointment", "promised"
    return ", ".join(f"{name} {end}" for name in names for end in ends)


_SPELLINGS = {
    "vehicle": "vehicle, vehicle id, vehicle no, vehicle number, vehicle name, van, van id, truck, "
    "truck id, lorry, courier, courier id, driver, driver id, driver name, rider, rider id, plate, "
    "registration, route id, route, tour, fahrzeug",
    "id": "order id, stop id, delivery id, task id, id, order no, order number, tracking number, "
    "tracking id, parcel id, package id, shipment id, job id, reference, ref, stop, task, "
    "customer id, customer, name",
    "road": "road, road id, segment id, street id, edge id, link id, snow route segment id",
    "time": "time served, served at, served, served time, delivered at, delivery time, "
    "time delivered, delivered, serviced at, pickup time, picked up at, collected at, arrival, "
    "arrival time, arrived, arrived at, actual time, actual arrival, completed at, completed, "
    "completion time, finish time, visit time, visited at, scan time, event time, timestamp, "
    "date time, time, when, zeit, uhrzeit",
    "date": "date, day, delivery date, service date, route date, datum",
    "order": "sequence, seq, stop sequence, stop order, visit order, stop no, stop number, "
    "sequence no, sequence number, position, order",
    "ordered": "time ordered, ordered, ordered at, order time, ordered time, order placed, "
    "accept time, accepted at, created at, created, placed at, booked at, requested at, "
    "request time, release time",
    "ordered_date": "order date, ordered on, date ordered",
    "window": _WINDOWS,
    "open": _window_ends("start open opens from begin earliest")
    + ", open, opens, earliest, earliest time, earliest delivery, ready time, not before, "
    "deliver from, deliver after",
    "close": _window_ends("end close closes to until finish latest")
    + ", close, closes, latest, latest time, latest delivery, due time, due, due by, deadline, "
    "promised by, not after, deliver by, deliver before",
    "size": "size, demand, quantity, qty, parcels, packages, load, weight, weight kg, volume",
    "capacity": "capacity, vehicle capacity",
    "outcome": "outcome, status, result, delivery status, delivery result, delivery outcome, "
    "stop status, order status, job status, task status, scan status, status code, outcome code, "
    "result code",
    "failure": "failure reason, fail reason, failed reason, reason for failure, "
    "non delivery reason",
    "event": "event, event type, type, kind, activity, stop type, activity type, event code",
    "duration": with_units(
        "duration", "service time", "service duration", "dwell time", "time on site", "repair time"
    )
    + ", service minutes, service seconds, minutes",
    "until": "until, end time, ended at, departure, departure time, departed, departed at, "
    "left at, reopened at, repaired at",
}
COLUMNS = {meaning: spellings.split(", ") for meaning, spellings in _SPELLINGS.items()} | {
    meaning: STOP_COLUMNS[meaning] for meaning in ("lat", "lon", "x", "y", "wkt", "node", "street")
}
