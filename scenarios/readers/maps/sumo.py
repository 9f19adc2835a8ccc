"""SUMO's networks: one-way edges with lanes, and the connections between those."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from io import BytesIO
from itertools import groupby
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from byway.scenarios.readers.allowed_turns import possible_turns
from byway.scenarios.readers.coordinates import Converter, to_degrees
from byway.scenarios.readers.gzipped import read_unpacked
from byway.scenarios.readers.maps.tags import CREDIT
from byway.scenarios.readers.safe_xml import refuse_entities
from byway.scenarios.readers.values import amount, finite_number, one_line
from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network, Road
from byway.sim.roads.restrictions import LORRY_WEIGHT, NO_LIMITS, Turn, TurnRules
from byway.support.errors import InputError, located
from byway.support.limits import MOST_MAP_POINTS, MOST_NODES, MOST_ROADS, MOST_TURNS, check_tally

Attributes = Mapping[str, str]

_VANS, _LORRY = frozenset(("passenger", "delivery")), "truck"  # of SUMO's vehicle classes
_CLASSES = _VANS | {_LORRY}
_NO_LORRIES = NO_LIMITS._replace(weight=LORRY_WEIGHT)
_FROM_OSM = "highway."  # how the types of edges then begin
_CONNECTION_KEYS = ("from", "to", "fromLane", "toLane")
_LEAST_SPEED = 0.001  # metres a second
_NO_PROJECTION = ("!", "-", ".", "")


class _Lane(NamedTuple):
    classes: frozenset[str]
    length: float  # metres
    speed: float  # metres a second


@dataclass
class _Edge:
    line: int
    ends: tuple[str, str]
    name: str | None
    type: str
    shape: list[Point]
    lanes: dict[str, _Lane] = field(default_factory=dict)  # by index, those open to cars or vans
    lane_count: int = 0


def read_sumo(path: Path) -> Network:
    net = _NetFile()
    net.parse(read_unpacked(path))
    edges = {name: edge for name, edge in net.edges.items() if edge.lanes}
    if not edges:
        raise InputError("has no edge that a car or a van may use")
    for name, edge in edges.items():
        for end in edge.ends:
            if end not in net.junctions:
                raise InputError(f"line {edge.line}: edge {name!r} has an unknown junction {end!r}")
    convert = _projection(net)
    roads = [_road(name, edge, net.junctions, convert or list) for name, edge in edges.items()]
    points = {road.start: road.geometry[0] for road in roads}
    points |= {road.end: road.geometry[-1] for road in roads}
    credit = CREDIT if any(edge.type.startswith(_FROM_OSM) for edge in edges.values()) else None
    network = Network(roads, (), points, geographic=convert is not None, credit=credit)
    bans = tuple(_bans(network, net))
    rules = TurnRules(turns=bans, drive_on="left" if net.is_lefthand else "right")
    return network.with_rules(rules, None)


class _NetFile:
    """What a file says of its ordinary edges, gathered as it is parsed."""

    def __init__(self) -> None:
        self.edges: dict[str, _Edge] = {}
        self.junctions: dict[str, Point] = {}
        self.connections: list[tuple[Attributes, frozenset[str]]] = []
        self.offset: Point = (0.0, 0.0)
        self.projection = ""
        self.is_lefthand = False
        self._parser = expat.ParserCreate()
        self._edge: _Edge | None = None
        self._points = 0

    def parse(self, data: bytes) -> None:
        self._parser.StartElementHandler = self._root
        try:
            refuse_entities(BytesIO(data))
            self._parser.Parse(data, True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise InputError(f"line {error.lineno}: not valid XML: {cause}") from None
        except InputError:
            raise
        except (LookupError, ValueError):
            raise InputError("line 1: declares an unknown encoding; save it as UTF-8") from None

    def _root(self, tag: str, attributes: Attributes) -> None:
        if _local(tag) != "net":
            raise InputError(f"is not a SUMO network: it begins with <{tag[:40]}>, not <net>")
        self.is_lefthand = attributes.get("lefthand", "").lower() in ("true", "1")
        self._parser.StartElementHandler = self._element

    def _element(self, tag: str, attributes: Attributes) -> None:
        try:
            match _local(tag):
                case "edge":
                    self._add_edge(attributes)
                case "lane" if self._edge:
                    _add_lane(self._edge, attributes)
                case "junction" if attributes.get("type") != "internal":
                    self._add_junction(attributes)
                case "connection" if not _needed(attributes, "from").startswith(":"):
                    kept = {key: _needed(attributes, key) for key in _CONNECTION_KEYS}
                    self.connections.append((kept, _classes(attributes)))
                    check_tally(len(self.connections), MOST_TURNS, "connections")
                case "location":
                    self.offset = _point(attributes.get("netOffset", "0,0"))
                    self.projection = attributes.get("projParameter", "").strip()
        except InputError as error:
            raise InputError(f"line {self._parser.CurrentLineNumber}: <{tag}>: {error}") from None

    def _add_edge(self, attributes: Attributes) -> None:
        self._edge = None
        if attributes.get("function", "normal") != "normal":  # inside a junction, or for walkers
            return
        name, start, end = (_needed(attributes, key) for key in ("id", "from", "to"))
        if name in self.edges:
            raise InputError(f"duplicate id {name!r}")
        shape = attributes.get("shape", "").split()
        self._points += len(shape)
        check_tally(self._points, MOST_MAP_POINTS, "points")
        street, kind = (one_line(attributes.get(key, "")) for key in ("name", "type"))
        line = self._parser.CurrentLineNumber
        self._edge = _Edge(line, (start, end), street or None, kind, [*map(_point, shape)])
        self.edges[name] = self._edge
        check_tally(len(self.edges), MOST_ROADS, "edges")

    def _add_junction(self, attributes: Attributes) -> None:
        if (name := _needed(attributes, "id")) in self.junctions:
            raise InputError(f"duplicate id {name!r}")
        x, y = (finite_number(_needed(attributes, key), key) for key in "xy")
        self.junctions[name] = x, y
        check_tally(len(self.junctions), MOST_NODES, "junctions")


def _add_lane(edge: _Edge, attributes: Attributes) -> None:
    index = attributes.get("index", str(edge.lane_count)).strip()
    edge.lane_count += 1
    if (classes := _classes(attributes)) & _VANS:
        length = amount(_needed(attributes, "length"), "length")
        speed = amount(_needed(attributes, "speed"), "speed")
        if speed < _LEAST_SPEED:
            raise InputError(f"speed must be at least {_LEAST_SPEED:g}, not {speed:g}")
        edge.lanes[index] = _Lane(classes, length, speed)


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _needed(attributes: Attributes, key: str) -> str:
    if not (value := one_line(attributes.get(key, ""))):
        raise InputError(f"needs {key!r}")
    return value


def _point(text: str) -> Point:
    """Return the x and y of `x,y` or `x,y,z`."""
    parts = text.split(",")
    if len(parts) not in (2, 3):
        raise InputError(f"a point must be x,y, not {text[:40]!r}")
    return finite_number(parts[0], "x"), finite_number(parts[1], "y")


def _classes(attributes: Attributes) -> frozenset[str]:
    """Return the classes of car, van and lorry that may use a lane or a connection."""
    allow, disallow = (attributes.get(key, "").split() for key in ("allow", "disallow"))
    if allow:
        return _CLASSES if "all" in allow else _CLASSES.intersection(allow)
    return frozenset() if "all" in disallow else _CLASSES.difference(disallow)


def _projection(net: _NetFile) -> Converter | None:
    """Return what converts the file's points to longitude and latitude, if anything does."""
    if net.projection in _NO_PROJECTION:
        return None
    east, north = net.offset
    with located("projParameter"):
        convert = to_degrees(net.projection)
    return lambda points: convert([(x - east, y - north) for x, y in points])


def _road(name: str, edge: _Edge, junctions: Mapping[str, Point], convert: Converter) -> Road:
    start, end = edge.ends
    # An edge's shape may stop short of its junctions' centres, and is left out if it is straight.
    line = [point for point, _ in groupby([junctions[start], *edge.shape, junctions[end]])]
    lanes = list(edge.lanes.values())
    km = lanes[0].length / 1000
    return Road(
        id=name,
        start=start,
        end=end,
        cost=km,
        time=lanes[0].length / max(lane.speed for lane in lanes) / 60,
        length=km,
        oneway=True,
        kind=edge.type.split("|")[0].removeprefix(_FROM_OSM) or None,
        name=edge.name,
        geometry=tuple(convert(line if len(line) > 1 else line * 2)),
        limits=NO_LIMITS if any(_LORRY in lane.classes for lane in lanes) else _NO_LORRIES,
    )


def _bans(network: Network, net: _NetFile) -> Iterator[Turn]:
    """Yield a ban for each turn with no connection between lanes that the vehicle may use."""
    allowed: dict[tuple[str, str], frozenset[str]] = {}
    for connection, own in net.connections:
        classes = own
        for end in ("from", "to"):
            edge = net.edges.get(connection[end])
            lane = edge.lanes.get(connection[f"{end}Lane"]) if edge else None
            classes &= lane.classes if lane else frozenset()
        pair = connection["from"], connection["to"]
        allowed[pair] = allowed.get(pair, frozenset()) | classes
    takes_lorries = {road.id for road in network.roads if road.limits == NO_LIMITS}
    for turn in possible_turns(network):
        classes = allowed.get(turn.roads, frozenset())
        if not classes & _VANS:
            yield turn.banned()
        elif _LORRY not in classes and takes_lorries.issuperset(turn.roads):
            yield turn.banned()._replace(vehicles="lorries")
