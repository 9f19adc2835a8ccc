"""The base class of the results of comparisons and stress tests."""

import json
from collections.abc import Iterator

import pandas as pd

from byway.reports.formatting import counted
from byway.reports.result import Rows
from byway.reports.saving.reported import Reported
from byway.reports.saving.spreadsheets import as_text

NAMED_FAILURES = 3


class StudyResult(Reported):
    """A result that is saved in a study's folder."""

    def files(self) -> dict[str, str]:
        """Return the text of each result file, by name."""
        results = json.dumps(self.summary, indent=2, allow_nan=False) + "\n"
        return {"results.json": results, **self._report_files()}


def about_failures(failures: Rows) -> Iterator[str]:
    if failures:
        first = failures[:NAMED_FAILURES]
        named = (f"{f['policy']} with seed {f['seed']} ({f['error']})" for f in first)
        yield f"{counted(len(failures), 'run')} failed and cannot be counted: {'; '.join(named)}."


def csv_text(table: pd.DataFrame) -> str:
    words = {str(name): table[name].map(as_text) for name in table.select_dtypes(exclude="number")}
    return table.assign(**words).to_csv(index=False, lineterminator="\n")
