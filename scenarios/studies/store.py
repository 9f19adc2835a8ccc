"""A study's folder: what was asked, and each day's row as soon as it is known."""

import codecs
import json
import os
import sys
from collections.abc import Collection, Mapping
from contextlib import ExitStack
from io import FileIO
from pathlib import Path
from typing import Any

from byway.scenarios.studies.trials import Row, is_whole
from byway.support.documents import parse_json
from byway.support.errors import InputError, located
from byway.support.files import check_writable, read_bytes, read_text, write_files

STUDY_FORMAT = 1
STUDY_FILE, DAYS_FILE = "study.json", "days.jsonl"
RESULT_FILES = (
    "results.json",
    "runs.csv",
    "findings.csv",
    "risks.csv",
    "worst-case.toml",
    "report.html",
    "report.json",
)


class Store:
    """`rows` has the days that were done before. One that failed is tried again."""

    def __init__(self, folder: Path, question: Mapping[str, Any], inputs: Collection[Path]) -> None:
        self.rows: dict[str, Row] = {}
        self._folder = folder
        check_writable(folder, (STUDY_FILE, DAYS_FILE, *RESULT_FILES), inputs)
        asked = json.loads(json.dumps({"study_format": STUDY_FORMAT, **question}, default=str))
        if (folder / STUDY_FILE).exists():
            self._check_same(asked)
        elif taken := [name for name in (DAYS_FILE, *RESULT_FILES) if _has_content(folder / name)]:
            raise InputError(
                f"{folder}: has a {taken[0]} that is no study's; choose another folder"
            )
        with ExitStack() as on_failure:
            on_failure.enter_context(self._open_days())
            if _was_saved_again(folder / DAYS_FILE):
                with located(folder / DAYS_FILE):
                    text = read_text(folder / DAYS_FILE)
                self.close()
                write_files(folder, {DAYS_FILE: text}, inputs)
                on_failure.enter_context(self._open_days())
            self._read_days()
            write_files(folder, {STUDY_FILE: json.dumps(asked, indent=2) + "\n"}, inputs)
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
            self._days: FileIO = (self._folder / DAYS_FILE).open("a+b", buffering=0)
        except OSError as error:
            raise InputError(f"{self._folder}: cannot be written: {error.strerror}") from None
        self._lock()
        return self._days

    def _check_same(self, asked: dict[str, Any]) -> None:
        """It may have more runs than before, but not fewer, which would cut its results short."""
        with located(self._folder / STUDY_FILE):
            stored = parse_json(read_text(self._folder / STUDY_FILE))
            if not isinstance(stored, dict) or stored.get("study_format") != STUDY_FORMAT:
                raise InputError(
                    "is not in a format that this Byway reads; is it from a newer one?"
                )
        before = stored.get("runs")
        if isinstance(before, int) and before <= (asked.get("runs") or 0):
            stored["runs"] = asked["runs"]
        if differing := [key for key in {**asked, **stored} if asked.get(key) != stored.get(key)]:
            raise InputError(
                f"{self._folder}: holds a different study "
                f"({', '.join(differing)} not the same); choose another folder"
            )

    def _lock(self) -> None:
        """The system drops it with the process, so a study that was killed leaves none behind."""
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._days, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                self.close()
                raise InputError(f"{self._folder}: this study is running already") from None

    def _read_days(self) -> None:
        whole = 0
        with (self._folder / DAYS_FILE).open("rb") as file:
            for number, line in enumerate(file, 1):
                if not line.endswith(b"\n"):
                    os.truncate(self._folder / DAYS_FILE, whole)  # it was stopped in mid-line
                    return
                whole += len(line)
                if not line.strip():
                    continue
                try:
                    row = {sys.intern(k): value for k, value in parse_json(line.decode()).items()}
                    if "error" not in row:
                        if not is_whole(row):
                            raise ValueError
                        self.rows[row.pop("key")] = row
                except (ValueError, KeyError, TypeError, AttributeError):
                    where = f"{self._folder / DAYS_FILE}: line {number}"
                    raise InputError(
                        f"{where}: is not a day's row; delete it to run that day again"
                    ) from None


def _was_saved_again(path: Path) -> bool:
    """By an editor, in another encoding or with other line ends, so that no row can be added."""
    with located(path):
        start = read_bytes(path, 4096).rstrip(b"\0")  # a power cut can leave zeros at the end
    return start.startswith(codecs.BOM_UTF8) or b"\r" in start or b"\0" in start


def _has_content(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0
