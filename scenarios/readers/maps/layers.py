"""GIS layers that GDAL reads: GeoPackage, shapefile, FlatGeobuf, GML, KML and others."""

import re
import warnings
import zipfile
import zlib
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from types import ModuleType

from byway.scenarios.readers.coordinates import to_degrees
from byway.scenarios.readers.maps.features import feature_network
from byway.scenarios.readers.maps.notices import Notices
from byway.scenarios.readers.maps.records import feature_record
from byway.scenarios.readers.maps.shapes import parse_shape
from byway.scenarios.readers.safe_xml import refuse_entities
from byway.sim.roads.network import Network
from byway.support.errors import InputError, located
from byway.support.extras import require_extra
from byway.support.files import read_bytes
from byway.support.limits import MOST_ROADS, check_bytes, check_count

_SHAPEFILE, _SQLITE = rb"\0\0\x27\x0a", rb"SQLite format 3\0"
_XML = rb"(?s)(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(\w+:)?"
# For each ending, the format's name and how its files begin. GDAL chooses its driver by content,
# and some drivers fetch what a file names, so it is given only these.
FORMATS = {
    ".gpkg": ("GeoPackage", _SQLITE),
    ".sqlite": ("SQLite database", _SQLITE),
    ".shp": ("shapefile", _SHAPEFILE),
    ".zip": ("zipped shapefile", rb"PK\x03\x04"),
    ".shz": ("zipped shapefile", rb"PK\x03\x04"),
    ".fgb": ("FlatGeobuf file", rb"fgb.fgb"),
    ".gml": ("GML file", _XML + rb"FeatureCollection\b"),
    ".kml": ("KML file", _XML + rb"kml\b"),
    ".tab": ("MapInfo table", rb"(?i)!table"),
    ".gdb": ("file geodatabase", rb"[\x03\x04]\0\0\0"),
}
_SERVICES = re.compile(rb"(?i)<(\w+:)?(OGR\w*DataSource|\w*Capabilities)")
_CATALOGUE = "a00000001.gdbtable"
_COMPANIONS = {".shp": (".dbf", ".prj", ".cpg"), ".tab": (".dat", ".map")}
_HEAD = 2**16  # bytes
_ROAD_LAYERS = re.compile(r"(?i)^(edges|lines|ways)$|road|street")
_GML_OPTIONS = {"WRITE_GFS": "NO", "DOWNLOAD_SCHEMA": "NO"}


def files_of(path: Path) -> list[Path]:
    """Return the files that hold a map: a shapefile is several, and a geodatabase is a folder."""
    suffix = path.suffix.lower()
    if suffix == ".gdb" and path.is_dir():
        return sorted(path.glob("*.gdbtable"))
    endings = (case(end) for end in _COMPANIONS.get(suffix, ()) for case in (str.lower, str.upper))
    return [path, *filter(Path.is_file, map(path.with_suffix, endings))]


def read_layer(path: Path, id_property: str | None) -> Network:
    name, start = FORMATS[path.suffix.lower()]
    pyogrio = require_extra("pyogrio", "maps", f"reading a {name}")
    is_folder = path.suffix.lower() == ".gdb" and path.is_dir()
    head = read_bytes(path / _CATALOGUE if is_folder else path, _HEAD)
    if not re.match(start, head) or _SERVICES.search(head):
        raise InputError(f"is not a {name}, though its name ends in {path.suffix}")
    if start.startswith(_XML):
        refuse_entities(BytesIO(head))
    notices = Notices(path, "features")
    source = _zipped_shapefile(path, notices) if "zip" in name else _checked(path)
    options = _GML_OPTIONS if path.suffix.lower() == ".gml" else {}
    try:
        with warnings.catch_warnings(action="ignore"):  # GDAL's, on fields that are not used
            layer = _line_layer(pyogrio, source, notices)
            meta, _, shapes, columns = pyogrio.raw.read(
                source, layer, force_2d=True, max_features=MOST_ROADS + 1, **options
            )
    except InputError:
        raise
    except (RuntimeError, ValueError) as error:
        raise InputError(f"not a valid {name}: {str(error)[:200]}") from None
    check_count(len(shapes), MOST_ROADS, "features")
    records = []
    for number, (shape, *row) in enumerate(
        zip(shapes, *(c.tolist() for c in columns), strict=True)
    ):
        cells = [cell.tolist() if hasattr(cell, "tolist") else cell for cell in row]  # lists
        record = feature_record(
            number + 1, dict(zip(meta["fields"], cells, strict=True)), id_property
        )
        with located(record.place):
            record.lines = parse_shape(shape)[0] if shape else []
        records.append(record)
    return feature_network(records, to_degrees(meta["crs"]), notices)


def _checked(path: Path) -> str:
    """Return the name by which GDAL is to open a file."""
    if path.suffix.lower() == ".shp":
        _check_attributes(path.name, [each.name for each in files_of(path)])
    if "!" in (name := str(path.absolute())):  # pyogrio takes it for a place in an archive
        raise InputError("cannot be read with '!' in its name or its folder's; rename it")
    return name


def _check_attributes(shapefile: str, beside: Sequence[str]) -> None:
    if shapefile.lower().removesuffix("shp") + "dbf" not in map(str.lower, beside):
        raise InputError("has no .dbf file beside it, which holds its names and directions")


def _zipped_shapefile(path: Path, notices: Notices) -> str:
    try:
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
            layers = [name for name in names if name.lower().endswith(".shp")]
            if not layers:
                raise InputError("is a zip archive with no shapefile in it; unpack it first")
            chosen = _road_layer(layers, notices)
            _check_attributes(chosen, names)
            parts = (each for each in archive.infolist() if each.filename[:-3] == chosen[:-3])
            check_bytes(sum(part.file_size for part in parts), unpacked=True)
            with archive.open(chosen) as file:
                if not re.match(_SHAPEFILE, file.read(4)):
                    raise InputError(f"its {chosen} is not a shapefile")
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError):
        raise InputError("is a damaged or password-protected zip archive") from None
    return f"/vsizip/{{{_checked(path)}}}/{chosen}"


def _line_layer(pyogrio: ModuleType, source: str, notices: Notices) -> str:
    kinds = {name: kind or "" for name, kind in pyogrio.list_layers(source)}
    layers = [name for name, kind in kinds.items() if re.search("LineString|Unknown", kind)]
    if not layers:
        raise InputError("has no layer of lines")
    return _road_layer(layers, notices)


def _road_layer(layers: Sequence[str], notices: Notices) -> str:
    if len(layers) == 1:
        return layers[0]
    roads = [name for name in layers if _ROAD_LAYERS.search(name.rpartition("/")[2])]
    roads = [name for name in roads if "railroad" not in name.lower()]
    if len(roads) != 1:
        listed = ", ".join(map(repr, (roads or layers)[:8]))
        raise InputError(f"has several layers that may be the roads ({listed}); save one alone")
    notices.say(f"of its {len(layers)} layers, the roads were read from {roads[0]!r}")
    return roads[0]
