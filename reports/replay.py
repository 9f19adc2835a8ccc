"""The result of replaying a log."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import fsum
from typing import Any

import pandas as pd

from byway.events.trace import MOVE_TYPES, Record
from byway.reports.formatting import aligned, counted, figure, grouped, some_of, with_reasons
from byway.reports.result import Json
from byway.reports.saving.folder import REPLAY_FORMAT, REPORT_FILES, json_text
from byway.reports.saving.replay_data import replay_page_data
from byway.reports.saving.reported import Deferred, Reported
from byway.reports.studies.study_result import csv_text
from byway.sim.roads.network import Network

_RESULT_FILES = ("replay.json", "logged-stops.csv", "unused-rows.csv")
REPLAY_FILES = (*_RESULT_FILES, *REPORT_FILES)
NAMED_REASONS = 8
_VALUES = re.compile(r"\d+|(?<= )'[^']*'(?=$| is)")  # by which similar reasons differ
_STOP_COLUMNS = "day vehicle stop row outcome distance_km ordered logged simulated held_out"


@dataclass(frozen=True)
class ReplaySide:
    """One side of a replay's comparison: a day as it was driven, or under one policy."""

    day: str
    policy: str | None
    trace: Sequence[Record]
    network: Network
    stop_of: Mapping[str, str]  # the logged stop of each task, where their names may differ
    counts_tows: bool  # as distance
    problems: Sequence[str] = ()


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
            yield f"Rates     {', '.join(rates)}; over {counted(summary['hazard_days'], 'day')}"
        if summary["as_driven"] or summary["policies"]:
            yield from ("", *aligned(*_side_rows(summary)))
        yield from ("", "Assumed:", *(f"- {line}" for line in summary["assumptions"]), "")
        yield summary["verdict"]

    def files(self) -> dict[str, str]:
        stored = json_text({"replay_format": REPLAY_FORMAT, **self.summary})
        unused = pd.DataFrame(self.summary["rows"]["unused"], columns=["line", "reason"])
        texts = stored, csv_text(self.stops), csv_text(unused)
        return dict(zip(_RESULT_FILES, texts, strict=True)) | self._report_files()


def replay_of(about: Json, stops: list[Record], sides: Sequence[ReplaySide]) -> Replay:
    by_policy = grouped(sides, lambda side: side.policy)
    as_driven = None
    if driven := by_policy.pop(None, None):
        late = [row["logged_lateness"] for row in stops if row["logged_lateness"] is not None]
        as_driven = {
            **_figures(driven),
            "vehicles": len({row["vehicle"] for row in stops}),
            "stops": len(stops),
            "logged_lateness": round(fsum(late), 6) if late else None,
        }
    policies = []
    for name, own in by_policy.items():
        figures = _figures(own)
        saving = as_driven and round(as_driven["distance_km"] - figures["distance_km"], 6)
        problems = [problem for side in own for problem in side.problems]
        policies.append({"name": name, **figures, "saving_km": saving, "problems": problems})
    summary = {**about, "as_driven": as_driven, "policies": policies}
    summary["verdict"] = "\n".join(_verdict(summary))
    table = pd.DataFrame(stops, columns=_STOP_COLUMNS.split())
    shown = [side for side in sides if side.day == summary["day"]]
    page_data = partial(replay_page_data, shown, table.copy(deep=False))
    return Replay(summary, table, _page_data=Deferred(page_data))


def _figures(sides: Sequence[ReplaySide]) -> dict[str, Any]:
    """Return the totals of one side over all its days."""
    distances, lateness, served, vehicles, finish = [], [], 0, set(), 0.0
    unserved: dict[str, str] = {}
    for side in sides:
        roads, index = side.network.roads, side.network.road_index
        moves = [record for record in side.trace if record["type"] in MOVE_TYPES]
        distances += [roads[index[m["road"]]].length for m in moves if "road" in m]
        distances += [m["cost"] for m in moves if m["type"] == "tow" and side.counts_tows]
        dropped = (record for record in side.trace if record["type"] == "unserved")
        left = {side.stop_of.get(r["task"], r["task"]): r["reason"] for r in dropped}
        done = {side.stop_of.get(m["task"], m["task"]): m for m in moves if "task" in m}
        served += len(done.keys() - left.keys())
        prefix = f"{side.day} " if len(sides) > 1 else ""
        unserved |= {prefix + stop: reason for stop, reason in left.items()}
        lateness += [move["lateness"] for move in done.values() if "lateness" in move]
        vehicles |= {move["vehicle"] for move in moves}
        finish = max([finish, *(move["t"] for move in moves)])
    return {
        "vehicles": len(vehicles),
        "distance_km": round(fsum(distances), 6),
        "cost": round(fsum(r.get("cost", 0.0) for side in sides for r in side.trace), 9),
        "served": served,
        "unserved": unserved,
        "served_late": len(lateness),
        "lateness": round(fsum(lateness), 6),
        "finish_time": finish,
    }


def _verdict(summary: Json) -> Iterator[str]:
    driven, policies = summary["as_driven"], summary["policies"]
    if driven is None:
        yield "The log names no vehicles, so it has no as-driven side."
    if not policies:
        yield "Add --policy reoptimize to see what that would have done."
    for policy in policies:
        if policy["problems"]:
            yield f"{policy['name']} FAILED the audit: {policy['problems'][0]}"
        elif driven:
            yield f"{policy['name']} {_against(policy, driven)}."
        else:
            left = f"; unserved: {with_reasons(policy['unserved'])}" * bool(policy["unserved"])
            km = figure(policy["distance_km"])
            yield f"{policy['name']} serves {counted(policy['served'], 'task')} in {km} km{left}."
    if summary["warnings"] and policies:
        yield f"Any saving is doubtful: {'; and '.join(summary['warnings'])}."
    if len(summary["days"]) > 1:
        yield f"These are totals. A saved scenario is of {summary['day']}; --day picks another."


def _against(policy: Json, driven: Json) -> str:
    """Compare a policy with the log in words. Driving less is no saving if stops are dropped."""
    saving, fewer = policy["saving_km"], len(policy["unserved"]) - len(driven["unserved"])
    more = policy["served"] - driven["served"] + fewer
    share = f" ({abs(saving) / driven['distance_km']:.1%})" if driven["distance_km"] else ""
    way = f"{figure(abs(saving))} km{share} {'less' if saving > 0 else 'more'}"
    text = f"would have driven {way if abs(saving) >= 0.005 else 'as far'}"
    if fewer > 0:
        text += f", but served {counted(fewer, 'stop')} fewer"
        text += ", so that is no like-for-like saving" * (saving > 0)
    elif fewer:
        text += f", and served {counted(-fewer, 'stop')} more"
    else:
        text += ", serving as many stops" if more >= 0 else ", leaving no stop unserved"
    if more > 0:
        text += f", and {more:,} that the log has as cancelled or refused"
    if abs(later := policy["lateness"] - driven["lateness"]) >= 0.5:
        text += f"; with {abs(later):,.0f} min {'more' if later > 0 else 'less'} lateness"
    return text


def _reading(summary: Json) -> Iterator[str]:
    if columns := summary["columns"]:
        named = (m if m == heading else f"{m} = {heading}" for m, heading in columns.items())
        yield f"Columns   {', '.join(named)}"
    renamed = {word: kind for word, kind in summary["outcomes"].items() if word.lower() != kind}
    if taken := [f"{word} = {kind.replace('_', ' ')}" for word, kind in renamed.items()]:
        yield f"Outcomes  {some_of(taken, 12)}"
    if summary["ignored_columns"]:
        yield f"Ignored   {some_of(summary['ignored_columns'], 15)}"
    rows = summary["rows"]
    yield f"Rows      {rows['total']:,}: {rows['used']:,} used, {len(rows['unused']):,} not"
    lines = grouped(rows["unused"], lambda row: _VALUES.sub("", row["reason"]))
    for first, *others in list(lines.values())[:NAMED_REASONS]:
        alike = f" (likewise {some_of(str(row['line']) for row in others)})" * bool(others)
        yield f"          row {first['line']}: {first['reason']}{alike}"
    if len(lines) > NAMED_REASONS:
        yield "          and others; --out or --json lists them all"


def _calibration(fit: Json) -> Iterator[str]:
    speed = f"{fit['speed_kmh']:.1f} km/h and " if fit["speed_kmh"] else ""
    gaps = counted(fit["fitted_on"], "gap")
    yield f"Pace      {speed}{fit['service_time']:.1f} min a stop, from {gaps} between stops"
    if error := fit["held_out"]:
        yield (
            f"Fit       on vehicles left out of it, half of the simulated times are within "
            f"{error['median_error']:.1f} min of the log, and 90% within {error['p90_error']:.1f}"
        )


def _rate(hazard: Json) -> str:
    if "count" in hazard:
        return f"roads {hazard['name']} {figure(hazard['count'])} a day"
    subject = "vehicles" if hazard["type"] == "breakdown" else "orders"
    return f"{hazard['name']} {hazard['probability']:.1%} of {subject}"


def _side_rows(summary: Json) -> Iterator[list[str]]:
    yield ["", "km", "vehicles", "served", "unserved", "late", "minutes late"]
    driven = [{"name": "as driven", **summary["as_driven"]}] if summary["as_driven"] else []
    for side in (*driven, *summary["policies"]):
        counts = (side["vehicles"], side["served"], len(side["unserved"]), side["served_late"])
        logged = side.get("logged_lateness")
        late = f"{side['lateness']:,.0f}" + (f" (logged {logged:,.0f})" if logged else "")
        yield [side["name"], f"{side['distance_km']:,.2f}", *(f"{n:,}" for n in counts), late]
