"""What the results of all studies have in common."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from byway.reports.formatting import counted
from byway.reports.saving.reported import Reported
from byway.reports.saving.spreadsheets import as_text

NAMED_FAILURES = 3


class StudyResult(Reported):
    def files(self) -> dict[str, str]:
        """What is kept in the study's folder, by file name."""
        results = json.dumps(self.summary, indent=2, allow_nan=False) + "\n"
        return {"results.json": results, **self._report_files()}


def about_failures(failures: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    if failures:
        named = (
            f"{f['policy']} with seed {f['seed']} ({f['error']})" for f in failures[:NAMED_FAILURES]
        )
        yield f"{counted(len(failures), 'run')} failed and cannot be counted: {'; '.join(named)}."


def csv_text(table: pd.DataFrame) -> str:
    words = {str(name): table[name].map(as_text) for name in table.select_dtypes(exclude="number")}
    return table.assign(**words).to_csv(index=False, lineterminator="\n")
