"""Tables that are one JSON object, as pandas and web services write them."""

from typing import Any


def rows_of(document: Any) -> list[Any] | None:
    """Return the rows, if `document` is a whole table and not just one row of it."""
    match document:
        case {"schema": {"fields": list()}, "data": list(rows)}:
            return rows
        case {"columns": list(header), "data": list(rows)} if all(
            isinstance(row, list) and len(row) == len(header) for row in rows
        ):
            return [dict(zip(map(str, header), row, strict=True)) for row in rows]
        case dict() if document:
            return _keyed_rows(document)
    return None


def _keyed_rows(document: dict[str, Any]) -> list[Any] | None:
    """Return the rows of one named array, of numbered rows, or of columns of numbered cells."""
    first, *others = document.values()
    if isinstance(first, list) and not others:
        return first
    if not all(isinstance(value, dict) for value in document.values()):
        return None
    if all(map(str.isdecimal, document)):
        return [first, *others]
    if first and all(map(str.isdecimal, first)) and all(o.keys() == first.keys() for o in others):
        return [{heading: cells[row] for heading, cells in document.items()} for row in first]
    return None
