"""Choosing a map's reader, and naming the formats that have none."""

import re
from pathlib import Path
from typing import Any

from byway.scenarios.readers.maps import layers
from byway.scenarios.readers.maps.geoarrow import read_geoarrow
from byway.scenarios.readers.maps.geojson import is_geojson, parse_sequence, read_geojson
from byway.scenarios.readers.maps.graphml import read_graphml
from byway.scenarios.readers.maps.osm_files import read_osm
from byway.scenarios.readers.maps.overpass import is_overpass, read_overpass
from byway.scenarios.readers.maps.road_list import read_road_list
from byway.scenarios.readers.maps.sumo import read_sumo
from byway.sim.roads.network import Network
from byway.sim.roads.restrictions import UTurns
from byway.support.documents import parse_json
from byway.support.errors import InputError
from byway.support.files import read_bytes, read_text

_OSM = (".osm", ".osm.gz", ".osm.bz2", ".osm.xml", ".osh", ".pbf")
_SUMO = ".net.xml.gz"
_SEQUENCES = (".geojsonl", ".geojsons", ".geojsonseq")
_ARROW = (".parquet", ".geoparquet", ".feather", ".arrow")
_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")
# Not .json or .txt, which scenarios and benchmarks share: they are maps only on request.
_MAPS = (*_OSM, ".graphml", ".geojson", *_SEQUENCES, *layers.FORMATS, *_ARROW, *_TABLES, ".xml")

_ADVICE = "save the roads as OpenStreetMap, GeoPackage, GeoJSON, GraphML or CSV"
_UNREAD_ENDINGS = {
    ".xodr": "an OpenDRIVE network",
    ".inpx": "a Vissim network",
    ".tntp": "a TNTP network",
    ".gr": "a DIMACS graph",
    ".gexf": "a GEXF graph",
    ".dbf": "a dBase table, such as goes with a .shp file",
    ".mif": "a MapInfo interchange file",
    ".dxf": "a DXF drawing",
    ".dwg": "a DWG drawing",
    ".gpx": "a GPX track",
    ".kmz": "zipped KML",
    ".ods": "an OpenDocument spreadsheet",
    ".o5m": "OpenStreetMap's o5m format",
    ".opl": "OpenStreetMap's OPL format",
    ".osc": "an OpenStreetMap change file",
    ".osrm": "an OSRM graph",
    ".topojson": "TopoJSON",
    ".mbtiles": "a set of map tiles",
    ".pmtiles": "a set of map tiles",
    ".sql": "an SQL script",
    ".pkl": "a Python pickle",
    ".pickle": "a Python pickle",
    ".gpickle": "a Python pickle",
}
_UNREAD_ROOTS = {
    "edges": "a list of SUMO edges",
    "network": "a MATSim or Vissim network",
    "OpenDRIVE": "an OpenDRIVE network",
    "osmChange": "an OpenStreetMap change file",
    "gpx": "a GPX track",
    "gexf": "a GEXF graph",
    "html": "a web page",
}
_UNREAD_KEYS = {
    "TopoJSON": {"arcs", "objects"},
    "Esri JSON": {"features", "geometryType"},
    "a NetworkX graph in JSON": {"multigraph", "nodes"},
}


def is_map(path: Path) -> bool:
    """Return whether a file's name is that of a map, even in a format that is not read."""
    return path.name.lower().endswith((*_MAPS, _SUMO, *_UNREAD_ENDINGS))


def is_json_map(document: Any) -> bool:
    return is_geojson(document) or is_overpass(document) or bool(_unread_json(document))


def usual_u_turns(path: Path) -> UTurns:
    """Return a map's U-turn rule. SUMO's connections already say where a U-turn is allowed."""
    return "anywhere" if _is_sumo(path) else "junctions"


def read_map(path: Path, id_property: str | None = None) -> Network:
    """Return the network in a map file. `id_property` holds the road ids of a layer."""
    name = path.name.lower()
    for ending, what in _UNREAD_ENDINGS.items():
        if name.endswith(ending):
            raise _unread(what)
    if path.is_dir() and not name.endswith(".gdb"):
        layer = next(iter(sorted(path.glob("*road*.shp")) or sorted(path.glob("*line*.shp"))), None)
        raise InputError(
            "is a folder; name the file of roads in it" + f", such as {layer}" * bool(layer)
        )
    if name.endswith((*_OSM, _SUMO, ".graphml", ".xml", ".gml")):
        return _read_by_content(path, id_property)
    if name.endswith((".geojson", ".json")):
        return read_json_map(parse_json(read_text(path)), path, id_property)
    if name.endswith(_SEQUENCES):
        return read_json_map(parse_sequence(read_text(path)), path, id_property)
    if path.suffix.lower() in layers.FORMATS:
        return layers.read_layer(path, id_property)
    if name.endswith(_ARROW):
        return read_geoarrow(path, id_property) or read_road_list(path)
    if name.endswith((*_TABLES, ".txt")):
        return read_road_list(path)
    raise InputError(f"not a map in a format that Byway reads; {_ADVICE}")


def read_json_map(document: Any, path: Path, id_property: str | None) -> Network:
    if what := _unread_json(document):
        raise _unread(what)
    if is_overpass(document):
        return read_overpass(document, path)
    return read_geojson(document, id_property=id_property, path=path)


def _read_by_content(path: Path, id_property: str | None) -> Network:
    """Read a file that should be XML. Downloads are often saved under another format's name."""
    if _is_sumo(path):
        return read_sumo(path)
    text, suffix = _head(path), path.suffix.lower()
    if text.startswith("{"):
        return read_json_map(parse_json(read_text(path)), path, id_property)
    if re.match(r"(Creator .*\s+)?graph\s*\[", text):
        raise _unread("a graph in the Graph Modelling Language")
    root = _root(text)
    if root in _UNREAD_ROOTS:
        raise _unread(_UNREAD_ROOTS[root])
    if root == "graphml" or (root != "osm" and suffix == ".graphml"):
        return read_graphml(path)
    if suffix == ".gml":
        return layers.read_layer(path, id_property)
    if suffix == ".xml" and root not in ("osm", None):
        raise _unread(f"XML that begins with <{root}>")
    return read_osm(path)


def _head(path: Path) -> str:
    return read_bytes(path, 4096).decode("utf-8-sig", "replace").lstrip()


def _root(head: str) -> str | None:
    found = re.match(r"(?s)(?:<!--.*?-->\s*|<[?!][^>]*>\s*)*+<(?:\w+:)?(\w+)", head)
    return found[1] if found else None


def _is_sumo(path: Path) -> bool:
    name = path.name.lower()
    if not name.endswith(".xml"):
        return name.endswith(_SUMO)
    # netconvert lists its options in a comment, which may be longer than the head.
    root = _root(re.sub(r"(?s)<!--.*?(-->|\Z)", "", _head(path)).lstrip())
    return root == "net" or (root is None and name.endswith(".net.xml"))


def _unread_json(document: Any) -> str | None:
    keys = document.keys() if isinstance(document, dict) else set()
    return next((what for what, needed in _UNREAD_KEYS.items() if needed <= keys), None)


def _unread(what: str) -> InputError:
    return InputError(f"is {what}, which Byway does not read as a map; {_ADVICE}")
