"""The function behind `replay`."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from byway.api import AnyPath, run
from byway.events.trace import Record
from byway.reports.names import Names
from byway.reports.replay import REPLAY_FILES, Replay, replay_of
from byway.reports.replay_sides import PlanComparison, ReplaySide
from byway.reports.saving.folder import check_folder
from byway.scenarios.build.own_policies import is_policy_object
from byway.scenarios.readers.logs.synonyms import COLUMNS
from byway.scenarios.replay.open_log import open_log
from byway.scenarios.replay.replayed import ReplayedDay, ReplayedLog
from byway.scenarios.saving import scenario_text
from byway.scenarios.scenario import Scenario
from byway.scenarios.schema.base import validate_arguments
from byway.scenarios.schema.replay import ReplayOptions
from byway.sim.roads.network import Network
from byway.support.files import write_files
from byway.support.progress import progress_bar

SCENARIO_FILE, TYPICAL_FILE = "scenario.toml", "typical-day.toml"


def replay(
    log: AnyPath,
    policies: Sequence[Any] = (),
    *,
    network: AnyPath | None = None,
    detour: float | None = None,
    columns: Mapping[str, str] | None = None,
    outcomes: Mapping[str, str] | None = None,
    time_format: str | None = None,
    timezone: str | None = None,
    day: str | None = None,
    between: str | None = None,
    depot: str | None = None,
    vehicles: int | None = None,
    capacity: float | None = None,
    cargo: str | None = None,
    speed: float | None = None,
    keep_plan: bool = False,
    out: AnyPath | None = None,
) -> Replay:
    """Measure a logged day as it was driven, and run it again under each policy.

    `columns` maps a meaning to its heading, and `outcomes` a firm's own status word to its meaning,
    as in {"X7": "failed"}. `between` is as in "09:00-12:00", and `depot` is a node or two
    coordinates, as in "51.5,-0.1".
    """
    options = validate_arguments(
        ReplayOptions,
        columns=_by_meaning(columns or {}),
        outcomes=outcomes or {},
        time_format=time_format,
        timezone=timezone,
        day=day and str(day),
        between=re.split(r" *- *", between) if isinstance(between, str) else between,
        detour=detour,
        speed=speed,
        depot=depot,
        vehicles=vehicles,
        capacity=capacity,
        cargo=cargo,
        keep_plan=keep_plan,
    )
    source = os.fspath(log)
    logged = open_log(source, None if network is None else os.fspath(network), options)
    if out is not None:
        written = *REPLAY_FILES, SCENARIO_FILE, TYPICAL_FILE
        check_folder(Path(out), "replay", written, logged.files)
    shown = max(logged.days, key=lambda each: len(each.stops))
    is_one = isinstance(policies, str) or is_policy_object(policies)
    listed = [policies] if is_one else policies
    names = list({each if isinstance(each, str) else id(each): each for each in listed}.values())
    about = {
        "log": Path(source).name,
        "days": [each.name for each in logged.days],
        "day": shown.name,
        **logged.about,
        "assumptions": logged.assumptions + (logged.what_if_assumptions if names or out else []),
        "warnings": logged.warnings,
    }
    driven = [
        _side(each, None, each.driven, each.network)
        for each in logged.days
        if each.driven is not None
    ]
    stops = [row for each in logged.days for row in each.stops]
    what_ifs, baselines = _what_ifs(logged.days, names)
    result = replay_of(about, stops, driven + what_ifs, baselines)
    if out is not None:
        write_files(Path(out), result.files() | _scenarios(logged, shown, Path(out)), logged.files)
    return result


def _by_meaning(columns: Mapping[str, str]) -> dict[str, str]:
    """Return the headings by meaning, whichever way round each pair was written."""
    pairs = ((b, a) if a not in COLUMNS and b in COLUMNS else (a, b) for a, b in columns.items())
    return dict(pairs)


def _what_ifs(
    days: Sequence[ReplayedDay], policies: Sequence[Any]
) -> tuple[list[ReplaySide], list[PlanComparison]]:
    """Return each day under each policy, and under `stick` with its logged and its new plan."""
    sides, plans = [], []
    with progress_bar("Replaying", len(days) * len(policies)) as advance:
        for day in days if policies else ():
            scenario = day.scenario()
            knowing, names = scenario.with_policies(policies)
            for policy in names:
                knowing.policy(policy)  # a bad one is refused before any is run
            for policy in names:
                sides.append(_run(day, knowing, policy))
                advance()
            if day.is_replanned and day.document["tasks"]:
                logged, new = (_run(day, each, "stick") for each in day.morning_scenarios(scenario))
                plans.append(PlanComparison(logged, new))
    return sides, plans


def _run(day: ReplayedDay, scenario: Scenario, policy: str) -> ReplaySide:
    result = run(scenario, policy=policy, seed=day.seed)
    side = _side(day, policy, result.trace, scenario.model.network)
    names = Names.of(scenario.model, result.trace)
    return replace(side, problems=result.summary["problems"], names=names)


def _side(
    day: ReplayedDay, policy: str | None, trace: Sequence[Record], network: Network
) -> ReplaySide:
    return ReplaySide(
        day.name, policy, trace, network, day.stop_of, day.failed_calls, day.counts_tows
    )


def _scenarios(logged: ReplayedLog, day: ReplayedDay, out: Path) -> dict[str, str]:
    heading = f"The logged day{f' {day.name}' * bool(day.name)}, with what went wrong in it."
    heading += f" Run it with --seed {day.seed}." * bool(day.seed)
    if day.failed_calls:
        heading += " The time spent at a failed call is a task of its own."
    typical = day.typical(logged.about["hazards"])
    about_typical = "The logged day's orders, with any mishaps drawn at the rates of the whole log."
    return {
        SCENARIO_FILE: scenario_text(day.document, day.folder, out, heading),
        TYPICAL_FILE: scenario_text(typical, day.folder, out, about_typical),
    }
