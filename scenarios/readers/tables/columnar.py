"""Tables whose values have types: Parquet files, and JSON with an object for each row."""

import logging
from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from math import isfinite
from pathlib import Path
from types import ModuleType
from typing import Any

from byway.scenarios.readers.clock import duration_text
from byway.scenarios.readers.labels import one_line
from byway.scenarios.readers.tables.header import Record, check_table_size
from byway.scenarios.readers.tables.numbers import NumericCell
from byway.support.documents import parse_json
from byway.support.errors import InputError
from byway.support.extras import require_extra
from byway.support.limits import check_bytes

_AXES = ("lat", "latitude", "lon", "lng", "longitude", "x", "y")

Faults = list[tuple[int, str]]  # lines that are no rows, and why


def read_parquet(path: Path) -> list[Record]:
    """Rows count from 1, so the header is row 0."""
    arrow = require_extra("pyarrow", "parquet", "reading a Parquet file")
    parquet = require_extra("pyarrow.parquet", "parquet", "reading a Parquet file")
    try:
        metadata = parquet.read_metadata(path)
        _check_size(metadata)
        names = _flat_columns(path, metadata.schema.to_arrow_schema(), arrow.types)
        # As dictionaries, so that a text that is stored once is not copied for every row.
        with parquet.ParquetFile(path, metadata=metadata, read_dictionary=names) as file:
            table = file.read(names)
        columns = [
            [text for chunk in column.chunks for text in _texts(chunk, arrow.types)]
            for column in table.columns
        ]
    except InputError:
        raise
    except (arrow.ArrowException, OSError, ValueError, LookupError, OverflowError):
        raise InputError("is a damaged Parquet file, or one that is cut short") from None
    rows = enumerate(map(list, zip(*columns, strict=True)), 1)
    return [Record(0, table.column_names), *(Record(*row) for row in rows if any(row[1]))]


def _check_size(metadata: Any) -> None:
    """By row group: pyarrow ends the process if it is asked about a damaged column."""
    groups = [metadata.row_group(place) for place in range(metadata.num_row_groups)]
    rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
    check_table_size(rows, rows * metadata.num_columns)
    check_bytes(sum(group.total_byte_size for group in groups), unpacked=True)


def _flat_columns(path: Path, schema: Any, types: ModuleType) -> list[str]:
    """No meaning takes a list or a structure, and one cell of those may be of any size."""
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
        return ["" if place is None else words[place] for place in array.indices.to_pylist()]
    if types.is_float32(array.type):  # or else 0.1 would be 0.100000001490116
        array = array.cast("string").cast("double")
    return [_text(value) for value in array.to_pylist()]


def read_json_rows(text: str) -> tuple[list[Record], Faults]:
    """JSON Lines, or one array. A nested key, but for a coordinate, is headed ``outer.inner``."""
    rows: list[tuple[int, dict[str, str]]] = []
    faults: Faults = []
    for line, value in _values(text):
        if isinstance(value, dict):
            rows.append((line, dict(_flattened(value))))
        else:
            faults.append((line, "is not a JSON object"))
    if faults and not rows:
        raise InputError(f"line {faults[0][0]}: {faults[0][1]}; give one on each line")
    header = list(dict.fromkeys(key for _, row in rows for key in row))
    check_table_size(len(rows), len(header) * len(rows))
    body = [Record(line, [row.get(key, "") for key in header]) for line, row in rows]
    return [Record(0, header), *body] if header else [], faults


def _values(text: str) -> Iterator[tuple[int, Any]]:
    if text.lstrip().startswith("["):
        yield from enumerate(parse_json(text), 1)
        return
    check_table_size(text.count("\n"), 0)
    for line, written in enumerate(text.split("\n"), 1):
        if written.strip():
            try:
                yield line, parse_json(written)
            except InputError:
                yield line, None


def _flattened(row: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in row.items():
        if isinstance(value, dict):
            for inner, item in value.items():
                is_coordinate = inner in _AXES and _is_only(row, inner)
                yield inner if is_coordinate else f"{key}.{inner}", _text(item)
        else:
            yield key, _text(value)


def _is_only(row: dict[str, Any], inner: str) -> bool:
    return sum(isinstance(value, dict) and inner in value for value in (row, *row.values())) == 1


def _text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case int() | Decimal():
            return NumericCell(value)
        case float():
            return NumericCell(f"{value:.15g}") if isfinite(value) else ""
        case bytes():  # some programs do not mark their text as such
            return one_line(value.decode("utf-8", "backslashreplace"))
        case timedelta():
            return duration_text(value)
    return one_line(str(value))
