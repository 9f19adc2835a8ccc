"""The result of running a day."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from byway.events.trace import Record, format_trace
from byway.reports import tables
from byway.reports.narrative import account
from byway.reports.saving.folder import REPORT_FILES, check_folder
from byway.reports.saving.reported import Reported
from byway.support.files import write_files

if TYPE_CHECKING:
    import pandas as pd

_RESULT_FILES = (
    "trace.jsonl",
    "summary.json",
    "routes.geojson",
    "events.geojson",
    "stop-times.csv",
)
DAY_FILES = (*_RESULT_FILES, *REPORT_FILES)


@dataclass(frozen=True, eq=False, repr=False)
class Day(Reported):
    _command = "run"
    trace: list[Record]
    _inputs: tuple[Path, ...]
    _streets: dict[str, str | None]

    def lines(self) -> list[str]:
        return account(self.summary, self.trace, self._streets)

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
        """Write the results and their report: whole or not at all, and never over an input."""
        from byway.reports.maps import geojson
        from byway.reports.maps.map_data import MapData
        from byway.reports.saving.spreadsheets import stop_times

        check_folder(Path(folder), self._command, DAY_FILES, self._inputs)
        atlas, trace = MapData.model_validate(self._material.value["atlas"]), self.trace
        texts = (
            format_trace(trace),
            json.dumps(self.summary, indent=2) + "\n",
            geojson.collection(atlas, geojson.trips(atlas, trace)),
            geojson.collection(atlas, geojson.events(atlas, trace)),
            stop_times(atlas, trace),
        )
        files = dict(zip(_RESULT_FILES, texts, strict=True)) | self._report_files()
        write_files(Path(folder), files, self._inputs)

    def _page(self, **unstored: Any) -> str:
        return super()._page(trace=self.trace, **unstored)
