"""Tables whose values have types: Parquet files, and JSON with an object for each row."""

import json
from collections.abc import Iterator
from decimal import Decimal
from math import isfinite
from pathlib import Path
from typing import Any

from byway.scenarios.readers.documents import parse_json
from byway.scenarios.readers.labels import one_line
from byway.scenarios.readers.tables.header import Record
from byway.scenarios.readers.tables.numbers import Exact
from byway.support.errors import InputError
from byway.support.extras import require_extra

MOST_CELLS = 100_000_000

_AXES = ("lat", "latitude", "lon", "lng", "longitude", "x", "y")

Faults = list[tuple[int, str]]  # lines that are no rows, and why


def read_parquet(path: Path) -> list[Record]:
    """Rows count from 1, so the header is row 0."""
    parquet = require_extra("pyarrow.parquet", "parquet", "reading a Parquet file")
    try:
        with parquet.ParquetFile(path) as file:
            if file.metadata.num_rows * file.metadata.num_columns > MOST_CELLS:
                raise InputError(f"has more than {MOST_CELLS:,} cells, the limit")
            table = file.read()
        columns = [map(_text, column.to_pylist()) for column in table.columns]
    except InputError:
        raise
    except (OSError, ValueError, NotImplementedError, OverflowError):
        raise InputError("is a damaged Parquet file, or one that is cut short") from None
    rows = enumerate(map(list, zip(*columns, strict=True)), 1)
    return [Record(0, table.column_names), *(Record(*row) for row in rows if any(row[1]))]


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
    if len(header) * len(rows) > MOST_CELLS:
        raise InputError(f"has more than {MOST_CELLS:,} cells, the limit")
    body = [Record(line, [row.get(key, "") for key in header]) for line, row in rows]
    return [Record(0, header), *body] if header else [], faults


def _values(text: str) -> Iterator[tuple[int, Any]]:
    if text.lstrip().startswith("["):
        yield from enumerate(parse_json(text), 1)
        return
    for line, written in enumerate(text.split("\n"), 1):
        if written.strip():
            try:
                yield line, json.loads(written)
            except (ValueError, RecursionError):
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
            return Exact(value)
        case float():
            return Exact(f"{value:.15g}") if isfinite(value) else ""
    return one_line(str(value))
