"""The two files of a report: the page, and what it is made from besides the results."""

import json
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from byway.support.documents import parse_json
from byway.support.errors import InputError, located
from byway.support.files import check_writable, read_text

REPORT_FORMAT = 1
REPLAY_FORMAT = 1  # of replay.json
PAGE_FILE, MATERIAL_FILE = "report.html", "report.json"
REPORT_FILES = (MATERIAL_FILE, PAGE_FILE)

Material = Mapping[str, Any]


def material_text(command: str, material: Material) -> str:
    whole = {"report_format": REPORT_FORMAT, "command": command, **material}
    return json.dumps(whole, allow_nan=False, separators=(",", ":")) + "\n"


def read_object(path: Path) -> dict[str, Any]:
    with located(path):
        content = parse_json(read_text(path), finite=True)
        if not isinstance(content, dict):
            raise InputError("must hold a JSON object")
    return content


def read_material(folder: Path) -> dict[str, Any]:
    material = read_object(folder / MATERIAL_FILE)
    with located(folder / MATERIAL_FILE):
        version = material.get("report_format")
        if type(version) is not int or not isinstance(material.get("command"), str):
            raise InputError("is not Byway's: it has no report_format and command")
        if version > REPORT_FORMAT:
            raise InputError(f"format {version} is newer than this Byway reads; upgrade Byway")
    return material


def check_folder(
    folder: Path, command: str, names: Iterable[str], inputs: Collection[Path]
) -> None:
    """A command may replace its own earlier results, but not the report of another."""
    check_writable(folder, names, inputs)
    if (folder / MATERIAL_FILE).exists():
        try:
            owner = read_material(folder)["command"]
        except InputError as error:
            raise InputError(f"{error}; remove it, or choose another folder") from None
        if owner != command:
            raise InputError(f"{folder}: holds the results of byway {owner}; choose another folder")
