"""Tables whose values have types: Parquet files, and JSON with an object for each row."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

from byway.scenarios.readers.tables.cells import cell_text, check_table_size
from byway.scenarios.readers.tables.features import feature_row, features_of, with_points
from byway.scenarios.readers.tables.header import RawRow
from byway.scenarios.readers.tables.json_layouts import rows_of
from byway.support.documents import parse_json
from byway.support.errors import InputError, located
from byway.support.extras import require_extra
from byway.support.limits import check_bytes

_AXES = ("lat", "latitude", "lon", "lng", "longitude", "x", "y")

BadLines = list[tuple[int, str]]  # lines that are no rows, and why


def read_parquet(path: Path) -> list[RawRow]:
    """Return a Parquet file's rows. They count from 1, so the header is row 0."""
    arrow = require_extra("pyarrow", "parquet", "reading a Parquet file")
    parquet = require_extra("pyarrow.parquet", "parquet", "reading a Parquet file")
    try:
        metadata = parquet.read_metadata(path)
        check_parquet_size(metadata)
        names = _flat_columns(path, metadata.schema.to_arrow_schema(), arrow.types)
        # As dictionaries, so that a text that is stored once is not copied for every row.
        with parquet.ParquetFile(path, metadata=metadata, read_dictionary=names) as file:
            table = file.read(names)
        columns = [
            [text for chunk in column.chunks for text in _texts(chunk, arrow.types)]
            for column in table.columns
        ]
        header, columns = with_points(table, columns, metadata.metadata or {})
    except InputError:
        raise
    except (arrow.ArrowException, OSError, ValueError, LookupError, OverflowError):
        raise InputError("is a damaged Parquet file, or one that is cut short") from None
    rows = enumerate(map(list, zip(*columns, strict=True)), 1)
    return [RawRow(0, header), *(RawRow(*row) for row in rows if any(row[1]))]


def check_parquet_size(metadata: Any) -> None:
    """Check the size by row group: pyarrow ends the process if asked about a damaged column."""
    groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
    rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
    check_table_size(rows, rows * metadata.num_columns)
    check_bytes(sum(group.total_byte_size for group in groups), unpacked=True)


def _flat_columns(path: Path, schema: Any, types: ModuleType) -> list[str]:
    """Return the columns that are not nested: a nested cell has no use, and may be of any size."""
    if nested := [repr(field.name) for field in schema if types.is_nested(field.type)]:
        logging.getLogger("byway").warning(
            "%s: these columns hold lists or structures, and are not read: %s",
            path,
            ", ".join(nested),
        )
    return list(dict.fromkeys(field.name for field in schema if not types.is_nested(field.type)))


def _texts(array: Any, types: ModuleType) -> list[str]:
    array.validate(full=True)
    if types.is_dictionary(array.type):
        words = _texts(array.dictionary, types)
        return ["" if index is None else words[index] for index in array.indices.to_pylist()]
    if types.is_float32(array.type):  # or else 0.1 would be 0.100000001490116
        array = array.cast("string").cast("double")
    return [cell_text(value) for value in array.to_pylist()]


def read_json_rows(text: str) -> tuple[list[RawRow], BadLines]:
    """Parse JSON, JSON Lines or GeoJSON. A nested key, bar a coordinate, is `outer.inner`."""
    rows: list[tuple[int, dict[str, str]]] = []
    bad_lines: BadLines = []
    for line, value in _values(text):
        if isinstance(value, dict):
            with located(f"row {line}"):
                rows.append((line, dict(_flattened(feature_row(value)))))
        else:
            bad_lines.append((line, "is not a JSON object"))
    if bad_lines and not rows:
        raise InputError(f"line {bad_lines[0][0]}: {bad_lines[0][1]}; give one on each line")
    header = list(dict.fromkeys(key for _, row in rows for key in row))
    check_table_size(len(rows), len(header) * len(rows))
    body = [RawRow(line, [row.get(key, "") for key in header]) for line, row in rows]
    return [RawRow(0, header), *body] if header else [], bad_lines


def _values(text: str) -> Iterator[tuple[int, Any]]:
    if text.lstrip().startswith("["):
        yield from enumerate(parse_json(text), 1)
        return
    if '"FeatureCollection"' in text and (features := features_of(parse_json(text))) is not None:
        yield from enumerate(features, 1)
        return
    with suppress(InputError):  # JSON Lines are no one document
        if (rows := rows_of(parse_json(text))) is not None:
            yield from enumerate(rows, 1)
            return
    check_table_size(text.count("\n"), 0)
    for line, written in enumerate(text.split("\n"), 1):
        if written.strip():
            try:
                yield line, parse_json(written.lstrip("\x1e"))  # as GeoJSON sequences begin
            except InputError:
                yield line, None


def _flattened(row: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in row.items():
        if isinstance(value, dict):
            for inner, item in value.items():
                uses = (isinstance(each, dict) and inner in each for each in (row, *row.values()))
                is_coordinate = inner in _AXES and sum(uses) == 1
                yield inner if is_coordinate else f"{key}.{inner}", cell_text(item)
        else:
            yield key, cell_text(value)
