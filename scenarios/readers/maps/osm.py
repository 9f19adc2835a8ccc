"""OpenStreetMap files: XML, compressed or not, and PBF."""

import logging
from dataclasses import replace
from itertools import chain, groupby
from pathlib import Path
from types import ModuleType
from typing import Any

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
    clipped = [way for way in ways.values() if any(node not in points for node in way.runs[0])]
    if clipped:
        logging.getLogger("byway").warning(
            "%s: nodes are missing from %d of its ways, such as way %s; "
            "only the stretches between nodes in the file are kept",
            path,
            len(clipped),
            clipped[0].id,
        )
    for way in clipped:  # one that leaves the extract and comes back is broken there, never bridged
        runs = [list(run) for known, run in groupby(way.runs[0], points.__contains__) if known]
        ways[way.id] = replace(way, runs=runs)
    roads = cut_at_junctions(list(ways.values()), points)
    return merged_network(list(chain(*roads.values())), tags.CREDIT)


def _format(path: Path) -> str:
    """Return osmium's name for the format, by content: browsers unpack a file but keep its name."""
    start = read_bytes(path, 16)
    if not start:
        raise InputError("is empty")
    if b"OSMHeader" in start:
        return "pbf"
    return {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2"}.get(start[:2], "osm")


def _drivable_ways(osmium: ModuleType, file: Any) -> tuple[dict[str, Line], dict[str, Point]]:
    """Return the ways, and those of their nodes that the file has. osmium refuses XML entities."""
    # Nodes get a pass of their own, because Overpass may list them after the ways.
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    with osmium.io.Reader(file, osmium.osm.NODE) as reader:
        osmium.apply(reader, locations)
    ways: dict[str, Line] = {}
    points, point_count = {}, 0
    highways = osmium.FileProcessor(file, osmium.osm.WAY)
    for way in highways.with_filter(osmium.filter.KeyFilter("highway")).with_filter(locations):
        if way.visible and tags.is_drivable(tagged := dict(way.tags)):
            point_count += len(way.nodes)
            check_tally(point_count, MOST_MAP_POINTS, "points along its roads")
            check_tally(len(ways) + 1, MOST_ROADS, "roads")
            nodes = [(str(node.ref), node.location) for node in way.nodes]
            ways[str(way.id)] = Line(
                id=str(way.id),
                runs=[[name for name, _ in nodes]],
                direction=tags.direction(tagged),
                speed=tags.speed(tagged),
                name=tags.street_name(tagged),
                kind=tagged["highway"],
            )
            points.update({name: (at.lon, at.lat) for name, at in nodes if at.valid()})
    # Editors give new nodes negative ids, which osmium's index does not hold.
    if any(node.startswith("-") for way in ways.values() for node in way.runs[0]):
        for node in osmium.FileProcessor(file, osmium.osm.NODE):
            if node.id < 0 and node.location.valid():
                points[str(node.id)] = node.lon, node.lat
    return ways, points
