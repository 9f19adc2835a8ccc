"""TOML and JSON files."""

import json
import re
import tomllib
from typing import Any

from byway.support.errors import InputError


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if found := re.fullmatch(r"(.*) \(at (line \d+), column \d+\)", str(error), re.DOTALL):
            cause = found[1].replace("Cannot overwrite a value", "a key is given twice")
            raise InputError(f"{found[2]}: not valid TOML: {cause}") from None
        if "end of document" in str(error):
            last = text.rstrip().count("\n") + 1
            raise InputError(f"line {last}: not valid TOML: {error}") from None
        raise InputError("not valid TOML: a value is too large or too deeply nested") from None


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("not valid JSON: a value is too large or too deeply nested") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON readers let the last of two equal keys win, which would lose the first in silence."""
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"duplicate key {key!r}")
        table[key] = value
    return table
