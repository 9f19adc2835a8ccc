"""Writing scenarios."""

import os
from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

import tomli_w

from byway.support.errors import InputError


def new_scenario_file(path: Path) -> Path:
    if path.suffix.lower() != ".toml" or os.path.lexists(path):
        raise InputError(f"{path}: must be a .toml file that does not exist yet")
    return path


def path_from(folder: Path, path: Path) -> str:
    """Return the path from `folder`: relative if near, so that the files can move together."""
    relative = Path(os.path.relpath(path.resolve(), folder.resolve()))
    return (relative if relative.parts.count("..") <= 2 else path.resolve()).as_posix()


def scenario_text(document: Mapping[str, Any], was_in: Path, folder: Path, heading: str) -> str:
    """Return TOML for a file in `folder`, with its paths still leading to the same files."""
    moved = deepcopy(dict(document))
    for table in (moved["network"], *moved.get("tasks", ()), *moved.get("speeds", ())):
        if table.get("file"):
            table["file"] = path_from(folder, was_in / str(table["file"]))
    if forecast := moved.get("forecast"):
        forecast["history"] = path_from(folder, was_in / str(forecast["history"]))
    return f"# {heading}\n{tomli_w.dumps(without_blanks({'format': 1, **moved}))}"


def without_blanks(value: Any) -> Any:
    """Return the value without nulls, which TOML lacks. One in a list is a window's open end."""
    if isinstance(value, list) and None in value:
        return [value[0] or 0, 1e15 if value[1] is None else value[1]]
    if isinstance(value, list):
        return [without_blanks(item) for item in value]
    if isinstance(value, Mapping):
        return {key: without_blanks(item) for key, item in value.items() if item is not None}
    return value
