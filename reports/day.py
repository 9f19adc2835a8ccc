"""The result of running a day."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from byway.events.trace import Record, format_trace
from byway.reports import tables
from byway.reports.narrative import describe_day
from byway.reports.saving.folder import CREW_FILES, REPORT_FILES, json_text
from byway.reports.saving.reported import Routed
from byway.support.files import check_writable

if TYPE_CHECKING:
    import pandas as pd

_CREW_TIMES = "crew-times.csv"
_MAP_FILES = ("routes.geojson", "events.geojson", "stop-times.csv", _CREW_TIMES)
DAY_FILES = ("trace.jsonl", "summary.json", *_MAP_FILES, *CREW_FILES, *REPORT_FILES)


@dataclass(frozen=True, eq=False, repr=False)
class Day(Routed):
    """The result of `byway.run`: one simulated day's summary, trace and tables."""

    _command = "run"
    trace: list[Record]

    def lines(self) -> list[str]:
        return describe_day(self.summary, self.trace, self._phrasing)

    @property
    def moves(self) -> "pd.DataFrame":
        """A row for each road driven, task served, tow, call at a facility and break."""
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
        from byway.reports.saving.spreadsheets import crew_times, stop_times

        map_data, trace = MapData.of(self._page_data.value), self.trace
        files = {
            "trace.jsonl": format_trace(trace),
            "summary.json": json_text(self.summary),
            "routes.geojson": geojson.collection(map_data, geojson.trips(map_data, trace)),
            "events.geojson": geojson.collection(map_data, geojson.events(map_data, trace)),
            "stop-times.csv": stop_times(map_data, trace),
        }
        halts = crew_times(map_data, trace)
        check_writable(Path(folder), [_CREW_TIMES], self._inputs)
        self._write(Path(folder), files | ({_CREW_TIMES: halts} if halts else {}))
        if not halts:
            Path(folder, _CREW_TIMES).unlink(missing_ok=True)  # it would be of an earlier day

    def _page(self, **unstored: Any) -> str:
        return super()._page(trace=self.trace, **unstored)
