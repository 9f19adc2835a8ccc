"""Choosing a map's reader by the ending of its file name."""

from pathlib import Path

from byway.scenarios.readers.maps.geojson import read_geojson
from byway.scenarios.readers.maps.graphml import read_graphml
from byway.scenarios.readers.maps.osm import read_osm
from byway.scenarios.readers.maps.road_list import read_road_list
from byway.sim.roads.network import Network
from byway.support.documents import parse_json
from byway.support.errors import InputError
from byway.support.files import read_text

_OSM = (".osm", ".osm.gz", ".osm.bz2", ".osm.xml", ".pbf")
_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")
# Not .json or .txt, which scenarios and benchmarks share: they are maps only on request.
_MAPS = (*_OSM, ".graphml", ".geojson", *_TABLES)


def is_map(path: Path) -> bool:
    return path.name.lower().endswith(_MAPS)


def read_map(path: Path, id_property: str | None = None) -> Network:
    """Return the network in a map file. `id_property` holds the road ids of a GeoJSON file."""
    name = path.name.lower()
    if name.endswith(_OSM):
        return read_osm(path)
    if name.endswith(".graphml"):
        return read_graphml(path)
    if name.endswith((".geojson", ".json")):
        return read_geojson(parse_json(read_text(path)), id_property=id_property)
    if name.endswith((*_TABLES, ".txt")):
        return read_road_list(path)
    raise InputError(f"not a map: its name should end in one of {', '.join(_MAPS)}")
