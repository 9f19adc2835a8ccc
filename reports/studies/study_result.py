"""The base class of the results of comparisons and stress tests."""

import json
from collections.abc import Iterator, Sequence

import pandas as pd

from byway.reports.formatting import counted
from byway.reports.result import Json
from byway.reports.saving.reported import Reported
from byway.reports.saving.spreadsheets import as_text

NAMED_FAILURES = 3


class StudyResult(Reported):
    """A result that is saved in a study's folder."""

    def files(self) -> dict[str, str]:
        """Return the text of each result file, by name."""
        results = json.dumps(self.summary, indent=2, allow_nan=False) + "\n"
        return {"results.json": results, **self._report_files()}


def about_failures(failures: Sequence[tuple[str, Json]]) -> Iterator[str]:
    """Yield a line if any runs failed. Each has its name, and a row with its `error`."""
    if failures:
        named = (f"{name} ({row['error']})" for name, row in failures[:NAMED_FAILURES])
        yield f"{counted(len(failures), 'run')} failed and cannot be counted: {'; '.join(named)}."


def csv_text(table: pd.DataFrame) -> str:
    words = {str(name): table[name].map(as_text) for name in table.select_dtypes(exclude="number")}
    return table.assign(**words).to_csv(index=False, lineterminator="\n")
