"""OpenStreetMap's own files: XML, compressed or not, and PBF."""

from pathlib import Path
from typing import Any

from byway.scenarios.readers.maps.notices import Notices
from byway.scenarios.readers.maps.osm import DAMAGED, Extract
from byway.scenarios.readers.maps.osm_xml import read_xml
from byway.scenarios.readers.maps.relations import Relation, is_restriction
from byway.scenarios.readers.maps.unpacked_size import check_unpacked_size
from byway.sim.roads.network import Network
from byway.support.errors import InputError
from byway.support.extras import require_extra
from byway.support.files import read_bytes


def read_osm(path: Path) -> Network:
    kind = _format(path)
    check_unpacked_size(path, kind)
    notices = Notices(path, "ways")
    extract = _read_pbf(path) if kind == "pbf" else read_xml(path, kind, notices)
    return extract.network(notices)


def _format(path: Path) -> str:
    """Return osmium's name for the format, by content: browsers unpack a file but keep its name."""
    start = read_bytes(path, 16)
    if not start:
        raise InputError("is empty")
    if b"OSMHeader" in start:
        return "pbf"
    return {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2"}.get(start[:2], "osm")


def _read_pbf(path: Path) -> Extract:
    osmium = require_extra("osmium", "maps", "reading an OpenStreetMap PBF file")
    # An absolute path, because osmium would fetch a name that looks like a web address.
    file = osmium.io.File(str(path.absolute()), "pbf")
    extract = Extract()
    try:
        locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        locations.ignore_errors()
        with osmium.io.Reader(file, osmium.osm.NODE) as reader:
            has_history = reader.header().has_multiple_object_versions
            barriers = () if has_history else (osmium.filter.KeyFilter("barrier"),)
            osmium.apply(reader, locations, *barriers, _NodeTags(extract))
        elements = osmium.FileProcessor(file, osmium.osm.WAY | osmium.osm.RELATION)
        if not has_history:  # where a deleted version has no tags
            for key, kind in (("highway", osmium.osm.WAY), ("type", osmium.osm.RELATION)):
                elements = elements.with_filter(osmium.filter.KeyFilter(key).enable_for(kind))
        for element in elements.with_filter(locations):
            (_add_way if element.is_way() else _add_relation)(extract, element)
        # Editors give new nodes negative ids, which osmium's index does not hold.
        if has_history or any(node.startswith("-") for node in extract.wanted_nodes()):
            wanted = extract.wanted_nodes()
            for node in osmium.FileProcessor(file, osmium.osm.NODE):
                if str(node.id) in wanted and node.location.valid():
                    extract.points[str(node.id)] = node.lon, node.lat
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(f"{DAMAGED}: {error}") from None
    return extract


class _NodeTags:
    """A handler for osmium, which passes on the tags of nodes."""

    def __init__(self, extract: Extract) -> None:
        self._extract = extract

    def node(self, node: Any) -> None:
        self._extract.tag_node(str(node.id), dict(node.tags))


def _add_way(extract: Extract, way: Any) -> None:
    extract.delete_way(str(way.id))
    if way.visible:
        nodes = [
            (str(node.ref), (node.lon, node.lat) if node.location.valid() else None)
            for node in way.nodes
        ]
        extract.add_way(str(way.id), dict(way.tags), nodes)


def _add_relation(extract: Extract, element: Any) -> None:
    relation = Relation({}, ())
    if element.visible and is_restriction(element.tags):
        members = [(member.type, str(member.ref), member.role) for member in element.members]
        relation = Relation(dict(element.tags), members)
    extract.add_relation(str(element.id), relation)
