"""The result of choosing depots: the Pareto front of cost against service time."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from byway.reports.formatting import aligned, counted, some_of
from byway.reports.result import Json
from byway.reports.saving.folder import REPORT_FILES, json_text
from byway.reports.saving.reported import Reported
from byway.reports.tables import table
from byway.support.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

FRONT_FILES = ("front.json", "front.csv", *REPORT_FILES)
_COLUMNS = ["design", "cost", "robust_time", "mean_time", "opening_cost", "supply_cost"]
_COLUMNS += ["vehicles", "depots"]


def design_file(number: int) -> str:
    return f"design-{number}.toml"


@dataclass(frozen=True, eq=False, repr=False)
class ParetoFront(Reported):
    """The result of `byway.locate`: the non-dominated designs, cheapest first."""

    _command = "locate"
    # These give a design as a scenario, and as the text of a scenario file in some folder.
    _scenario_of: Callable[[Json], Any] = field(kw_only=True)
    _text_of: Callable[[Json, Path], str] = field(kw_only=True)

    def lines(self) -> Iterator[str]:
        summary = self.summary
        how = f"{summary['method']}, {summary['seconds']:.1f} s"
        yield f"{summary['scenario']}: {about_front(summary)} ({how})"
        yield ""
        cells, depots = [["design", "cost", "robust time", "vehicles"]], ["depots"]
        for row in self._rows():
            cost, time = f"{row['cost']:,.2f}", f"{row['robust_time']:,.2f}"
            cells.append([str(row["design"]), cost, time, str(row["vehicles"])])
            depots.append(row["depots"])
        yield from map("{}  {}".format, aligned(*cells), depots)

    @property
    def designs(self) -> "pd.DataFrame":
        """A row for each design, cheapest first."""
        return table(self._rows(), _COLUMNS).set_index("design")

    def scenario(self, design: int) -> Any:
        """Return a design, counted from 1, as a scenario for `run`, `compare` and `stress`."""
        designs = self.summary["designs"]
        if design not in range(1, len(designs) + 1):
            raise InputError(f"design: must be from 1 to {len(designs)}, not {design!r}")
        return self._scenario_of(designs[design - 1])

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the front, its report and each design's scenario: whole or not at all."""
        from byway.reports.saving.spreadsheets import csv_of

        folder, designs = Path(folder), self.summary["designs"]
        files = {"front.json": json_text(self.summary), "front.csv": csv_of(_COLUMNS, self._rows())}
        files |= {design_file(each["design"]): self._text_of(each, folder) for each in designs}
        had_front = (folder / FRONT_FILES[0]).exists()
        self._write(folder, files)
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


def about_front(summary: Json) -> str:
    shown, found = len(summary["designs"]), int(summary["front_size"])
    words = counted(shown, "design") + f" of the {found} found" * (found > shown)
    exact = ", the whole of the exact front" if summary["whole"] else ", each on the exact front"
    return words + exact if summary["method"] == "milp" else words


def depots_in_words(design: Json) -> str:
    names = (d["id"] + f" from {d['factory']}" * bool(d["factory"]) for d in design["depots"])
    return some_of(names, 10)
