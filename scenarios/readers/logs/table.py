"""A log as a table, with a row for each stop or disruption."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from byway.scenarios.readers.logs.axes import NO_POSITION, settle_axes
from byway.scenarios.readers.logs.duration_unit import settle_duration_unit
from byway.scenarios.readers.logs.location import Location
from byway.scenarios.readers.logs.log import (
    ATTEMPTS,
    ON_ROADS,
    ON_ROUTE,
    ORDERS,
    SAME_SCAN,
    Log,
    LogRow,
    RowKind,
)
from byway.scenarios.readers.logs.pings import POSITION, leave_out_pings
from byway.scenarios.readers.logs.row_times import RowTimeReader, RowTimes
from byway.scenarios.readers.logs.statuses import FLAG_HEADINGS, StatusReader
from byway.scenarios.readers.logs.synonyms import COLUMNS
from byway.scenarios.readers.tables import Row, Sheet, read_table
from byway.scenarios.readers.tables.header import normalise
from byway.scenarios.readers.tables.sheet import FLAGS
from byway.support.errors import InputError

_NOT_STOPS = {"position": POSITION, "ignored": "has a status that is not a stop's"}
# Columns in which two scans of one parcel may differ.
_OF_THE_SCAN = r"(?i)scan|event|record|time|date|gps|accuracy|^(row|index|column \d+|unnamed.*|#)$"
_NAMES = ("id", "vehicle", "node", "road", "street")
_BLANKS = frozenset({"nan", "nat", "na", "n/a", "#n/a", "null", "none", "-", "--", "\\n"})


def read_log_table(
    path: Path,
    columns: Mapping[str, str],
    outcomes: Mapping[str, str],
    time_format: str | None,
    zone: str | None,
) -> Log:
    """Read a log from a table. A meaning whose heading in `columns` is blank is not read."""
    known = {key: names if columns.get(key, "?") else [] for key, names in COLUMNS.items()}
    named = {meaning: heading for meaning, heading in columns.items() if heading}
    sheet = read_table(path, known, overrides=named, lenient=True)
    if (flag := _flag_heading(sheet)) and flag not in named.values():
        known["time"] = [name for name in known["time"] if normalise(name) != normalise(flag)]
        known["outcome"] = known["outcome"] and [*known["outcome"], flag]
        sheet = read_table(path, known, overrides=named, lenient=True)
    if sheet.headings.keys().isdisjoint(("lat", "x", "wkt", "node", "road")):
        raise InputError(
            "no column says where the stops are: lat and lon, x and y, node or road. "
            f"Name one as in --column lat=HEADING; not recognised: {', '.join(sheet.unrecognised)}"
        )
    if outcomes and sheet.headings.keys().isdisjoint(("outcome", "event", "failure")):
        raise InputError(
            "has no status column for --outcome to explain. Name one as in "
            f"--column outcome=HEADING; not recognised: {', '.join(sheet.unrecognised) or 'none'}"
        )
    rows, statuses = [_without_blanks(row) for row in sheet], StatusReader(outcomes)
    unused, kinds, words = dict(sheet.skipped), {}, {}
    firsts: dict[tuple[str, ...], int] = {}
    for row, whole in zip(rows, sheet.whole_rows, strict=True):
        with _noting_errors(row, unused):
            if (first := firsts.setdefault(tuple(whole), row.line)) != row.line:
                raise InputError(f"repeats row {first}")
            kind, words[row.line] = statuses.read(row)
            if kind in _NOT_STOPS:
                raise InputError(_NOT_STOPS[kind])
            kinds[row.line] = kind
    rows = [row for row in rows if row.line in kinds]
    driven = [row for row in rows if kinds[row.line] in ON_ROUTE]
    times = RowTimeReader(rows, driven, time_format, zone)
    log_rows = []
    spellings: dict[str, str] = {}
    for row in rows:
        name = row.text("vehicle")
        vehicle = name and spellings.setdefault(name.casefold(), name)
        with _noting_errors(row, unused):
            at = times.read(row)
            log_rows.append(_log_row(row, kinds[row.line], words[row.line], vehicle, at))
    log = Log(
        files=(path,),
        rows=log_rows,
        unused=unused,
        columns=sheet.headings,
        ignored=sheet.unrecognised,
        outcomes=statuses.meanings,
        assumptions=[*times.assumptions()],
        notices=[*statuses.notices()],
        has_vehicles="vehicle" in sheet.headings,
        has_pickups=bool(re.search("(?i)pick|collect", sheet.headings.get("time", ""))),
    )
    settle_axes(log, are_named="x" in named)
    log.assumptions += statuses.assumptions()
    settle_duration_unit(log, sheet)
    leave_out_pings(log, statuses.vague_words)
    if not re.search("(?i)customer|name", sheet.headings.get("id", "")):
        log.leave_out(dict(_scanned_twice(log.rows, sheet)))
    return log


def _flag_heading(sheet: Sheet) -> str | None:
    """Return the heading of a column such as "Delivered" that says whether, and not when."""
    for index, heading in enumerate(sheet.whole_header):
        if normalise(heading) in FLAG_HEADINGS:
            cells = {row[index].casefold() for row in sheet.whole_rows} - {"", *_BLANKS}
            if cells and cells <= FLAGS.keys():
                return heading
    return None


@contextmanager
def _noting_errors(row: Row, unused: dict[int, str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        unused[row.line] = str(error).removeprefix(f"row {row.line}: ")


def _scanned_twice(rows: list[LogRow], sheet: Sheet) -> Iterator[tuple[LogRow, str]]:
    """Yield the second scans of a parcel. A column that is not read may tell two parcels apart."""
    unread = [n for n, name in sheet.unread_columns.items() if not re.search(_OF_THE_SCAN, name)]
    cells = {row.line: whole for row, whole in zip(sheet, sheet.whole_rows, strict=True)}
    firsts: dict[object, LogRow] = {}
    for row in rows:
        if row.id and row.kind in ATTEMPTS:
            key = row.day, row.id, row.vehicle, row.kind, row.size, row.order, repr(row.location)
            first = firsts.setdefault((*key, *(cells[row.line][n] for n in unread)), row)
            if first is not row and abs((row.time or 0) - (first.time or 0)) <= SAME_SCAN:
                yield row, f"repeats row {first.line}"


def _without_blanks(row: Row) -> Row:
    """Blank out NaN, NULL and the like, except in names, where they may be real."""
    cells = {
        meaning: "" if meaning not in _NAMES and cell.lower() in _BLANKS else cell
        for meaning, cell in row.cells.items()
    }
    return Row(row.sheet, row.line, cells)


def _log_row(
    row: Row, kind: RowKind, status: str | None, vehicle: str | None, at: RowTimes
) -> LogRow:
    is_timed = at.until is not None and at.time is not None
    log_row = LogRow(
        line=row.line,
        kind=kind,
        status=status,
        day=at.day,
        id=row.text("id"),
        vehicle=vehicle,
        location=_location(row, kind),
        time=at.time,
        order=_order(row, is_needed=at.time is None),
        ordered=at.ordered,
        opens=at.opens,
        closes=at.closes,
        duration=(at.until or 0.0) - (at.time or 0.0) if is_timed else row.minutes("duration"),
        size=row.amount("size"),
        capacity=row.amount("capacity"),
    )
    _check(log_row, needs_vehicle="vehicle" in row.cells)
    return log_row


def _location(row: Row, kind: RowKind) -> Location:
    """Return the location in every way that the row gives it, with coordinates last."""
    if kind in ON_ROADS:
        for key in ("road", "street"):
            if name := row.text(key):
                return {key: name}
        raise InputError("names no road or street")
    if kind not in (*ORDERS, "depot"):
        return {}
    names = ("node",) if kind == "depot" else ("node", "road")
    location: dict[str, object] = {key: name for key in names if (name := row.text(key))}
    for x, y in (("lon", "lat"), ("x", "y")):
        if point := row.point(x, y, geographic=x == "lon"):
            if x == "lon" and point == (0, 0):
                raise InputError(NO_POSITION)
            return location | dict(sorted(zip((x, y), point, strict=True)))
    if point := row.wkt_point("wkt"):
        return location | dict(zip("xy", point, strict=True))
    if not location and not (kind == "cancelled" and row.text("id")):
        raise InputError("has no place")
    return location


def _order(row: Row, *, is_needed: bool) -> float | None:
    try:
        return row.number("order")
    except InputError:
        if is_needed:
            raise
        return None


def _check(row: LogRow, *, needs_vehicle: bool) -> None:
    is_optional = row.kind in ("cancelled", *ON_ROADS) or (row.kind in ORDERS and not needs_vehicle)
    if not row.vehicle and not is_optional:
        raise InputError("has no vehicle")
    if row.time is None and row.kind not in ON_ROUTE and not (row.kind == "break" and row.duration):
        raise InputError("has no time")
    if (row.duration or 0) < 0:
        raise InputError("ends before it begins")
    if row.opens is not None and row.closes is not None and row.opens > row.closes:
        raise InputError("has a window that closes before it opens")
    if row.ordered is not None and row.time is not None and row.ordered > row.time:
        raise InputError("is logged before it was ordered")
