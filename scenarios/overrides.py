"""Changing a scenario's keys from outside, as in ``fleet.count=4``."""

import re
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from byway.support.documents import parse_toml
from byway.support.errors import InputError, located
from byway.support.limits import MOST_NESTING, check_tally

_LISTS = ("fleet", "tasks", "events", "hazards", "depots", "factories")


def parse_setting(text: str, *, several: bool = False) -> tuple[str, Any]:
    """Parse ``KEY=VALUE``, or with `several` ``KEY=A,B,C``. Values are TOML, or bare words."""
    key, equals, written = (part.strip() for part in text.partition("="))
    if not (key and equals and written):
        raise InputError(f"{text}: write it as {'KEY=A,B,C' if several else 'KEY=VALUE'}")
    try:
        return key, parse_toml(f"value = [{written}]" if several else f"value = {written}")["value"]
    except InputError:
        words = (parse_setting(f"{key}={word}")[1] for word in written.split(","))
        return key, list(words) if several else written


def overridden(document: Any, overrides: Mapping[str, Any]) -> Any:
    """Return a changed copy. A list's item is picked by number or name, unless it is alone."""
    document = deepcopy(document) if overrides else document
    for key, value in overrides.items():
        with located(f"setting {key}"):
            *path, last = filter(None, re.split(r"[.\[\]]", key)) if key.strip(".[]") else [key]
            check_tally(len(path) + 1, MOST_NESTING, "levels of nesting")
            holder = document
            for part in path:
                holder, slot = _step(holder, part)
                if isinstance(holder, dict):
                    holder.setdefault(slot, [{}] if holder is document and slot in _LISTS else {})
                holder = holder[slot]
            holder, slot = _step(holder, last)
            holder[slot] = value
    return document


def _step(holder: Any, part: str) -> tuple[Any, Any]:
    """Return the table or list that holds `part`, and its key or index there."""
    if isinstance(holder, dict):
        return holder, part
    if not isinstance(holder, list):
        raise InputError(f"there is no table to hold {part!r}")
    names = [x.get("name", x.get("id")) if isinstance(x, dict) else None for x in holder]
    if re.fullmatch(r"\d{1,9}", part) and int(part) < len(holder):
        return holder, int(part)
    if part in names:
        return holder, names.index(part)
    if len(holder) == 1 and not part.isdecimal():
        return _step(holder[0], part)
    raise InputError(
        f"the list has {len(holder)} items; pick one by its name, or its number from 0"
    )
