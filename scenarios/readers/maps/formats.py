"""Which reader a map needs."""

from collections.abc import Callable
from pathlib import Path

from byway.scenarios.readers.maps.geojson import read_geojson
from byway.scenarios.readers.maps.graphml import read_graphml
from byway.scenarios.readers.maps.osm import read_osm
from byway.scenarios.readers.maps.road_list import read_road_list
from byway.sim.roads.network import Network
from byway.support.documents import parse_json
from byway.support.errors import InputError
from byway.support.files import read_text


def _read_geojson_file(path: Path, id_property: str | None = None) -> Network:
    return read_geojson(parse_json(read_text(path)), id_property=id_property)


_READERS: dict[str, Callable[[Path], Network]] = {
    **dict.fromkeys((".osm", ".osm.gz", ".osm.bz2", ".osm.xml", ".pbf"), read_osm),
    ".graphml": read_graphml,
    ".geojson": _read_geojson_file,
    **dict.fromkeys((".csv", ".tsv", ".xlsx", ".xlsm", ".xls"), read_road_list),
}
# Scenarios and benchmarks end like this too, so these are maps only when the caller says so.
_SHARED = {".json": _read_geojson_file, ".txt": read_road_list}


def is_map(path: Path) -> bool:
    return path.name.lower().endswith(tuple(_READERS))


def read_map(path: Path, id_property: str | None = None) -> Network:
    """`id_property` is the one that names a GeoJSON file's roads."""
    for ending, read in (_READERS | _SHARED).items():
        if path.name.lower().endswith(ending):
            return (
                _read_geojson_file(path, id_property) if read is _read_geojson_file else read(path)
            )
    raise InputError(f"not a map: its name should end in one of {', '.join(_READERS)}")
