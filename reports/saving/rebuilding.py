"""Rebuilding a folder's HTML page from the files stored there."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import isclose
from pathlib import Path
from typing import Any

from jinja2 import UndefinedError
from pydantic import ValidationError

from byway.events.trace import Record, read_trace
from byway.reports.maps.build_map import map_of_trace
from byway.reports.pages.rendering import PAGES, page_of
from byway.reports.saving.folder import DATA_FILE, PAGE_FILE, REPLAY_FORMAT, read_data, read_object
from byway.sim.summary import assignments, summarise
from byway.support.documents import UNKNOWN_FORMAT
from byway.support.errors import InputError, located, unknown
from byway.support.files import write_files

_TRACE_FILE, _STUDY_FILE = "trace.jsonl", "study.json"
_SUMMARY_FILES = {
    "run": "summary.json",
    "solve": "solution.json",
    "locate": "front.json",
    "replay": "replay.json",
}
_DATA_ERRORS = (UndefinedError, TypeError, ValueError, AttributeError, LookupError, ArithmeticError)


def rebuild(folder: Path) -> Path:
    page_data = _page_data_in(folder)
    command = page_data["command"]
    if command not in PAGES:
        raise InputError(f"{folder}: {unknown('command', command, PAGES)}")
    source = folder / _SUMMARY_FILES.get(command, "results.json")
    summary = read_object(source)
    if command == "replay" and summary.get("replay_format") != REPLAY_FORMAT:
        raise InputError(f"{source}: {UNKNOWN_FORMAT}")
    if command == "run":
        page_data["trace"] = _whole_trace(folder / _TRACE_FILE, source, summary)
    with _as_input_error(folder, source):
        if command == "run" and "atlas" in page_data:
            if missing := assignments(page_data["trace"][0]).keys() - page_data["atlas"]["tasks"]:
                cause = f"has no task {min(missing)!r}; it is not of the same day"
                raise InputError(f"{folder / DATA_FILE}: {cause}")
        elif command == "run":
            page_data["atlas"] = map_of_trace(page_data["trace"]).model_dump()
        page = page_of(command, summary, page_data)
    write_files(folder, {PAGE_FILE: page}, ())
    return folder / PAGE_FILE


def _page_data_in(folder: Path) -> dict[str, Any]:
    """Read report.json. A day may lack it, since its trace is enough for a plainer page."""
    if not folder.is_dir():
        cause = "is not a folder" if folder.exists() else "does not exist"
        raise InputError(f"{folder}: {cause}; give a folder that --out has written")
    if (folder / DATA_FILE).exists():
        return read_data(folder)
    if (folder / _STUDY_FILE).exists():
        raise InputError(f"{folder}: the study has not finished; run its command again to go on")
    if (folder / _TRACE_FILE).exists():
        return {"command": "run"}
    for command in ("solve", "locate", "replay"):
        if (folder / _SUMMARY_FILES[command]).exists():
            raise InputError(f"{folder / DATA_FILE}: is missing; run byway {command} again")
    raise InputError(f"{folder}: holds no results: it has no {DATA_FILE} or {_TRACE_FILE}")


def _whole_trace(path: Path, source: Path, summary: dict[str, Any]) -> list[Record]:
    trace = read_trace(path)
    with located(path):
        if (trace[0]["type"], trace[-1]["type"]) != ("day", "end"):
            raise InputError("is cut short: it must run from a 'day' record to an 'end' record")
    with _as_input_error(path, None):
        figures = summarise(trace)
    for key, figure in figures.items():
        if key in summary and not _agree(summary[key], figure):
            cause = f"{key} is {summary[key]!r}, but {path.name} gives {figure!r}"
            raise InputError(f"{source}: {cause}; they are not of the same day")
    return trace


def _agree(stated: object, figure: object) -> bool:
    if isinstance(stated, int | float) and isinstance(figure, int | float):
        return isclose(stated, figure, abs_tol=1e-6)
    return stated == figure


@contextmanager
def _as_input_error(path: Path, source: Path | None) -> Iterator[None]:
    """Blame any error in the block on the stored files, since pages trust their input."""
    which = f"{source.name} or {DATA_FILE} is damaged" if source else "is damaged"
    try:
        yield
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, (error.title.lower(), *first["loc"])))
        raise InputError(f"{path / DATA_FILE}: {key}: {first['msg']}") from None
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"{path}: {which}: {error} is missing") from None
    except _DATA_ERRORS as error:
        raise InputError(f"{path}: {which}: {error}") from None
