"""The result of choosing depots: the designs that no other beats."""

import json
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from byway.reports.formatting import aligned, counted, some_of
from byway.reports.saving.folder import REPORT_FILES, check_folder
from byway.reports.saving.reported import Reported
from byway.reports.tables import table
from byway.support.errors import InputError
from byway.support.files import write_files

if TYPE_CHECKING:
    import pandas as pd

FRONT_FILES = ("front.json", "front.csv", *REPORT_FILES)
_COLUMNS = ["design", "cost", "robust_time", "mean_time", "opening_cost", "supply_cost"]
_COLUMNS += ["vehicles", "depots"]


def design_file(number: int) -> str:
    return f"design-{number}.toml"


@dataclass(frozen=True, eq=False, repr=False)
class Front(Reported):
    _command = "locate"
    _inputs: tuple[Path, ...]
    # These give a design as a scenario, and as the text of a scenario file in some folder.
    _scenario_of: Callable[[Mapping[str, Any]], Any] = field(kw_only=True)
    _text_of: Callable[[Mapping[str, Any], Path], str] = field(kw_only=True)

    def lines(self) -> Iterator[str]:
        summary = self.summary
        how = f"{summary['method']}, {summary['seconds']:.1f} s"
        yield f"{summary['scenario']}: {about_front(summary)} ({how})"
        yield ""
        rows = self._rows()
        cells = [
            [str(r["design"]), f"{r['cost']:,.2f}", f"{r['robust_time']:,.2f}", str(r["vehicles"])]
            for r in rows
        ]
        lines = aligned([["design", "cost", "robust time", "vehicles"], *cells])
        for line, depots in zip(lines, ["depots", *(row["depots"] for row in rows)], strict=True):
            yield f"{line}  {depots}"

    @property
    def designs(self) -> "pd.DataFrame":
        """A row for each, cheapest first."""
        return table(self._rows(), _COLUMNS).set_index("design")

    def scenario(self, design: int) -> Any:
        """That design, counted from 1, for `run`, `compare` and `stress`."""
        designs = self.summary["designs"]
        if design not in range(1, len(designs) + 1):
            raise InputError(f"design: must be from 1 to {len(designs)}, not {design!r}")
        return self._scenario_of(designs[design - 1])

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the front, its report and each design's scenario: whole or not at all."""
        from byway.reports.saving.spreadsheets import csv_of

        folder, designs = Path(folder), self.summary["designs"]
        check_folder(folder, self._command, FRONT_FILES, self._inputs)
        texts = json.dumps(self.summary, indent=2) + "\n", csv_of(_COLUMNS, self._rows())
        files = dict(zip(FRONT_FILES, texts, strict=False)) | self._report_files()
        files |= {design_file(each["design"]): self._text_of(each, folder) for each in designs}
        had_front = (folder / FRONT_FILES[0]).exists()
        write_files(folder, files, self._inputs)
        # An earlier front may have been longer.
        number = len(designs) + 1
        while had_front and (stale := folder / design_file(number)).is_file():
            if stale.absolute() not in self._inputs:
                stale.unlink()
            number += 1

    def _rows(self) -> list[dict[str, Any]]:
        return [
            {**design, "vehicles": len(design["routes"]), "depots": depots_in_words(design)}
            for design in self.summary["designs"]
        ]


def about_front(summary: Mapping[str, Any]) -> str:
    shown, found = len(summary["designs"]), int(summary["front_size"])
    words = counted(shown, "design") + f" of the {found} found" * (found > shown)
    if summary["method"] != "milp":
        return words
    return words + (
        ", the whole of the exact front" if summary["whole"] else ", each on the exact front"
    )


def depots_in_words(design: Mapping[str, Any]) -> str:
    names = (d["id"] + f" from {d['factory']}" * bool(d["factory"]) for d in design["depots"])
    return some_of(names, 10)
