"""A table with one road in each row. Where it names their nodes, no road is merged."""

from collections.abc import Collection, Mapping, Sequence
from math import dist
from pathlib import Path

from byway.scenarios.geography.degrees import look_like_degrees
from byway.scenarios.readers.coordinates import Converter, to_degrees
from byway.scenarios.readers.maps import tags
from byway.scenarios.readers.maps.edges import between_nodes, edge_roads, node_points
from byway.scenarios.readers.maps.features import feature_network
from byway.scenarios.readers.maps.notices import Notices
from byway.scenarios.readers.maps.records import FIGURES, Record, meaning_of, values_of
from byway.scenarios.readers.maps.shapes import parse_shape
from byway.scenarios.readers.maps.size_limits import LIMIT_KEYS
from byway.scenarios.readers.maps.streets import Dialect
from byway.scenarios.readers.tables import Row, Sheet, read_table
from byway.scenarios.readers.tables.sheet import unused_columns
from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network
from byway.support.errors import InputError, located

SAME_POINT = 1e-4  # in degrees, about ten metres
MIN_SPEED = 0.001  # km/h

# Other columns, such as `oneway`, are read as any map's attributes are.
_SPELLINGS = FIGURES | {
    "from": "from, from node, from id, source, start node, start, origin, u, node 1",
    "to": "to, to node, to id, target, end node, end, destination, v, node 2",
    "id": "id, road id, edge id, link id, segment id",
    "speed": "speed, speed kmh, speed kph, speed limit, kmh",
    "speed_mph": "speed mph, mph",
    "name": "name, street, street name, road name, road",
    "kind": "kind, highway, fclass, type, road type, class, road class",
    "geometry": "geometry, wkt, geom, the geom, geom way, wkb geometry, way, st astext",
}
_AXES = {"lon": ("lon", "lng", "long", "longitude"), "lat": ("lat", "latitude"), "x": "x", "y": "y"}
_ENDS = {"from": ("from", "start", "source", "u", "1"), "to": ("to", "end", "target", "v", "2")}
COLUMNS = {meaning: spellings.split(", ") for meaning, spellings in _SPELLINGS.items()} | {
    f"{end}_{axis}": [each for a in ends for b in axes for each in (f"{a} {b}", f"{b} {a}")]
    for end, ends in _ENDS.items()
    for axis, axes in _AXES.items()
}
_SIGNED = ("cost", "reverse_cost", "time_s", "reverse_time_s")  # in pgRouting's tables
_OWN_COLUMNS = (
    "oneway",
    "maxspeed",
    "maxspeed:forward",
    "maxspeed:backward",
    "tunnel",
    "bridge",
    *LIMIT_KEYS,
)


def read_road_list(path: Path) -> Network:
    sheet = read_table(path, COLUMNS)
    missing = [end for end in _ENDS if end not in sheet.headings]
    if missing and "geometry" not in sheet.headings:
        raise InputError(
            f"row {sheet.header_line}: a list of roads needs the columns 'from' and 'to', or "
            f"'geometry', but there is no {missing[0]!r}"
        )
    if not sheet.rows:
        raise InputError("has a header but no roads")
    notices = Notices(path, "rows")
    # OpenStreetMap has tags called `source` and `destination`, on a few ways.
    with_ends = sum(all(map(row.text, _ENDS)) for row in sheet)
    is_layer = "geometry" in sheet.headings and 2 * with_ends < len(sheet.rows)
    rows = zip(sheet, sheet.whole_rows, strict=True)
    records = [_record(row, cells, is_layer) for row, cells in rows]
    has_system = _read_shapes(sheet, records)
    dialect = Dialect(records, is_table=True)
    unused = [name for name in sheet.unrecognised if meaning_of(name)[0] not in _OWN_COLUMNS]
    unused += [sheet.headings[key] for key in FIGURES if is_layer and key in sheet.headings]
    if unused and not (dialect.has_osm_ids or dialect.is_osmnx):
        notices.say(unused_columns(unused))
    if is_layer:
        return feature_network(records, to_degrees(None), notices)
    sheet.check_unique("id")
    nodes = _node_ids(sheet)
    for row, record in zip(sheet, records, strict=True):
        record.ends = nodes[_node(row, "from")], nodes[_node(row, "to")]
        record.is_arc = dialect.are_arcs
    has_degrees = any(meaning.endswith(("_lat", "_lon")) for meaning in sheet.headings)
    points = _locate(sheet, nodes, records, has_degrees, notices)
    is_stated = has_degrees or has_system
    geographic = bool(points) and (is_stated or _are_degrees(points.values(), dialect, notices))
    roads = edge_roads(records, dialect, notices, headings=sheet.headings, geographic=geographic)
    if not roads:
        raise InputError("has no roads that can be driven")
    has_directions = "oneway" in (meaning_of(name)[0] for name in sheet.whole_header)
    if not (has_directions or dialect.is_osmnx or dialect.is_pgrouting):
        _warn_of_mirrors(records, notices)
    network = Network(roads, coordinates=points, geographic=geographic, credit=dialect.credit)
    return notices.attach(network)


def _record(row: Row, cells: Sequence[str], is_layer: bool) -> Record:
    header, is_pgrouting = row.sheet.whole_header, "reverse_cost" in row.sheet.headings
    values = values_of(zip(header, cells, strict=True))
    values |= values_of((key, row.text(key)) for key in ("name", "kind"))
    directions = {c for h, c in zip(header, cells, strict=True) if meaning_of(h) == ("oneway", 0)}
    if len(directions) > 1 and not is_pgrouting:  # osm2pgrouting has `one_way` and `oneway`
        raise row.error("two columns are headed 'oneway', and they differ; rename or remove one")
    figures = {
        key: row.number(key) if is_pgrouting and key in _SIGNED else row.amount(key)
        for key in (() if is_layer else FIGURES)
    } | {"speed": _speed(row)}
    return Record(
        place=f"row {row.line}",
        values=values,
        id=row.text("id") or (values.get("gid", "") if is_pgrouting else ""),
        figures={key: figure for key, figure in figures.items() if figure is not None},
    )


def _speed(row: Row) -> float | None:
    text = row.text("speed") or ""
    if any(map(str.isalpha, text)) and (limit := tags.speed_limit(text)):
        return limit
    speed = row.amount("speed")
    if speed is None and (mph := row.amount("speed_mph")) is not None:
        speed = mph * tags.KM_PER_MILE
    if speed is not None and speed < MIN_SPEED:
        raise row.error(f"speed must be at least {MIN_SPEED}; leave it blank for the usual speed")
    return speed


def _node(row: Row, end: str) -> str:
    if (node := row.text(end)) is None:
        raise row.error(f"has no {row.sheet.headings[end]!r}")
    return node


def _node_ids(sheet: Sheet) -> dict[str, str]:
    """Return the node that each cell names. pandas writes 2 as 2.0 in a column that had a gap."""
    cells = {_node(row, end) for row in sheet for end in _ENDS}
    return {
        cell: whole if whole.isdecimal() and whole in cells else cell
        for cell in cells
        for whole in [cell.removesuffix(".0")]
    }


def _read_shapes(sheet: Sheet, records: Sequence[Record]) -> bool:
    """Give the records their lines. Return whether those name a system, and so are now degrees."""
    converters: dict[str | None, Converter] = {}
    for row, record in zip(sheet, records, strict=True):
        if written := row.text("geometry"):
            with located(record.place):
                lines, system = parse_shape(written)
                if system not in converters:
                    converters[system] = to_degrees(system) if system else list
                record.lines = list(map(converters[system], lines))
    return any(converters)


def _locate(
    sheet: Sheet,
    nodes: Mapping[str, str],
    records: Sequence[Record],
    in_degrees: bool,
    notices: Notices,
) -> dict[str, Point]:
    """Draw each record between its nodes, and return their points. All have one, or none."""
    points = node_points(records)
    has_lines = bool(points)
    if in_degrees or not has_lines:
        points |= _end_points(sheet, nodes, in_degrees)
    lost = [(r.place, node) for r in records for node in r.ends or () if node not in points]
    if lost and points and not has_lines:
        raise InputError(
            "{}: node {!r} has no coordinates, though other nodes have".format(*lost[0])
        )
    if lost and has_lines:
        notices.say("{}: node {!r} is on no row's geometry, so none is used".format(*lost[0]))
    for record in records:
        line = [point for part in record.lines for point in part]
        ends = (points[node] for node in record.ends or ())
        record.lines = [] if lost else [between_nodes(line, *ends)]
    return {} if lost else points


def _are_degrees(points: Collection[Point], dialect: Dialect, notices: Notices) -> bool:
    """Return whether the points of a table that does not say are longitude and latitude."""
    if dialect.has_osm_ids or dialect.is_osmnx:
        return all(abs(x) <= 180 and abs(y) <= 90 for x, y in points)
    if are_degrees := look_like_degrees(points):
        notices.say("its x and y look like degrees, and were read as longitude and latitude")
    return are_degrees


def _end_points(sheet: Sheet, nodes: Mapping[str, str], geographic: bool) -> Mapping[str, Point]:
    """Return each node's coordinates, which one row may give."""
    x, y = ("lon", "lat") if geographic else ("x", "y")
    found: dict[str, tuple[Point, int]] = {}
    for row, end in ((row, end) for row in sheet for end in _ENDS):
        if point := row.point(f"{end}_{x}", f"{end}_{y}", geographic=geographic):
            first, line = found.setdefault(node := nodes[_node(row, end)], (point, row.line))
            if dist(first, point) > SAME_POINT:
                raise row.error(f"node {node!r} is at {point} here, but at {first} in row {line}")
    return {node: point for node, (point, _) in found.items()}


def _warn_of_mirrors(records: Sequence[Record], notices: Notices) -> None:
    """Warn of a list of arcs, which would lose its one-way streets by being read as two-way."""
    seen = set()
    for record in records:
        if record.ends and record.ends[::-1] in seen:
            notices.say(
                f"{record.place} is an earlier road backwards, yet every row was read as two-way; "
                "if each is one direction, add a column 'oneway'"
            )
            return
        seen.add(record.ends)
