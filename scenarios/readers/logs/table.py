"""A log as a table, with a row for each stop or mishap."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from byway.scenarios.readers.logs.calendar import Calendar
from byway.scenarios.readers.logs.dates import day_name
from byway.scenarios.readers.logs.log import ON_ROADS, ON_ROUTE, ORDERS, Entry, Kind, Log, Place
from byway.scenarios.readers.logs.times import Stamp, Times
from byway.scenarios.readers.logs.words import COLUMNS, kind_named
from byway.scenarios.readers.tables import Row, Sheet, read_table
from byway.scenarios.readers.tables.places import point_in
from byway.scenarios.readers.windows import window_range
from byway.support.errors import InputError

_TIMES = ("time", "date", "ordered", "open", "close", "until")
_NAMES = ("id", "vehicle", "node", "road", "street")
_BLANKS = frozenset({"nan", "nat", "na", "n/a", "#n/a", "null", "none", "-", "--", "\\n"})


def read_log_table(
    path: Path, columns: Mapping[str, str], time_format: str | None, zone: str | None
) -> Log:
    sheet = read_table(path, COLUMNS, overrides=columns, lenient=True)
    if sheet.headings.keys().isdisjoint(("lat", "x", "node", "road")):
        raise InputError(
            "no column says where the stops are: lat and lon, x and y, node or road. "
            f"Name one as in --column lat=HEADING; not recognised: {', '.join(sheet.unrecognised)}"
        )
    rows = [_without_blanks(row) for row in sheet]
    reader = _Reader(sheet, rows, time_format, zone)
    entries, unused = [], dict(sheet.skipped)
    firsts: dict[tuple[str, ...], int] = {}
    for row, whole in zip(rows, sheet.whole_rows, strict=True):
        # With no id, what tells two parcels for one door apart may be in any column.
        said = tuple(row.cells.values() if row.text("id") else whole)
        try:
            if firsts.setdefault(said, row.line) != row.line:
                raise InputError(f"repeats row {firsts[said]}")
            entries.append(reader.entry(row))
        except InputError as error:
            unused[row.line] = str(error).removeprefix(f"row {row.line}: ")
    return Log(
        files=(path,),
        entries=entries,
        unused=unused,
        columns=sheet.headings,
        ignored=sheet.unrecognised,
        assumptions=reader.assumptions,
        has_vehicles="vehicle" in sheet.headings,
        is_of_pickups=bool(re.search("(?i)pick|collect", sheet.headings.get("time", ""))),
    )


def _without_blanks(row: Row) -> Row:
    """Programs write NaN or NULL for a blank. As a name, it may be a real one."""
    cells = {
        meaning: "" if meaning not in _NAMES and cell.lower() in _BLANKS else cell
        for meaning, cell in row.cells.items()
    }
    return Row(row.sheet, row.line, cells)


class _Reader:
    def __init__(
        self, sheet: Sheet, rows: list[Row], time_format: str | None, zone: str | None
    ) -> None:
        self._headings = sheet.headings
        cells = {
            heading: dict.fromkeys(filter(None, (row.cells[meaning] for row in rows)))
            for meaning, heading in sheet.headings.items()
            if meaning in _TIMES
        }
        for row in rows:
            with suppress(InputError):  # it is met again, and listed, when the row is read
                ends = filter(None, _window_cells(row))
                cells.setdefault(sheet.headings.get("window", ""), {}).update(dict.fromkeys(ends))
        times = Times(cells, time_format, zone)
        self._stamps, self.assumptions = times.stamps, times.assumptions
        served = []
        for row in rows:
            with suppress(InputError):
                served += [self._when(row)] * (_kind(row) in ON_ROUTE)
        self._calendar = Calendar(served, dates_apart="date" in sheet.headings)
        self._has_dates = any(stamp.day is not None for stamp in served)
        if starts := self._calendar.day_starts:
            self.assumptions.append(
                f"Work goes on past midnight, so a day runs from {starts // 60:02.0f}:"
                f"{starts % 60 // 1:02.0f} to that time on the next date."
            )

    def entry(self, row: Row) -> Entry:
        kind, when = _kind(row), self._when(row)
        day = self._calendar.day_of(when)
        if self._has_dates and day is None:
            raise InputError("has no date")

        def minutes(meaning: str, cell: str | None = None) -> float | None:
            stamp = self._stamp(row, meaning, cell)
            return None if stamp is None else self._calendar.minutes(stamp, day)

        time = None
        if when.minutes is not None:
            is_as_dated = day != when.day or self._stamp(row, "time") == when
            time = self._calendar.minutes(when if is_as_dated else Stamp(None, when.minutes), day)
        opens, closes = minutes("open"), minutes("close")
        if opens is None and closes is None:
            opens, closes = (minutes("window", end) if end else None for end in _window_cells(row))
        until = minutes("until")
        entry = Entry(
            line=row.line,
            kind=kind,
            day="" if day is None else day_name(day),
            id=row.text("id"),
            vehicle=row.text("vehicle"),
            place=_place(row, kind),
            time=time,
            order=_order(row, is_needed=time is None),
            ordered=minutes("ordered"),
            opens=opens,
            closes=closes,
            duration=row.minutes("duration") if until is None or time is None else until - time,
            size=row.amount("size"),
            capacity=row.amount("capacity"),
        )
        _check(entry, needs_vehicle="vehicle" in self._headings)
        return entry

    def _when(self, row: Row) -> Stamp:
        day, minutes = self._stamp(row, "time") or (None, None)
        if day is None and (dated := self._stamp(row, "date")):
            return Stamp(dated.day, minutes if "time" in self._headings else dated.minutes or None)
        return Stamp(day, minutes)

    def _stamp(self, row: Row, meaning: str, cell: str | None = None) -> Stamp | None:
        if not (cell := cell or row.cells.get(meaning)):
            return None
        if (stamp := self._stamps.get((self._headings[meaning], cell))) is None:
            raise row.fault(meaning, f"must be a {'date' if meaning == 'date' else 'time'}")
        return stamp


def _window_cells(row: Row) -> list[str | None]:
    ends = window_range(row, text) if (text := row.text("window")) else None
    return [None if end is None else str(end) for end in ends or (None, None)]


def _kind(row: Row) -> Kind:
    """A column of event types may hold anything, but an outcome has to be understood."""
    event = kind_named(row.cells.get("event", ""))
    if event not in (None, *ORDERS) or not (outcome := row.text("outcome")):
        return event or "delivered"
    if outcome.lower() == "closed" and not row.text("vehicle"):
        return "closure"
    if kind := kind_named(outcome):
        return kind
    raise row.fault("outcome", "must be such as delivered, refused, not home or cancelled")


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
    if not place:
        raise InputError("has no place")
    return place


def _order(row: Row, *, is_needed: bool) -> float | None:
    try:
        return row.number("order")
    except InputError:
        if is_needed:
            raise
        return None


def _check(entry: Entry, *, needs_vehicle: bool) -> None:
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
