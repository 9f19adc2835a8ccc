"""Layers in GeoParquet and Feather files, as GeoPandas and GDAL save them."""

import json
from pathlib import Path
from typing import Any

from byway.scenarios.readers.coordinates import to_degrees
from byway.scenarios.readers.maps.features import feature_network
from byway.scenarios.readers.maps.notices import Notices
from byway.scenarios.readers.maps.records import feature_record, meaning_of
from byway.scenarios.readers.maps.shapes import geojson_lines, parse_shape
from byway.scenarios.readers.tables.columnar import check_parquet_size
from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network
from byway.support.documents import parse_json
from byway.support.errors import InputError, located
from byway.support.extras import require_extra
from byway.support.files import read_bytes
from byway.support.limits import MOST_ROADS, check_count


def read_geoarrow(path: Path, id_property: str | None) -> Network | None:
    """Return the file's network, or None if it is a Parquet file with no geometry."""
    if (table := _table(path)) is None:
        return None
    check_count(table.num_rows, MOST_ROADS, "features")
    match parse_json((table.schema.metadata or {}).get(b"geo", b"{}").decode(errors="replace")):
        case {"primary_column": str(column), "columns": dict(columns)} if (
            column in table.column_names and isinstance(about := columns.get(column), dict)
        ):
            system = about.get("crs")
        case _:
            raise InputError("has no geometry; save it with GeoPandas, or as CSV")
    wanted = [
        n
        for n in table.column_names
        if meaning_of(n)[0] or n.lower() == (id_property or "").lower()
    ]
    records = []
    for number, row in enumerate(table.select([*wanted, column]).to_pylist(), 1):
        shape = row.pop(column)
        records.append(feature_record(number, row, id_property))
        with located(records[-1].place):
            records[-1].lines = _lines(shape, about.get("encoding")) if shape else []
    convert = to_degrees(json.dumps(system) if isinstance(system, dict) else system and str(system))
    return feature_network(records, convert, Notices(path, "features"))


def _table(path: Path) -> Any:
    purpose = "reading a Parquet or Feather file"
    arrow = require_extra("pyarrow", "parquet", purpose)
    try:
        if read_bytes(path, 4) != b"PAR1":
            with path.open("rb") as file:
                table = arrow.ipc.open_file(file).read_all()
        else:
            parquet = require_extra("pyarrow.parquet", "parquet", purpose)
            metadata = parquet.read_metadata(path)
            if b"geo" not in (metadata.metadata or {}):
                return None
            check_parquet_size(metadata)
            with parquet.ParquetFile(path, metadata=metadata) as file:
                table = file.read()
        table.validate(full=True)
    except InputError:
        raise
    except (arrow.ArrowException, OSError, ValueError):
        raise InputError("is not a Parquet or Feather file, or is a damaged one") from None
    return table


def _lines(shape: Any, encoding: object) -> list[list[Point]]:
    if isinstance(shape, bytes | str):
        return parse_shape(shape)[0]
    if encoding not in ("linestring", "multilinestring"):
        return []
    try:
        parts = [shape] if encoding == "linestring" else shape
        lines = [[(at["x"], at["y"]) for at in part] for part in parts]
    except (TypeError, KeyError):
        raise InputError("its geometry is damaged") from None
    return list(geojson_lines({"type": "MultiLineString", "coordinates": lines}))
