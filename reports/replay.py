"""The result of replaying a log."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from math import fsum
from typing import Any

import pandas as pd

from byway.events.trace import Record
from byway.reports.formatting import aligned, counted, figure, grouped, some_of
from byway.reports.moved_places import describe_moved
from byway.reports.policy_summaries import policy_lines, reference_fields
from byway.reports.replay_sides import (
    PlanComparison,
    ReplaySide,
    plan_saving,
    totals,
    unserved_names,
)
from byway.reports.replay_verdict import status_meanings, verdict_lines
from byway.reports.result import Json
from byway.reports.saving.folder import REPLAY_FORMAT, REPORT_FILES, json_text
from byway.reports.saving.replay_data import replay_page_data
from byway.reports.saving.reported import Deferred, Reported
from byway.reports.studies.study_result import csv_text

_RESULT_FILES = ("replay.json", "logged-stops.csv", "unused-rows.csv")
REPLAY_FILES = (*_RESULT_FILES, *REPORT_FILES)
NAMED_REASONS = 8
_VALUES = re.compile(r"\d+|(?<= )'[^']*'(?=$| is)")  # by which similar reasons differ
_STOP_COLUMNS = "day vehicle stop row outcome distance_km ordered logged simulated held_out status"
_HAZARDS = {
    "refused": "orders refused",
    "failed": "orders failed for good",
    "not-home": "orders tried a second time",
    "cancelled": "orders cancelled",
    "broken-down": "shifts with a repair",
    "lost": "shifts ended by a breakdown",
    "closed": "short road closures",
    "closed-all-day": "lasting road closures",
}


@dataclass(frozen=True, eq=False, repr=False)
class Replay(Reported):
    """The result of `byway.replay`: the logged days as driven, and under each policy."""

    _command = "replay"
    stops: pd.DataFrame  # a row for each logged stop, with its logged and simulated times

    def lines(self) -> Iterator[str]:
        summary = self.summary
        days = summary["days"]
        span = days[0] if len(days) == 1 else f"{len(days)} days from {days[0]} to {days[-1]}"
        yield summary["log"] + f": {span}" * bool(span)
        yield from _reading(summary)
        if summary["calibration"] and summary["calibration"]["fitted_on"]:
            yield from _calibration(summary["calibration"])
        if rates := [_rate(hazard) for hazard in summary["hazards"]]:
            yield f"Mishaps   over {counted(summary['hazard_days'], 'day')}: {'; '.join(rates)}"
        if summary["as_driven"] or summary["policies"]:
            yield from ("", *aligned(*_side_rows(summary)))
        if names := [policy["name"] for policy in summary["policies"]]:
            yield from ("", *policy_lines(names))
        yield from ("", "Assumed:", *(f"- {line}" for line in summary["assumptions"]), "")
        yield summary["verdict"]

    def files(self) -> dict[str, str]:
        stored = json_text({"replay_format": REPLAY_FORMAT, **self.summary})
        unused = pd.DataFrame(self.summary["rows"]["unused"], columns=["line", "reason"])
        texts = stored, csv_text(self.stops), csv_text(unused)
        return dict(zip(_RESULT_FILES, texts, strict=True)) | self._report_files()


def replay_of(
    about: Json, stops: list[Record], sides: Sequence[ReplaySide], plans: Sequence[PlanComparison]
) -> Replay:
    """Return the result. `plans` has each day whose logged plan was replaced in the morning."""
    by_policy = grouped(sides, lambda side: side.policy)
    driven = by_policy.pop(None, None)
    as_driven = _as_driven(driven, stops) if driven else None
    from_plan = plan_saving(plans) if as_driven else None
    policies = []
    for name, own in by_policy.items():
        figures = totals(own)
        saving = as_driven and round(as_driven["distance_km"] - figures["distance_km"], 6)
        savings = {
            "saving_km": saving,
            "plan_saving_km": from_plan,
            "reacting_saving_km": None
            if from_plan is None
            else round((saving or 0) - from_plan, 6),
        }
        problems = [problem for side in own for problem in side.problems]
        figures |= {**savings, "unserved_names": unserved_names(own), "problems": problems}
        policies.append({"name": name, **reference_fields(str(name)), **figures})
    summary = {**about, "as_driven": as_driven, "policies": policies}
    summary["notices"] = [*about["notices"], *filter(None, [describe_moved(about["moved"])])]
    summary["verdict"] = "\n".join(verdict_lines(summary))
    table = pd.DataFrame(stops, columns=_STOP_COLUMNS.split())
    shown = [side for side in sides if side.day == summary["day"]]
    page_data = partial(replay_page_data, shown, table.copy(deep=False))
    return Replay(summary, table, _page_data=Deferred(page_data))


def _as_driven(sides: Sequence[ReplaySide], stops: Sequence[Record]) -> Any:
    late = [row["logged_lateness"] for row in stops if row["logged_lateness"] is not None]
    failures = Counter(row["status"] for row in stops if row["outcome"] != "delivered")
    return {
        **totals(sides),
        "vehicles": len({row["vehicle"] for row in stops}),
        "stops": len(stops),
        "failures": dict(failures.most_common()),
        "logged_late": sum(minutes > 0 for minutes in late),
        "logged_lateness": round(fsum(late), 6) if late else None,
    }


def _reading(summary: Json) -> Iterator[str]:
    if columns := summary["columns"]:
        named = (m if m == heading else f"{m} = {heading}" for m, heading in columns.items())
        yield f"Columns   {', '.join(named)}"
    if taken := status_meanings(summary):
        yield f"Statuses  {some_of(taken, 12)}"
    if summary["ignored_columns"]:
        yield f"Ignored   {some_of(summary['ignored_columns'], 15)} (--column says what one holds)"
    rows = summary["rows"]
    left_out = "; left out:" if rows["unused"] else ""
    yield f"Rows      {rows['used']:,} of {rows['total']:,} used{left_out}"
    lines = grouped(rows["unused"], lambda row: _VALUES.sub("", row["reason"]))
    for first, *others in list(lines.values())[:NAMED_REASONS]:
        alike = f" (likewise {some_of(str(row['line']) for row in others)})" * bool(others)
        yield f"          row {first['line']}: {first['reason']}{alike}"
    if len(lines) > NAMED_REASONS:
        yield "          and others; --out or --json lists them all"


def _calibration(fit: Json) -> Iterator[str]:
    speed = f"{fit['speed_kmh']:.1f} km/h and " if fit["speed_kmh"] else ""
    gaps = counted(fit["fitted_on"], "gap")
    if (logged := fit.get("logged_service_time")) is None:
        yield f"Pace      {speed}{fit['service_time']:.1f} min a stop, from {gaps} between stops"
    else:
        driving = speed and f"{fit['speed_kmh']:.1f} km/h, from {gaps} between stops; "
        yield f"Pace      {driving}stops take as long as logged, typically {logged:.1f} min"
    if error := fit["held_out"]:
        yield (
            f"Accuracy  half of the simulated times are within {error['median_error']:.1f} min of "
            f"the log, and 90% within {error['p90_error']:.1f}, with each vehicle timed at the "
            "others' pace"
        )


def _rate(hazard: Json) -> str:
    what = _HAZARDS[hazard["name"]]
    if "count" in hazard:
        return f"{figure(hazard['count'])} {what} a day"
    return f"{hazard['probability']:.1%} of {what}"


def _side_rows(summary: Json) -> Iterator[list[str]]:
    yield ["", "km", "vehicles", "served", "failed calls", "unserved", "late", "minutes late"]
    driven = [{"name": "as driven", **summary["as_driven"]}] if summary["as_driven"] else []
    for side in (*driven, *summary["policies"]):
        counts = [side["vehicles"], side["served"], side["failed_calls"]]
        counts += len(side["unserved"]), side["served_late"]
        logged = side.get("logged_lateness")
        late = f"{side['lateness']:,.0f}" + (f" (logged {logged:,.0f})" if logged else "")
        yield [side["name"], f"{side['distance_km']:,.2f}", *(f"{n:,}" for n in counts), late]
