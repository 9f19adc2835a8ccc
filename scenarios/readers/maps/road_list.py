"""A table with one road in each row. Its nodes and roads are the user's, so none is merged."""

import logging
from collections.abc import Mapping, Sequence
from math import dist
from pathlib import Path

from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.readers.maps import tags
from byway.scenarios.readers.tables import Row, Sheet, read_table
from byway.sim.roads.geo import Point, line_length
from byway.sim.roads.network import Network, Road
from byway.support.errors import InputError

SAME_POINT = 1e-4  # in degrees, about ten metres
MIN_SPEED = 0.001  # km/h

_SPELLINGS = {
    "from": "from, from node, from id, source, start node, start, origin, u, node 1",
    "to": "to, to node, to id, target, end node, end, destination, v, node 2",
    "id": "id, road id, edge id, link id, segment id",
    "cost": "cost",
    "length": "length, length km, distance, distance km, km",
    "length_m": "length m, length metres, length meters, distance m, metres, meters",
    "length_miles": "length mi, length miles, distance mi, distance miles, miles",
    "time": "time, time min, time minutes, travel time, travel time min, minutes, duration",
    "time_s": "time s, time sec, time seconds, travel time s, seconds",
    "speed": "speed, speed kmh, speed kph, maxspeed, speed limit, kmh",
    "speed_mph": "speed mph, mph",
    "oneway": "oneway, is oneway, directed",
    "name": "name, street, street name, road name, road",
    "kind": "kind, highway, type, road type, class, road class",
}
_AXES = {"lon": ("lon", "lng", "long", "longitude"), "lat": ("lat", "latitude"), "x": "x", "y": "y"}
_ENDS = {"from": ("from", "start", "source", "u", "1"), "to": ("to", "end", "target", "v", "2")}
COLUMNS = {meaning: spellings.split(", ") for meaning, spellings in _SPELLINGS.items()} | {
    f"{end}_{axis}": [each for a in ends for b in axes for each in (f"{a} {b}", f"{b} {a}")]
    for end, ends in _ENDS.items()
    for axis, axes in _AXES.items()
}
# What each column is multiplied by to give kilometres, minutes and km/h.
_LENGTHS = {"length": 1.0, "length_m": 0.001, "length_miles": tags.KM_PER_MILE}
_TIMES = {"time": 1.0, "time_s": 1 / 60}
_SPEEDS = {"speed": 1.0, "speed_mph": tags.KM_PER_MILE}


def read_road_list(path: Path) -> Network:
    sheet = read_table(path, COLUMNS)
    for end in _ENDS:
        if end not in sheet.headings:
            raise InputError(
                f"row {sheet.header_line}: a list of roads needs the columns 'from' and 'to', "
                f"but there is no {end!r}"
            )
    if not sheet.rows:
        raise InputError("has a header but no roads")
    sheet.warn_of_unrecognised(path)
    geographic = any(meaning.endswith(("_lat", "_lon")) for meaning in sheet.headings)
    points = _points(sheet, geographic)
    sheet.check_unique("id")
    taken = {name for row in sheet if (name := row.text("id"))}
    roads = [_road(row, taken, points, geographic) for row in sheet]
    if "oneway" not in sheet.headings:
        _warn_of_mirrors(path, sheet, roads)
    return Network(roads, coordinates=points, geographic=geographic)


def _node(row: Row, end: str) -> str:
    if (node := row.text(end)) is None:
        raise row.error(f"has no {row.sheet.headings[end]!r}")
    return node


def _points(sheet: Sheet, geographic: bool) -> dict[str, Point]:
    """Return each node's coordinates, which one row may give. All nodes have them, or none."""
    x, y = ("lon", "lat") if geographic else ("x", "y")
    ends = [(row, end, _node(row, end)) for row in sheet for end in _ENDS]
    found: dict[str, tuple[Point, int]] = {}
    for row, end, node in ends:
        if point := row.point(f"{end}_{x}", f"{end}_{y}", geographic=geographic):
            first, line = found.setdefault(node, (point, row.line))
            if dist(first, point) > SAME_POINT:
                raise row.error(f"node {node!r} is at {point} here, but at {first} in row {line}")
    for row, _, node in ends:
        if found and node not in found:
            raise row.error(f"node {node!r} has no coordinates, though other nodes have")
    return {node: point for node, (point, _) in found.items()}


def _road(row: Row, taken: set[str], points: Mapping[str, Point], geographic: bool) -> Road:
    start, end = _node(row, "from"), _node(row, "to")
    road_id = row.text("id") or fresh_id(f"{start}-{end}", taken)
    backwards = row.text("oneway") == "-1"
    if backwards:
        start, end = end, start
    geometry = (points[start], points[end]) if points else ()
    straight_length = None
    if geometry:
        straight_length = line_length(geometry) if geographic else dist(*geometry)
    cost, length, time = _cost_length_time(row, straight_length)
    return Road(
        id=road_id,
        start=start,
        end=end,
        cost=cost,
        time=time,
        length=length,
        oneway=backwards or bool(row.flag("oneway")),
        kind=row.text("kind"),
        name=row.text("name"),
        geometry=geometry,
    )


def _cost_length_time(row: Row, straight_length: float | None) -> tuple[float, float, float]:
    """Return a row's cost, length and time, each derived from the others if it is not given."""
    cost, length, time = row.amount("cost"), _converted(row, _LENGTHS), _converted(row, _TIMES)
    stated_speed = _speed(row)
    speed = stated_speed or tags.default_speed(row.text("kind"))
    if length is None:
        length = straight_length
    if length is None and cost is not None:
        length = cost
        if time is None and stated_speed is None:
            time = cost  # a bare cost has no unit, as in a scenario's own roads
    if length is None:
        if time is None:
            raise row.error("needs a length, a cost, a time or the coordinates of its ends")
        length = time * speed / 60
    return length if cost is None else cost, length, 60 * length / speed if time is None else time


def _converted(row: Row, units: Mapping[str, float]) -> float | None:
    for meaning, factor in units.items():
        if (value := row.amount(meaning)) is not None:
            return value * factor
    return None


def _speed(row: Row) -> float | None:
    text = row.text("speed") or ""
    if any(map(str.isalpha, text)) and (limit := tags.speed_limit(text)):
        return limit
    speed = _converted(row, _SPEEDS)
    if speed is not None and speed < MIN_SPEED:
        raise row.error(f"speed must be at least {MIN_SPEED}; leave it blank for the usual speed")
    return speed


def _warn_of_mirrors(path: Path, sheet: Sheet, roads: Sequence[Road]) -> None:
    """Warn of a list of arcs, which would lose its one-way streets by being read as two-way."""
    seen = set()
    for row, road in zip(sheet, roads, strict=True):
        if (road.end, road.start) in seen:
            logging.getLogger("byway").warning(
                "%s: row %d is an earlier road backwards, yet every row was read as two-way; "
                "if each is one direction, add a column 'oneway'",
                path,
                row.line,
            )
            return
        seen.add((road.start, road.end))
