"""The result of a stress test."""

from collections.abc import Iterator

import pandas as pd

from byway.reports.moved_places import describe_moved
from byway.reports.policy_summaries import policy_lines
from byway.reports.result import Json, Rows
from byway.reports.saving.reported import Deferred
from byway.reports.studies.contingencies import contingency_table
from byway.reports.studies.study_result import StudyResult, about_failures, csv_text
from byway.reports.studies.sweep import risk_headline, sweep_headline, sweep_tables

MODE_SUMMARIES = {
    "sweep": "Mishaps are made more and more likely, until too few tasks are served",
    "each-road": "Each road is closed in turn, for the whole of a day with no random mishaps",
    "each-vehicle": "Each vehicle is lost in turn, at four times of a day with no random mishaps",
    "each-facility": "Each facility closes in turn, at four times of a day with no random mishaps",
    "worst-case": "A search for the few closures and lost vehicles that hurt most together",
}


class StressTest(StudyResult):
    """The result of `byway.stress`: its findings and, after a sweep, its risk table."""

    _command = "stress"

    @classmethod
    def of(cls, about: Json, found: Json, failures: Rows, page_data: Deferred) -> "StressTest":
        summary = {**about, **found, "failures": list(failures)}
        lines = [found.get("verdict") or sweep_headline(summary)]
        if risks := found.get("risks"):
            lines.append(risk_headline(risks, about["cost_unit"]))
        if "command" in found:
            lines.append(f"To see it: {found['command']}")
        summary["verdict"] = "\n".join([*lines, *warnings_of(summary)])
        return cls(summary, _page_data=page_data)

    @property
    def findings(self) -> pd.DataFrame:
        """A row for each level or contingency that was tried, worst first."""
        found = self.summary["findings"]
        empty = None if found else ["story", "unserved", "extra_cost"]
        return pd.DataFrame(found, columns=empty).drop(columns="events", errors="ignore")

    @property
    def risks(self) -> pd.DataFrame:
        """A row for each hazard, worst first. It is empty except after a sweep."""
        return pd.DataFrame(self.summary.get("risks", []))

    def lines(self) -> Iterator[str]:
        summary, mode = self.summary, self.summary["mode"]
        yield f"{summary['scenario']}: {mode}, under {summary['policy']}"
        yield from (f"{MODE_SUMMARIES[mode]}.", *policy_lines([summary["policy"]]), "")
        yield from (sweep_tables if mode == "sweep" else contingency_table)(summary)
        yield summary["verdict"]

    def files(self) -> dict[str, str]:
        risks = {"risks.csv": csv_text(self.risks)} if "risks" in self.summary else {}
        return {**super().files(), "findings.csv": csv_text(self.findings), **risks}


def warnings_of(summary: Json) -> Iterator[str]:
    """Yield a line on the runs that failed, and one on the places that were moved."""
    named = [(f"'{each['day']}' with seed {each['seed']}", each) for each in summary["failures"]]
    yield from about_failures(named)
    if moved := summary.get("moved"):
        yield describe_moved(moved)
