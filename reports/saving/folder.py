"""A report's two files: the HTML page, and the page data that it needs besides the summary."""

import json
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from byway.support.documents import parse_json
from byway.support.errors import InputError, located
from byway.support.files import check_writable, read_text

REPORT_FORMAT = 1
REPLAY_FORMAT = 1  # of replay.json
PAGE_FILE, DATA_FILE = "report.html", "report.json"
REPORT_FILES = (DATA_FILE, PAGE_FILE)
SHEETS_FILE, GPX_FILE = "route-sheets.html", "routes.gpx"
CREW_FILES = (SHEETS_FILE, GPX_FILE)


def json_text(summary: Mapping[str, Any]) -> str:
    return json.dumps(summary, indent=2) + "\n"


def read_object(path: Path) -> dict[str, Any]:
    with located(path):
        content = parse_json(read_text(path), finite=True)
        if not isinstance(content, dict):
            raise InputError("must hold a JSON object")
    return content


def read_data(folder: Path) -> dict[str, Any]:
    page_data = read_object(folder / DATA_FILE)
    with located(folder / DATA_FILE):
        version = page_data.get("report_format")
        if type(version) is not int or not isinstance(page_data.get("command"), str):
            raise InputError("is not Byway's: it has no report_format and command")
        if version > REPORT_FORMAT:
            raise InputError(f"format {version} is newer than this Byway reads; upgrade Byway")
    return page_data


def check_folder(
    folder: Path, command: str, names: Iterable[str], inputs: Collection[Path]
) -> None:
    """Raise InputError if `folder` cannot take these files, or holds another command's report."""
    check_writable(folder, names, inputs)
    if (folder / DATA_FILE).exists():
        try:
            owner = read_data(folder)["command"]
        except InputError as error:
            raise InputError(f"{error}; remove it, or choose another folder") from None
        if owner != command:
            raise InputError(f"{folder}: holds the results of byway {owner}; choose another folder")
