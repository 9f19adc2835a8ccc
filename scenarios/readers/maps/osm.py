"""OpenStreetMap files: XML, packed or not, and PBF."""

import logging
from itertools import groupby
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from byway.scenarios.readers.maps import tags
from byway.scenarios.readers.maps.lines import Line, cut_at_junctions
from byway.scenarios.readers.maps.simplify import merged_network
from byway.scenarios.readers.maps.unpacked_size import check_unpacked_size
from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network
from byway.support.errors import InputError
from byway.support.extras import require_extra
from byway.support.files import read_bytes
from byway.support.limits import MOST_MAP_POINTS, MOST_ROADS, check_tally


class _Way(NamedTuple):
    tags: tags.Tags
    nodes: list[str]


def read_osm(path: Path) -> Network:
    osmium = require_extra("osmium", "maps", "reading an OpenStreetMap file")
    kind = _format(path)
    check_unpacked_size(path, kind)
    # An absolute path, because osmium would fetch a name that looks like a web address.
    file = osmium.io.File(str(path.absolute()), kind)
    try:
        ways, points = _drivable_ways(osmium, file)
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(f"not a valid OpenStreetMap file, or cut short: {error}") from None
    clipped = [name for name, way in ways.items() if any(node not in points for node in way.nodes)]
    if clipped:
        logging.getLogger("byway").warning(
            "%s: nodes are missing from %d of its ways, such as way %s; "
            "only the stretches between nodes in the file are kept",
            path,
            len(clipped),
            clipped[0],
        )
    lines = [_line(name, way, points) for name, way in ways.items()]
    roads = [road for own in cut_at_junctions(lines, points) for road in own]
    return merged_network(roads, tags.CREDIT)


def _format(path: Path) -> str:
    """The first bytes tell, because browsers unpack a download and leave its name alone."""
    start = read_bytes(path, 16)
    if not start:
        raise InputError("is empty")
    if b"OSMHeader" in start:
        return "pbf"
    return {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2"}.get(start[:2], "osm")


def _drivable_ways(osmium: ModuleType, file: Any) -> tuple[dict[str, _Way], dict[str, Point]]:
    """The ways, and the nodes of theirs that the file has. osmium refuses XML entities itself."""
    # Nodes get a pass of their own, because Overpass may list them after the ways.
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    with osmium.io.Reader(file, osmium.osm.NODE) as reader:
        osmium.apply(reader, locations)
    ways: dict[str, _Way] = {}
    points, passed = {}, 0
    highways = osmium.FileProcessor(file, osmium.osm.WAY)
    for way in highways.with_filter(osmium.filter.KeyFilter("highway")).with_filter(locations):
        if way.visible and tags.is_drivable(tagged := dict(way.tags)):
            passed += len(way.nodes)
            check_tally(passed, MOST_MAP_POINTS, "points along its roads")
            check_tally(len(ways) + 1, MOST_ROADS, "roads")
            nodes = [(str(node.ref), node.location) for node in way.nodes]
            ways[str(way.id)] = _Way(tagged, [name for name, _ in nodes])
            points.update({name: (at.lon, at.lat) for name, at in nodes if at.valid()})
    # Editors give new nodes negative ids, which osmium's index does not hold.
    if any(node.startswith("-") for way in ways.values() for node in way.nodes):
        for node in osmium.FileProcessor(file, osmium.osm.NODE):
            if node.id < 0 and node.location.valid():
                points[str(node.id)] = node.lon, node.lat
    return ways, points


def _line(name: str, way: _Way, points: dict[str, Point]) -> Line:
    """A way that leaves the extract and comes back is broken there, never bridged."""
    return Line(
        id=name,
        runs=[list(run) for known, run in groupby(way.nodes, points.__contains__) if known],
        direction=tags.direction(way.tags),
        speed=tags.speed(way.tags),
        name=tags.street_name(way.tags),
        kind=way.tags["highway"],
    )
