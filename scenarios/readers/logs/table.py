"""A log as a table, with a row for each stop or mishap."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from byway.scenarios.readers.logs.log import (
    CALLS,
    ON_ROADS,
    ON_ROUTE,
    ORDERS,
    Kind,
    Log,
    LogRow,
    Place,
)
from byway.scenarios.readers.logs.row_times import Moments, RowMoments
from byway.scenarios.readers.logs.synonyms import COLUMNS, is_pause, kind_named
from byway.scenarios.readers.tables import Row, read_table
from byway.scenarios.readers.tables.places import point_in
from byway.support.errors import InputError

SAME_SCAN = 2.0  # minutes within which two rows that are otherwise alike are one stop
_NAMES = ("id", "vehicle", "node", "road", "street")
_BLANKS = frozenset({"nan", "nat", "na", "n/a", "#n/a", "null", "none", "-", "--", "\\n"})


def read_log_table(
    path: Path, columns: Mapping[str, str], time_format: str | None, zone: str | None
) -> Log:
    """A meaning that `columns` gives no heading is not read."""
    known = {
        meaning: names if columns.get(meaning, "?") else [] for meaning, names in COLUMNS.items()
    }
    sheet = read_table(path, known, overrides={k: v for k, v in columns.items() if v}, lenient=True)
    if sheet.headings.keys().isdisjoint(("lat", "x", "node", "road")):
        raise InputError(
            "no column says where the stops are: lat and lon, x and y, node or road. "
            f"Name one as in --column lat=HEADING; not recognised: {', '.join(sheet.unrecognised)}"
        )
    rows = [_without_blanks(row) for row in sheet]
    unused, kinds = dict(sheet.skipped), {}
    firsts: dict[tuple[str, ...], int] = {}
    for row, whole in zip(rows, sheet.whole_rows, strict=True):
        with _listing_faults(row, unused):
            if (first := firsts.setdefault(tuple(whole), row.line)) != row.line:
                raise InputError(f"repeats row {first}")
            kinds[row.line] = _kind(row)
    rows = [row for row in rows if row.line in kinds]
    moments = Moments(rows, [row for row in rows if kinds[row.line] in ON_ROUTE], time_format, zone)
    entries = []
    spellings: dict[str, str] = {}
    for row in rows:
        name = row.text("vehicle")
        vehicle = name and spellings.setdefault(name.casefold(), name)
        with _listing_faults(row, unused):
            entries.append(_entry(row, kinds[row.line], vehicle, moments.of(row)))
    words = ((row.text("outcome") or row.text("event"), kinds[row.line]) for row in rows)
    log = Log(
        files=(path,),
        entries=entries,
        unused=unused,
        columns=sheet.headings,
        ignored=sheet.unrecognised,
        outcomes={word: kind for word, kind in words if word},
        assumptions=[*moments.assumptions(), *["x and y are kilometres."] * _is_planar(entries)],
        has_vehicles="vehicle" in sheet.headings,
        is_of_pickups=bool(re.search("(?i)pick|collect", sheet.headings.get("time", ""))),
    )
    if not re.search("(?i)customer|name", sheet.headings.get("id", "")):
        log.leave_out(dict(_scanned_twice(entries)))
    return log


@contextmanager
def _listing_faults(row: Row, unused: dict[int, str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        unused[row.line] = str(error).removeprefix(f"row {row.line}: ")


def _is_planar(entries: list[LogRow]) -> bool:
    return any("x" in entry.place for entry in entries)


def _scanned_twice(entries: list[LogRow]) -> Iterator[tuple[LogRow, str]]:
    firsts: dict[object, LogRow] = {}
    for entry in entries:
        if entry.id and entry.kind in CALLS:
            key = (
                entry.day,
                entry.id,
                entry.vehicle,
                entry.kind,
                entry.size,
                entry.order,
                repr(entry.place),
            )
            first = firsts.setdefault(key, entry)
            if first is not entry and abs((entry.time or 0) - (first.time or 0)) <= SAME_SCAN:
                yield entry, f"repeats row {first.line}"


def _without_blanks(row: Row) -> Row:
    """Programs write NaN or NULL for a blank. As a name, it may be a real one."""
    cells = {
        meaning: "" if meaning not in _NAMES and cell.lower() in _BLANKS else cell
        for meaning, cell in row.cells.items()
    }
    return Row(row.sheet, row.line, cells)


def _entry(row: Row, kind: Kind, vehicle: str | None, at: RowMoments) -> LogRow:
    is_timed = at.until is not None and at.time is not None
    entry = LogRow(
        line=row.line,
        kind=kind,
        day=at.day,
        id=row.text("id"),
        vehicle=vehicle,
        place=_place(row, kind),
        time=at.time,
        order=_order(row, is_needed=at.time is None),
        ordered=at.ordered,
        opens=at.opens,
        closes=at.closes,
        duration=(at.until or 0.0) - (at.time or 0.0) if is_timed else row.minutes("duration"),
        size=row.amount("size"),
        capacity=row.amount("capacity"),
    )
    _check(entry, needs_vehicle="vehicle" in row.cells)
    return entry


def _kind(row: Row) -> Kind:
    """A column of event types may hold anything, but an outcome has to be understood."""
    event, outcome = row.cells.get("event", ""), row.text("outcome")
    if is_pause(event) or is_pause(outcome or ""):
        raise InputError("is a pause, not a stop")
    named = kind_named(event)
    if not outcome or named not in (None, *ORDERS, "depot"):
        return named or "delivered"
    if outcome.lower() == "closed" and not row.text("vehicle"):
        return "closure"
    kind = kind_named(outcome)
    if named == "depot" and not outcome.lower().startswith("deliver"):
        return named
    if kind is None:
        raise row.fault("outcome", "must be such as delivered, refused, not home or cancelled")
    return kind


def _place(row: Row, kind: Kind) -> Place:
    """In every way that the row gives it, with coordinates last."""
    if kind in ON_ROADS:
        key = next((key for key in ("road", "street") if row.text(key)), None)
        if key is None:
            raise InputError("names no road or street")
        return {key: row.text(key)}
    if kind not in (*ORDERS, "depot"):
        return {}
    names = ("node",) if kind == "depot" else ("node", "road")
    place: Place = {key: name for key in names if (name := row.text(key))}
    for x, y in (("lon", "lat"), ("x", "y")):
        if point := point_in(row, x, y, geographic=x == "lon"):
            if x == "lon" and point == (0, 0):
                raise InputError("is at latitude 0, longitude 0, which is a missing position")
            return place | dict(sorted(zip((x, y), point, strict=True)))
    if not place and not (kind == "cancelled" and row.text("id")):
        raise InputError("has no place")
    return place


def _order(row: Row, *, is_needed: bool) -> float | None:
    try:
        return row.number("order")
    except InputError:
        if is_needed:
            raise
        return None


def _check(entry: LogRow, *, needs_vehicle: bool) -> None:
    faults = {
        "has no vehicle": not entry.vehicle
        and entry.kind not in ("cancelled", *ON_ROADS)
        and (needs_vehicle or entry.kind not in ORDERS),
        "has no time": entry.time is None and entry.kind not in ON_ROUTE,
        "ends before it begins": (entry.duration or 0) < 0,
        "has a window that closes before it opens": _is_after(entry.opens, entry.closes),
        "is logged before it was ordered": _is_after(entry.ordered, entry.time),
    }
    for fault, is_found in faults.items():
        if is_found:
            raise InputError(fault)


def _is_after(one: float | None, other: float | None) -> bool:
    return one is not None and other is not None and one > other
