"""Parsing TOML and JSON, refusing duplicate keys and excessive nesting."""

import json
import re
import tomllib
from typing import Any

from byway.support.errors import InputError
from byway.support.limits import MOST_NESTING, check_tally

UNKNOWN_FORMAT = "is not in a format that this Byway reads; is it from a newer one?"
_TOO_DEEP = "a value is too large or too deeply nested"
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}\.){{{MOST_NESTING}}}", re.MULTILINE)


def parse_toml(text: str) -> dict[str, Any]:
    # tomllib's time and memory grow with the square of the parts in a dotted key.
    if deep := _DEEP_KEY.search(text):
        line = text.count("\n", 0, deep.end()) + 1
        raise InputError(f"line {line}: a key is nested more than {MOST_NESTING} deep")
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if found := re.fullmatch(r"(.*) \(at (line \d+), column \d+\)", str(error), re.DOTALL):
            cause = found[1].replace("Cannot overwrite a value", "a key is given twice")
            raise InputError(f"{found[2]}: not valid TOML: {cause}") from None
        if "end of document" in str(error):
            last = text.rstrip().count("\n") + 1
            raise InputError(f"line {last}: not valid TOML: {error}") from None
        raise InputError(f"not valid TOML: {_TOO_DEEP}") from None
    _check_nesting(document)
    return document


def parse_json(text: str, *, finite: bool = False, is_line: bool = False) -> Any:
    """Parse JSON. `finite` refuses NaN and Infinity; `is_line` omits line numbers from errors."""
    try:
        document = (_FINITE_DECODER if finite else _DECODER).decode(text)
    except json.JSONDecodeError as error:
        where = "" if is_line else f"line {error.lineno}: "
        raise InputError(f"{where}not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError(f"not valid JSON: {_TOO_DEEP}") from None
    if text.count("[") + text.count("{") > MOST_NESTING:
        _check_nesting(document)
    return document


def _check_nesting(document: Any) -> None:
    """Refuse deep nesting, so that any code that walks the document may recurse."""
    level: list[Any] = [[document]]
    depth = 0
    while level := [
        item
        for container in level
        for item in (container.values() if isinstance(container, dict) else container)
        if type(item) is list or type(item) is dict
    ]:
        depth += 1
        check_tally(depth, MOST_NESTING, "levels of nesting")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Build an object, refusing the duplicate keys that `json` would silently drop."""
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"duplicate key {key!r}")
        table[key] = value
    return table


def _refuse(constant: str) -> None:
    raise InputError(f"{constant} is not a finite number")


_DECODER = json.JSONDecoder(object_pairs_hook=_without_repeats)
_FINITE_DECODER = json.JSONDecoder(object_pairs_hook=_without_repeats, parse_constant=_refuse)
