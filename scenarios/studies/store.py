"""A study's folder: its parameters, and each day's row as soon as it is known."""

import codecs
import json
import os
import sys
from collections.abc import Collection, Mapping
from contextlib import ExitStack
from io import FileIO
from pathlib import Path
from typing import Any

from byway.scenarios.studies.trials import Row, is_complete
from byway.support.documents import UNKNOWN_FORMAT, parse_json
from byway.support.errors import InputError, located
from byway.support.files import check_writable, read_bytes, read_text, write_files

STUDY_FORMAT = 1
STUDY_FILE, DAYS_FILE = "study.json", "days.jsonl"
_TABLES = ("runs.csv", "findings.csv", "risks.csv")
RESULT_FILES = ("results.json", *_TABLES, "worst-case.toml", "report.html", "report.json")


class Store:
    """A resumable study's folder. `rows` has the days already done; failed ones run again."""

    def __init__(
        self, folder: Path, parameters: Mapping[str, Any], inputs: Collection[Path]
    ) -> None:
        self.rows: dict[str, Row] = {}
        self._folder, self._path = folder, folder / DAYS_FILE
        check_writable(folder, (STUDY_FILE, DAYS_FILE, *RESULT_FILES), inputs)
        wanted = json.loads(json.dumps({"study_format": STUDY_FORMAT, **parameters}, default=str))
        if (folder / STUDY_FILE).exists():
            self._check_same(wanted)
        elif taken := [name for name in (DAYS_FILE, *RESULT_FILES) if _has_content(folder / name)]:
            raise self._refusal(f"has a {taken[0]} that is no study's")
        with ExitStack() as on_failure:
            on_failure.enter_context(self._open_days())
            if _is_reencoded(self._path):
                with located(self._path):
                    text = read_text(self._path)
                self.close()
                write_files(folder, {DAYS_FILE: text}, inputs)
                on_failure.enter_context(self._open_days())
            self._read_days()
            write_files(folder, {STUDY_FILE: json.dumps(wanted, indent=2) + "\n"}, inputs)
            on_failure.pop_all()

    def add(self, key: str, row: Row) -> None:
        line = json.dumps({"key": key, **row}).encode() + b"\n"
        try:
            while line:
                line = line[self._days.write(line) :]
        except OSError as error:
            raise InputError(f"{self._folder}: cannot be written: {error.strerror}") from None

    def close(self) -> None:
        self._days.close()

    def _open_days(self) -> FileIO:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            self._days: FileIO = self._path.open("a+b", buffering=0)
        except OSError as error:
            raise InputError(f"{self._folder}: cannot be written: {error.strerror}") from None
        self._lock()
        return self._days

    def _check_same(self, wanted: dict[str, Any]) -> None:
        """Refuse a different study. Runs may be added, but fewer would cut the results short."""
        stored = _parameters(self._folder)
        before = stored.get("runs")
        if isinstance(before, int) and before <= (wanted.get("runs") or 0):
            stored["runs"] = wanted["runs"]
        if differing := [key for key in {**wanted, **stored} if wanted.get(key) != stored.get(key)]:
            names = ", ".join(differing).replace("scenarios", "the scenario or its morning plan")
            raise self._refusal(f"holds a different study (not the same: {names})")

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{self._folder}: {cause}; choose another folder")

    def _lock(self) -> None:
        """Lock the days file. The lock dies with the process, so a killed study leaves none."""
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._days, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                self.close()
                raise InputError(f"{self._folder}: this study is running already") from None

    def _read_days(self) -> None:
        whole = 0
        with self._path.open("rb") as file:
            for number, line in enumerate(file, 1):
                if not line.endswith(b"\n"):
                    os.truncate(self._path, whole)  # it was stopped in mid-line
                    return
                whole += len(line)
                if not line.strip():
                    continue
                try:
                    row = {sys.intern(k): value for k, value in parse_json(line.decode()).items()}
                    if "error" not in row:
                        if not is_complete(row):
                            raise ValueError
                        self.rows[row.pop("key")] = row
                except (ValueError, KeyError, TypeError, AttributeError):
                    cause = "is not a day's row; delete it to run that day again"
                    raise InputError(f"{self._path}: line {number}: {cause}") from None


def stored_plans(folder: Path) -> int | None:
    """Return how many morning plans the folder's study draws, or None if it holds no study."""
    if not os.access(folder / STUDY_FILE, os.R_OK):  # the store says what is wrong with a folder
        return None
    plans = _parameters(folder).get("plans")
    return plans if isinstance(plans, int) and plans > 1 else 1


def _parameters(folder: Path) -> dict[str, Any]:
    with located(folder / STUDY_FILE):
        stored = parse_json(read_text(folder / STUDY_FILE))
        if not isinstance(stored, dict) or stored.get("study_format") != STUDY_FORMAT:
            raise InputError(UNKNOWN_FORMAT)
    return stored


def _is_reencoded(path: Path) -> bool:
    """Return whether an editor changed the encoding or line ends, so rows cannot be appended."""
    with located(path):
        start = read_bytes(path, 4096).rstrip(b"\0")  # a power cut can leave zeros at the end
    return start.startswith(codecs.BOM_UTF8) or b"\r" in start or b"\0" in start


def _has_content(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0
