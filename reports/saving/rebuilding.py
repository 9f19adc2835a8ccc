"""Making a folder's page again, from what the folder holds and nothing else."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import isclose
from pathlib import Path
from typing import Any

from jinja2 import UndefinedError
from pydantic import ValidationError

from byway.events.trace import Record, read_trace
from byway.reports.maps.build_map import survey_trace
from byway.reports.pages.rendering import PAGES, page_of
from byway.reports.saving.folder import (
    MATERIAL_FILE,
    PAGE_FILE,
    REPLAY_FORMAT,
    read_material,
    read_object,
)
from byway.sim.summary import assignments, summarise
from byway.support.errors import InputError, located, unknown
from byway.support.files import write_files

_TRACE_FILE, _STUDY_FILE = "trace.jsonl", "study.json"
_SUMMARY_FILES = {
    "run": "summary.json",
    "solve": "solution.json",
    "locate": "front.json",
    "replay": "replay.json",
}
_STUDY_RESULTS = "results.json"


def rebuild(folder: Path) -> Path:
    material = _material_in(folder)
    command = material["command"]
    if command not in PAGES:
        raise InputError(f"{folder}: {unknown('command', command, PAGES)}")
    source = folder / _SUMMARY_FILES.get(command, _STUDY_RESULTS)
    summary = read_object(source)
    if command == "replay" and summary.get("replay_format") != REPLAY_FORMAT:
        raise InputError(
            f"{source}: is not in a format that this Byway reads; is it from a newer one?"
        )
    if command == "run":
        material["trace"] = _whole_trace(folder / _TRACE_FILE, source, summary)
    with _as_damage(folder, source):
        if command == "run" and "atlas" in material:
            _check_map(folder / MATERIAL_FILE, material)
        elif command == "run":
            material["atlas"] = survey_trace(material["trace"]).model_dump()
        page = page_of(command, summary, material)
    write_files(folder, {PAGE_FILE: page}, ())
    return folder / PAGE_FILE


def _material_in(folder: Path) -> dict[str, Any]:
    """A day can do without, since its trace tells enough for a plainer page."""
    if not folder.is_dir():
        cause = "is not a folder" if folder.exists() else "does not exist"
        raise InputError(f"{folder}: {cause}; give a folder that --out has written")
    if (folder / MATERIAL_FILE).exists():
        return read_material(folder)
    if (folder / _STUDY_FILE).exists():
        raise InputError(f"{folder}: the study has not finished; run its command again to go on")
    if (folder / _TRACE_FILE).exists():
        return {"command": "run"}
    for command in ("solve", "locate", "replay"):
        if (folder / _SUMMARY_FILES[command]).exists():
            raise InputError(f"{folder / MATERIAL_FILE}: is missing; run byway {command} again")
    raise InputError(f"{folder}: holds no results: it has no {MATERIAL_FILE} or {_TRACE_FILE}")


def _whole_trace(path: Path, source: Path, summary: dict[str, Any]) -> list[Record]:
    trace = read_trace(path)
    with located(path):
        if (trace[0]["type"], trace[-1]["type"]) != ("day", "end"):
            raise InputError("is cut short: it must run from a 'day' record to an 'end' record")
    with _as_damage(path, None):
        figures = summarise(trace)
    for key, figure in figures.items():
        if key in summary and not _agree(summary[key], figure):
            raise InputError(
                f"{source}: {key} is {summary[key]!r}, but {path.name} gives {figure!r}; "
                "they are not of the same day"
            )
    return trace


def _agree(stated: object, figure: object) -> bool:
    if isinstance(stated, int | float) and isinstance(figure, int | float):
        return isclose(stated, figure, abs_tol=1e-6)
    return stated == figure


def _check_map(path: Path, material: dict[str, Any]) -> None:
    if missing := assignments(material["trace"][0]).keys() - material["atlas"]["tasks"]:
        raise InputError(f"{path}: has no task {min(missing)!r}; it is not of the same day")


@contextmanager
def _as_damage(place: Path, source: Path | None) -> Iterator[None]:
    """Pages trust what they are given, so whatever they trip on was wrong in the files."""
    which = f"{source.name} or {MATERIAL_FILE} is damaged" if source else "is damaged"
    try:
        yield
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, (error.title.lower(), *first["loc"])))
        raise InputError(f"{place / MATERIAL_FILE}: {key}: {first['msg']}") from None
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"{place}: {which}: {error} is missing") from None
    except (
        UndefinedError,
        TypeError,
        ValueError,
        AttributeError,
        LookupError,
        ArithmeticError,
    ) as error:
        raise InputError(f"{place}: {which}: {error}") from None
