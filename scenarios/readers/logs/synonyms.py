"""What logs call their columns, and what happened at a stop."""

import re
from functools import lru_cache

from byway.scenarios.readers.logs.log import RowKind
from byway.scenarios.readers.stops import COLUMNS as STOP_COLUMNS
from byway.scenarios.readers.tables.header import normalise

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
    "window": "window, time window, delivery window, time slot, slot",
    "open": "window start, window open, window opens, window from, time window start, tw start, "
    "slot start, open, opens, earliest, earliest time, ready time",
    "close": "window end, window close, window closes, window to, time window end, tw end, "
    "slot end, close, closes, latest, latest time, due time, due, deadline, promised by",
    "size": "size, demand, quantity, qty, parcels, packages, load, weight, weight kg, volume",
    "capacity": "capacity, vehicle capacity",
    "outcome": "outcome, status, result, delivery status, delivery result",
    "event": "event, event type, type, kind, activity, stop type",
    "duration": "duration, duration min, duration minutes, service time, service time min, "
    "service minutes, dwell time, repair time, minutes",
    "until": "until, end time, ended at, departure, departure time, departed, departed at, "
    "left at, reopened at, repaired at",
}
COLUMNS = {meaning: spellings.split(", ") for meaning, spellings in _SPELLINGS.items()} | {
    meaning: STOP_COLUMNS[meaning] for meaning in ("lat", "lon", "x", "y", "node", "street")
}

# Searched for in this order, in a cell that has lost its case, spaces and punctuation.
_KINDS: dict[RowKind, str] = {
    "delivered": "^(delivered|leftwith)|^(delivery|serv(ed?|iced?)|collect(ed|ion)|pick(ed)?up|"
    "dropoff|done|ok|yes|true|1|completed?|success(ful)?|visited|stop|zugestellt)$",
    "cancelled": "cancel|withdrawn|storn",
    "refused": "refus|reject|declin|verweiger",
    "repaired": "repaired|backinservice",
    "breakdown": "breakdown|broke(n)?down|puncture|flatt[iy]re|(engine|vehicle)failure|panne",
    "not_home": "not(at)?home|notin$|nobody|noone|noanswer|absent|unavailable|notavailable|missed|"
    "^fail|failed|attempt|undeliver|notdeliver|unsuccess|incomplete|notcomplete|carded|^returned|"
    "(shop|business)closed",
    "reopening": "reopen|roadopen",
    "closure": "closure|roadclosed|roadblock",
    "depot": "^(at)?(depot|warehouse|station|hub|(re|un)?load(ed|ing)?|(shift)?(start|end))$",
}
_PAUSES = "lunch|break$|^rest$|pause|fuel|charging|idle"


def is_pause(text: str) -> bool:
    return bool(re.search(_PAUSES, normalise(text)))


@lru_cache(maxsize=1024)
def kind_named(text: str) -> RowKind | None:
    word = normalise(text)
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, word)), None)
