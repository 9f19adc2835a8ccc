"""The result of running a day."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from byway.events.trace import Record, format_trace
from byway.reports import tables
from byway.reports.account import account
from byway.reports.result import Result
from byway.support.files import write_files

if TYPE_CHECKING:
    import pandas as pd

DAY_FILES = ("trace.jsonl", "summary.json")


@dataclass(frozen=True, eq=False, repr=False)
class Day(Result):
    trace: list[Record]
    _inputs: tuple[Path, ...]

    def lines(self) -> list[str]:
        return account(self.summary, self.trace)

    @property
    def moves(self) -> "pd.DataFrame":
        """A row for each road driven, task served and tow."""
        return tables.moves(self.trace)

    @property
    def tasks(self) -> "pd.DataFrame":
        """What became of each task."""
        return tables.tasks(self.trace)

    @property
    def vehicles(self) -> "pd.DataFrame":
        """Each vehicle's totals."""
        return tables.vehicles(self.trace)

    @property
    def events(self) -> "pd.DataFrame":
        """The events, at the times when they were learned."""
        return tables.events(self.trace)

    @property
    def replans(self) -> "pd.DataFrame":
        """Each new plan, with what the day was then expected to cost."""
        return tables.replans(self.trace)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write trace.jsonl and summary.json: whole or not at all, and never over an input."""
        texts = format_trace(self.trace), json.dumps(self.summary, indent=2) + "\n"
        write_files(Path(folder), dict(zip(DAY_FILES, texts, strict=True)), self._inputs)
